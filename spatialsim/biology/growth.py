"""Length and weight at age."""

import numpy as np
from scipy.special import ndtr

from spatialsim.arrays import FloatArray, IntArray
from spatialsim.scenario.stocks import Growth, Stock
from spatialsim.scenario.timing import value_in

# The spread of length at age is held as bins of a standard normal variable.
_LIMITS = np.linspace(-5, 5, 202)
_DEVIATES = (_LIMITS[:-1] + _LIMITS[1:]) / 2
LENGTH_SHARES = np.diff(ndtr(_LIMITS)) / (ndtr(_LIMITS[-1]) - ndtr(_LIMITS[0]))

#: The factors on a cohort's lengths stay within these.
SLOWEST, FASTEST = 0.6, 1.6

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


def mean_weight_kg(growth: Growth, age_years: FloatArray) -> FloatArray:
    """The mean of W = a L^b over the lengths at each age."""
    return weight_kg(growth, lengths_cm(growth, age_years)) @ LENGTH_SHARES


def class_ages(stock: Stock) -> FloatArray:
    """Age in years on 1 January. A weight class has the age at which the curve reaches its length."""
    ages, growth = np.array(stock.ages, float), stock.growth
    if stock.entry_length_cm is None:
        return ages
    return ages - 1 + growth.t0_years - np.log1p(-stock.entry_length_cm / growth.l_infinity_cm) / growth.k_per_year


def mid_step_ages(ages: range | FloatArray, steps: int) -> FloatArray:
    """Age in years [step, age] halfway through each step, where its catch is measured."""
    return np.array(ages) + (np.arange(steps)[:, None] + 0.5) / steps


def growth_varies(growth: Growth) -> bool:
    return bool(growth.density_effect or growth.factor_by_year)


def cohort_factor(growth: Growth, year: int, recruits: FloatArray, base_year_recruits: float) -> FloatArray:
    """The lifelong factor on the lengths of the cohort that recruits in `year`: a strong one grows slowly."""
    usual = growth.usual_recruits_thousands or base_year_recruits or 1.0
    crowding = np.maximum(recruits / usual, 1e-9) ** -growth.density_effect
    return np.clip(value_in(growth.factor_by_year, year) * crowding, SLOWEST, FASTEST)


def between_levels(levels: FloatArray, factors: FloatArray) -> tuple[IntArray, FloatArray]:
    """For factors within rising `levels`: the level below each, and how far it is from there to the next."""
    below = np.clip(np.searchsorted(levels, factors, side="right") - 1, 0, len(levels) - 2)
    return below, (factors - levels[below]) / (levels[below + 1] - levels[below])
