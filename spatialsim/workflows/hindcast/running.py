"""Runs of the engine, reduced to what a hindcast scores."""

from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.engine.annual import fishing_mortality, landings_t
from spatialsim.engine.building.model import build_model
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.building.stocks import build_stocks
from spatialsim.engine.years import run_years, starting_state
from spatialsim.scenario.schema import Scenario


class StockHistory(NamedTuple):
    numbers: FloatArray  # [year, age], on 1 January
    mortality: FloatArray  # [year, age], by fishing
    ssb_t: FloatArray  # [year]
    landings_t: FloatArray  # [year, fleet]


class ModelledHistory(NamedTuple):
    stocks: dict[str, StockHistory]
    effort_days: FloatArray  # [year, fleet, cell]


class Runner:
    """Runs a scenario again and again with other catchabilities. Its grid and fish movement are built once."""

    def __init__(self, scenario: Scenario) -> None:
        self.sea = Sea([scenario])
        self._stocks = build_stocks(scenario, self.sea)

    def run(self, scenario: Scenario) -> ModelledHistory:
        model = build_model(scenario, self.sea, self._stocks)
        ends = [end for end, _ in run_years(model, starting_state(model), range(1))]
        numbers = np.array([end.numbers[:, 0] for end in ends])
        mortality = np.array([fishing_mortality(model, end.fished)[:, 0] for end in ends])
        ssb_t = np.array([end.spawners.biomass_t[:, 0] for end in ends])
        landed_t = np.array([landings_t(model, end.fished)[..., 0] for end in ends])
        stocks = {}
        for index, name in enumerate(scenario.stocks):
            ages = model.stocks.classes(index)
            stocks[name] = StockHistory(numbers[:, ages], mortality[:, ages], ssb_t[:, index], landed_t[..., index])
        effort_days = np.array([end.fished.outputs.maps[0].effort_days for end in ends])
        return ModelledHistory(stocks, model.groups.metiers_by_fleet(effort_days, axis=1))
