"""The fleets' settings as they stand in a given year."""

import math

from pydantic import ValidationError

from spatialsim.errors import InputError, no_such
from spatialsim.scenario.fleets import CATCHABILITIES, Fleet
from spatialsim.scenario.keys import Key, Tree, dotted, leaves, table_of
from spatialsim.scenario.messages import first_cause
from spatialsim.scenario.metiers import Table
from spatialsim.scenario.restructuring import Change
from spatialsim.scenario.schema import Scenario, error_at
from spatialsim.scenario.timing import in_force

_LARGEST_FACTOR = 20

#: What a change cannot touch, and where to go instead.
_FIXED = {
    "vessels": "use [decommissioning] or [transfers]",
    "ports": "transfer the vessels to a new fleet",
    "from_year": "set it in [fleets]",
    "title": "set it in [fleets]",
    "note": "set it in [fleets]",
    "background": "set it in [fleets]",
    "outside_grid": "set it in [fleets]",
    "creep_per_year": "set it in [fleets], or scale catchability_km2_per_day",
    "entry_exit": "set it in [fleets], with its own from_year",
    "preference": "transfer the vessels to a new fleet",
    "map": "transfer the vessels to a new fleet",
}


def fleets_in(scenario: Scenario, year: int) -> dict[str, Fleet]:
    """With the changes in force, and the creep since the base year."""
    changes = sorted(scenario.changes.items(), key=lambda item: item[1].from_year)
    fleets = {}
    for name, fleet in scenario.fleets.items():
        own = {key: change for key, change in changes if name in change.fleets and in_force(change, year)}
        for part in ("set", "scale"):
            for key, change in own.items():
                fleet = _changed(scenario, name, fleet, key, change, part)
        if (creep := (1 + fleet.creep_per_year) ** max(year - scenario.base_year, 0)) != 1:
            metiers = {key: _crept(own, creep) for key, own in fleet.metiers.items()}
            fleet = _crept(fleet, creep).model_copy(update={"metiers": metiers} if metiers else {})
        fleets[name] = fleet
    return fleets


def terms_may_ease(scenario: Scenario, year: int) -> bool:
    """Whether a fleet may be able to fish where, or when, it could not a year earlier."""
    limits = (*scenario.closures.values(), *scenario.ground_rules.values())
    return any(each.until_year == year - 1 for each in limits) or any(
        in_force(change, year) != in_force(change, year - 1) for change in scenario.changes.values()
    )


def _crept(table: Table, creep: float) -> Table:
    return table.model_copy(update={key: creep * getattr(table, key) for key in table.given(*CATCHABILITIES)})


def _changed(scenario: Scenario, label: str, fleet: Fleet, name: str, change: Change, part: str) -> Fleet:
    """A change to the fleet also changes each métier that has its own value of that setting."""
    tree, at = fleet.model_dump(), ("changes", name, part)
    for key, value in leaves(getattr(change, part)):
        is_of_metier = key[0] == "metiers" and len(key) > 2
        if advice := _FIXED.get(key[2 * is_of_metier]) or _FIXED.get(key[-1]):
            raise error_at(scenario, (*at, *key), f"cannot be changed by year: {advice}")
        if is_of_metier and key[1] not in fleet.metiers:
            raise error_at(scenario, (*at, *key[:2]), f'"{label}" has {no_such("métier", key[1], fleet.metiers)}')
        if is_of_metier and part == "scale" and not _has(tree, key) and _has(tree, key[2:]):
            _set(tree, key, table_of(tree, key[2:])[key[-1]])
        holders = [own for own in tree["metiers"].values() if _has(own, key)]
        try:
            for holder in holders + [tree] * (not holders or part == "set" or _has(tree, key)):
                (_set if part == "set" else _scale)(holder, key, value)
        except InputError as error:
            raise error_at(scenario, (*at, *key), str(error)) from None
    try:
        return Fleet.model_validate(tree)
    except ValidationError as error:
        key, cause = first_cause(error, Fleet)
        raise error_at(scenario, (*at, *key), cause) from None


def _has(tree: Tree, key: Key) -> bool:
    return table_of(tree, key).get(key[-1]) is not None


def _set(tree: Tree, key: Key, value: object) -> None:
    for part in key[:-1]:
        if not isinstance(tree.get(part), dict):
            tree[part] = {}
        tree = tree[part]
    tree[key[-1]] = value


def _scale(tree: Tree, key: Key, factor: object) -> None:
    table = table_of(tree, key)
    if isinstance(factor, bool) or not isinstance(factor, int | float) or not 0 <= factor < math.inf:
        raise InputError("must be a number of at least 0")
    if factor > _LARGEST_FACTOR:
        raise InputError(f"is a factor, of at most {_LARGEST_FACTOR}. To make the value {factor:g}, use set.")
    if key[-1] not in table:
        raise InputError(no_such("setting", dotted(key), (dotted(known) for known, _ in leaves(tree))))
    if not isinstance(table[key[-1]], int | float):
        raise InputError("has no number to scale")
    table[key[-1]] *= factor
