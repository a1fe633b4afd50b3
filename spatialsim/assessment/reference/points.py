"""Every point of a stock with ages, each with the reason where it does not exist."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spatialsim.arrays import BoolArray, FloatArray
from spatialsim.assessment.reference import per_recruit, stock_recruit
from spatialsim.assessment.reference.equilibrium import b_50, equilibrium, f_crash, msy
from spatialsim.assessment.reference.limits import b_lim
from spatialsim.assessment.reference.per_recruit import Schedule, spawners_per_recruit, yield_per_recruit
from spatialsim.assessment.reference.search import HIGHEST_F, f_at_root
from spatialsim.assessment.reference.stock_recruit import REPLACEMENT_PERCENTILES
from spatialsim.assessment.stock_recruit import FEWEST_PAIRS, Curve, Pairs

#: A reason, and the replicates that it holds for.
Cause = tuple[str, BoolArray | np.bool_ | bool]

_TOO_HIGH: Cause = (f"no F up to {HIGHEST_F:g} is high enough", True)
_NO_PEAK: Cause = (f"yield has no maximum below F = {HIGHEST_F:g}", True)


class Point(NamedTuple):
    value: FloatArray
    reason: NDArray[np.str_]  # empty where the point exists


class Case(NamedTuple):
    """What the points are computed from."""

    schedule: Schedule
    curve: Curve
    pairs: Pairs
    lowest_ssb_t: float = np.nan  # as seen, whichever pairs a resampling draws
    b_lim_t: float | None = None
    percents: tuple[float, ...] = ()
    b_lim_method: str | None = None


def explained(value: FloatArray, *causes: Cause) -> Point:
    """The first cause that holds is the reason."""
    value, *holds = np.broadcast_arrays(value, *(where for _, where in causes))
    missing = ~np.isfinite(value)
    reason = np.select([missing & where for where in holds], [text for text, _ in causes], "")
    return Point(np.where(missing, np.nan, value), reason)


def percent_name(percent: float) -> str:
    return f"f_{percent:g}_percent"


@np.errstate(all="ignore")
def all_points(case: Case) -> dict[str, Point]:
    schedule, curve, pairs = case.schedule, case.curve, case.pairs
    unfished_kg = spawners_per_recruit(schedule, np.zeros(1))
    no_yield = ("nothing is landed", ~(yield_per_recruit(schedule, np.ones(1)) > 0))
    no_spawners = ("no fish spawns", ~(unfished_kg > 0))
    few = (f"it needs {FEWEST_PAIRS} or more year classes with their SSB", np.isnan(pairs.usable().ssb_t).all(axis=0))
    points = {
        "f_01": explained(per_recruit.f_01(schedule), no_yield, _TOO_HIGH),
        "f_max": explained(per_recruit.f_max(schedule), no_yield, _NO_PEAK),
    }
    for percent in case.percents:
        points[percent_name(percent)] = explained(per_recruit.f_percent(schedule, percent), no_spawners, _TOO_HIGH)
    for name, percent in REPLACEMENT_PERCENTILES.items():
        needed_kg = stock_recruit.replacing_spawners_kg(pairs, percent)
        too_poor = ("at that survival of recruits even an unfished stock shrinks", needed_kg >= unfished_kg)
        points[name] = explained(per_recruit.f_at_spawners(schedule, needed_kg), few, too_poor, _TOO_HIGH)

    unfitted = np.isnan(curve.level_thousands)
    no_curve = [(few[0], few[1] & unfitted), ("SSB varies too little to fit a curve", unfitted), no_spawners]
    no_shape = ("the recruitment model is not a curve from the origin to a top", curve.form is None)
    no_half = ("the curve does not rise from the origin to a top", True)
    no_fall = ("the data show no fall in recruits at low SSB", np.less(curve.bound, 0))
    no_top = ("the data show no limit to recruits at high SSB", np.greater(curve.bound, 0))
    unfished_t = equilibrium(schedule, curve, np.zeros(1)).ssb_t
    dies_out = ("even an unfished stock dies out", unfished_t == 0)
    endless = ("an unfished stock grows for ever", np.isnan(unfished_t))

    def settling_at(ssb_t: FloatArray | float, *causes: Cause) -> Point:
        def excess_t(at: FloatArray) -> FloatArray:  # NaN is a stock without a limit
            return np.nan_to_num(equilibrium(schedule, curve, at).ssb_t, nan=np.inf) - ssb_t

        f = f_at_root(excess_t)
        out_of_reach = ("even an unfished stock settles below that SSB", unfished_t <= ssb_t)
        return explained(f, *causes, *no_curve, dies_out, out_of_reach, _TOO_HIGH)

    best, half_t = msy(schedule, curve), b_50(curve)
    for name, values in {"f_msy": best.f, "b_msy": best.ssb_t, "msy": best.yield_t}.items():
        points[name] = explained(values, *no_curve, no_top, dies_out, endless, no_yield, _NO_PEAK)
    points["f_crash"] = explained(f_crash(schedule, curve), *no_curve, no_shape, no_fall, dies_out, _TOO_HIGH)
    points["f_loss"] = settling_at(case.lowest_ssb_t, few)
    points["b_loss"] = explained(np.array([case.lowest_ssb_t]), few)
    points["b_50"] = explained(half_t, *no_curve, no_shape, no_fall, no_top, no_half)
    points["b_90"] = explained(stock_recruit.b_90(pairs), few)

    is_highest = case.b_lim_method in (None, "highest")
    limit_t = np.atleast_1d(b_lim(case.b_lim_method, b_loss=case.lowest_ssb_t, b_50=half_t, b_msy=best.ssb_t))
    if case.b_lim_t is not None:
        limit_t = np.array([case.b_lim_t])
    elif is_highest and not np.isnan(case.lowest_ssb_t):
        limit_t = np.where(unfitted | no_top[1], np.nan, limit_t)  # B50%R may then lie above all that was seen
    absent = "neither B50%R nor Bmsy exists" if is_highest else "the point that it rests on does not exist"
    points["b_lim"] = explained(limit_t, *no_curve, no_top, (absent, True))
    points["f_lim"] = settling_at(limit_t, ("Blim does not exist", np.isnan(limit_t)))
    return points
