"""Where a stock settles at a constant F, and the points that need a stock-recruit curve (section 2.2.2.2.1)."""

from typing import NamedTuple

import numpy as np
from scipy.special import lambertw

from spatialsim.arrays import FloatArray
from spatialsim.assessment.reference.per_recruit import Schedule, f_at_spawners, spawners_per_recruit, yield_per_recruit
from spatialsim.assessment.reference.search import Function, f_at_peak
from spatialsim.assessment.reference.stock_recruit import Curve


class _Shape(NamedTuple):
    """A curve's closed forms, with SSB in units of `ssb_t` and recruits in units of `level_thousands`."""

    settles_at: Function  # SSB, from SSB per recruit
    first_slope: float
    half_way: float  # the SSB that gives half the most recruits


_SHAPES = {
    "beverton-holt": _Shape(lambda spawners: spawners - 1, 1.0, 1.0),
    "ricker": _Shape(lambda spawners: 1 + np.log(spawners), np.e, -lambertw(-0.5 / np.e).real),
    "segmented": _Shape(lambda spawners: spawners * (spawners >= 1), 1.0, 0.5),
}


class Equilibrium(NamedTuple):
    f: FloatArray
    yield_t: FloatArray
    ssb_t: FloatArray
    recruits_thousands: FloatArray


@np.errstate(all="ignore")
def equilibrium(schedule: Schedule, curve: Curve, f: FloatArray) -> Equilibrium:
    """For F [..., replicate]. It is NaN where the stock would grow for ever."""
    spawners_kg = spawners_per_recruit(schedule, f)
    if curve.model in _SHAPES:
        relative = _SHAPES[curve.model].settles_at(spawners_kg * curve.level_thousands / curve.ssb_t)
        recruits = np.where(relative <= 0, 0, relative * curve.ssb_t / spawners_kg)
    else:  # a mean, or a line
        offspring = curve.per_spawner_kg * spawners_kg
        if curve.per_spawner:
            offspring += curve.per_spawner * spawners_per_recruit(schedule, f, weighed=False)
        recruits = np.where(offspring < 1, np.maximum(curve.level_thousands, 0) / (1 - offspring), np.nan)
    return Equilibrium(f, recruits * yield_per_recruit(schedule, f), recruits * spawners_kg, recruits)


@np.errstate(all="ignore")
def msy(schedule: Schedule, curve: Curve) -> Equilibrium:
    """Fmsy, MSY, and Bmsy as SSB. A fit that found no limit to recruits has none, nor has a stock without a limit."""
    f = f_at_peak(lambda at: equilibrium(schedule, curve, at).yield_t)
    limited = np.isfinite(equilibrium(schedule, curve, np.zeros(1)).ssb_t) & (curve.bound <= 0)
    return equilibrium(schedule, curve, np.where(limited, f, np.nan))


@np.errstate(all="ignore")
def f_crash(schedule: Schedule, curve: Curve) -> FloatArray:
    """Its replacement line is the curve's slope at the origin. A fit that found no fall in recruits has none."""
    first_slope = _SHAPES[curve.model].first_slope if curve.model in _SHAPES else np.nan
    spawners_kg = curve.ssb_t / (first_slope * curve.level_thousands)
    return f_at_spawners(schedule, np.where(curve.bound >= 0, spawners_kg, np.nan))


def b_50(curve: Curve) -> FloatArray:
    """The SSB at which recruits are half the curve's most. A fit needs to have found both its rise and its top."""
    half_way = _SHAPES[curve.model].half_way if curve.model in _SHAPES else np.nan
    return np.where(curve.bound == 0, half_way * curve.ssb_t, np.nan)
