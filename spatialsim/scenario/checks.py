"""Checks across the tables of a scenario: names that must exist and lists that must agree."""

import os
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from spatialsim.errors import InputError, no_such, some_of
from spatialsim.io.text import shown
from spatialsim.scenario.files import GIS_SUFFIXES, file_settings, is_gis_file
from spatialsim.scenario.keys import Key
from spatialsim.scenario.schema import Scenario, place_of, species_of, years_of
from spatialsim.scenario.stocks import BY_AGE

Faults = Iterator[tuple[Key, str]]


def check(scenario: Scenario) -> None:
    faults = [fault for part in (_stocks, _stock_table, _fleets, _closures, _files) for fault in part(scenario)]
    if faults:
        raise InputError("\n".join(f"{place_of(scenario, *key)}: {cause}" for key, cause in faults))


def _unknown(key: Key, kind: str, names: Iterable[str] | None, known: Collection[str]) -> Faults:
    """Report each unknown name; where `names` is a table, at that name's own key."""
    for name in names or ():
        if name not in known:
            yield ((*key, name) if isinstance(names, dict) else key), no_such(kind, name, known)


def _stocks(scenario: Scenario) -> Faults:
    yield from _unknown(("prices",), "species", scenario.prices, species_of(scenario))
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
            yield from _unknown((*at, "nursery", "zone"), "zone", [stock.nursery.zone], scenario.zones)
        if stock.recruitment.model == "series":
            series = stock.recruitment.series_thousands or {}
            if missing := [str(year) for year in years_of(scenario)[1:] if str(year) not in series]:
                yield (*at, "recruitment", "series_thousands"), f"has no value for {some_of(missing)}"


def _stock_table(scenario: Scenario) -> Faults:
    yield from _unknown(("stock_table",), "species", scenario.stock_table, species_of(scenario))
    for species in species_of(scenario):
        stocks = [name for name, stock in scenario.stocks.items() if stock.species == species]
        at = ("stock_table", species)
        if species not in scenario.stock_table:
            if len(stocks) > 1:
                yield at, f"is missing: say which of {some_of(stocks)} holds each ground"
            continue
        row = scenario.stock_table[species]
        for ground, stock in row.items():
            yield from _unknown((*at, ground), f"{species} stock", [stock], stocks)
        if set(row.values()) <= set(stocks):
            yield from ((at, f'gives the stock "{name}" no ground') for name in stocks if name not in row.values())


def _fleets(scenario: Scenario) -> Faults:
    species = species_of(scenario)
    for name, fleet in scenario.fleets.items():
        at = ("fleets", name)
        yield from _unknown((*at, "target"), "species", [fleet.target], species)
        yield from _unknown((*at, "bycatch"), "species", fleet.bycatch, species)
        yield from _unknown((*at, "selectivity"), "species", fleet.selectivity, species)
        yield from _unknown((*at, "ports"), "port", fleet.ports, scenario.ports)
        if fleet.bycatch.get(fleet.target, 1) != 1:
            yield (*at, "bycatch", fleet.target), "is the target, whose bycatch factor is 1 by definition"
        if fleet.ports and not any(fleet.ports.values()):
            yield (*at, "ports"), "gives no port any vessels"
        if len(fleet.season) not in (1, 4, 12) or not any(fleet.season):
            yield (*at, "season"), "needs 4 or 12 values, not all zero"
        if fleet.mesh_mm is None and any(part.selection_factor for part in fleet.selectivity.values()):
            yield (*at, "mesh_mm"), "is missing, and a selection_factor needs it"


def _closures(scenario: Scenario) -> Faults:
    gears = sorted({fleet.gear for fleet in scenario.fleets.values() if fleet.gear})
    for name, closure in scenario.closures.items():
        yield from _unknown(("closures", name, "fleets"), "fleet", closure.fleets, scenario.fleets)
        yield from _unknown(("closures", name, "gears"), "fleet with the gear", closure.gears, gears)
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
