"""The ordinary settings that make a scenario start in the past and follow what was observed."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from spatialsim.scenario.keys import Key, Tree, covers, dotted, parse_key, table_of
from spatialsim.scenario.load import tree_of
from spatialsim.scenario.schema import Scenario
from spatialsim.workflows.hindcast.assessed import Assessed
from spatialsim.workflows.hindcast.periods import span

#: Measures that change a fleet's effort. They are removed, because the observed effort includes their effects.
_TABLES = (
    "decommissioning",
    "transfers",
    "harvest_rules",
    "assessments",
    "misreporting",
    "other_countries",
    "effort_limits",
)
_NOISE = (
    *("numbers_log_sd", "draws", "production.log_sd"),
    *("recruitment.log_sd", "recruitment.residuals", "recruitment.low_residuals", "recruitment.low_ssb_t"),
)
_OF_FLEETS = ("entry_exit", "choice.loss_response", "creep_per_year")


def driven(
    scenario: Scenario, assessed: Mapping[str, Assessed], days: pd.DataFrame, years: range
) -> tuple[Tree, list[str]]:
    """The settings, and the keys that were set aside. `days` has a row for each year and a column for a fleet."""
    tree = tree_of(scenario)
    set_aside = _free_effort(tree)
    for table in ("optimise", "uncertainty"):
        tree.pop(table, None)
    tree |= {"base_year": years[0], "years": len(years), "replicates": 1}
    tree["title"] = f"{scenario.title or scenario.name}: hindcast of {span(years)}"
    tree["description"] = "Driven by observed recruitment and effort."
    tree["notes"] = [
        "Each driven fleet keeps the vessels of its busiest year, so fixed costs and profit are not the real ones."
    ]
    for name, stock in tree["stocks"].items():
        if name in assessed:
            _drive_stock(tree, name, assessed[name], years)
        for setting in _NOISE:
            drop(stock, setting)
    for name in days:
        _drive_fleet(tree, name, days[name])
    return tree, set_aside


def restate(tree: Tree, key: Key, value: Any, source: str) -> None:
    """Set a key of a stock, a fleet or a métier, with its source in place of any that it had."""
    table_of(tree, key)[key[-1]] = value
    kept = {text: old for text, old in tree.get("sources", {}).items() if not covers(key, parse_key(text))}
    tree["sources"] = kept | {dotted(key): source}


def add_change(tree: Tree, name: str, fleet: str, settings: Tree) -> None:
    """For one fleet, under a name that no other change has."""
    changes = tree.setdefault("changes", {})
    while name in changes:
        name += "+"
    changes[name] = {"fleets": [fleet], **settings}


def drop(tree: Tree, setting: str) -> bool:
    """Remove a dotted key, and any table that this leaves empty. Returns whether it had a value other than zero."""
    first, _, rest = setting.partition(".")
    if not rest:
        return bool(tree.pop(first, None))
    had = drop(tree.get(first, {}), rest)
    if not tree.get(first):
        tree.pop(first, None)
    return had


def drop_from_changes(tree: Tree, *settings: str) -> list[str]:
    """Remove these keys of a fleet from every change, and any change that is left with none."""
    dropped = []
    for name, change in list(tree.get("changes", {}).items()):
        for key in (f"{part}.{setting}" for part in ("set", "scale") for setting in settings):
            dropped += [f"{dotted(('changes', name))}.{key}"] if drop(change, key) else []
        if not change.keys() & {"set", "scale"}:
            del tree["changes"][name]
    return dropped


def _free_effort(tree: Tree) -> list[str]:
    dropped = [dotted((table, name)) for table in _TABLES for name in tree.pop(table, {})]
    for table, settings in (("fleets", _OF_FLEETS), ("closures", ("effort_lost",))):
        for name, own in tree.get(table, {}).items():
            dropped += [f"{dotted((table, name))}.{setting}" for setting in settings if drop(own, setting)]
    for name, fleet in tree["fleets"].items():
        for key, own in fleet.get("metiers", {}).items():
            at = ("fleets", name, "metiers", key, "choice", "loss_response")
            dropped += [dotted(at)] * drop(own, "choice.loss_response")
    for name, quota in list(tree.get("quotas", {}).items()):
        if not quota.get("landing_obligation"):  # a landing obligation stays, as it decides what is landed
            del tree["quotas"][name]
            dropped.append(dotted(("quotas", name)))
        elif drop(quota, "tac_t"):
            dropped.append(dotted(("quotas", name, "tac_t")))
    return dropped + drop_from_changes(tree, "days_per_vessel", "choice.loss_response")


def _drive_stock(tree: Tree, name: str, assessed: Assessed, years: range) -> None:
    stock, source = tree["stocks"][name], f"given: the assessment in {assessed.file_name}"
    if stock["growth"].get("density_effect"):  # its default would move with the base year
        stock["growth"].setdefault("usual_recruits_thousands", stock["numbers_thousands"][0] or 1.0)
    recruits = dict(zip(map(str, years[1:]), assessed.numbers[1:, 0].tolist(), strict=True))
    restate(tree, ("stocks", name, "numbers_thousands"), assessed.numbers[0].tolist(), source)
    restate(tree, ("stocks", name, "recruitment"), {"model": "series", "series_thousands": recruits}, source)


def _drive_fleet(tree: Tree, name: str, days: pd.Series) -> None:
    """The fleet has enough vessels to fish its busiest year at its usual days, and their days follow the effort."""
    fleet, source = tree["fleets"][name], "given: to fish the observed effort"
    usual = min(fleet["days_per_vessel"], 365) or 200
    vessels = float(days.max()) / usual or 1.0
    fleet.pop("from_year", None)
    restate(tree, ("fleets", name, "vessels"), vessels, source)
    restate(tree, ("fleets", name, "days_per_vessel"), usual, source)
    for year, total in days.items():
        first = year - (year == days.index[0])  # fish and fleets settle in the year before the first, at its effort
        change = {"from_year": first, "until_year": year, "set": {"days_per_vessel": total / vessels}}
        add_change(tree, f"effort-{name}-{year}", name, change)
