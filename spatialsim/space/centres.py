"""A point that stands for each cell."""

import numpy as np
import shapely

from spatialsim.arrays import FloatArray


def centres(shapes: np.ndarray) -> FloatArray:
    """[longitude and latitude, shape]: each centroid, or a point inside the shape if the centroid is not."""
    points = shapely.centroid(shapes)
    outside = ~shapely.intersects(shapes, points)
    points[outside] = shapely.point_on_surface(shapes[outside])
    return shapely.get_coordinates(points).T
