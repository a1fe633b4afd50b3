"""The only code that knows one sea's data."""
