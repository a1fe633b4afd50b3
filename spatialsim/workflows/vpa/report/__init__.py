"""The report of a cohort analysis."""
