"""The points of a stock that is only a biomass. Its F is the share of the biomass of 1 January that a year removes."""

import numpy as np
from scipy.special import exprel

from spatialsim.arrays import FloatArray
from spatialsim.assessment.reference.limits import b_lim
from spatialsim.assessment.reference.points import Point, explained
from spatialsim.assessment.reference.search import peak
from spatialsim.biology.production import cubelog, production_t, shape_of
from spatialsim.scenario.biomass import CUBELOG_K, Production

_CUBELOG_END = np.expm1(1.444) / CUBELOG_K  # production falls to nothing at this multiple of Bmsy


def stable_range_t(production: Production) -> tuple[float, float]:
    """The lowest biomass that a constant F can hold, and the unfished one.

    The cubelog curve is depensatory: below the biomass at which production per tonne peaks, the stock collapses.
    """
    ceiling_t, b_msy_t = production.ceiling_t or np.inf, production.b_msy_t
    if b_msy_t < 0:
        return ceiling_t, ceiling_t
    if production.model == "cubelog":
        turn, _ = peak(lambda relative: cubelog(relative) / relative, np.linspace(0.1, 1, 10)[:, None])
        return min(turn.item() * b_msy_t, ceiling_t), min(_CUBELOG_END * b_msy_t, ceiling_t)
    return 0.0, min(b_msy_t * np.exp(1 / exprel(np.log(shape_of(production)))), ceiling_t)


def holding_f(production: Production, biomass_t: FloatArray) -> FloatArray:
    """The F that removes just what the biomass produces."""
    return np.maximum(production_t(production, biomass_t), 0) / biomass_t


def biomass_points(
    production: Production, landed_share: float, b_lim_t: float | None, method: str | None = None
) -> dict[str, Point]:
    lowest_t, unfished_t = stable_range_t(production)
    barren = ("the stock produces nothing", production.msy_t == 0)
    best_t = min(production.b_msy_t, unfished_t) if production.b_msy_t > 0 else unfished_t
    b_msy_t = np.array([best_t if production.msy_t else np.nan])
    f_msy, power = holding_f(production, b_msy_t), shape_of(production)
    if lowest_t:
        f_crash = holding_f(production, lowest_t + 0 * b_msy_t)
    else:
        f_crash = 0 * b_msy_t + production.msy_t / production.b_msy_t * (power / (power - 1) if power > 1 else np.nan)
    limit_t = b_lim(method, b_msy=b_msy_t) + 0 * b_msy_t if b_lim_t is None else np.array([b_lim_t])
    f_lim = f_crash if limit_t <= lowest_t else holding_f(production, limit_t + 0 * b_msy_t)
    endless = ("production per tonne has no limit as the stock falls", True)
    no_limit = ("a biomass stock has no series of recruits", np.isnan(limit_t))
    out_of_reach = ("even an unfished stock settles below that biomass", limit_t >= unfished_t)
    return {
        "f_msy": explained(f_msy, barren),
        "b_msy": explained(b_msy_t, barren),
        "msy": explained(f_msy * b_msy_t * landed_share, barren),
        "f_crash": explained(f_crash, barren, endless),
        "b_lim": explained(limit_t, barren, no_limit),
        "f_lim": explained(np.where(out_of_reach[1], np.nan, f_lim), barren, no_limit, out_of_reach, endless),
    }
