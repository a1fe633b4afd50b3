"""The rates of a fleet's costs, which both its accounts and its choice of grounds use."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spatialsim.extensions.cost_items import FleetActivity

#: Years of a very small, a usual and a very large fleet, at which a cost must equal the sum of its rates.
_TRIALS = np.array([[0, 0, 0, 0], [3, 0.2, 700, 0.5], [6100, 900, 4.3e7, 37], [2e6, 1e4, 5e9, 5500]], float)


class CostRates(NamedTuple):
    """The cost of one unit of each of these."""

    effort_days: float
    steaming_days: float
    revenue: float
    vessels: float


def cost_rates(cost: Callable[[FleetActivity], float], idle: FleetActivity) -> CostRates:
    """Ask an item's formula what one unit of each costs. `idle` is the fleet's year without any activity."""
    return CostRates(*(cost(replace(idle, **{name: 1.0})) for name in CostRates._fields))  # type: ignore[arg-type]


def is_linear(cost: Callable[[FleetActivity], float], idle: FleetActivity, rates: CostRates) -> bool:
    """Whether the rates give the item's whole cost, as far as a few trials can tell."""
    costs = [cost(replace(idle, **dict(zip(CostRates._fields, trial, strict=True)))) for trial in _TRIALS.tolist()]
    return bool((np.abs(costs - _TRIALS @ rates) <= 1e-9 * (_TRIALS @ np.abs(rates))).all())


def total_rates(items: Iterable[CostRates]) -> CostRates:
    return CostRates(*map(sum, zip(*items, strict=True)))
