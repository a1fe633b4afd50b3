"""The fit vpa command: cohort analysis of one stock, or of several that eat each other."""
