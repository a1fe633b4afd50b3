"""The estimates of the built-ins that have biomass stocks: the UK grounds, and North Sea turbot."""
