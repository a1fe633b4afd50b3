"""A table of catches and an index, taken to a production fit and on to a stock that scenarios can use."""
