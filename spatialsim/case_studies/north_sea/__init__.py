"""The North Sea's observations, and the order in which they become the built-in scenario."""
