"""Scenarios run together."""
