"""The four policies for other countries' catches (Shalliker et al. 1985, sections 2.4 and 3.3)."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.scenario.rules import OtherCountries
from spatialsim.scenario.timing import in_force


class Claim(NamedTuple):
    """Each of their fleets lands `tonnes` + `per_home_t` × the home fleets' landings, if `effort` allows."""

    tonnes: FloatArray  # infinite under constant effort
    per_home_t: FloatArray
    effort: float  # the largest factor on the usual fishing


def policy_for(policies: Iterable[OtherCountries], stock: str, species: str, year: int) -> OtherCountries | None:
    """Of those in force, the latest to start; among these, one that names the stock, and then its species."""
    current = [each for each in policies if in_force(each, year) and {stock, species} & set(each.stocks or [stock])]
    return max(
        current, key=lambda each: (each.from_year, stock in (each.stocks or ()), bool(each.stocks)), default=None
    )


def claim_of(policy: OtherCountries, usual_home_t: float, usual_t: FloatArray) -> Claim:
    """Eqs. 4 to 12, from the base year's landings of the home fleets and of each of theirs."""
    change, theirs_t, nothing = 1 + policy.change_percent / 100, usual_t.sum(), np.zeros_like(usual_t)
    is_low = usual_home_t < policy.low_catch_ratio * theirs_t or usual_home_t == 0
    if policy.policy == "constant-effort" or (policy.policy == "constant-share" and is_low):
        return Claim(nothing + np.inf, nothing, change)
    if policy.policy == "constant-share":
        return Claim(nothing, change * usual_t / usual_home_t, np.inf)
    if policy.policy == "constant-catch":
        return Claim(change * usual_t, nothing, np.inf)
    shares = usual_t / theirs_t if theirs_t else nothing + 1 / len(usual_t)
    return Claim(change * (usual_home_t + theirs_t) * shares, -shares, np.inf)
