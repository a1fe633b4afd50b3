"""The engine's arrays, labelled and joined into one dataset."""

from collections.abc import Sequence
from typing import Any, TypeVar

import geopandas as gpd
import numpy as np
import xarray as xr

from spatialsim.arrays import FloatArray
from spatialsim.economy.accounts import discount_factors, goal_value, present_value
from spatialsim.engine.building.diets import Meal
from spatialsim.engine.building.model import Model
from spatialsim.engine.drawn_values import draw_count, samples_of
from spatialsim.engine.seabed import BY_ZONE
from spatialsim.engine.simulate import Outcome
from spatialsim.engine.takings import BY_CELL
from spatialsim.results.closure_parts import closure_parts
from spatialsim.results.indicators import with_indicators
from spatialsim.results.seabed import seabed_dataset
from spatialsim.results.variables import described
from spatialsim.scenario.metiers import Metier, all_metiers
from spatialsim.scenario.patterns import is_number
from spatialsim.scenario.schema import Scenario, aged_stocks, class_count, species_of, years_of
from spatialsim.space.centres import centres
from spatialsim.version import RESULTS_FORMAT, __version__

Label = TypeVar("Label")


def dataset_of(scenarios: Sequence[Scenario], outcomes: Sequence[Outcome], cells: gpd.GeoDataFrame) -> xr.Dataset:
    """Fleets and stocks are matched by name. One that a scenario lacks is NaN there.

    The outcomes must have been simulated `by_place`.
    """
    names = {
        "fleet": _union([list(scenario.fleets) for scenario in scenarios]),
        "stock": _union([list(scenario.stocks) for scenario in scenarios]),
        "port": _union([outcome.ports for outcome in outcomes]),
        "species": _union([species_of(scenario) for scenario in scenarios]),
    }
    metiers = {metier.label: metier for scenario in scenarios for metier in _named_metiers(scenario)}
    names |= {"metier": list(metiers)} if metiers else {}
    costs = _union([list(scenario.cost_items) for scenario in scenarios])
    parts = [_with_costs(_labelled(*pair), costs).reindex(names) for pair in zip(scenarios, outcomes, strict=True)]
    data, first = xr.concat(parts, "scenario", data_vars="all"), scenarios[0]
    data = data.assign(_by_age(scenarios, outcomes, names["stock"])).assign(_by_meal(outcomes))
    data = data.assign(_by_draw(scenarios)).assign(closure_parts(outcomes, names["stock"]))
    data = data.assign(seabed_dataset(outcomes))
    species = {name: stock.species for scenario in scenarios for name, stock in scenario.stocks.items()}
    data = data.assign_coords(
        scenario=[scenario.name for scenario in scenarios],
        stock_species=("stock", [species[name] for name in names["stock"]]),
        cell=cells["cell"].to_numpy(),
        rectangle=("cell", cells["rectangle"].to_numpy(object)),
        zones=("cell", cells["zones"].to_numpy(object)),
        area_km2=("cell", cells["area_km2"].to_numpy()),
        **cell_coordinates(cells),
    )
    if metiers:
        fleets, own, _, _ = zip(*metiers.values(), strict=True)
        data = data.assign_coords(metier_fleet=("metier", list(fleets)), metier_name=("metier", list(own)))
    data = data.assign_attrs(
        format=RESULTS_FORMAT,
        spatialsim_version=__version__,
        seed=str(first.seed),  # netCDF's classic format has no 64-bit integers
        currency=first.currency,
        goal=first.economy.goal,
    )
    return described(with_indicators(data, scenarios), scenarios)


def cell_coordinates(cells: gpd.GeoDataFrame) -> dict[str, Any]:
    lon, lat = centres(cells.geometry.to_numpy())
    return {"lon": ("cell", lon), "lat": ("cell", lat)}


def _with_costs(data: xr.Dataset, names: list[str]) -> xr.Dataset:
    """A cost item of another scenario costs nothing in this one."""
    absent = [name for name in names if name not in data]
    return data.assign({f"{kind}{name}": 0 * data[f"{kind}vessels"] for name in absent for kind in ("", "port_")})


def _named_metiers(scenario: Scenario) -> list[Metier]:
    return [metier for metier in all_metiers(scenario.fleets) if metier.name]


def _union(lists: Sequence[Sequence[Label]]) -> list[Label]:
    return list(dict.fromkeys(name for names in lists for name in names))


def _by_age(scenarios: Sequence[Scenario], outcomes: Sequence[Outcome], stocks: list[str]) -> xr.Dataset:
    """NaN at the ages that a stock lacks. A netCDF file cannot hold an empty axis, so without ages there is nothing."""
    ages = sorted({age for scenario in scenarios for stock in aged_stocks(scenario).values() for age in stock.ages})
    shape = (len(scenarios), scenarios[0].years, len(stocks), len(ages))
    arrays = {name: np.full(shape, np.nan) for name in outcomes[0].means["class",] if ages}
    for index, (scenario, outcome) in enumerate(zip(scenarios, outcomes, strict=True)):
        first = dict(zip(scenario.stocks, np.cumsum([0, *map(class_count, scenario.stocks.values())]), strict=False))
        for name, stock in aged_stocks(scenario).items():
            youngest, count = ages.index(stock.ages[0]), len(stock.ages)
            for key, values in outcome.means["class",].items():
                own = values[:, first[name] : first[name] + count]
                arrays[key][index, :, stocks.index(name), youngest : youngest + count] = own
    variables = {name: (("scenario", "year", "stock", "age"), values) for name, values in arrays.items()}
    return xr.Dataset(variables, {"age": ages} if ages else {})


def _by_meal(outcomes: Sequence[Outcome]) -> xr.Dataset:
    """Who eats whom, along one axis of the pairs that occur; nothing without predation."""
    meals = {meal: index for index, meal in enumerate(_union([outcome.meals for outcome in outcomes]))}
    arrays: dict[str, np.ndarray] = {}
    for index, outcome in enumerate(outcomes):
        for name, values in outcome.means["meal",].items() if outcome.meals else ():
            array = arrays.setdefault(name, np.full((len(outcomes), len(values), len(meals)), np.nan))
            array[index][:, [meals[meal] for meal in outcome.meals]] = values
    labels = {
        key: ("meal", np.array([getattr(meal, key) for meal in meals], float if key.endswith("age") else object))
        for key in (Meal._fields if meals else ())
    }
    return xr.Dataset({name: (("scenario", "year", "meal"), values) for name, values in arrays.items()}, labels)


def _by_draw(scenarios: Sequence[Scenario]) -> xr.Dataset:
    """What each replicate drew; nothing if nothing is drawn."""
    if not (samples := samples_of(scenarios)):
        return xr.Dataset()
    draw, axes = np.arange(scenarios[0].replicates) % draw_count(samples), ("replicate", "assumption")
    values = [[value if is_number(value) else np.nan for value in sample.values] for sample in samples.values()]
    variables = {
        "draw": ("replicate", draw + 1),
        "assumption_value": (axes, np.array(values, float).T[draw]),
        "assumption_quantile": (axes, np.array([sample.quantiles for sample in samples.values()]).T[draw]),
    }
    return xr.Dataset(variables, {"assumption": list(samples)})


def _closed_share(model: Model) -> FloatArray:
    """[year, fleet, cell]"""
    closures, months = model.closures, np.diff(model.closures.first_month, append=12)
    shares = []
    for year in years_of(model.scenario):
        closed = np.einsum("p,pmc->mc", months, ~closures.in_year(year, model.fleets[year].metiers)[0]) / 12
        shares.append(model.groups.metiers_by_fleet(closed * model.fleets[year].metier_shares[:, None]).round(12))
    return np.array(shares)


def _labelled(scenario: Scenario, outcome: Outcome) -> xr.Dataset:
    variables = {
        name: (("replicate", "year", *axes), values)
        for axes, named in outcome.figures.items()
        for name, values in named.items()
        if axes != BY_ZONE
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
        "cell_revenue": (("year", *BY_CELL), outcome.means[BY_CELL]["revenue"]),
        "cell_closed_share": (("year", "fleet", "cell"), _closed_share(outcome.model)),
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
    metiers = [metier.label for metier in _named_metiers(scenario)]
    return xr.Dataset(variables, coordinates | ({"metier": metiers} if metiers else {}))
