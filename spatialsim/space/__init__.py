"""Rectangles, cells, their shared edges and distances by sea."""
