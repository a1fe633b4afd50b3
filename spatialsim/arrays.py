"""The array types of annotations, and the plain arithmetic that belongs to no one science."""

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]


def ratio(above: FloatArray, below: FloatArray, otherwise: FloatArray | float = 0.0) -> FloatArray:
    """`otherwise` stands where there is nothing to divide by."""
    return np.where(below > 1e-100, above / np.maximum(below, 1e-100), otherwise)
