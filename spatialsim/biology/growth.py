"""Length and weight at age."""

import numpy as np
from scipy.special import ndtr

from spatialsim.arrays import FloatArray
from spatialsim.scenario.stocks import Growth

# The spread of length at age is held as bins of a standard normal variable.
_LIMITS = np.linspace(-5, 5, 202)
_DEVIATES = (_LIMITS[:-1] + _LIMITS[1:]) / 2
LENGTH_SHARES = np.diff(ndtr(_LIMITS)) / (ndtr(_LIMITS[-1]) - ndtr(_LIMITS[0]))

_SHORTEST_CM = 0.01  # before t0 the curve is negative


def mean_length_cm(growth: Growth, age_years: FloatArray) -> FloatArray:
    """L = L∞ (1 - exp(-K (age - t0)))."""
    grown = -np.expm1(-growth.k_per_year * np.maximum(age_years - growth.t0_years, 0))
    return np.maximum(growth.l_infinity_cm * grown, _SHORTEST_CM)


def lengths_cm(growth: Growth, age_years: FloatArray) -> FloatArray:
    """Lengths [..., bin] at each age. A mean over the fish of an age is `values @ LENGTH_SHARES`."""
    spread = np.exp(np.sqrt(np.log1p(growth.length_cv**2)) * _DEVIATES)
    return mean_length_cm(growth, age_years)[..., None] * spread / (spread @ LENGTH_SHARES)


def weight_kg(growth: Growth, length_cm: FloatArray) -> FloatArray:
    return growth.weight_a_g * length_cm**growth.weight_b / 1000


def mid_step_ages(ages: range, steps: int) -> FloatArray:
    """Age in years [step, age] halfway through each step, where its catch is measured."""
    return np.array(ages) + (np.arange(steps)[:, None] + 0.5) / steps
