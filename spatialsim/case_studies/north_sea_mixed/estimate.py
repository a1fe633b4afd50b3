"""The mixed fishery's data, put in the form that conditioning takes from any fishery."""

from pathlib import Path

import numpy as np
import pandas as pd

from spatialsim.case_studies.north_sea.data import NorthSeaData
from spatialsim.case_studies.north_sea.maps import seabed
from spatialsim.case_studies.north_sea_mixed import fleets, maps, mesh, money, stocks, vms
from spatialsim.case_studies.north_sea_mixed.catch_rates import catch_rates
from spatialsim.case_studies.north_sea_mixed.segments import AGED, OTHER, OTHER_TOWED, OUTSIDE, SEGMENTS, SHRIMP
from spatialsim.case_studies.north_sea_mixed.sources import COMMAND, PROFIT_SCALE, SOURCES
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.building.stocks import stock_grounds
from spatialsim.scenario.commented import commented
from spatialsim.scenario.keys import Key, Tree, nested
from spatialsim.scenario.layers import Layer, read_layers
from spatialsim.version import SCENARIO_FORMAT
from spatialsim.workflows.condition.draft import Draft
from spatialsim.workflows.condition.fleets.maps import MapTarget
from spatialsim.workflows.condition.fleets.metier_shares import share_days
from spatialsim.workflows.condition.metiers import key_in_fleet
from spatialsim.workflows.condition.observations import Accounts, Observations, ObservedStock
from spatialsim.workflows.condition.pipeline import StepProgress, fit_draft
from spatialsim.workflows.condition.stocks.habitat import HabitatFit
from spatialsim.workflows.condition.trees import overlaid
from spatialsim.workflows.condition.write import rounded

_BACKGROUND = (OTHER, OTHER_TOWED, OUTSIDE)
_RANGE_KM = 14.0  # for each knot and day of a trip: steaming out takes at most a third of the days fished
_VMS_WEIGHT = 0.5  # of the large beamers' effort, against each segment's landings
_SEASONAL_SHARE = 0.04  # of all the landed value; smaller segments have one map for the year, to keep the files small


def estimate(
    data: NorthSeaData, assumptions: Path, progress: StepProgress, surfaces: dict[str, HabitatFit] | None = None
) -> dict[str, str]:
    """The text of each file that belongs beside `assumptions`, which serves as the recipe."""
    activity, layers = fleets.activity(data), read_layers(assumptions)
    assumed = Draft(layers)
    sea = Sea([assumed.geography()])
    squares = vms.squares(data, pd.Index(sea.cells["rectangle"].unique()))
    power = _engine_kw(assumed, activity)
    measured = _measured(data, assumed, activity, power)
    draft = Draft([*layers, Layer(assumptions.name, measured)])
    observed = _totals(data, draft, activity, activity.kw_days.sum(axis=1) / power)
    observed.swept_km2 = vms.swept_km2(data, activity.kw_days.sum(axis=1), power, squares).to_dict()
    _add_maps(observed, data, draft, activity, sea, squares)
    share_days(draft, observed)
    tables = fit_draft(draft, observed, sea, progress, surfaces)
    tree = {"format": SCENARIO_FORMAT, "extends": assumptions.name, **rounded(overlaid(measured, draft.found))}
    heading = f"Written by `{COMMAND}`. To change a value, change {assumptions.name} or the code and run that again."
    return tables | {"estimates.toml": commented(tree | {"sources": SOURCES}, heading)}


def _engine_kw(assumed: Draft, activity: fleets.MixedActivity) -> pd.Series:
    """By segment, that of its whole fleet. A segment's days are its kW-days over this."""

    def of_fleet(names: list[str]) -> float:
        return round(activity.kw_days.loc[names].sum().sum() / activity.days[names].sum())

    return pd.Series(
        {
            name: assumed.get("fleets", name, "engine_kw") or of_fleet(assumed.with_siblings(name))
            for name in SEGMENTS
            if name not in _BACKGROUND
        }
    ).reindex(SEGMENTS)


def _measured(data: NorthSeaData, assumed: Draft, activity: fleets.MixedActivity, power: pd.Series) -> Tree:
    """Settings that the data give outright, stated as a recipe would state them."""
    values: dict[Key, object] = {
        ("stocks",): stocks.stated_settings(data),
        ("economy", "fuel_price_per_litre"): money.fuel_price_per_litre(data),
    }
    values |= {("fleets", name, "engine_kw"): float(kw) for name, kw in power.dropna().items()}
    for species in AGED:
        by_gear = mesh.gear_selection(data, species, assumed.get("stocks", species, "growth"))
        for name in activity.landings_t.index[activity.landings_t[species] > 0]:
            values["fleets", name, "mesh_mm"] = mesh.MESH_MM[SEGMENTS[name].selects_as]
            values["fleets", name, "selectivity", species] = by_gear[SEGMENTS[name].selects_as]
    tree: Tree = {}
    for key, value in values.items():
        if key == ("stocks",) or not assumed.states(*key):
            tree = overlaid(nested(key_in_fleet(key, assumed.metiers), value), tree)
    return tree


def _totals(data: NorthSeaData, draft: Draft, activity: fleets.MixedActivity, days: pd.Series) -> Observations:
    named = [name for name in draft.fleets if name not in _BACKGROUND]
    value, landings_t = (table.T.groupby(stocks.species_of).sum().T for table in (activity.value, activity.landings_t))
    prices, accounts = value.sum() / landings_t.sum() / 1000, dict[str, Accounts]()
    for siblings in dict.fromkeys(tuple(draft.with_siblings(name)) for name in named):
        accounts |= money.accounts_of(data, activity, days[list(siblings)])
    return Observations(
        assessments={
            stock: ObservedStock(stocks.assessment(data, stock), recruits_from=stocks.RECRUITS_FROM) for stock in AGED
        },
        landings_t=dict(activity.landings_t.items()),
        total_landings_t=activity.landings_t.sum().to_dict(),
        price_per_kg={stock: float(prices[stocks.species_of(stock)]) for stock in draft.stocks},
        fleet_prices=(value / landings_t / 1000).stack().dropna().to_dict(),
        days=days[named].to_dict(),
        seasons={name: (own / own.sum()).round(3).tolist() for name, own in activity.kw_days.loc[named].iterrows()},
        accounts=accounts,
        seabed=seabed(data),
        profit_scale=PROFIT_SCALE,
        guesses={"prices": {species: {"per_kg": own} for species, own in money.grade_prices(data).items()}},
    )


def _add_maps(
    observed: Observations,
    data: NorthSeaData,
    draft: Draft,
    activity: fleets.MixedActivity,
    sea: Sea,
    squares: pd.DataFrame,
) -> None:
    """In a segment's map of landings, each species counts as its share of the value."""
    places, distance = sea.cells["rectangle"].to_numpy(), _distance(draft, sea)
    effort = squares.groupby("rectangle").sum().reindex(distance.index, fill_value=0)
    effort = pd.DataFrame({name: effort[column] for name, column in vms.GEARS.items()})
    holders = _holders(draft, sea).groupby(places).any().rename_axis("rectangle")
    landings = maps.landings_by_segment(data, activity, holders, distance, effort)
    by_species = landings.T.groupby(stocks.species_of).sum().T
    value = landings @ (activity.value.sum() / activity.landings_t.sum())[landings.columns]
    for name, rows in by_species.groupby("segment"):
        worth = activity.value.loc[name].groupby(stocks.species_of).sum()
        for species, weight in (worth[worth > 0] / worth.sum()).items():
            observed.maps.append(MapTarget((name,), species, rows[species].groupby("rectangle").sum(), weight))
        if worth.sum() > _SEASONAL_SHARE * value.sum() and name not in _BACKGROUND:
            observed.seasonal_maps[name] = value[name].unstack("quarter")
    for species, tonnes in by_species.groupby("rectangle").sum().items():
        observed.habitat_maps[species] = MapTarget(tuple(value.index.unique(0)), species, tonnes)
    for species in AGED:
        names = [name for name, gear in vms.GEARS.items() if gear == ("large_beam" if species == "turbot" else "otter")]
        tonnes = by_species.loc[names, species].groupby("rectangle").sum()
        observed.catch_rates[species] = catch_rates(data, species, tonnes, effort[names[0]])

    grounds = value.groupby(["rectangle", "segment"]).sum().unstack().assign(**{SHRIMP: effort[SHRIMP]})
    beamers = tuple(name for name, column in vms.GEARS.items() if column == "large_beam")
    observed.maps += [
        MapTarget(beamers, None, effort[beamers[0]], _VMS_WEIGHT),
        MapTarget((SHRIMP,), None, effort[SHRIMP]),
        MapTarget((OTHER_TOWED,), None, vms.unexplained(squares, pd.Series(observed.swept_km2), grounds)),
    ]
    observed.positions = {name: squares.assign(amount=squares[column]) for name, column in vms.GEARS.items()}


def _distance(draft: Draft, sea: Sea) -> pd.DataFrame:
    """By rectangle and segment, the distance from its nearest port, over the furthest that it goes."""
    places = draft.geography()
    by_cell = {
        name: np.min([sea.port_distance_km(places, port) for port in ports], axis=0)
        / (
            _RANGE_KM
            * draft.get("fleets", name, "costs", "speed_knots")
            * draft.get("fleets", name, "costs", "trip_days")
        )
        for name in draft.fleets
        if (ports := draft.get("fleets", name, "ports"))
    }
    return pd.DataFrame(by_cell).groupby(sea.cells["rectangle"].to_numpy()).min().rename_axis("rectangle")


def _holders(draft: Draft, sea: Sea) -> pd.DataFrame:
    """By cell, whether each stock lives there."""
    places = draft.geography().model_copy(update={"stock_table": draft.stated["stock_table"]})
    holders = pd.DataFrame(
        {stock: draft.species(stock) not in places.stock_table for stock in draft.stocks}, range(len(sea.cells))
    )
    for species in places.stock_table:
        for stock, cells in stock_grounds(places, species, sea):
            holders[stock] |= cells
    return holders
