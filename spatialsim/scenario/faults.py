"""Findings that more than one check makes."""

from collections.abc import Collection, Iterable, Iterator, Sized

from pydantic import ValidationError

from spatialsim.errors import InputError, no_such
from spatialsim.scenario.fleets import Fleet, MetierSettings
from spatialsim.scenario.keys import Key, leaves
from spatialsim.scenario.messages import first_cause
from spatialsim.scenario.metiers import Metier, all_metiers, metiers_of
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


def shut_out_faults(scenario: Scenario, at: Key, fleets: list[str] | None, gears: list[str] | None) -> Faults:
    """Of the fleets and gears that a closure names."""
    labels = [metier.settings.gear for metier in all_metiers(scenario.fleets)]
    labels += [gear for each in scenario.changes.values() for key, gear in leaves(each.set) if key[-1] == "gear"]
    yield from unknown((*at, "fleets"), "fleet", fleets, scenario.fleets)
    yield from unknown((*at, "gears"), "fleet with the gear", gears, sorted({gear for gear in labels if gear}))


def fleet_faults(scenario: Scenario, at: Key, fleet: Fleet) -> Faults:
    """Names are reported where they are stated, and all else for the métier that has the fault."""
    tables: dict[Key, Fleet | MetierSettings] = {(*at, "metiers", name): own for name, own in fleet.metiers.items()}
    species = species_of(scenario)
    for key, own in ({at: fleet} | tables).items():
        yield from unknown((*key, "target"), "species", filter(None, [own.target]), species)
        yield from unknown((*key, "bycatch"), "species", own.bycatch, dict.fromkeys([*species, *scenario.stocks]))
        yield from unknown((*key, "price_factor"), "species", own.price_factor, species)
        yield from unknown((*key, "selectivity"), "species", own.selectivity, species)
        yield from unknown((*key, "ports"), "port", own.ports, scenario.ports)
    for metier in metiers_of("", fleet):
        yield from _metier_faults((*at, *metier.key[2:]), metier)


def _metier_faults(at: Key, metier: Metier) -> Faults:
    own = metier.settings
    if metier.name:
        try:
            Fleet.model_validate(own.model_dump())
        except ValidationError as error:
            key, cause = first_cause(error, Fleet)
            yield (*at, *key), cause
    if own.bycatch.get(own.target, 1) != 1:
        yield (*at, "bycatch", own.target), "is the target, whose bycatch factor is 1 by definition"
    if own.ports and not any(own.ports.values()):
        yield (*at, "ports"), "gives no port any vessels"
    if len(own.season) not in (1, 4, 12) or not any(own.season):
        yield (*at, "season"), "needs 4 or 12 values, not all zero"
    if own.mesh_mm is None and any(part.selection_factor for part in own.selectivity.values()):
        yield (*at, "mesh_mm"), "is missing, and a selection_factor needs it"
    has_place = own.ports or own.swept_km2_per_day or own.choice.given("map", "preference", "grounds")
    if own.outside_grid and (has_place or not own.background or own.choice.model != "fixed"):
        cause = 'needs background = true and choice.model = "fixed", and no ports, map, grounds or swept area'
        yield (*at[:2], "outside_grid"), cause
