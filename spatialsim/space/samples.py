"""Points spread over the cells, for averaging what varies within them."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from spatialsim.arrays import FloatArray
from spatialsim.space.cells import Shapes
from spatialsim.space.geodesy import in_space_km


@dataclass(frozen=True)
class Samples:
    points: FloatArray  # [point, (lon, lat)]
    weights: sparse.csr_array  # [cell, point]; each row sums to 1

    def mean(self, values: FloatArray) -> FloatArray:
        """Values [point, ...] averaged over each cell."""
        return self.weights @ values


def lattice(bounds: tuple[float, ...], most: int) -> FloatArray:
    """Points [row, column, (lon, lat)] over a box, as dense as `most` allows.

    The spacing is a sixth of a rectangle's width times a power of two, so that the points do not move when
    the cells change and none lies on a rectangle's edge.
    """
    west, south, east, north = bounds
    needed = np.sqrt(2 * (east - west) * (north - south) / most)
    width = 2.0 ** np.ceil(np.log2(6 * needed)) / 6

    def axis(low: float, high: float, spacing: float) -> FloatArray:
        return (np.arange(np.floor(low / spacing), np.ceil(high / spacing)) + 0.5) * spacing

    return np.stack(np.meshgrid(axis(west, east, width), axis(south, north, width / 2)), axis=-1)


def sample_cells(shapes: Shapes) -> Samples:
    """The lattice points in each cell, or one point of its own where it is too small to hold any."""
    points = lattice(tuple(shapely.total_bounds(shapes)), 20_000).reshape(-1, 2)
    cell, point = shapely.STRtree(shapely.points(points)).query(shapes, "contains")
    missed = np.setdiff1d(np.arange(len(shapes)), cell)
    points = np.vstack([points[point], shapely.get_coordinates(shapely.point_on_surface(shapes[missed]))])
    cell = np.concatenate([cell, missed])
    weight = np.cos(np.radians(points[:, 1]))
    weight /= np.bincount(cell, weight)[cell]
    return Samples(points, sparse.csr_array((weight, (cell, np.arange(len(points))))))


def distance_to_land_km(points: FloatArray, land: shapely.Geometry) -> FloatArray:
    coast = shapely.get_coordinates(shapely.segmentize(land, 0.02))
    if not coast.size:
        return np.zeros(len(points))  # no place is nearer than another
    return KDTree(in_space_km(coast)).query(in_space_km(points))[0]
