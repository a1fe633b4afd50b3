"""Recruits from spawners, and the noise on them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from spatialsim.arrays import FloatArray
from spatialsim.scenario.stocks import Recruitment

#: Recruits as a share of `level_thousands`, from SSB as a multiple of `ssb_t`.
CURVES: dict[str, Callable[[FloatArray], FloatArray]] = {
    "beverton-holt": lambda ratio: ratio / (1 + ratio),
    "ricker": lambda ratio: ratio * np.exp(1 - ratio),
    "segmented": lambda ratio: np.minimum(ratio, 1.0),
    "mean": np.ones_like,
}


class Spawners(NamedTuple):
    thousands: FloatArray
    biomass_t: FloatArray


def year_class(recruitment: Recruitment, parents: Spawners, year: int, noise: FloatArray) -> FloatArray:
    """The thousands that reach the first age in `year`."""
    if str(year) in recruitment.known_thousands:
        return np.full_like(noise, recruitment.known_thousands[str(year)])
    if recruitment.model != "linear":
        return expected_recruits(recruitment, parents.biomass_t, year) * noise
    eggs = (recruitment.per_spawner or 0) * parents.thousands + (recruitment.per_spawner_kg or 0) * parents.biomass_t
    return np.maximum((recruitment.level_thousands or 0) + eggs, 0) * noise


def expected_recruits(recruitment: Recruitment, ssb_t: FloatArray, year: int) -> FloatArray:
    """Thousands of recruits in `year`, from the SSB of the year they were born in."""
    if recruitment.model == "series":
        return np.full_like(ssb_t, (recruitment.series_thousands or {})[str(year)])
    return (recruitment.level_thousands or 0.0) * CURVES[recruitment.model](ssb_t / (recruitment.ssb_t or 1.0))


def recruitment_noise(recruitment: Recruitment, draws: FloatArray) -> FloatArray:
    """Factors around 1, from standard normal draws [year, ...]: a stationary AR(1) in the logarithm."""
    deviates = correlated(draws, recruitment.autocorrelation)
    if recruitment.residuals:
        return resampled(recruitment.residuals, deviates)
    return lognormal(recruitment.log_sd, deviates, centred=recruitment.centre == "mean")


def correlated(draws: FloatArray, correlation: float) -> FloatArray:
    deviates = draws.copy()
    for year in range(1, len(draws)):
        deviates[year] = correlation * deviates[year - 1] + np.sqrt(1 - correlation**2) * draws[year]
    return deviates


def lognormal(log_sd: float | FloatArray, deviates: FloatArray, *, centred: bool = True) -> FloatArray:
    """Factors with mean 1 or, if not `centred`, with median 1."""
    return np.exp(log_sd * deviates - centred * log_sd**2 / 2)


def resampled(residuals: Sequence[float], deviates: FloatArray) -> FloatArray:
    """Factors from their logarithms, each as likely as the next.

    A normal deviate picks the residual of its own rank, so good years stay good, and runs of them stay runs.
    """
    ranks = (ndtr(deviates) * len(residuals)).astype(int)
    return np.exp(np.sort(residuals)).take(ranks, mode="clip")
