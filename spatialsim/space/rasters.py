"""Means of a raster over the cells, in which each pixel counts by the area that it shares with the cell."""

from typing import NamedTuple

import numpy as np
import shapely

from spatialsim.arrays import FloatArray, IntArray
from spatialsim.space.cells import Shapes

_SLIVER = 1e-6  # of a cell: a smaller overlap is rounding


class Raster(NamedTuple):
    values: FloatArray  # [..., lat, lon]; it is 0 beyond its edges
    lon_edges: FloatArray
    lat_edges: FloatArray

    def resampled(self, lon_edges: FloatArray, lat_edges: FloatArray) -> FloatArray:
        """The mean over each pixel of another lattice, by area in degrees."""

        def shares(new: FloatArray, old: FloatArray) -> FloatArray:
            shared = np.minimum(new[1:, None], old[1:]) - np.maximum(new[:-1, None], old[:-1])
            return (shared / np.diff(new)[:, None]).round(3).clip(0)  # edges that nearly meet are the same

        return shares(lat_edges, self.lat_edges) @ self.values @ shares(lon_edges, self.lon_edges).T


def pixel_edges(centres: FloatArray) -> FloatArray:
    """Halfway between rising centres. The outer pixels reach a whole spacing out, to allow for rounding."""
    return np.r_[2 * centres[0] - centres[1], (centres[1:] + centres[:-1]) / 2, 2 * centres[-1] - centres[-2]]


class RasterMeans:
    """By Green's theorem, the integral of f over a cell is that of F dy round its outline, where dF/dx = f.

    Here x is longitude and y the sine of latitude. The outlines are cut at the pixels' edges, so that F is linear on
    each piece. The raster may be finer or coarser than the cells, and is 0 beyond its edges.
    """

    def __init__(self, shapes: Shapes, lon_edges: FloatArray, lat_edges: FloatArray) -> None:
        parts, owner = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
        rings, part = shapely.get_rings(parts, return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        counts = (ring[1:] == ring[:-1]) & (points[1:, 1] != points[:-1, 1])  # dy is 0 along a parallel
        line, start, end = _pieces(points[:-1][counts], points[1:][counts], (lon_edges, lat_edges))
        lon, lat = (start + end).T / 2
        self._cell, self._cells = owner[part[ring[1:][counts][line]]], len(shapes)
        self._dy = np.sin(np.radians(end[:, 1])) - np.sin(np.radians(start[:, 1]))
        self._row, self._column = np.searchsorted(lat_edges, lat), np.searchsorted(lon_edges, lon)
        self._to_edge = lon_edges[np.minimum(self._column, len(lon_edges) - 1)] - lon
        self._widths = np.pad(np.diff(lon_edges), 1)
        self._areas = np.bincount(self._cell, (lon - lon_edges[0]) * self._dy, self._cells)

    def of(self, values: np.ndarray) -> FloatArray:
        """Values [lat, lon] averaged over each cell."""
        padded, at = np.pad(values, 1), (self._row, self._column)
        from_west = np.cumsum(padded * self._widths, axis=1)[at] - padded[at] * self._to_edge
        return np.bincount(self._cell, from_west * self._dy, self._cells) / self._areas

    def share(self, chosen: np.ndarray) -> FloatArray:
        """Of each cell in the chosen pixels [lat, lon]. It is rounded, so that none is exactly 0 and all exactly 1."""
        return self.of(chosen).round(6).clip(0, 1)

    def overlaps(self) -> tuple[IntArray, IntArray, IntArray, FloatArray]:
        """For each pixel that a cell overlaps, in the order of the cells: the cell, row, column and share of the cell.

        The raster must cover the cells.
        """
        rows = self._row.max() + 1
        strips, strip = np.unique(self._cell * rows + self._row, return_inverse=True)  # a strip is one cell in one row
        west, east = np.full(len(strips), len(self._widths)), np.zeros(len(strips), np.int64)
        np.minimum.at(west, strip, self._column)
        np.maximum.at(east, strip, self._column)
        count = east - west + 1
        offset, of_pixel = count.cumsum() - count - west, np.repeat(np.arange(len(strips)), count)
        column, pixel = np.arange(count.sum()) - offset[of_pixel], self._column + offset[strip]
        dy, missed = (np.bincount(pixel, each, len(column)) for each in (self._dy, self._dy * self._to_edge))
        # The dy of a strip add up to 0, so those from a pixel eastward are minus those before it.
        cell, row = np.divmod(strips[of_pixel], rows)
        share = ((dy - dy.cumsum()) * self._widths[column] - missed) / self._areas[cell]
        kept = share > _SLIVER
        cell, share = cell[kept], share[kept]
        return cell, row[kept] - 1, column[kept] - 1, share / np.bincount(cell, share)[cell]


def _pieces(
    start: FloatArray, end: FloatArray, edges: tuple[FloatArray, FloatArray]
) -> tuple[IntArray, FloatArray, FloatArray]:
    """Lines [line, (lon, lat)] cut at the edges: each piece's line, start and end."""
    every = np.arange(len(start))
    lines, shares = [every, every], [np.zeros(len(start)), np.ones(len(start))]
    for first, last, cuts in zip(start.T, end.T, edges, strict=True):
        low = np.searchsorted(cuts, np.minimum(first, last), "right")
        count = np.maximum(np.searchsorted(cuts, np.maximum(first, last)) - low, 0)
        line = np.repeat(every, count)
        crossed = cuts[np.arange(len(line)) + (low + count - count.cumsum())[line]]
        lines.append(line)
        shares.append((crossed - first[line]) / (last - first)[line])
    line, share = np.concatenate(lines), np.concatenate(shares)
    order = np.lexsort((share, line))
    line, share = line[order], share[order, None]
    points, joined = start[line] + (end - start)[line] * share, line[1:] == line[:-1]
    return line[1:][joined], points[:-1][joined], points[1:][joined]
