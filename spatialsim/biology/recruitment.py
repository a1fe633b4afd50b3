"""Recruits from spawners, and the noise on them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from spatialsim.arrays import FloatArray
from spatialsim.extensions.recruitment_curves import RecruitmentCurve
from spatialsim.scenario.stocks import Recruitment


class Spawners(NamedTuple):
    thousands: FloatArray
    biomass_t: FloatArray


def year_class(
    recruitment: Recruitment, curve: RecruitmentCurve | None, parents: Spawners, year: int, noise: FloatArray
) -> FloatArray:
    """The thousands that reach the first age in `year`: the expected recruits times the noise, unless measured."""
    if str(year) in recruitment.known_thousands:
        return np.full_like(noise, recruitment.known_thousands[str(year)])
    return expected_recruits(recruitment, curve, parents, year) * noise


def expected_recruits(
    recruitment: Recruitment, curve: RecruitmentCurve | None, parents: Spawners, year: int
) -> FloatArray:
    """Thousands of recruits in `year`, from the spawners of the year they were born in.

    With a curve, R = level × shape(SSB / ssb_t). The model "linear" is R = level + a N + b SSB, and "mean" is its
    constant alone. `extensions.recruitment_curves` lists the shapes.
    """
    level = recruitment.level_thousands or 0.0
    if curve:
        return level * curve.shape(parents.biomass_t / (recruitment.ssb_t or 1.0))
    if recruitment.model == "series":
        return np.full_like(parents.biomass_t, (recruitment.series_thousands or {})[str(year)])
    added = (recruitment.per_spawner or 0) * parents.thousands + (recruitment.per_spawner_kg or 0) * parents.biomass_t
    return np.maximum(level + added, 0)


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
