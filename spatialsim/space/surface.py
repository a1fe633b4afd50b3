"""Smooth surfaces through scattered points, which can be read off on any grid."""

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import softmax

from spatialsim.arrays import FloatArray
from spatialsim.space.geodesy import in_space_km

_CHUNK = 4_000_000  # weights held at a time


def surface_weights(points: FloatArray, knots: FloatArray, smoothing_km: float) -> FloatArray:
    """Gaussian weights [point, knot] that sum to 1, so that far from all knots the nearest one holds."""
    squared = cdist(in_space_km(points), in_space_km(knots), "sqeuclidean")
    return softmax(-squared / (2 * smoothing_km**2), axis=1)


def surface(points: FloatArray, knots: FloatArray, values: FloatArray, smoothing_km: float) -> FloatArray:
    """Values [knot, ...] smoothed onto the points."""
    chunks = np.array_split(points, 1 + len(points) * len(knots) // _CHUNK)
    return np.concatenate([surface_weights(chunk, knots, smoothing_km) @ values for chunk in chunks])
