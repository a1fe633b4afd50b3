"""Where a stock settles at a constant F, and the points that need a stock-recruit curve (section 2.2.2.2.1)."""

from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.assessment.reference.per_recruit import Schedule, f_at_spawners, spawners_per_recruit, yield_per_recruit
from spatialsim.assessment.reference.search import f_at_peak
from spatialsim.assessment.stock_recruit import Curve


class Equilibrium(NamedTuple):
    f: FloatArray
    yield_t: FloatArray
    ssb_t: FloatArray
    recruits_thousands: FloatArray


@np.errstate(all="ignore")
def equilibrium(schedule: Schedule, curve: Curve, f: FloatArray) -> Equilibrium:
    """For F [..., replicate]. It is NaN where the stock would grow for ever."""
    spawners_kg = spawners_per_recruit(schedule, f)
    if curve.form:
        relative = curve.form.equilibrium(spawners_kg * curve.level_thousands / curve.ssb_t)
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
    """Its replacement line is the steepest that meets the curve. A fit that found no fall in recruits has none."""
    slope = curve.form.steepest_slope if curve.form else np.nan
    spawners_kg = curve.ssb_t / (slope * curve.level_thousands)
    return f_at_spawners(schedule, np.where(curve.bound >= 0, spawners_kg, np.nan))


def b_50(curve: Curve) -> FloatArray:
    """The SSB at which recruits are half the curve's most. A fit needs to have found both its rise and its top."""
    half_way = curve.form.half_way if curve.form else np.nan
    return np.where(curve.bound == 0, half_way * curve.ssb_t, np.nan)
