"""The ground rules as functions, and what they are told of the cells."""

from typing import Any, NamedTuple

from spatialsim.engine.building.functions import UsersFunction
from spatialsim.engine.building.sea import Sea
from spatialsim.extensions.ground_rules import GROUND_RULES
from spatialsim.scenario.schema import Scenario, place_of
from spatialsim.scenario.zones import used_zones
from spatialsim.space.centres import centres


class GroundRules(NamedTuple):
    functions: dict[str, UsersFunction]
    cells: dict[str, Any]  # the attributes of a GroundsState that never change


def build_ground_rules(scenario: Scenario, sea: Sea) -> GroundRules | None:
    if not scenario.ground_rules:
        return None
    functions = {
        name: UsersFunction(place_of(scenario, "ground_rules", name), GROUND_RULES[rule.rule], rule.parameters)
        if rule.rule
        else UsersFunction.at(scenario, "ground_rules", name)
        for name, rule in scenario.ground_rules.items()
    }
    lon, lat = centres(sea.cells.geometry.to_numpy())
    in_zone = {name: sea.in_zone(used.zone)[:, None] for name, used in used_zones([scenario]).items()}
    cells = {"lon": lon[:, None], "lat": lat[:, None], "area_km2": sea.area_km2[:, None], "in_zone": in_zone}
    return GroundRules(functions, cells)
