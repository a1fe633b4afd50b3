"""The report of how a conditioned scenario fits its data."""
