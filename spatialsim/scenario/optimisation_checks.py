"""Checks on the [optimise] table: names, years, and decisions that would be overruled."""

import re
from itertools import combinations, product

from spatialsim.errors import no_such
from spatialsim.scenario.closure_design import ClosureDecision
from spatialsim.scenario.faults import Faults, shut_out_faults, unknown
from spatialsim.scenario.keys import Key, dotted, leaves
from spatialsim.scenario.metiers import has_mesh_selection, metiers_of
from spatialsim.scenario.optimisation import NUMERIC_DECISIONS, OF_FLEET, OF_SEABED, OF_STOCK, Measure
from spatialsim.scenario.schema import Scenario, biomass_stocks, species_of, years_of
from spatialsim.scenario.timing import first_shared_year, in_force


def optimisation_names(scenario: Scenario) -> Faults:
    if not (search := scenario.optimise):
        return
    for table in ("efforts", "meshes", "bycatch", "goals", "constraints"):
        for name, entry in getattr(search, table).items():
            yield from unknown(("optimise", table, name, "fleets"), "fleet", entry.fleets, scenario.fleets)
    for name, limit in search.bycatch.items():
        yield from unknown(("optimise", "bycatch", name, "species"), "species", [limit.species], species_of(scenario))
    yield from unknown(("optimise", "quotas"), "stock", search.quotas, scenario.stocks)
    known = dict.fromkeys([*scenario.stocks, *species_of(scenario)])
    for at, measure in _measures(scenario).items():
        yield from unknown((*at, "stocks"), "stock or species", measure.stocks, known)
        yield from unknown((*at, "zone"), "zone", [measure.zone] if measure.zone else None, scenario.zones)


def search_faults(scenario: Scenario) -> Faults:
    """What only a search minds, so that `run --years 2` of the same file still works."""
    search, years = scenario.optimise, years_of(scenario)
    assert search
    tables = {table: getattr(search, table) for table in NUMERIC_DECISIONS}
    entries = {("optimise", table, name): entry for table, named in tables.items() for name, entry in named.items()}
    for at, entry in (entries | _measures(scenario)).items():
        for key in entry.given("from_year", "until_year"):
            if getattr(entry, key) not in years:
                yield (*at, key), f"must be one of the simulated years, {years[0]} to {years[-1]}"
    for at, measure in _measures(scenario).items():
        yield from _measure_faults(scenario, at, measure)
    yield from _decision_faults(scenario)
    yield from _overruled(scenario)
    if search.closure:
        yield from _closure_faults(scenario, search.closure)


def stocks_in(scenario: Scenario, measure: Measure) -> list[str]:
    wanted = set(measure.stocks or scenario.stocks)
    # A stock's own name wins over the same name as a species.
    return [
        name
        for name, stock in scenario.stocks.items()
        if name in wanted or stock.species in wanted - {*scenario.stocks}
    ]


def _measures(scenario: Scenario) -> dict[Key, Measure]:
    return {
        ("optimise", table, name): measure
        for table in ("goals", "constraints")
        for name, measure in getattr(scenario.optimise, table).items()
    }


def _measure_faults(scenario: Scenario, at: Key, measure: Measure) -> Faults:
    if measure.from_year and measure.until_year and measure.until_year < measure.from_year:
        yield at, f"until_year {measure.until_year} is before from_year {measure.from_year}"
    if measure.fleets and measure.quantity in OF_STOCK:
        yield (*at, "fleets"), f"does not apply to {measure.quantity}, which is a figure of stocks"
    if measure.stocks and measure.quantity in OF_FLEET:
        yield (*at, "stocks"), f"does not apply to {measure.quantity}, which is a figure of fleets"
    if measure.quantity in OF_SEABED:
        for key in measure.given("fleets", "stocks"):
            yield (*at, key), f"does not apply to {measure.quantity}, which is a figure of the seabed"
        for key in ("at_least", "at_most") if measure.quantity != "swept_area_ratio" else ():
            if not 0 <= (getattr(measure, key, None) or 0) <= 1:
                yield (*at, key), f"must be from 0 to 1, as {measure.quantity} is a share"
        if not scenario.seabed:
            yield (*at, "quantity"), f"{measure.quantity} needs a [seabed] table in the scenario"
    elif measure.zone:
        yield (*at, "zone"), f"applies only to figures of the seabed, and not to {measure.quantity}"
    stocks = stocks_in(scenario, measure)
    if measure.quantity == "fbar" and len(stocks) > 1:
        yield (*at, "stocks"), "must name one stock, as mean Fs cannot be added up"
    if measure.quantity.endswith("_thousands") and (ageless := [n for n in stocks if n in biomass_stocks(scenario)]):
        yield (*at, "quantity"), f'"{ageless[0]}" is a biomass stock, and has no numbers'


def _decision_faults(scenario: Scenario) -> Faults:
    search = scenario.optimise
    assert search
    for table in ("efforts", "meshes", "bycatch"):
        for (name, first), (other, second) in combinations(getattr(search, table).items(), 2):
            shared, year = set(first.fleets) & set(second.fleets), first_shared_year(first, second)
            if shared and year and _same_setting(first.setting, second.setting):
                cause = f'decides the same for "{min(shared)}" in {year} as {dotted(("optimise", table, name))}'
                yield ("optimise", table, other), cause
    for name, mesh in search.meshes.items():
        for fleet in mesh.fleets:
            if mesh.metier and mesh.metier not in (known := scenario.fleets[fleet].metiers):
                yield ("optimise", "meshes", name, "metier"), f'"{fleet}" has {no_such("métier", mesh.metier, known)}'
            if not has_mesh_selection(scenario.fleets[fleet]):
                yield (
                    ("optimise", "meshes", name),
                    f'"{fleet}" has no selection_factor, so its mesh makes no difference',
                )
    for name, limit in search.bycatch.items():
        for fleet in limit.fleets:
            if any(each.settings.target == limit.species for each in metiers_of(fleet, scenario.fleets[fleet])):
                yield ("optimise", "bycatch", name, "species"), f'is the target of "{fleet}", and so no bycatch'


def _same_setting(first: Key, second: Key) -> bool:
    """A fleet's setting is also that of each of its métiers."""
    shorter, longer = sorted((first, second), key=len)
    return first == second or (longer[0] == "metiers" and longer[2:] == shorter)


def _closure_faults(scenario: Scenario, decision: ClosureDecision) -> Faults:
    """What can be checked without a grid."""
    at, years = ("optimise", "closure"), years_of(scenario)
    if decision.from_year not in years:
        yield (*at, "from_year"), f"must be one of the simulated years, {years[0]} to {years[-1]}"
    yield from shut_out_faults(scenario, at, decision.fleets, decision.gears)
    if decision.size_of:
        yield from unknown((*at, "size_of"), "reference", [decision.size_of], decision.references)
    taken = {"baseline"}
    for name in decision.references:
        if not re.fullmatch(r"\w[\w-]{0,59}", name) or re.fullmatch(r"design-\d+", name.lower()):
            cause = "names a file, so use letters, digits and hyphens, and not design-1 or the like. Give it a title."
            yield (*at, "references", name), cause
        elif name.lower() in taken:
            yield (*at, "references", name), "is a name that is taken"
        taken.add(name.lower())


def _overruled(scenario: Scenario) -> Faults:
    """The scenario's own measures must leave each decision as it is made."""
    search = scenario.optimise
    assert search
    for table in ("efforts", "meshes", "bycatch"):
        for (name, decision), (other, change) in product(getattr(search, table).items(), scenario.changes.items()):
            later = change.set if change.from_year >= decision.from_year else {}  # of two, the later to start wins
            touches = any(_same_setting(decision.setting, key) for key, _ in (*leaves(later), *leaves(change.scale)))
            if touches and set(decision.fleets) & set(change.fleets) and (year := first_shared_year(decision, change)):
                yield (
                    ("optimise", table, name),
                    f"{dotted(('changes', other))} would alter it in {year}. Remove one of them.",
                )
    for name, decision in search.quotas.items():
        at, rule, own = ("optimise", "quotas", name), scenario.harvest_rules.get(name), scenario.quotas.get(name)
        if rule and rule.control == "tac" and first_shared_year(decision, rule):
            yield at, f"contradicts {dotted(('harvest_rules', name))}, which sets those TACs"
        elif own:
            ours, theirs = ({year for year in years_of(scenario) if in_force(each, year)} for each in (decision, own))
            if not ours <= theirs:
                yield (
                    at,
                    f"decides years in which {dotted(('quotas', name))} is not in force. Widen that, or remove it.",
                )
            elif not own.tac_t and (decision.from_year != own.from_year or ours != theirs):
                yield at, f"must have the same years as {dotted(('quotas', name))}, which has no tac_t for the others"
