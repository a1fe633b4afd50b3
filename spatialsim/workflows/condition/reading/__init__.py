"""From the files that a recipe names to Observations."""
