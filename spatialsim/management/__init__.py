"""Rules that restrict fishing."""
