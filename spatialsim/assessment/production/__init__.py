"""Surplus production models, fitted to catches and an index of biomass (Machiels et al. 2007)."""
