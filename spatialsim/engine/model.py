"""The Model: a scenario as plain arrays on a grid."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spatialsim.engine.build_fleets import Fleets, build_fleets
from spatialsim.engine.build_stocks import Stocks, build_stocks
from spatialsim.engine.sea import Sea
from spatialsim.errors import warn
from spatialsim.management.closures import Closures, applies_to, period_starts
from spatialsim.scenario.schema import Scenario, place_of, steps_per_year, years_of
from spatialsim.scenario.zones import zone_of


@dataclass(frozen=True)
class Model:
    scenario: Scenario
    stocks: Stocks
    fleets: Fleets
    closures: Closures


def build_models(scenarios: Sequence[Scenario], sea: Sea) -> list[Model]:
    """Scenarios that differ only in their fleets, prices or closures share their stocks' arrays."""
    built: dict[str, Stocks] = {}
    models = []
    for scenario in scenarios:
        biology = scenario.model_dump_json(include={"stocks", "stock_table", "step", "zones"})
        if biology not in built:
            built[biology] = build_stocks(scenario, sea)
        models.append(build_model(scenario, sea, built[biology]))
    return models


def build_model(scenario: Scenario, sea: Sea, stocks: Stocks) -> Model:
    closures = _build_closures(scenario, sea)
    return Model(scenario, stocks, build_fleets(scenario, sea, closures.first_month), closures)


def _build_closures(scenario: Scenario, sea: Sea) -> Closures:
    settings = list(scenario.closures.values())
    fleets = np.zeros((len(settings), len(scenario.fleets)), bool)
    cells = np.zeros((len(settings), len(sea.cells)), bool)
    for index, (name, closure) in enumerate(scenario.closures.items()):
        fleets[index] = [applies_to(closure, *item) for item in scenario.fleets.items()]
        cells[index] = sea.in_zone(zone_of(scenario, closure))
        place, last = place_of(scenario, "closures", name), years_of(scenario)[-1]
        if not fleets[index].any():
            warn(f"{place}: has no effect: no fleet meets all of its conditions")
        if closure.from_year > last:
            warn(f"{place}: has no effect: it starts in {closure.from_year} and the run ends in {last}")
        if closure.effort_lost and closure.from_year < scenario.base_year:
            warn(f"{place}: effort_lost has no effect: the base year's effort is what the closure had left")
    return Closures(settings, period_starts(settings, steps_per_year(scenario)), fleets, cells)
