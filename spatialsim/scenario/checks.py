"""Checks across the tables of a scenario: names that must exist and lists that must agree."""

import os
from pathlib import Path

from spatialsim.errors import InputError, some_of
from spatialsim.io.text import shown
from spatialsim.scenario.faults import Faults, fleet_faults, unknown
from spatialsim.scenario.files import GIS_SUFFIXES, file_settings, is_gis_file
from spatialsim.scenario.policy_checks import changes, policy_names, removals, rules
from spatialsim.scenario.schema import Scenario, place_of, species_of, years_of
from spatialsim.scenario.stocks import BY_AGE


def check(scenario: Scenario) -> None:
    """The second round can take it that every name exists."""
    for parts in ((_stocks, _stock_table, _fleets, _files, policy_names), (changes, removals, rules, _closures)):
        lines = [f"{place_of(scenario, *key)}: {cause}" for part in parts for key, cause in part(scenario)]
        if lines:
            raise InputError("\n".join(dict.fromkeys(lines)))


def _stocks(scenario: Scenario) -> Faults:
    yield from unknown(("prices",), "species", scenario.prices, species_of(scenario))
    for name, stock in scenario.stocks.items():
        at, ages = ("stocks", name), stock.ages
        span = f"{ages[0]} to {ages[-1]}"
        for setting in BY_AGE:
            values = getattr(stock, setting)
            if values is not None and len(values) not in (1, len(ages)):
                yield (
                    (*at, setting),
                    f"has {len(values)} values; give one, or {len(ages)} for the ages {span}",
                )
        if stock.fbar_ages and not ages[0] <= stock.fbar_ages[0] <= stock.fbar_ages[1] <= ages[-1]:
            yield (*at, "fbar_ages"), f"must be a first and a last age within {span}"
        if stock.first_age == 0 and stock.maturity[0] > 0:
            yield (*at, "maturity"), "must be 0 at age 0: recruits cannot be their own parents"
        if stock.nursery.zone is not None:
            yield from unknown((*at, "nursery", "zone"), "zone", [stock.nursery.zone], scenario.zones)
        if stock.recruitment.model == "series":
            series = stock.recruitment.series_thousands or {}
            if missing := [str(year) for year in years_of(scenario)[1:] if str(year) not in series]:
                yield (*at, "recruitment", "series_thousands"), f"has no value for {some_of(missing)}"


def _stock_table(scenario: Scenario) -> Faults:
    yield from unknown(("stock_table",), "species", scenario.stock_table, species_of(scenario))
    for species in species_of(scenario):
        stocks = [name for name, stock in scenario.stocks.items() if stock.species == species]
        at = ("stock_table", species)
        if species not in scenario.stock_table:
            if len(stocks) > 1:
                yield at, f"is missing: say which of {some_of(stocks)} holds each ground"
            continue
        row = scenario.stock_table[species]
        for ground, stock in row.items():
            yield from unknown((*at, ground), f"{species} stock", [stock], stocks)
        if set(row.values()) <= set(stocks):
            yield from ((at, f'gives the stock "{name}" no ground') for name in stocks if name not in row.values())


def _fleets(scenario: Scenario) -> Faults:
    for name, fleet in scenario.fleets.items():
        yield from fleet_faults(scenario, ("fleets", name), fleet)


def _closures(scenario: Scenario) -> Faults:
    labels = [fleet.gear for fleet in scenario.fleets.values()] + [
        each.set.get("gear") for each in scenario.changes.values()
    ]
    gears = sorted({gear for gear in labels if gear})
    for name, closure in scenario.closures.items():
        yield from unknown(("closures", name, "fleets"), "fleet", closure.fleets, scenario.fleets)
        yield from unknown(("closures", name, "gears"), "fleet with the gear", closure.gears, gears)
    for table, zones in (("zones", scenario.zones), ("closures", scenario.closures)):
        for name, zone in zones.items():
            if not is_gis_file(zone.area or ""):
                yield from (((table, name, key), "applies only to a GIS file") for key in zone.given("layer", "where"))


def _files(scenario: Scenario) -> Faults:
    for key, name in file_settings(scenario.model_dump(exclude_none=True)):
        if not os.path.isfile(name):  # noqa: PTH113 (never raises, whatever the name)
            yield key, f"no file {shown(Path(name))}"
        elif key[0] == "grid" and not is_gis_file(name):
            yield key, f"must be a file that ends in {', '.join(GIS_SUFFIXES)}"
