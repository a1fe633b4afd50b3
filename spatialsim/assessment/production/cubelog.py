"""A biomass stock's cubelog production, from its history (Shalliker et al. 1985, Appendix V)."""

from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from spatialsim.arrays import FloatArray
from spatialsim.biology.production import cubelog
from spatialsim.errors import InputError
from spatialsim.scenario.biomass import CUBELOG_K

_LOWEST_RATIO = -1 / CUBELOG_K  # of biomass to Bmsy, where the curve's logarithm fails
_STRONG_TREND = 0.7  # the correlation of biomass with year (eq. 24)
_MOST_CORRECTION = 0.1  # of the mean catch


@dataclass(frozen=True)
class ProductionEstimate:
    """A cubelog curve through a stock's mean biomass and mean production."""

    biomass_t: float
    production_t: float
    b_msy_t: float  # PRQ; negative where production rises faster than the square of biomass
    msy_t: float  # PRP

    def settings(self) -> dict[str, Any]:
        """The `biomass_t` and `production` of a biomass stock that starts at its mean.

        A negative Bmsy has no maximum, so it gets a ceiling halfway from the mean to where the curve fails.
        """
        production = {"model": "cubelog", "msy_t": self.msy_t, "b_msy_t": self.b_msy_t}
        if self.b_msy_t < 0:
            production["ceiling_t"] = (self.biomass_t + _LOWEST_RATIO * self.b_msy_t) / 2
        return {"biomass_t": self.biomass_t, "production": production}


@dataclass(frozen=True)
class SeriesEstimate(ProductionEstimate):
    """The curve, with the steps that led to it."""

    spawning_weight: float  # q: the weight of spawning biomass in exploited biomass
    exploited_biomass_t: tuple[float, ...]  # by year
    net_production_t: tuple[float, ...]  # by year, without the last
    gradient: float  # of production with biomass, at the means


class _Line(NamedTuple):
    slope: float
    correlation: float


def production_from_series(
    years: ArrayLike,
    catches_t: ArrayLike,
    total_biomass_t: ArrayLike,
    spawning_biomass_t: ArrayLike,
    *,
    base_year: int | None = None,
) -> SeriesEstimate:
    """Estimate production from an assessment's catches and 1 January biomasses, for four or more years in a row.

    Years count less the further they lie from `base_year`, which is the last by default.
    """
    year, catch, total, spawning = _checked(
        4, years, catches_t=catches_t, total_biomass_t=total_biomass_t, spawning_biomass_t=spawning_biomass_t
    )
    if (gaps := np.flatnonzero(np.diff(year) != 1)).size:
        raise InputError(f"years: {year[gaps[0] + 1]:g} follows {year[gaps[0]]:g}. Production needs every year.")
    if (spawning > total).any():
        raise InputError(f"spawning_biomass_t: is above total_biomass_t in {year[spawning > total][0]:g}")
    weights = _weights(year, base_year)
    predictors = np.column_stack([_centred(total, weights), _centred(spawning, weights)])
    weight = spawning_weight(*np.linalg.lstsq(predictors, _centred(catch, weights), rcond=1e-10)[0])
    exploited = (1 - weight) * total + weight * spawning
    production = catch[:-1] + np.diff(exploited)

    year, biomass, weights = year[:-1], exploited[:-1], weights[:-1]
    if np.ptp(biomass) <= 1e-9 * biomass.max():
        raise InputError("the exploited biomass never changes, so it cannot show how production depends on it")
    trend = _line(year, biomass, weights)
    production_trend, direct_slope = (_line(x, production, weights).slope for x in (year, biomass))
    gradient = chosen_gradient(trend.slope, trend.correlation, production_trend, direct_slope)
    mean_biomass, mean_production = np.average([biomass, production], axis=1, weights=weights).tolist()
    curve = curve_through(mean_biomass, mean_production, gradient)
    return SeriesEstimate(
        **asdict(curve),
        spawning_weight=weight,
        exploited_biomass_t=tuple(exploited.tolist()),
        net_production_t=tuple(production.tolist()),
        gradient=gradient,
    )


def production_from_catches(
    years: ArrayLike,
    catches_t: ArrayLike,
    *,
    catch_over_biomass: float,
    biomass_over_b_msy: float = 1.0,
    base_year: int | None = None,
) -> ProductionEstimate:
    """Estimate production from two or more years' catches, and judgements of the stock's state in those years.

    Years count equally, as suits a short series, unless `base_year` is given to weight them toward.
    """
    year, catch = _checked(2, years, catches_t=catches_t)
    weights = np.ones_like(year) if base_year is None else _weights(year, base_year)
    mean = float(np.average(catch, weights=weights))
    return curve_from_catch(mean, _line(year, catch, weights).slope, catch_over_biomass, biomass_over_b_msy)


def time_weights(years_before: ArrayLike) -> FloatArray:
    """1.35 in the base year, and half of that ten years before."""
    return 1.35 * 2.0 ** -((np.asarray(years_before, float) / 10) ** 2)


def spawning_weight(total_slope: float, spawning_slope: float) -> float:
    """q, from the slopes of catch with the two biomasses in one regression (eqs. 20 and 21)."""
    if spawning_slope <= 0 <= total_slope:
        return 0.0
    return 1.0 if total_slope < 0 else float(spawning_slope / (total_slope + spawning_slope))


def chosen_gradient(biomass_trend: float, correlation: float, production_trend: float, direct_slope: float) -> float:
    """The ratio of the trends where biomass is strongly correlated with year (eq. 23, inverted), else the slope."""
    return production_trend / biomass_trend if abs(correlation) >= _STRONG_TREND else direct_slope


def curve_through(biomass_t: float, production_t: float, gradient: float) -> ProductionEstimate:
    """The curve that passes through a point with a given slope (eqs. 28, 40 and 41)."""
    if not (biomass_t > 0 and production_t > 0):
        raise InputError(
            f"mean biomass ({biomass_t:.4g} t) and mean net production ({production_t:.4g} t) must be above zero: "
            "no curve describes a stock that would shrink without fishing"
        )
    standardised = gradient * biomass_t / production_t
    # The standardised gradient falls from infinity, through 2 at no biomass, to minus infinity at the virgin stock.
    low, high = (_LOWEST_RATIO + 1e-4, -1e-4) if standardised > 2 else (1e-4, 2.0)
    if not _standardised_gradient(high) < standardised < _standardised_gradient(low):
        raise InputError(f"no cubelog curve has a standardised gradient of {standardised:.4g}")
    ratio = brentq(lambda x: _standardised_gradient(x) - standardised, low, high)
    return _curve_at(ratio, biomass_t, production_t)


def curve_from_catch(
    catch_t: float, trend_t_per_year: float, catch_over_biomass: float, biomass_over_b_msy: float
) -> ProductionEstimate:
    """Effort is taken as constant, so a trend in the catch is one in the biomass, up to a limit (eqs. 47-50)."""
    if not catch_t > 0:
        raise InputError("catches_t: the mean catch must be above zero")
    if not 0 < catch_over_biomass < np.inf:
        raise InputError(f"catch_over_biomass: must be above zero, not {catch_over_biomass:g}")
    if not 0 < biomass_over_b_msy < 2:
        raise InputError(f"biomass_over_b_msy: must lie between 0 and 2, the virgin stock, not {biomass_over_b_msy:g}")
    limit = _MOST_CORRECTION * catch_t
    change = float(np.clip(trend_t_per_year / catch_over_biomass, -limit, limit))
    return _curve_at(biomass_over_b_msy, catch_t / catch_over_biomass, catch_t + change)


def _curve_at(ratio: float, biomass_t: float, production_t: float) -> ProductionEstimate:
    return ProductionEstimate(
        biomass_t, production_t, biomass_t / ratio, production_t / cubelog(np.array(ratio)).item()
    )


def _standardised_gradient(ratio: float, step: float = 1e-6) -> float:
    below, at, above = cubelog(ratio * np.array([1 - step, 1, 1 + step]))
    return float((above - below) / (2 * step * at))


def _weights(year: FloatArray, base_year: int | None) -> FloatArray:
    weights = time_weights((year[-1] if base_year is None else base_year) - year)
    if np.sort(weights)[-2] < 1e-9:
        raise InputError(f"years: {year[0]:g} to {year[-1]:g} lie too far from the base year to carry any weight")
    return weights


def _centred(values: FloatArray, weights: FloatArray) -> FloatArray:
    return (values - np.average(values, weights=weights)) * np.sqrt(weights)


def _line(x: FloatArray, y: FloatArray, weights: FloatArray) -> _Line:
    x, y = _centred(x, weights), _centred(y, weights)
    return _Line(float(x @ y / (x @ x)), float(x @ y / np.sqrt((x @ x) * (y @ y))) if y.any() else 0.0)


def _checked(fewest: int, years: ArrayLike, **series: ArrayLike) -> list[FloatArray]:
    arrays: list[FloatArray] = []
    for name, values in {"years": years, **series}.items():
        try:
            array = np.asarray(values, float)
        except (TypeError, ValueError):
            raise InputError(f"{name}: must be a list of numbers") from None
        if array.ndim != 1 or len(array) < fewest:
            raise InputError(f"{name}: must be a list of at least {fewest} numbers")
        if arrays and len(array) != len(arrays[0]):
            raise InputError(f"{name}: has {len(array)} values for {len(arrays[0])} years")
        if (bad := np.flatnonzero(~np.isfinite(array) | (array < 0))).size:
            raise InputError(f"{name}: value {bad[0] + 1} is {array[bad[0]]:g}; each must be a number, 0 or more")
        arrays.append(array)
    if (np.diff(arrays[0]) <= 0).any():
        raise InputError("years: must rise, with none repeated")
    return arrays
