"""The two methods that are linear regressions (Machiels et al. 2007, sections 2.1 and 2.2)."""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc, stdtrit

from spatialsim.arrays import FloatArray
from spatialsim.assessment.production.fit import LEVELS, ProductionFit, Series, StockDraws, in_figures, medians
from spatialsim.assessment.production.quick import FEWEST_POINTS
from spatialsim.biology.production import schaefer_rate
from spatialsim.errors import InputError

_BIAS = (
    "The equilibrium method takes every year's catch as sustainable. On a falling stock it overstates MSY and the "
    "effort that gives it. Use it for comparison only."
)
_NOT_SIGNIFICANT = 0.05


class _Regression(NamedTuple):
    coefficients: FloatArray  # the constant first
    covariance: FloatArray
    freedom: int
    r_squared: float
    p_value: float  # of the F test against a constant

    def error(self, value: float, powers: tuple[int, ...]) -> float:
        """The standard error of a product of powers of the coefficients, by the delta method."""
        slopes = value * np.array(powers) / self.coefficients
        return float(np.sqrt(max(slopes @ self.covariance @ slopes, 0)))


def equilibrium(series: Series) -> ProductionFit:
    """Schaefer's index = a - b effort, and Fox's ln index = c - d effort. Neither can tell r, K and q apart."""
    effort, index = series.effort[series.seen], series.index[series.seen]
    line, fox = _regress(index, [-effort]), _regress(np.log(index), [-effort])
    (a, b), (c, d) = line.coefficients, fox.coefficients
    if b <= 0 or d <= 0:
        raise InputError("the index does not fall as effort (catch / index) rises, so the yield curve has no peak")
    values = {"msy": a**2 / (4 * b), "effort_msy": a / (2 * b), "intercept": a, "slope": -b}
    powers = {"msy": (2, -1), "effort_msy": (1, -1), "intercept": (1, 0), "slope": (0, 1)}
    paths = {
        "fitted_index": a - b * series.effort,
        "b_over_b_msy": 2 * series.index / a,
        "f_over_f_msy": series.effort / values["effort_msy"],
    }
    values |= {name: paths[name][series.seen][-1] for name in ("b_over_b_msy", "f_over_f_msy")}
    values |= {"fox_msy": np.exp(c - 1) / d, "fox_effort_msy": 1 / d, "fox_intercept": c, "fox_slope": -d}
    warnings = [_BIAS]
    if values["effort_msy"] > effort.max():
        warnings.append("The peak of the yield curve lies beyond any effort in the series, so MSY is extrapolated.")
    return _fit(line, values | {"fox_r_squared": fox.r_squared}, powers, paths, warnings)


def regression(series: Series) -> ProductionFit:
    """The index's relative change in a year is r - r index / (q K) - q effort (Hilborn and Walters 1992)."""
    change = series.index[1:] / series.index[:-1] - 1
    pairs = np.flatnonzero(~np.isnan(change))
    if len(pairs) < FEWEST_POINTS - 1:
        raise InputError(
            f"the regression needs an index in {FEWEST_POINTS - 1} pairs of successive years, and has {len(pairs)}. "
            "The methods observation and bayes can bridge gaps."
        )
    line = _regress(change[pairs], [-series.index[pairs], -series.effort[pairs]])
    r, crowding, q = line.coefficients
    if min(r, crowding, q) <= 0:
        raise InputError(
            f"the regression gives r = {r:.3g}, q = {q:.3g} and r / (q K) = {crowding:.3g}, but each must be above 0. "
            "The series has too little contrast, or too much noise, for this method; try observation or bayes."
        )
    stock = _rebuilt(series, r, r / (q * crowding), q)
    powers = {"r": (1, 0, 0), "K": (1, -1, -1), "q": (0, 0, 1), "msy": (2, -1, -1), "effort_msy": (1, 0, -1)}
    powers |= {"b_msy": powers["K"], "f_msy": powers["r"]}
    warnings = ["The regression takes the index as exact. Noise in it biases r, K and q, often badly."]
    return _fit(line, medians(stock.quantities()), powers, medians(stock.paths()), warnings)


def _regress(response: FloatArray, predictors: list[FloatArray]) -> _Regression:
    design = np.column_stack([np.ones_like(response), *predictors])
    scale = np.maximum(np.abs(design).max(axis=0), 1e-300)
    if np.linalg.matrix_rank(design / scale, tol=1e-6) < len(scale) or np.ptp(response) < 1e-12 * abs(response[0]):
        raise InputError("has no contrast: effort (catch / index) is steady, or moves in step with the index")
    inverse = np.linalg.pinv(design / scale) / scale[:, None]
    coefficients, freedom = inverse @ response, len(response) - len(scale)
    left = max(((response - design @ coefficients) ** 2).sum(), 1e-30 * (response**2).sum())
    whole = len(response) * response.var()
    p_value = fdtrc(len(predictors), freedom, max(whole / left - 1, 0) * freedom / len(predictors))
    return _Regression(coefficients, left / freedom * inverse @ inverse.T, freedom, 1 - left / whole, p_value)


def _rebuilt(series: Series, r: float, capacity: float, q: float) -> StockDraws:
    """From the first index on, driven by effort as in the paper; in a gap, by the catch."""
    biomass, f = np.full(len(series.years) + 1, np.nan), q * series.effort
    first = int(series.seen.argmax())
    biomass[first] = series.index[first] / q
    for year in range(first, len(f)):
        if not series.seen[year]:
            f[year] = series.catch[year] / biomass[year]
        biomass[year + 1] = biomass[year] * (1 + schaefer_rate(biomass[year], r, capacity) - f[year])
        if biomass[year + 1] <= 0:
            raise InputError(
                f"the regression's stock (r = {r:.3g}, K = {in_figures(capacity)}) dies out in "
                f"{series.years[year]}, so it cannot have given these catches; try observation or bayes"
            )
    parts = (r, capacity, q, biomass, f, q * biomass[:-1], 0.0)
    return StockDraws(*(np.asarray(part)[..., None] for part in parts))


def _fit(
    line: _Regression,
    values: dict[str, float],
    powers: dict[str, tuple[int, int]] | dict[str, tuple[int, int, int]],
    paths: dict[str, FloatArray],
    warnings: list[str],
) -> ProductionFit:
    errors = {name: line.error(values[name], power) for name, power in powers.items()}
    reach = {level: stdtrit(line.freedom, 0.5 + level / 200) * np.array([-1, 1]) for level in LEVELS}
    intervals = {level: {name: values[name] + reach[level] * errors[name] for name in errors} for level in LEVELS}
    if line.p_value > _NOT_SIGNIFICANT:
        warnings.append(
            f"The regression explains no more than chance would (r² = {line.r_squared:.2f}, p = {line.p_value:.2f}). "
            "Do not rely on its estimates."
        )
    details = {"p_value": line.p_value, "standard_errors": errors}
    return ProductionFit(values | {"r_squared": line.r_squared}, paths, intervals, None, details, warnings)
