"""Findings that more than one check makes."""

from collections.abc import Collection, Iterable, Iterator, Sized

from spatialsim.errors import InputError, no_such
from spatialsim.scenario.fleets import Fleet
from spatialsim.scenario.keys import Key
from spatialsim.scenario.schema import AnyStock, Scenario, class_count, place_of, species_of
from spatialsim.scenario.stocks import Stock

#: Each a key, and what is wrong there.
Faults = Iterator[tuple[Key, str]]


def refuse(scenario: Scenario, faults: Faults) -> None:
    """Raise one error with all the faults, if there are any."""
    if lines := [f"{place_of(scenario, *key)}: {cause}" for key, cause in faults]:
        raise InputError("\n".join(dict.fromkeys(lines)))


def unknown(key: Key, kind: str, names: Iterable[str] | None, known: Collection[str]) -> Faults:
    """Report each unknown name; where `names` is a table, at that name's own key."""
    for name in names or ():
        if name not in known:
            yield ((*key, name) if isinstance(names, dict) else key), no_such(kind, name, known)


def by_age_faults(key: Key, values: Sized | None, stock: AnyStock, what: str = "values") -> Faults:
    if values is not None and len(values) not in (1, class_count(stock)):
        ages = stock.ages if isinstance(stock, Stock) else None
        wanted = f", or {len(ages)} for the ages {ages[0]} to {ages[-1]}" if ages else " for a biomass stock"
        yield key, f"has {len(values)} {what}; give one{wanted}"


def fleet_faults(scenario: Scenario, at: Key, fleet: Fleet) -> Faults:
    species = species_of(scenario)
    yield from unknown((*at, "target"), "species", [fleet.target], species)
    yield from unknown((*at, "bycatch"), "species", fleet.bycatch, dict.fromkeys([*species, *scenario.stocks]))
    yield from unknown((*at, "selectivity"), "species", fleet.selectivity, species)
    yield from unknown((*at, "ports"), "port", fleet.ports, scenario.ports)
    if fleet.bycatch.get(fleet.target, 1) != 1:
        yield (*at, "bycatch", fleet.target), "is the target, whose bycatch factor is 1 by definition"
    if fleet.ports and not any(fleet.ports.values()):
        yield (*at, "ports"), "gives no port any vessels"
    if len(fleet.season) not in (1, 4, 12) or not any(fleet.season):
        yield (*at, "season"), "needs 4 or 12 values, not all zero"
    if fleet.mesh_mm is None and any(part.selection_factor for part in fleet.selectivity.values()):
        yield (*at, "mesh_mm"), "is missing, and a selection_factor needs it"
