"""From the fleets' settings to arrays: what they catch, and what they weigh when they choose."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from spatialsim.arrays import FloatArray, IntArray
from spatialsim.biology.growth import LENGTH_SHARES, lengths_cm, mid_step_ages, weight_kg
from spatialsim.economy.prices import price_per_kg
from spatialsim.engine.build_stocks import by_age
from spatialsim.engine.layout import CHOICE_MODELS, CatchArrays, ChoiceArrays
from spatialsim.engine.map_tables import effort_map
from spatialsim.engine.sea import Sea
from spatialsim.errors import InputError, located
from spatialsim.fleets.effort import monthly_shares, travel_cost
from spatialsim.fleets.selectivity import landed_share, selected_share
from spatialsim.scenario.fleets import Fleet, Selectivity
from spatialsim.scenario.schema import Scenario, place_of, steps_per_year
from spatialsim.scenario.stocks import Stock


@dataclass(frozen=True)
class Fleets:
    catch: CatchArrays
    choice: ChoiceArrays
    days: FloatArray  # [period, group], before any are lost

    @property
    def fleet_of_group(self) -> IntArray:
        return np.repeat(np.arange(len(self.choice.model)), np.diff(self.choice.first_group))

    def by_fleet(self, values: FloatArray) -> FloatArray:
        """From [period, group, ...] to the year's total [fleet, ...]."""
        return np.add.reduceat(values.sum(axis=0), self.choice.first_group[:-1])


def build_fleets(scenario: Scenario, sea: Sea, first_month: IntArray) -> Fleets:
    """`first_month` gives the start of each period, counted from 0."""
    steps, fleets = steps_per_year(scenario), list(scenario.fleets.values())
    catch = np.array(
        [
            np.concatenate([_catch(scenario, fleet, stock) for stock in scenario.stocks.values()], axis=-1)
            for fleet in fleets
        ]
    )  # [fleet, field, step, class]
    groups = [_groups(scenario, fleet, sea) for fleet in fleets]
    months = np.array([monthly_shares(fleet) for fleet in fleets]).T
    step_starts = np.arange(steps + 1) * (12 // steps)
    fuel_price = scenario.economy.fuel_price_per_litre
    choice = ChoiceArrays(
        first_period=np.searchsorted(first_month, step_starts).astype(np.int64),
        period_years=np.diff(first_month, append=12) / 12,
        season=np.ascontiguousarray(np.add.reduceat(months, step_starts[:-1])),
        first_group=np.cumsum([0, *(len(shares) for shares, _ in groups)], dtype=np.int64),
        model=np.array([CHOICE_MODELS[fleet.choice.model] for fleet in fleets], np.int64),
        inertia=np.array([fleet.choice.inertia for fleet in fleets]),
        interference=np.array([1 / (fleet.choice.crowding_days_per_km2 or np.inf) for fleet in fleets]),
        profit_scale=np.array([fleet.choice.profit_scale_per_day or 1.0 for fleet in fleets]),
        kept_share=np.array([1 - fleet.costs.crew_share - fleet.costs.auction_share for fleet in fleets]),
        weight=np.array([_weight(scenario, name, sea) for name in scenario.fleets]),
        distance_km=np.concatenate([distance for _, distance in groups]),
        travel_cost=np.concatenate(
            [travel_cost(fleet, fuel_price, distance) for fleet, (_, distance) in zip(fleets, groups, strict=True)]
        ),
    )
    days = [
        np.outer(np.add.reduceat(monthly_shares(fleet), first_month), shares) * fleet.vessels * fleet.days_per_vessel
        for fleet, (shares, _) in zip(fleets, groups, strict=True)
    ]
    return Fleets(CatchArrays(*np.ascontiguousarray(catch.transpose(1, 2, 0, 3))), choice, np.hstack(days))


def _catch(scenario: Scenario, fleet: Fleet, stock: Stock) -> CatchArrays:
    """Each field [step, age], summed over the lengths within the age: landed fish are the heavier ones."""
    length = lengths_cm(stock.growth, mid_step_ages(stock.ages, steps_per_year(scenario)))
    weight, selectivity = weight_kg(stock.growth, length), fleet.selectivity.get(stock.species, Selectivity())
    catchability = fleet.catchability(stock.species) * by_age(stock, stock.availability)[:, None]
    caught = catchability * selected_share(selectivity, fleet.mesh_mm, length)
    landed = caught * landed_share(selectivity, length)
    discarded = caught - landed
    dead = discarded * (1 - selectivity.discard_survival)
    by_length = CatchArrays(
        killed_thousands=landed + dead,
        landed_thousands=landed,
        dead_discards_thousands=dead,
        landings_t=landed * weight,
        discards_t=discarded * weight,
        dead_discards_t=dead * weight,
        value=landed * weight * 1000 * price_per_kg(scenario.prices.get(stock.species), length),
    )
    return CatchArrays(*(field @ LENGTH_SHARES for field in by_length))


def _groups(scenario: Scenario, fleet: Fleet, sea: Sea) -> tuple[FloatArray, FloatArray]:
    """Each group's share of the vessels, and its distance to each cell. Only a logit chooses port by port."""
    ports = {port: vessels for port, vessels in fleet.ports.items() if vessels}
    if not ports:
        return np.ones(1), np.zeros((1, len(sea.cells)))
    shares = np.array(list(ports.values())) / sum(ports.values())
    distance = np.array([sea.port_distance_km(scenario, port) for port in ports])
    return (shares, distance) if fleet.choice.model == "logit" else (np.ones(1), (shares @ distance)[None])


def _weight(scenario: Scenario, name: str, sea: Sea) -> FloatArray:
    choice = scenario.fleets[name].choice
    with located(place_of(scenario, "fleets", name, "choice", "map")):
        weight = effort_map(Path(choice.map), sea) if choice.map else sea.area_km2
    if choice.grounds:
        with located(place_of(scenario, "fleets", name, "choice", "grounds")):
            weight = weight * sea.on_grounds(choice.grounds)
            if not weight.any():
                raise InputError("leaves the fleet no cell of the grid")
    return weight
