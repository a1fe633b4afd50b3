"""The errors of the points by the delta method and by the bootstrap (section 2.2.2).

Both take one case, whose pairs are all usable, and `years`: the schedule with a year in place of each replicate. Both
take the year classes as independent, and let the schedule vary as much as one year does from their mean.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri, owens_t

from spatialsim.arrays import FloatArray
from spatialsim.assessment.reference.equilibrium import equilibrium
from spatialsim.assessment.reference.per_recruit import Schedule, f_at_spawners
from spatialsim.assessment.reference.points import Case, Point, all_points
from spatialsim.assessment.reference.stock_recruit import REPLACEMENT_PERCENTILES, replacing_spawners_kg
from spatialsim.assessment.stock_recruit import Curve, Pairs, fit_curve

#: The parts of a schedule that vary together from year to year, and apart from the others.
_GROUPS = (
    ("selection", "f_before_spawning"),
    ("landed_kg", "spawning_weight_kg"),
    ("maturity",),
    ("natural_mortality", "m_before_spawning"),
)
_STEP = 1e-3  # of a standard error, for derivatives
_DRAWS_AT_A_TIME = 250


class Errors(NamedTuple):
    """Standard errors."""

    points: dict[str, float]
    yield_t: FloatArray  # at each F asked for


class BootstrapDraws(NamedTuple):
    points: dict[str, Point]
    yield_t: FloatArray  # [F, draw]


def log_covariance(curve: Curve, pairs: Pairs) -> FloatArray:
    """Of the logarithms of the level and of the curve's SSB. It is NaN for a fit that ended at a bound."""
    if np.any(curve.bound) or np.isnan(curve.ssb_t).any():
        return np.full((2, 2), np.nan)
    above, below = (curve._replace(ssb_t=curve.ssb_t * np.exp(step)) for step in (_STEP, -_STEP))
    by_scale = np.log(above.recruits_thousands(pairs.ssb_t) / below.recruits_thousands(pairs.ssb_t)) / (2 * _STEP)
    jacobian = np.hstack([np.ones_like(by_scale), by_scale])
    return np.square(curve.log_sd) * np.linalg.pinv(jacobian.T @ jacobian)


def delta_method(case: Case, years: Schedule, f: FloatArray) -> Errors:
    """Each independent source of error is a direction; a point's variance is the sum of its squared slopes on them."""
    count = years.selection.shape[1]
    directions = 2 + len(_GROUPS) * count
    varied: dict[str, Any] = {}
    for number, group in enumerate(_GROUPS):
        for name in group:
            mean, shifts = getattr(case.schedule, name), np.zeros((len(years.selection), directions))
            shifts[:, 2 + number * count :][:, :count] = (getattr(years, name) - mean) / np.sqrt(count)
            varied[name] = mean + _STEP * np.hstack([shifts, -shifts])
    (level_variance, covariance), (_, scale_variance) = log_covariance(case.curve, case.pairs)
    shared = covariance / np.sqrt(level_variance) if level_variance else 0.0
    shifts = np.zeros((2, directions))
    shifts[:, :2] = [[np.sqrt(level_variance), 0], [shared, np.sqrt(np.maximum(scale_variance - shared**2, 0))]]
    level, scale = np.exp(_STEP * np.hstack([shifts, -shifts]))
    curve = case.curve._replace(level_thousands=case.curve.level_thousands * level, ssb_t=case.curve.ssb_t * scale)
    schedule = case.schedule._replace(**varied)

    def variance(values: FloatArray) -> FloatArray:
        above, below = np.split(np.broadcast_to(values, (*values.shape[:-1], 2 * directions)), 2, axis=-1)
        return np.sum(((above - below) / (2 * _STEP)) ** 2, axis=-1)

    points = all_points(case._replace(schedule=schedule, curve=curve))
    variances = {name: variance(point.value) for name, point in points.items()}
    for name, added in _percentile_variances(case, points["b_90"].value[0]):
        variances[name] += added
    errors = {name: float(np.sqrt(value)) for name, value in variances.items()}
    return Errors(errors, np.sqrt(variance(equilibrium(schedule, curve, f[:, None]).yield_t)))


def _percentile_variances(case: Case, b_90_t: float) -> Iterator[tuple[str, float]]:
    """From the large-sample variance of a percentile, with recruits and their survival taken as lognormal."""
    if np.isnan(b_90_t):
        return
    recruits, ssb = np.log(case.pairs.recruits_thousands[:, 0]), np.log(case.pairs.ssb_t[:, 0])
    moments = np.cov(recruits, recruits - ssb)
    recruits_sd, survival_sd = np.sqrt(moments.diagonal())

    def per_variance(share: float) -> float:
        return 2 * np.pi * np.exp(ndtri(share) ** 2) / len(ssb)

    for name, percent in REPLACEMENT_PERCENTILES.items():
        share = percent / 100
        step = _STEP * survival_sd * np.sqrt(share * (1 - share) * per_variance(share))
        above, below = f_at_spawners(case.schedule, replacing_spawners_kg(case.pairs, percent) * np.exp([-step, step]))
        yield name, ((above - below) / (2 * _STEP)) ** 2
    correlation = np.clip(moments[0, 1] / max(recruits_sd * survival_sd, 1e-200), -1 + 1e-12, 1)
    both_below = 0.9 - 2 * owens_t(ndtri(0.9), np.sqrt((1 - correlation) / (1 + correlation)))
    spread = 0.9 * 0.1 * moments.trace() - 2 * (both_below - 0.9**2) * recruits_sd * survival_sd
    yield "b_90", b_90_t**2 * max(spread, 0) * per_variance(0.9)


def bootstrap(
    case: Case, years: Schedule, f: FloatArray, count: int, seed: int, *, residuals: bool = False
) -> BootstrapDraws:
    """A draw resamples the pairs, or the curve's `residuals`, and takes one year of each part of the schedule."""
    random, (ssb_t, recruits) = np.random.default_rng(seed), (values[:, 0] for values in case.pairs)
    fitted = not np.isnan(case.curve.level_thousands).all()
    parts = []
    for start in range(0, count, _DRAWS_AT_A_TIME):
        size = min(_DRAWS_AT_A_TIME, count - start)
        drawn: dict[str, Any] = {}
        for group in _GROUPS:
            chosen = random.integers(years.selection.shape[1], size=size)
            drawn |= {name: np.broadcast_to(getattr(years, name), years.selection.shape)[:, chosen] for name in group}
        rows = random.integers(max(len(ssb_t), 1), size=(len(ssb_t), size))
        pairs = Pairs(ssb_t[rows], recruits[rows])
        if residuals and fitted:
            expected = case.curve.recruits_thousands(ssb_t)
            pairs = Pairs(np.broadcast_to(ssb_t[:, None], rows.shape), expected[:, None] * (recruits / expected)[rows])
        curve = fit_curve(case.curve.model, pairs, case.curve.errors, own=case.curve.own) if fitted else case.curve
        schedule = case.schedule._replace(**drawn)
        points = all_points(case._replace(schedule=schedule, curve=curve, pairs=pairs))
        wide = {name: np.broadcast_arrays(*point, np.empty(size))[:2] for name, point in points.items()}
        parts.append((wide, equilibrium(schedule, curve, f[:, None]).yield_t))
    joined = {
        name: Point(*map(np.concatenate, zip(*(wide[name] for wide, _ in parts), strict=True))) for name in parts[0][0]
    }
    return BootstrapDraws(joined, np.hstack([yield_t for _, yield_t in parts]))
