"""Goals and constraints, measured from a run replicate by replicate."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import bdtr

from spatialsim.arrays import FloatArray
from spatialsim.economy.accounts import discount_factors
from spatialsim.engine.annual import Figures
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.seabed import BY_ZONE, Zones
from spatialsim.scenario.optimisation import OF_CATCH, OF_SEABED, OF_STOCK, Constraint, Goal, Measure
from spatialsim.scenario.optimisation_checks import stocks_in
from spatialsim.scenario.schema import Scenario, error_at, years_of
from spatialsim.scenario.seabed import WHOLE_SEABED

_IN_GOAL_FUNCTION = {"biomass": "landings_t", "gross-value": "revenue", "net-return": "profit"}
_ROUNDING = 1e-9
CONFIDENCE = 0.95  # of the search's test that a constraint holds with its stated probability


class ConstraintStatus(NamedTuple):
    """How far one constraint is met. Each array is [year], over the constraint's own years."""

    mean: FloatArray
    held: FloatArray  # the level that is held with its probability
    chance: FloatArray  # the share of the replicates that hold the level asked for
    slack: FloatArray  # how far `held` is on the right side, as a share of that level; negative if broken


class Score(NamedTuple):
    values: FloatArray  # [goal, replicate], in the goals' own units
    gains: FloatArray  # [goal]: the means, with their signs turned so that more is better
    constraints: dict[str, ConstraintStatus]
    extras: list[FloatArray]  # each [year, replicate]: any further measures that were asked for

    @property
    def slack(self) -> FloatArray:
        """Of every constraint in every one of its years."""
        return np.concatenate([np.zeros(0), *(status.slack for status in self.constraints.values())])

    @property
    def violation(self) -> float:
        """Zero if every constraint is met."""
        return float(np.maximum(-self.slack, 0).sum())

    @property
    def broken(self) -> list[str]:
        return [name for name, status in self.constraints.items() if (status.slack < 0).any()]


def quantity_of(scenario: Scenario, measure: Measure) -> str:
    return _IN_GOAL_FUNCTION[scenario.economy.goal] if measure.quantity == "goal_value" else measure.quantity


def measured_zones(scenario: Scenario, sea: Sea) -> Zones | None:
    """The zones of seabed that `measured` reads; None if the search does not ask about the seabed."""
    if not (scenario.optimise and scenario.optimise.needs_seabed):
        return None
    return {WHOLE_SEABED: sea.area_km2 > 0} | {name: sea.in_zone(zone) for name, zone in scenario.zones.items()}


def measured(scenario: Scenario, measure: Measure, figures: Figures) -> FloatArray:
    """[replicate], from one year's figures; or [year, replicate], from figures that end in those axes."""
    quantity = quantity_of(scenario, measure)
    if quantity in OF_SEABED:
        values = figures[BY_ZONE][quantity][[WHOLE_SEABED, *scenario.zones].index(measure.zone or WHOLE_SEABED)]
        if np.isnan(values).any():
            raise error_at(scenario, ("zones", measure.zone or ""), "has no seabed above 200 m with a known longevity")
        return values
    fleets = np.isin(list(scenario.fleets), measure.fleets or list(scenario.fleets))
    stocks = np.isin(list(scenario.stocks), stocks_in(scenario, measure))
    if quantity in OF_STOCK:
        return figures["stock",][quantity][stocks].sum(axis=0)
    if quantity in OF_CATCH:
        return figures["fleet", "stock"][quantity][fleets][:, stocks].sum(axis=(0, 1))
    return figures["fleet",][quantity][fleets].sum(axis=0)


def years_counted(scenario: Scenario, measure: Measure) -> range:
    return range(measure.from_year or scenario.base_year, (measure.until_year or years_of(scenario)[-1]) + 1)


def year_weights(scenario: Scenario, goal: Goal) -> FloatArray:
    """[year]: what each year of the run counts for."""
    counts = np.isin(years_of(scenario), years_counted(scenario, goal)).astype(float)
    if goal.joined == "discounted":
        return counts * discount_factors(scenario.economy, scenario.years)
    return counts / counts.sum() if goal.joined == "mean" else counts


def score_of(scenario: Scenario, series: list[FloatArray], cautious: bool = False) -> Score:
    """From [year, replicate] of each goal, then of each constraint, then of any extras."""
    assert scenario.optimise
    goals, rest = scenario.optimise.objectives.values(), iter(series)
    values = np.array([(year_weights(scenario, goal)[:, None] * next(rest)).sum(axis=0) for goal in goals])
    constraints = {
        name: _status(
            constraint, next(rest)[np.isin(years_of(scenario), years_counted(scenario, constraint))], cautious
        )
        for name, constraint in scenario.optimise.constraints.items()
    }
    return Score(values, values.mean(axis=1) * [goal.sign for goal in goals], constraints, list(rest))


@cache
def must_hold(probability: float, replicates: int, cautious: bool) -> int:
    """The replicates that must hold a level.

    An optimum lies exactly on its constraints, so it would break them in half of all other samples. A `cautious`
    search therefore asks for as many as a one-sided binomial test needs to show the probability, or else for all.
    """
    if cautious:
        return min(int((bdtr(np.arange(replicates), replicates, probability) < CONFIDENCE).sum()) + 1, replicates)
    return max(math.ceil(probability * replicates - _ROUNDING), 1)


def _status(constraint: Constraint, values: FloatArray, cautious: bool) -> ConstraintStatus:
    worst_first = constraint.sign * np.sort(constraint.sign * values, axis=1)
    held = worst_first[:, -must_hold(constraint.probability, values.shape[1], cautious)]
    chance = (constraint.slack(values) + _ROUNDING >= 0).mean(axis=1)
    return ConstraintStatus(values.mean(axis=1), held, chance, constraint.slack(held) + _ROUNDING)
