"""Recruits from spawners, and the noise on them."""

from collections.abc import Callable

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.scenario.stocks import Recruitment

#: Recruits as a share of `level_thousands`, from SSB as a multiple of `ssb_t`.
CURVES: dict[str, Callable[[FloatArray], FloatArray]] = {
    "beverton-holt": lambda ratio: ratio / (1 + ratio),
    "ricker": lambda ratio: ratio * np.exp(1 - ratio),
    "segmented": lambda ratio: np.minimum(ratio, 1.0),
    "mean": np.ones_like,
}


def expected_recruits(recruitment: Recruitment, ssb_t: FloatArray, year: int) -> FloatArray:
    """Thousands of recruits in `year`, from the SSB of the year they were born in."""
    if recruitment.model == "series":
        return np.full_like(ssb_t, (recruitment.series_thousands or {})[str(year)])
    return (recruitment.level_thousands or 0.0) * CURVES[recruitment.model](ssb_t / (recruitment.ssb_t or 1.0))


def recruitment_noise(recruitment: Recruitment, draws: FloatArray) -> FloatArray:
    """Factors with mean 1, from standard normal draws [year, ...]: a stationary AR(1) in the logarithm."""
    correlation, deviates = recruitment.autocorrelation, draws.copy()
    for year in range(1, len(draws)):
        deviates[year] = correlation * deviates[year - 1] + np.sqrt(1 - correlation**2) * draws[year]
    return np.exp(recruitment.log_sd * deviates - recruitment.log_sd**2 / 2)
