"""Recruitment spread over several ages, and the spawner-recruit equation (the groundfish model, sections 2.3-2.4)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, least_squares

from spatialsim.arrays import FloatArray
from spatialsim.biology.mortality import baranov_catch
from spatialsim.errors import InputError

_HIGHEST_F = 50.0
_TERMS = ("level_thousands", "per_spawner", "per_spawner_kg")


def survival(exploitation_rate: float, natural_mortality_per_year: float) -> float:
    """The share that survives a year in which this share is caught, by the exact catch equation."""

    def caught(fishing: float) -> float:
        return float(baranov_catch(*np.array([1, fishing, fishing + natural_mortality_per_year])))

    if not 0 <= exploitation_rate < caught(_HIGHEST_F):
        raise InputError(f"exploitation_rates: {exploitation_rate:g} is more than fishing can take, or below 0")
    return float(np.exp(-natural_mortality_per_year - brentq(lambda f: caught(f) - exploitation_rate, 0, _HIGHEST_F)))


def entry_shares_from_catches(
    catches_thousands: ArrayLike,
    exploitation_rates: ArrayLike,
    year_classes_thousands: ArrayLike,
    natural_mortality_per_year: float,
) -> list[float]:
    """`recruitment.entry_shares`, as the mean over the cohorts that the table follows to its last age (eqs. 14, 15).

    Catches are [year, age], from the age of first recruitment to that of full recruitment. The exploitation rates
    of recruited fish and the year classes, counted at that first age, are by year.
    """
    catches = _amounts("catches_thousands", catches_thousands, 2)
    years, ages = catches.shape
    rates = _amounts("exploitation_rates", exploitation_rates, 1, years, positive=True)
    strength = _amounts("year_classes_thousands", year_classes_thousands, 1, years, positive=True)
    if years < ages:
        raise InputError(f"catches_thousands: {years} years follow no cohort through {ages} ages")
    if not 0 <= natural_mortality_per_year < np.inf:
        raise InputError(f"natural_mortality_per_year: must be 0 or more, not {natural_mortality_per_year:g}")
    recruited = catches / rates[:, None]
    surviving = recruited * np.array([[survival(rate, natural_mortality_per_year)] for rate in rates])
    recruited[1:, 1:] -= surviving[:-1, :-1]
    shares = np.mean([np.diagonal(recruited, -year) / strength[year] for year in range(years - ages + 1)], axis=0)
    if shares.max() > 1:
        raise InputError(f"year_classes_thousands: are smaller than the {shares.max():.3g} times as many that recruit")
    return np.maximum(shares, 0).tolist()  # sampling error can put an age that is fully recruited below 0


def recruitment_from_spawners(
    year_classes_thousands: ArrayLike, spawners_thousands: ArrayLike, ssb_t: ArrayLike
) -> dict[str, Any]:
    """The settings of a "linear" recruitment, by least squares in the logarithms (eq. 12).

    Each year class stands beside the spawners that produced it. Of a constant, biomass alone, biomass with numbers,
    biomass with a constant and all three, the form with the lowest small-sample AIC is taken.
    """
    recruits = _amounts("year_classes_thousands", year_classes_thousands, 1, positive=True)
    if (count := len(recruits)) < 4:
        raise InputError(f"year_classes_thousands: needs at least 4 year classes, not {count}")
    numbers = _amounts("spawners_thousands", spawners_thousands, 1, count, positive=True)
    terms = np.column_stack([np.ones(count), numbers, _amounts("ssb_t", ssb_t, 1, count, positive=True)])
    fits = []
    for form in ([0], [2], [1, 2], [0, 2], [0, 1, 2]):
        if (spare := count - len(form) - 2) > 0:
            coefficients, errors = _fit(terms[:, form], recruits, has_constant=0 in form)
            aic = count * np.log(np.maximum(errors @ errors, 1e-16 * count)) + 2 * (len(form) + 1) * count / spare
            fits.append((aic, form, coefficients.tolist(), float(np.sqrt(errors @ errors / (count - len(form))))))
    _, form, values, spread = min(fits)
    settings = {_TERMS[term]: value for term, value in zip(form, values, strict=True)}
    return {"model": "linear", **settings, "log_sd": spread, "centre": "median"}


def _fit(terms: FloatArray, recruits: FloatArray, *, has_constant: bool) -> tuple[FloatArray, FloatArray]:
    """The coefficients, and each year's ε."""
    scale = np.exp(np.log(recruits[:, None] / terms).mean(axis=0))  # each term's coefficient, were it alone

    def errors(values: FloatArray) -> FloatArray:
        return np.log(np.maximum(terms @ (values * scale) / recruits, 1e-12))

    lowest = np.where((np.arange(len(scale)) == 0) & has_constant, 0, -np.inf)
    start = np.full(len(scale), 1 / len(scale))
    found = least_squares(errors, start, bounds=(lowest, np.inf), ftol=1e-14, xtol=1e-14, gtol=1e-14)
    return found.x * scale, found.fun


def _amounts(name: str, values: ArrayLike, axes: int, length: int | None = None, positive: bool = False) -> FloatArray:
    try:
        array = np.array(values, float)
    except (TypeError, ValueError):
        array = np.zeros(0)
    if array.ndim != axes or not array.size:
        raise InputError(f"{name}: must be a {'list' if axes == 1 else 'table'} of numbers")
    if length is not None and len(array) != length:
        raise InputError(f"{name}: has {len(array)} values for {length} years")
    if (bad := array[~np.isfinite(array) | (array <= 0 if positive else array < 0)]).size:
        raise InputError(f"{name}: holds {bad[0]:g}; each must be a number, {'above 0' if positive else '0 or more'}")
    return array
