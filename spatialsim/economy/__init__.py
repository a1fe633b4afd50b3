"""Prices, accounts and the goal function."""
