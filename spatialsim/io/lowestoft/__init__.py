"""Lowestoft (VPA suite) files: a quantity by year and age in each, and tuning series."""
