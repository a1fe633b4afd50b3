"""Harvest rules (ICES 1997, sections 4.2, 4.5.4, 4.8 and 4.10), and ICES's advice rule for MSY."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.scenario.rules import HarvestRule


def _unset() -> FloatArray:
    return np.array(np.nan)


@dataclass(frozen=True)
class StockState:
    """What a harvest control rule sees on 1 January: the true or the perceived stock. Its attributes are public."""

    year: int
    ssb_t: FloatArray  # [replicate], as are all that follow
    biomass_t: FloatArray
    numbers_thousands: FloatArray  # [age, replicate]
    last_f: FloatArray
    last_landings_t: FloatArray
    last_tac_t: FloatArray  # last year's landings, if it had no TAC
    f_target: FloatArray = field(default_factory=_unset)  # the reference points in force; NaN where there is none
    b_pa_t: FloatArray = field(default_factory=_unset)
    b_lim_t: FloatArray = field(default_factory=_unset)


#: From the state to a mean F or to landings, for each replicate.
ControlRule = Callable[[StockState], FloatArray]


def built_in_rule(rule: HarvestRule, b_lim_t: float, state: StockState) -> FloatArray:
    """`b_lim_t` is the stock's. The rule's levels of SSB all move in proportion to the Bpa in force."""
    ssb, b_pa = state.ssb_t, rule.b_pa_t or 0.0
    target = np.nan_to_num(np.broadcast_to(state.f_target, ssb.shape), nan=rule.f_target or 0.0)
    if rule.rule == "constant-catch":
        return np.full_like(ssb, rule.landings_t)
    if rule.rule == "constant-f":
        return target
    ssb, low = ssb * np.nan_to_num(b_pa / state.b_pa_t, nan=1), np.minimum(rule.f_low, target)
    if rule.rule == "ices":
        return target * np.minimum(ssb / b_pa, 1)
    if rule.rule == "step":
        between = target / 2 if rule.f_between is None else np.minimum(rule.f_between, target)
        return np.select([ssb >= b_pa, ssb >= b_lim_t], [target, between], low)
    foot = rule.b_buffer_t or b_lim_t
    taper = np.where(ssb >= b_pa, target, (target - low) / ((b_pa - foot) or 1) * np.maximum(ssb - foot, 0) + low)
    if rule.rule == "sliding":
        return taper
    # The four regions: above the line F drops to it at once; below it, F rises halfway to it.
    return np.where(state.last_f > taper, taper, (state.last_f + taper) / 2)


def targets_landings(rule: HarvestRule) -> bool:
    return rule.rule == "constant-catch" or (rule.rule == "python" and rule.returns == "landings")


def limited_change(rule: HarvestRule, state: StockState, tac_t: FloatArray) -> FloatArray:
    if rule.max_tac_change is None:
        return tac_t
    last = state.last_tac_t
    held = np.clip(tac_t, last * (1 - rule.max_tac_change), last * (1 + rule.max_tac_change))
    return np.where((state.ssb_t < state.b_lim_t) | (last == 0), tac_t, held)
