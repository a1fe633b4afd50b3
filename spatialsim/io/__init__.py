"""Readers of text, tables and GIS files, and the writer of output folders."""
