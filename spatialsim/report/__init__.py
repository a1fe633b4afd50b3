"""Figures, maps and the HTML page."""
