"""The import-stock command: an assessment's files as long tables."""
