"""Variants of a study run on threads or on a Dask cluster."""
