"""The report of a search for the best policy."""
