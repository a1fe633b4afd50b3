"""The scenario file: its schema, inheritance and checks."""
