"""A stock's parameters, estimated from its observations."""
