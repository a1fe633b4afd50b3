"""The engine's arrays, labelled and joined into one dataset."""

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import xarray as xr

from spatialsim.economy.accounts import discount_factors, goal_value, present_value
from spatialsim.engine.simulate import Outcome
from spatialsim.scenario.schema import Scenario, species_of, years_of
from spatialsim.version import RESULTS_FORMAT, __version__


def dataset_of(scenarios: Sequence[Scenario], outcomes: Sequence[Outcome], cells: gpd.GeoDataFrame) -> xr.Dataset:
    """Fleets and stocks are matched by name. One that a scenario lacks is NaN there."""
    names = {
        "fleet": _union([list(scenario.fleets) for scenario in scenarios]),
        "stock": _union([list(scenario.stocks) for scenario in scenarios]),
        "port": _union([outcome.ports for outcome in outcomes]),
        "species": _union([species_of(scenario) for scenario in scenarios]),
    }
    parts = [_labelled(*pair).reindex(names) for pair in zip(scenarios, outcomes, strict=True)]
    data, first = xr.concat(parts, "scenario", data_vars="all"), scenarios[0]
    species = {name: stock.species for scenario in scenarios for name, stock in scenario.stocks.items()}
    data = data.assign_coords(
        scenario=[scenario.name for scenario in scenarios],
        stock_species=("stock", [species[name] for name in names["stock"]]),
        cell=cells["cell"].to_numpy(),
        rectangle=("cell", cells["rectangle"].to_numpy(object)),
        zones=("cell", cells["zones"].to_numpy(object)),
        area_km2=("cell", cells["area_km2"].to_numpy()),
    )
    return data.assign_attrs(
        format=RESULTS_FORMAT,
        spatialsim_version=__version__,
        seed=str(first.seed),  # netCDF's classic format has no 64-bit integers
        currency=first.currency,
        goal=first.economy.goal,
    )


def _union(lists: Sequence[Sequence[str]]) -> list[str]:
    return list(dict.fromkeys(name for names in lists for name in names))


def _labelled(scenario: Scenario, outcome: Outcome) -> xr.Dataset:
    variables = {
        name: (("replicate", "year", *axes), values)
        for axes, named in outcome.figures.items()
        for name, values in named.items()
    }
    by_fleet, maps = outcome.figures["fleet",], outcome.maps
    landings = outcome.figures["fleet", "stock"]["landings_t"].sum(axis=-1)
    by_port, economy = outcome.figures["port",], scenario.economy
    by_catch = ("year", "fleet", "species", "cell")
    variables |= {
        "goal_value": (
            ("replicate", "fleet"),
            goal_value(economy, landings, by_fleet["revenue"], by_fleet["profit"]),
        ),
        "net_present_value": (
            ("replicate", "fleet"),
            present_value(economy, by_fleet["profit"] - by_fleet["restructuring_costs"]),
        ),
        "port_net_present_value": (
            ("replicate", "port"),
            present_value(economy, by_port["port_profit"] - by_port["port_restructuring_costs"]),
        ),
        "discount_factor": (("year",), discount_factors(economy, scenario.years)),
        "b_lim_t": (("stock",), np.array([stock.b_lim_t for stock in scenario.stocks.values()], float)),
        "background": (("fleet",), np.array([float(fleet.background) for fleet in scenario.fleets.values()])),
        "cell_biomass_t": (("year", "species", "cell"), maps.biomass_t),
        "cell_effort_days": (("year", "fleet", "cell"), maps.effort_days),
        "cell_effort_kw_days": (("year", "fleet", "cell"), maps.effort_days * outcome.engine_kw[..., None]),
        "cell_landings_t": (by_catch, maps.landings_t),
        "cell_discards_t": (by_catch, maps.discards_t),
        "catch_rate_t_per_day": (by_catch, maps.catch_rate_t_per_day),
    }
    coordinates = {
        "replicate": np.arange(1, scenario.replicates + 1),
        "year": np.array(years_of(scenario)),
        "stock": list(scenario.stocks),
        "fleet": list(scenario.fleets),
        "port": outcome.ports,
        "species": species_of(scenario),
    }
    return xr.Dataset(variables, coordinates)
