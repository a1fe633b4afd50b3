"""The base year of a scenario in the making, simulated by the ordinary engine with its closures in force."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialsim.arrays import FloatArray
from spatialsim.engine.annual import fishing_mortality
from spatialsim.engine.building.model import build_model
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.building.stocks import Stocks, build_stocks
from spatialsim.engine.kernels.layout import Maps
from spatialsim.engine.years import run_years, starting_state
from spatialsim.scenario.keys import Tree, dotted
from spatialsim.scenario.layers import Layer
from spatialsim.scenario.load import load_scenario
from spatialsim.scenario.schema import Scenario, species_of


@dataclass(frozen=True)
class BaseYear:
    scenario: Scenario
    rectangles: pd.Series  # of each cell
    mortality: dict[str, FloatArray]  # F at age, by stock
    landings_t: pd.DataFrame  # fleets by stocks
    value: pd.DataFrame  # fleets by stocks
    fleets: pd.DataFrame  # fleets by the columns of fleets.csv
    maps: Maps

    def share_by_rectangle(self, fleets: tuple[str, ...], species: str | None) -> pd.Series:
        """Of these fleets' landings of a species or, without one, of their kW-days."""
        scenario, total = self.scenario, np.zeros(len(self.rectangles))
        for name in fleets:
            fleet = list(scenario.fleets).index(name)
            if species:
                total += self.maps.landings_t[fleet, species_of(scenario).index(species)]
            else:
                total += self.maps.effort_days[fleet] * scenario.fleets[name].engine_kw
        return pd.Series(total / total.sum()).groupby(self.rectangles).sum()


class Workbench:
    """Runs a scenario's base year with other fleets, prices or availability. Fish movement is built once."""

    def __init__(self, scenario: Scenario, sea: Sea, stocks: Stocks | None = None) -> None:
        self._scenario, self._sea = scenario, sea
        self._stocks = stocks or build_stocks(scenario, sea)

    def run(self, changes: Tree) -> BaseYear:
        ports = [
            dotted(("fleets", name, "ports")) for name, fleet in changes.get("fleets", {}).items() if "ports" in fleet
        ]
        scenario = load_scenario(self._scenario, [Layer("estimates", changes | {"remove": ports, "years": 1})])
        model = build_model(scenario, self._sea, self._stocks)
        end, figures = next(run_years(model, starting_state(model), range(1)))
        mortality = fishing_mortality(model, end.fished)[:, 0]
        fleets, stocks = list(scenario.fleets), list(scenario.stocks)
        return BaseYear(
            scenario=scenario,
            rectangles=self._sea.cells["rectangle"],
            mortality={name: mortality[model.stocks.classes(index)] for index, name in enumerate(stocks)},
            landings_t=pd.DataFrame(figures["fleet", "stock"]["landings_t"][..., 0], fleets, stocks),
            value=pd.DataFrame(figures["fleet", "stock"]["value"][..., 0], fleets, stocks),
            fleets=pd.DataFrame({name: values[:, 0] for name, values in figures["fleet",].items()}, fleets),
            maps=end.fished.passage.maps[0],
        )
