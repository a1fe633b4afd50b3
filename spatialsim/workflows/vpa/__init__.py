"""Cohort analyses of long tables: of one stock, or of several that eat each other."""
