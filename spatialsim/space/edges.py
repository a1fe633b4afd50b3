"""The stretches of open water that neighbouring cells share."""

from typing import NamedTuple

import numpy as np
import shapely

from spatialsim.arrays import FloatArray, IntArray
from spatialsim.space.cells import Shapes
from spatialsim.space.geodesy import distance_km, length_km

_TOLERANCE_DEGREES = 1e-7  # a centimetre: overlays round the two sides of a slanted line differently
_SHORTEST_EDGE_KM = 1e-3
_SHORTEST_SPAN_KM = 0.1  # keeps the exchange between two slivers within the reach of float64


class Edges(NamedTuple):
    first: IntArray
    second: IntArray
    #: The edge's length over the distance across it. Times a diffusion rate, it is the area exchanged.
    conductance: FloatArray


def shared_edges(shapes: Shapes, area_km2: FloatArray) -> Edges:
    outlines = shapely.boundary(shapes)
    first, second, lines = _borders(shapes, outlines)
    length = length_km(lines)
    real = length > _SHORTEST_EDGE_KM  # cells that meet at a corner share nothing
    first, second, lines, length = first[real], second[real], lines[real], length[real]

    centres = shapely.centroid(shapes)
    thickness = area_km2 / length_km(outlines)

    def depth_km(cell: IntArray) -> FloatArray:
        """How far a cell's fish are from the edge.

        That is the distance from its centre, bounded for rings and scattered patches, whose centres mislead.
        """
        ends = shapely.get_coordinates(shapely.shortest_line(centres[cell], lines)).reshape(-1, 2, 2)
        from_centre = distance_km(ends[:, 0], ends[:, 1])
        return np.minimum(np.maximum(from_centre, thickness[cell]), area_km2[cell] / (2 * length))

    span = np.maximum(depth_km(first) + depth_km(second), _SHORTEST_SPAN_KM)
    return Edges(first, second, length / span)


def _borders(shapes: Shapes, outlines: Shapes) -> tuple[IntArray, IntArray, Shapes]:
    """Pairs of cells that may touch, and the part of the first one's outline within the tolerance of the second.

    Two plain boxes that share a whole side need no overlay.
    """
    low, high = np.hsplit(shapely.bounds(shapes), 2)
    reach = shapely.box(*(low - _TOLERANCE_DEGREES).T, *(high + _TOLERANCE_DEGREES).T)
    first, second = shapely.STRtree(shapes).query(reach)
    start, end = np.maximum(low[first], low[second]), np.minimum(high[first], high[second])
    kept = (first < second) & (end - start > _TOLERANCE_DEGREES).any(axis=1)
    first, second, start, end = first[kept], second[kept], start[kept], end[kept]

    inward = _TOLERANCE_DEGREES * np.sign(low[first] - low[second])
    lines = shapely.linestrings(np.stack([start + inward, start, end, end + inward], axis=1))
    plain = shapely.area(shapes) >= (1 - 1e-12) * np.prod(high - low, axis=1)
    aligned = ((low[first] == low[second]) & (high[first] == high[second])).any(axis=1)
    awkward = ~(plain[first] & plain[second] & aligned)
    others, other = np.unique(second[awkward], return_inverse=True)
    padded = shapely.buffer(shapes[others], _TOLERANCE_DEGREES, join_style="mitre")
    lines[awkward] = shapely.intersection(outlines[first[awkward]], padded[other])
    return first, second, lines
