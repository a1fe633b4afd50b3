"""Métiers are conditioned as fleets of their own, and put back into their fleets when the scenario is written.

With fixed shares, a fleet's métiers fish exactly as separate fleets would, each with its share of the vessels.
"""

import copy
from typing import NamedTuple

from spatialsim.scenario.keys import Key, Tree, leaves, table_of
from spatialsim.workflows.condition.trees import overlaid

#: Settings that the métiers of a fleet have in common.
OF_THE_FLEET = ("vessels", "days_per_vessel", "engine_kw", "days_include_steaming", "jobs_per_vessel")
#: Tables that may name a fleet, and do not bear on the fit.
_MEASURES = (
    *("decommissioning", "transfers", "changes", "quotas", "harvest_rules", "effort_limits", "other_countries"),
    *("assessments", "evaluations", "misreporting", "optimise", "uncertainty"),
)


class MetierName(NamedTuple):
    fleet: str
    metier: str

    @property
    def joined(self) -> str:
        """The name of the fleet that stands for it."""
        return f"{self.fleet}-{self.metier}"

    @property
    def key(self) -> Key:
        return ("fleets", self.fleet, "metiers", self.metier)


def metiers_in(tree: Tree) -> list[MetierName]:
    return [MetierName(name, own) for name, fleet in tree["fleets"].items() for own in fleet.get("metiers", ())]


def as_fleets(tree: Tree) -> Tree:
    """The scenario with a fleet for each métier. It has vessels only if both they and its share are given."""
    if not (metiers := metiers_in(tree)):
        return copy.deepcopy(tree)
    fleets: Tree = {}
    closures = {}
    for name, fleet in tree["fleets"].items():
        own = {each.joined: _as_fleet(fleet, each.metier) for each in metiers if each.fleet == name}
        fleets |= own or {name: fleet}
    owners = dict.fromkeys(fleets) | {each.joined: each for each in metiers}
    for name, closure in tree.get("closures", {}).items():
        closures[name] = {key: value for key, value in closure.items() if key != "metiers"}
        if closure.keys() & {"fleets", "metiers"}:
            shut_out = [fleet for fleet, owner in owners.items() if _names(closure, owner or MetierName(fleet, ""))]
            closures[name]["fleets"] = shut_out
    kept = {key: value for key, value in tree.items() if key not in _MEASURES}
    closures = {name: closure for name, closure in closures.items() if closure.get("fleets", True)}
    return copy.deepcopy(kept | {"fleets": fleets, "closures": closures})


def key_in_fleet(key: Key, metiers: dict[str, MetierName]) -> Key:
    """Where a setting of `as_fleets` belongs in the scenario as it is written."""
    if key[:1] != ("fleets",) or len(key) < 2 or key[1] not in metiers:
        return key
    if key[2:3] and key[2] in OF_THE_FLEET:
        return ("fleets", metiers[key[1]].fleet, *key[2:])
    return (*metiers[key[1]].key, *key[2:])


def into_fleets(found: Tree, stated: Tree, metiers: dict[str, MetierName], shares: dict[str, float]) -> Tree:
    """What was `found` for the fleets of `as_fleets(stated)`, under the keys of `stated`."""
    tree: Tree = {name: value for name, value in found.items() if name != "fleets"} | {"fleets": {}}
    for name, settings in found.get("fleets", {}).items():
        if name not in metiers:
            tree["fleets"][name] = tree["fleets"].get(name, {}) | settings
            continue
        fleet = tree["fleets"].setdefault(metiers[name].fleet, {})
        for key in filter(settings.__contains__, OF_THE_FLEET):
            weight = {"vessels": 1, "jobs_per_vessel": shares[name]}.get(key)
            fleet[key] = fleet.get(key, 0) + weight * settings[key] if weight else settings[key]
        own = {"share": shares[name]} | {key: value for key, value in settings.items() if key not in OF_THE_FLEET}
        if "target" in own and (inherited := stated["fleets"][metiers[name].fleet].get("bycatch")):
            own["bycatch"] = inherited | own.get("bycatch", {})  # a métier with a target of its own inherits none
        fleet.setdefault("metiers", {})[metiers[name].metier] = own
    for key, _ in list(leaves(tree)):
        if key[-1] in table_of(stated, key):
            del table_of(tree, key)[key[-1]]
    return tree


def _as_fleet(fleet: Tree, metier: str) -> Tree:
    """As `scenario.metiers.metiers_of`, for settings that may be unfinished."""
    own = dict(fleet["metiers"][metier])
    share, dropped = own.pop("share", None), {"metiers", "metier_choice", "vessels", "title"}
    dropped |= {"ports"} & own.keys()
    if own.get("target", fleet.get("target")) != fleet.get("target"):
        dropped.add("bycatch")
    settings = overlaid({key: value for key, value in fleet.items() if key not in dropped}, own)
    return settings | ({"vessels": share * fleet["vessels"]} if share is not None and "vessels" in fleet else {})


def _names(closure: Tree, own: MetierName) -> bool:
    """A single name may be given without brackets."""
    chosen = [(closure.get(key, name), name) for key, name in zip(("fleets", "metiers"), own, strict=True)]
    return all(name == names or (isinstance(names, list) and name in names) for names, name in chosen)
