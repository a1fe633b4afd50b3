"""The decisions that are numbers, as a vector, and the policy that such a vector stands for."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray, significant
from spatialsim.scenario.keys import nested
from spatialsim.scenario.metiers import metiers_of
from spatialsim.scenario.optimisation import NUMERIC_DECISIONS, Decision
from spatialsim.scenario.restructuring import Change
from spatialsim.scenario.rules import Quota
from spatialsim.scenario.schema import Scenario, years_of
from spatialsim.scenario.timeline import fleets_in
from spatialsim.scenario.timing import in_force, value_in
from spatialsim.workflows.optimise.policies import Policy


class Variable(NamedTuple):
    """One decision in one block of years."""

    table: str
    name: str
    decision: Any
    years: range
    until_year: int | None  # the last block lasts as long as the decision, which may be beyond the run

    @property
    def steps(self) -> int:
        """Above the lowest value; 0 if any value may be chosen."""
        (low, high), size = self.decision.bounds, getattr(self.decision, "in_steps_of", None)
        return math.floor((high - low) / size + 1e-9) if size else 0

    @property
    def span(self) -> float:
        low, high = self.decision.bounds
        return self.steps * self.decision.in_steps_of if self.steps else high - low


class Variables:
    """A point has a coordinate for each variable, from 0 at its lowest value to 1 at its highest."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.all = [
            Variable(table, name, decision, *block)
            for table in NUMERIC_DECISIONS
            for name, decision in getattr(scenario.optimise, table).items()
            for block in _blocks(decision, years_of(scenario)[-1])
        ]
        self.lowest = np.array([variable.decision.bounds[0] for variable in self.all])
        self.span = np.array([variable.span for variable in self.all])
        self.steps = np.array([variable.steps for variable in self.all])

    def values_at(self, point: FloatArray) -> FloatArray:
        """To ten digits, so that a value which is round is written so."""
        point = np.clip(point, 0, 1)
        point = np.where(self.steps, np.round(point * self.steps) / np.maximum(self.steps, 1), point.round(10))
        return np.array([significant(value, 10) for value in self.lowest + point * self.span])

    def point_of(self, values: FloatArray) -> FloatArray:
        return np.clip((values - self.lowest) / self.span, 0, 1)

    def baseline_values(self) -> FloatArray:
        """The scenario's own values in each block's first year; NaN where fleets differ, or for a TAC that it lacks."""
        return np.array([_own_value(self.scenario, variable) for variable in self.all])

    def policy(self, values: FloatArray) -> Policy:
        chosen = list(zip(self.all, values.tolist(), strict=True))
        changes = {
            f"{variable.table}-{variable.name}-{variable.years[0]}": Change(
                from_year=variable.years[0],
                until_year=variable.until_year,
                fleets=variable.decision.fleets,
                set=nested(variable.decision.setting, value),
            )
            for variable, value in chosen
            if variable.table != "quotas"
        }
        tacs = [(variable, value) for variable, value in chosen if variable.table == "quotas"]
        stocks = dict.fromkeys(variable.name for variable, _ in tacs)
        quotas = {name: self._quota(name, [pair for pair in tacs if pair[0].name == name]) for name in stocks}
        return {"changes": changes, "quotas": quotas}

    def _quota(self, stock: str, chosen: Sequence[tuple[Variable, float]]) -> Quota:
        """The scenario's own TACs stay in the years before and after."""
        decision, own = chosen[0][0].decision, self.scenario.quotas.get(stock)
        tacs = {str(variable.years[0]): value for variable, value in chosen}
        if own is None:
            return Quota(from_year=decision.from_year, until_year=decision.until_year, tac_t=tacs)
        if own.tac_t:
            tacs |= {year: tac_t for year, tac_t in own.tac_t.items() if not in_force(decision, int(year))}
            if decision.until_year and in_force(own, decision.until_year + 1):
                tacs[str(decision.until_year + 1)] = value_in(own.tac_t, decision.until_year + 1)
        years = sorted(tacs, key=int)
        first = max(year for year in map(int, years) if year <= own.from_year)  # any before it have no effect
        tacs = {str(max(int(year), own.from_year)): tacs[year] for year in years if int(year) >= first}
        return own.model_copy(update={"tac_t": tacs})


def _blocks(decision: Decision, last_year: int) -> Iterator[tuple[range, int | None]]:
    years = range(decision.from_year, (decision.until_year or last_year) + 1)
    size = decision.block_years or len(years)
    for first in range(0, len(years), size):
        block = years[first : first + size]
        yield block, decision.until_year if block[-1] == years[-1] else block[-1]


def _own_value(scenario: Scenario, variable: Variable) -> float:
    if variable.table == "quotas":
        quota = scenario.quotas.get(variable.name)
        return value_in((quota and quota.tac_t) or {}, variable.years[0], before=np.nan)
    decision, fleets = variable.decision, fleets_in(scenario, variable.years[0])
    metiers = (metier for name in decision.fleets for metier in metiers_of(name, fleets[name]))
    values = {
        own.bycatch.get(decision.species, 0.0) if variable.table == "bycatch" else getattr(own, decision.setting[-1])
        for own in (metier.settings for metier in metiers if getattr(decision, "metier", None) in (None, metier.name))
    }
    return values.pop() if len(values) == 1 else np.nan
