"""The result object, its summaries and its files."""
