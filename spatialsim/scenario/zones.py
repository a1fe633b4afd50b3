"""The zones that a set of scenarios uses, each under one name."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from spatialsim.scenario.files import is_gis_file
from spatialsim.scenario.places import Closure, Zone
from spatialsim.scenario.schema import Scenario, place_of
from spatialsim.scenario.shapes import is_wkt


class UsedZone(NamedTuple):
    zone: Zone
    place: str  # where it was defined, for messages


def zone_of(scenario: Scenario, closure: Closure) -> Zone:
    if closure.area in scenario.zones:
        return scenario.zones[closure.area]
    return Zone(**closure.model_dump(include=set(Zone.model_fields), exclude_none=True))


def used_zones(scenarios: Sequence[Scenario]) -> dict[str, UsedZone]:
    """A closure's zone takes the name of the built-in zone that it uses, or else the closure's own.

    Different zones of one name are told apart by a number.
    """
    found: dict[str, UsedZone] = {}
    for scenario in scenarios:
        for name, used in _zones_in(scenario):
            found.setdefault(_free_name(name, used.zone, {key: old.zone for key, old in found.items()}), used)
    return found


def with_zones(scenario: Scenario, zones: Mapping[str, UsedZone]) -> Scenario:
    """The scenario with the zones of the compared scenarios added, so that alone it builds the same grid."""
    own = {name: used.zone for name, used in used_zones([scenario]).items()}
    added: dict[str, Zone] = {}
    for name, used in zones.items():
        if used.zone not in own.values():
            added[_free_name(name, used.zone, own | added)] = used.zone
    return scenario.model_copy(update={"zones": scenario.zones | added})


def _zones_in(scenario: Scenario) -> Iterator[tuple[str, UsedZone]]:
    def used(table: str, name: str, zone: Zone) -> UsedZone:
        return UsedZone(zone, place_of(scenario, table, name, *zone.given("area", "rectangles")))

    for name, zone in scenario.zones.items():
        yield name, used("zones", name, zone)
    for name, closure in scenario.closures.items():
        area = closure.area or ""
        built_in = "" if is_gis_file(area) or is_wkt(area) else area
        yield built_in or name, used("closures", name, zone_of(scenario, closure))


def _free_name(name: str, zone: Zone, taken: Mapping[str, Zone]) -> str:
    free, number = name, 1
    while taken.get(free, zone) != zone:
        number += 1
        free = f"{name}-{number}"
    return free
