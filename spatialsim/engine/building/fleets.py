"""From the fleets' settings to arrays: where their vessels are based, and what they weigh when they choose."""

from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray, IntArray, ratio
from spatialsim.economy.costs import FleetCosts
from spatialsim.economy.prices import fuel_price_in
from spatialsim.engine.building.catch_rates import CatchRates, CatchTables
from spatialsim.engine.building.costs import CostTables
from spatialsim.engine.building.map_tables import effort_map
from spatialsim.engine.building.preference import read_preference
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.building.stocks import Stocks
from spatialsim.engine.kernels.layout import CHOICE_MODELS, ChoiceArrays
from spatialsim.errors import InputError, located, warn
from spatialsim.fleets.effort import monthly_shares, steaming_days_per_km
from spatialsim.management.quotas import minimum_size_cm
from spatialsim.scenario.fleets import Fleet
from spatialsim.scenario.keys import Key
from spatialsim.scenario.metiers import Metier, all_metiers
from spatialsim.scenario.schema import Scenario, place_of, steps_per_year, years_of
from spatialsim.scenario.timeline import fleets_in
from spatialsim.scenario.timing import in_force, value_in

NO_PORT = "(no port)"
_LEAST_PREFERENCE = 1e-12  # in a season without any; the kernels divide by it


@dataclass(frozen=True)
class Groups:
    """The vessels of one métier in one port. A métier keeps its shares of the ports as it grows or shrinks."""

    first_metier: IntArray  # [fleet + 1]
    first: IntArray  # [métier + 1]
    ports: list[str]  # [group]
    shares: FloatArray  # [group], of its métier's days
    distance_km: FloatArray  # [group, cell]

    @cached_property
    def fleet_of_metier(self) -> IntArray:
        return np.repeat(np.arange(len(self.first_metier) - 1), np.diff(self.first_metier))

    @cached_property
    def metier(self) -> IntArray:
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))

    @cached_property
    def fleet(self) -> IntArray:
        return self.fleet_of_metier[self.metier]

    def by_metier(self, values: FloatArray, axis: int = 0) -> FloatArray:
        return np.add.reduceat(values, self.first[:-1], axis=axis)

    def by_fleet(self, values: FloatArray, axis: int = 0) -> FloatArray:
        return np.add.reduceat(values, self.first[self.first_metier[:-1]], axis=axis)

    def metiers_by_fleet(self, values: FloatArray, axis: int = 0) -> FloatArray:
        """Sum an axis of métiers within each fleet."""
        is_same = len(self.first) == len(self.first_metier)
        return values if is_same else np.add.reduceat(values, self.first_metier[:-1], axis=axis)

    def any_by_fleet(self, of_metiers: BoolArray) -> BoolArray:
        return np.logical_or.reduceat(of_metiers, self.first_metier[:-1])


@dataclass(frozen=True)
class FleetYear:
    """The fleets as they are in one year."""

    settings: dict[str, Fleet]
    metiers: list[Metier]
    catch: CatchRates
    costs: list[FleetCosts]  # [métier]
    choice: ChoiceArrays
    day_shares: FloatArray  # [period, group], of its fleet's days

    @property
    def days_per_vessel(self) -> FloatArray:
        return np.array([fleet.days_per_vessel for fleet in self.settings.values()])

    @property
    def metier_shares(self) -> FloatArray:
        """[métier]: of its fleet's days, as stated."""
        return np.array([metier.share for metier in self.metiers])

    @property
    def season(self) -> FloatArray:
        """[step, fleet]: the share of the year's days."""
        return np.add.reduceat(self.choice.season, self.choice.first_metier[:-1], axis=1)


def build_groups(scenario: Scenario, sea: Sea) -> Groups:
    metiers = all_metiers(scenario.fleets)
    homes = [{port: n for port, n in each.settings.ports.items() if n} or {NO_PORT: 1.0} for each in metiers]
    ports = [port for home in homes for port in home]
    return Groups(
        first_metier=np.cumsum([0, *(len(fleet.metiers) or 1 for fleet in scenario.fleets.values())], dtype=np.int64),
        first=np.cumsum([0, *map(len, homes)], dtype=np.int64),
        ports=ports,
        shares=np.array([vessels / sum(home.values()) for home in homes for vessels in home.values()]),
        distance_km=np.array(
            [0 * sea.area_km2 if port == NO_PORT else sea.port_distance_km(scenario, port) for port in ports]
        ),
    )


def build_fleet_years(
    scenario: Scenario, sea: Sea, stocks: Stocks, groups: Groups, first_month: IntArray, maps: dict[str, FloatArray]
) -> dict[int, FleetYear]:
    """From the year before the base year. `first_month` gives the start of each period, counted from 0."""

    @cache
    def weight(key: Key, map_file: str | None, grounds: tuple[str, ...]) -> FloatArray:
        if map_file and map_file not in maps:
            with located(place_of(scenario, *key, "choice", "map")):
                maps[map_file] = effort_map(Path(map_file), sea)
        weights = maps[map_file] if map_file else sea.area_km2
        with located(place_of(scenario, *key, "choice", "grounds")):
            if grounds and not (weights := weights * sea.on_grounds(grounds)).any():
                raise InputError("leaves the fleet no cell of the grid")
        return weights

    tables, years, last_terms = CatchTables(scenario, stocks), dict[int, FleetYear](), None
    cost_tables, last_basis = CostTables(scenario), None
    for year in (scenario.base_year - 1, *years_of(scenario)):
        fleets = fleets_in(scenario, year)
        # Only a user's own cost items go by the year itself.
        if (basis := (fleets, fuel_price_in(scenario.economy, year), scenario.cost_items and year)) != last_basis:
            metiers, last_basis = all_metiers(fleets), basis
            costs = [cost_tables.in_year(year, each.fleet, each.settings) for each in metiers]
        if (terms := (fleets, costs, _outside_terms(scenario, year))) == last_terms:
            years[year] = years[year - 1]
            continue
        months = np.array([each.share * monthly_shares(each.settings) for each in metiers]).T
        choices = [(each.key, each.settings.choice) for each in metiers]
        weights = [weight(key, own.map, tuple(own.grounds or ())) for key, own in choices]
        preferences = [_preference(scenario, each, sea, own) for each, own in zip(metiers, weights, strict=True)]
        settings = [each.settings for each in metiers]
        choice = _choice(
            scenario, settings, costs, groups, first_month, months, np.array(weights), np.array(preferences)
        )
        day_shares = np.add.reduceat(months, first_month)[:, groups.metier] * groups.shares
        years[year] = FleetYear(fleets, metiers, tables.in_year(year, settings), costs, choice, day_shares)
        last_terms = terms
    return years


def preference_file(fleet: Fleet) -> str | None:
    """A fixed map replaces it."""
    return None if fleet.choice.map else fleet.choice.preference


def _preference(scenario: Scenario, metier: Metier, sea: Sea, weight: FloatArray) -> FloatArray:
    """[quarter, cell]. It is even if the table has none of the fleet's grounds, as when a child moves the fleet."""
    if file := preference_file(metier.settings):
        place = place_of(scenario, *metier.key, "choice", "preference")
        if file not in sea.preferences:
            with located(place):
                sea.preferences[file] = read_preference(Path(file), sea)
        if (sea.preferences[file] * weight).any():
            return sea.preferences[file]
        warn(f"{place}: is 0 on all of the fleet's grounds in this grid, so it is left out")
    return np.ones((4, len(weight)))


def _outside_terms(scenario: Scenario, year: int) -> list[object]:
    """All that a FleetYear depends on besides the fleets' own settings and costs."""
    return [
        *(value_in(price.factor_by_year, year) for price in scenario.prices.values()),
        *(in_force(quota, year) for quota in scenario.quotas.values()),
        *(minimum_size_cm(scenario.minimum_sizes.values(), stock.species, year) for stock in scenario.stocks.values()),
    ]


def _choice(
    scenario: Scenario,
    metiers: list[Fleet],
    costs: list[FleetCosts],
    groups: Groups,
    first_month: IntArray,
    months: FloatArray,
    weights: FloatArray,
    preferences: FloatArray,
) -> ChoiceArrays:
    steps = steps_per_year(scenario)
    step_starts = np.arange(steps + 1) * (12 // steps)
    cost_per_km = np.array(
        [sum(own.of(steaming_days=steaming_days_per_km(own.idle.fleet.costs)).values()) for own in costs]
    )
    penalty_per_km = np.array([each.choice.distance_penalty_per_km for each in metiers])
    # Only a logit chooses port by port; the other models go by the fleet's mean distance.
    by_port = np.array([[each.choice.model == "logit"] for each in metiers])[groups.metier]
    mean_km = groups.by_metier(groups.shares[:, None] * groups.distance_km)[groups.metier]
    weighed_km = np.where(by_port, groups.distance_km, mean_km)
    travel_cost = (cost_per_km + penalty_per_km)[groups.metier, None] * weighed_km
    profit_scale = np.array([each.choice.profit_scale_per_day or 1.0 for each in metiers])
    further = by_port * (travel_cost - travel_cost.min(axis=1, keepdims=True)) / profit_scale[groups.metier, None]
    season = np.ascontiguousarray(np.add.reduceat(months, step_starts[:-1]))
    # Where a closed season cuts a step, the fleet must be as crowded in each part as it would be in the whole.
    of_step = ratio(np.add.reduceat(months, first_month), season[first_month * steps // 12])
    quarters = np.eye(4)[np.arange(12) // 3].reshape(steps, -1, 4).mean(axis=1)  # each one's share of each step
    by_step = np.einsum("sq,fqc->sfc", quarters, preferences, order="C")
    rooms = np.array([preference_file(each) or str(index) for index, each in enumerate(metiers)])
    fleets = [metiers[first] for first in groups.first_metier[:-1]]
    return ChoiceArrays(
        first_metier=groups.first_metier,
        fleet=groups.fleet_of_metier,
        metier_scale=np.array(
            [
                (each.metier_choice.profit_scale_per_day or 0.0) * (each.metier_choice.model == "profit")
                for each in fleets
            ]
        ),
        avoidance=np.array([each.avoidance for each in fleets]),
        catches=np.array(
            [[each.catchability(own.species, name) > 0 for name, own in scenario.stocks.items()] for each in metiers]
        ),
        on_grid=np.array([not each.outside_grid for each in metiers]),
        first_period=np.searchsorted(first_month, step_starts).astype(np.int64),
        period_years=np.where(of_step > 0, of_step, 1) / steps,
        season=season,
        first_group=groups.first,
        model=np.array([CHOICE_MODELS[each.choice.model] for each in metiers], np.int64),
        inertia=np.array([each.choice.inertia for each in metiers]),
        interference=np.array([1 / (each.choice.crowding_days_per_km2 or np.inf) for each in metiers]),
        same_room=(rooms[:, None] == rooms[groups.metier]),
        profit_scale=profit_scale,
        kept_share=np.array([np.subtract.reduce([1.0, *own.of(revenue=1.0).values()]) for own in costs]),
        sees_crowding=np.array([each.choice.sees_crowding for each in metiers]),
        weight=weights * by_step.any(axis=0),
        preference=np.maximum(by_step, _LEAST_PREFERENCE),
        distance_km=groups.distance_km,
        weighed_km=weighed_km,
        nearness=np.vstack([np.exp(-further), np.ones(weights.shape[1])]),
        loss_response=np.array([each.choice.loss_response for each in metiers]),
        other_revenue=np.array([each.other_revenue_per_day for each in metiers]),
        other_crowded=np.array([float(each.other_revenue_crowded) for each in metiers]),
        daily_cost=np.array([sum(own.of(effort_days=1.0).values()) for own in costs]),
        cost_per_km=cost_per_km,
        penalty_per_km=penalty_per_km,
        days_per_km=np.array([each.days_include_steaming * steaming_days_per_km(each.costs) for each in metiers]),
    )
