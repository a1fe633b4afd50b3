"""A fleet's parameters, estimated from its observations."""
