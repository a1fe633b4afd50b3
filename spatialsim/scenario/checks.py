"""Checks across the tables of a scenario: names that must exist and lists that must agree."""

import os
from pathlib import Path

from spatialsim.io.text import shown
from spatialsim.scenario.assumptions import assumption_faults
from spatialsim.scenario.faults import Faults, fleet_faults, refuse, shut_out_faults, unknown
from spatialsim.scenario.files import BATHYMETRY, GIS_SUFFIXES, file_settings, gis_files, is_gis_file
from spatialsim.scenario.mse_checks import assessments, misreporting, mse_names, reference_points
from spatialsim.scenario.optimisation_checks import optimisation_names
from spatialsim.scenario.policy_checks import changes, other_countries, policy_names, removals, rules, stock_goals
from spatialsim.scenario.predation_checks import diets, predation_names
from spatialsim.scenario.schema import Scenario
from spatialsim.scenario.seabed_checks import depletion
from spatialsim.scenario.shapes import folder_hint, has_columns
from spatialsim.scenario.stock_checks import stock_table, stocks
from spatialsim.scenario.zones import zone_of


def check(scenario: Scenario, *, files: bool = True) -> None:
    """The second round can take it that every name exists."""
    first = (
        stocks,
        stock_table,
        _fleets,
        *[_files] * files,
        policy_names,
        predation_names,
        mse_names,
        optimisation_names,
    )
    second = (changes, removals, rules, other_countries, stock_goals, diets, _closures, depletion)
    for parts in (first, (*second, assessments, reference_points, misreporting, assumption_faults)):
        refuse(scenario, (fault for part in parts for fault in part(scenario)))


def _fleets(scenario: Scenario) -> Faults:
    for name, fleet in scenario.fleets.items():
        yield from fleet_faults(scenario, ("fleets", name), fleet)


def _closures(scenario: Scenario) -> Faults:
    for name, closure in scenario.closures.items():
        yield from shut_out_faults(scenario, ("closures", name), closure.fleets, closure.gears)
        known = dict.fromkeys(key for fleet in scenario.fleets.values() for key in fleet.metiers)
        yield from unknown(("closures", name, "metiers"), "métier", closure.metiers, known)
        if isinstance(closure.from_year, str) and not has_columns(area := zone_of(scenario, closure).area):
            cause = f'must be a year, as 2030. "{closure.from_year}" can name a column only if the area is a GIS file.'
            yield ("closures", name, "from_year"), cause + folder_hint(area)
    for table, zones in (("zones", scenario.zones), ("closures", scenario.closures)):
        for name, zone in zones.items():
            keys = [] if gis_files(zone.area) else ["layer", *["where", "year_columns"] * (not has_columns(zone.area))]
            cause = "applies only to a GIS file." + folder_hint(zone.area) * (zone.area not in list(scenario.zones))
            yield from (((table, name, key), cause) for key in zone.given(*keys))


def _files(scenario: Scenario) -> Faults:
    for key, name in file_settings(scenario.model_dump(exclude_none=True)):
        if not os.path.isfile(name):  # noqa: PTH113 (never raises, whatever the name)
            yield key, f"no file {shown(Path(name))}"
        elif key[0] == "grid" and key != BATHYMETRY and not is_gis_file(name):
            yield key, f"must be a file that ends in {', '.join(GIS_SUFFIXES)}"
