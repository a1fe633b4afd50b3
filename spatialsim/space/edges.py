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
    padded = shapely.buffer(shapes, _TOLERANCE_DEGREES, join_style="mitre")
    first, second = shapely.STRtree(shapes).query(padded, "intersects")
    first, second = first[first < second], second[first < second]
    outlines = shapely.boundary(shapes)
    lines = shapely.intersection(outlines[first], padded[second])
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
