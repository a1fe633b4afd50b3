"""Prices by size grade."""

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.scenario.schema import Price


def price_per_kg(price: Price | None, length_cm: FloatArray) -> FloatArray:
    """A fish on the limit between two grades belongs to the larger."""
    if price is None:
        return np.zeros_like(length_cm)
    return np.array(price.per_kg)[np.searchsorted(price.grade_limits_cm, length_cm, side="right")]
