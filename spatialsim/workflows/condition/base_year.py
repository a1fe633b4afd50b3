"""The base year of a draft scenario, simulated by the ordinary engine with its closures in force."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from spatialsim.arrays import BoolArray, FloatArray, ratio
from spatialsim.engine.annual import fishing_mortality
from spatialsim.engine.building.model import Model, build_model
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.building.stocks import build_stocks
from spatialsim.engine.building.table_places import places_of
from spatialsim.engine.kernels.layout import Maps
from spatialsim.engine.years import run_years, starting_state
from spatialsim.fleets.choice import interference
from spatialsim.scenario.keys import Tree, dotted
from spatialsim.scenario.layers import Layer
from spatialsim.scenario.load import load_scenario, replaced
from spatialsim.scenario.schema import Scenario, species_of


@dataclass(frozen=True)
class BaseYear:
    scenario: Scenario
    rectangles: pd.Series  # of each cell
    mortality: dict[str, FloatArray]  # F at age, by stock
    ssb_t: pd.Series  # by stock, at spawning
    landings_t: pd.DataFrame  # fleets by stocks
    value: pd.DataFrame  # fleets by stocks
    fleets: pd.DataFrame  # fleets by the columns of fleets.csv
    maps: Maps
    at_age: dict[str, pd.DataFrame]  # by stock: ages by f and the landings and dead discards as _n and _t
    area_km2: FloatArray  # [cell]
    always_open: BoolArray  # [fleet, cell]
    interference: FloatArray  # [fleet, cell]: the mean factor on the catch rate
    quarterly_days: FloatArray | None  # [quarter, fleet, cell], unless the step is a year

    def by_cell(self, fleets: tuple[str, ...], species: str | None, by_power: bool = True) -> FloatArray:
        """These fleets' landings of a species or, without one, their kW-days or days."""
        scenario, total = self.scenario, np.zeros(len(self.rectangles))
        for name in fleets:
            fleet = list(scenario.fleets).index(name)
            if species:
                total += self.maps.landings_t[fleet, species_of(scenario).index(species)]
            else:
                total += self.maps.effort_days[fleet] * (by_power * scenario.fleets[name].engine_kw or 1)
        return total

    def share_by_rectangle(self, fleets: tuple[str, ...], species: str | None, by_power: bool = True) -> pd.Series:
        total = self.by_cell(fleets, species, by_power)
        return pd.Series(total / (total.sum() or 1)).groupby(self.rectangles).sum()


class BaseYearRunner:
    """Runs a scenario's base year with other fleets, prices or availability. Fish movement is built once."""

    def __init__(self, scenario: Scenario, sea: Sea) -> None:
        self.scenario, self.sea, self.places = scenario, sea, places_of(sea)
        self._stocks = build_stocks(scenario, sea)
        #: Those that are being fitted, each [quarter, cell].
        self.preferences: dict[str, FloatArray] = {}

    def open_cells(self) -> dict[str, BoolArray]:
        """By fleet: those that it may fish at some time of the base year."""
        is_open = np.asarray(_is_open(build_model(self.scenario, self.sea, self._stocks)).any(axis=0))
        return dict(zip(self.scenario.fleets, is_open, strict=True))

    def cells_of(self, stock: str) -> BoolArray:
        return self._stocks.habitat[self._stocks.classes(list(self.scenario.stocks).index(stock))].sum(axis=0) > 0

    def use_habitats(self, habitats: dict[str, tuple[str, float]]) -> None:
        """For some stocks, a table's text and its smoothing. The fit thus sees exactly what will be written."""
        with tempfile.TemporaryDirectory() as folder:
            settings = {}
            for number, (stock, (text, smoothing_km)) in enumerate(habitats.items()):
                (path := Path(folder, f"{number}.csv")).write_text(text, encoding="utf-8")
                settings[stock] = {"habitat": {"table": str(path), "smoothing_km": smoothing_km}}
            scenario = load_scenario(self.scenario, [Layer("habitats", {"stocks": settings})])
            self._stocks = build_stocks(scenario, self.sea)

    def run(self, changes: Tree) -> BaseYear:
        ports = [
            dotted(("fleets", name, "ports")) for name, fleet in changes.get("fleets", {}).items() if "ports" in fleet
        ]
        scenario = load_scenario(self.scenario, [Layer("estimates", changes | {"remove": ports, "years": 1})])
        for name, preference in self.preferences.items():  # as if each had been read from a file of the fleet's name
            scenario, self.sea.preferences[name] = (
                replaced(scenario, ("fleets", name, "choice", "preference"), name),
                preference,
            )
        model = build_model(scenario, self.sea, self._stocks)
        start = starting_state(model)
        end, figures = next(run_years(model, start, range(1)))
        days = model.groups.by_fleet(start.state.previous_share * start.last_year.outputs.tally.days, axis=1)
        quarters = np.eye(4)[model.closures.first_month // 3]
        mortality = fishing_mortality(model, end.fished)[:, 0]
        fleets, stocks = list(scenario.fleets), list(scenario.stocks)
        fate, exposure = end.fished.fate, end.fished.outputs.tally.exposure
        parts = {
            "landings_n": fate.landed_thousands,
            "discards_n": fate.dead_discards_thousands,
            "landings_t": fate.landings_t,
            "discards_t": fate.dead_discards_t,
        }
        by_class = {name: (per_day * exposure)[..., 0].sum(axis=(0, 1)) for name, per_day in parts.items()}
        table = pd.DataFrame(by_class | {"f": mortality})
        return BaseYear(
            scenario=scenario,
            rectangles=self.places,
            mortality={name: mortality[model.stocks.classes(index)] for index, name in enumerate(stocks)},
            ssb_t=pd.Series(end.spawners.biomass_t[:, 0], stocks),
            landings_t=pd.DataFrame(figures["fleet", "stock"]["landings_t"][..., 0], fleets, stocks),
            value=pd.DataFrame(figures["fleet", "stock"]["value"][..., 0], fleets, stocks),
            fleets=pd.DataFrame({name: values[:, 0] for name, values in figures["fleet",].items()}, fleets),
            maps=end.fished.outputs.maps[0],
            at_age={name: table.iloc[model.stocks.classes(index)] for index, name in enumerate(stocks)},
            area_km2=self.sea.area_km2,
            always_open=np.asarray(_is_open(model).all(axis=0)),
            interference=_interference(model, days),
            quarterly_days=None if scenario.step == "year" else np.tensordot(quarters, days, (0, 0)),
        )


def _is_open(model: Model) -> BoolArray:
    """[period, fleet, cell]"""
    fleets = model.fleets[model.scenario.base_year]
    return model.closures.in_year(model.scenario.base_year, fleets.metiers)[0] & (fleets.choice.weight > 0)


def _interference(model: Model, days: FloatArray) -> FloatArray:
    """From the days [period, fleet, cell]."""
    choice = model.fleets[model.scenario.base_year].choice
    room_km2 = np.repeat(choice.preference, np.diff(choice.first_period), axis=0) * model.stocks.arrays.area_km2
    left = interference(days * (choice.interference / choice.period_years)[..., None], room_km2)
    return ratio((left * days).sum(axis=0), days.sum(axis=0), 1.0)
