"""Checks on restructuring and on rules: names, sizes and contradictions."""

import math
from itertools import combinations

from spatialsim.errors import no_such, some_of
from spatialsim.scenario.faults import Faults, fleet_faults, unknown
from spatialsim.scenario.keys import dotted, leaves
from spatialsim.scenario.restructuring import Decommissioning, Transfer
from spatialsim.scenario.schema import Scenario, biomass_stocks, species_of
from spatialsim.scenario.timeline import fleets_in
from spatialsim.scenario.timing import first_shared_year, in_force


def policy_names(scenario: Scenario) -> Faults:
    fleets = scenario.fleets
    for name, buyout in scenario.decommissioning.items():
        yield from unknown(("decommissioning", name, "fleet"), "fleet", [buyout.fleet], fleets)
    for name, transfer in scenario.transfers.items():
        for key in ("from_fleet", "to_fleet"):
            yield from unknown(("transfers", name, key), "fleet", [getattr(transfer, key)], fleets)
    for table in ("changes", "effort_limits", "harvest_rules", "cost_items", "ground_rules"):
        for name, settings in getattr(scenario, table).items():
            yield from unknown((table, name, "fleets"), "fleet", settings.fleets, fleets)
    for table in ("quotas", "harvest_rules"):
        for name in getattr(scenario, table):
            if name not in scenario.stocks:
                of_species = [key for key, stock in scenario.stocks.items() if stock.species == name]
                cause = f"is a species, and this needs one of its stocks: {some_of(of_species, 12)}"
                yield (table, name), cause if of_species else no_such("stock", name, scenario.stocks)
    for name, quota in scenario.quotas.items():
        yield from unknown(("quotas", name, "shares"), "fleet", quota.shares, fleets)
    for name, size in scenario.minimum_sizes.items():
        yield from unknown(("minimum_sizes", name, "species"), "species", [size.species], species_of(scenario))
    for name, price in scenario.prices.items():
        yield from unknown(("prices", name, "flexibility"), "species", price.flexibility, species_of(scenario))
    for name, policy in scenario.other_countries.items():
        known = dict.fromkeys([*scenario.stocks, *species_of(scenario)])
        yield from unknown(("other_countries", name, "stocks"), "stock or species", policy.stocks, known)
    for name, goal in scenario.stock_goals.items():
        yield from unknown(("stock_goals", name, "stock"), "stock", [goal.stock], scenario.stocks)


def changes(scenario: Scenario) -> Faults:
    for (name, first), (other, second) in combinations(scenario.changes.items(), 2):
        shared = [fleet for fleet in first.fleets if fleet in second.fleets]
        if shared and first.from_year == second.from_year:
            theirs = dict(leaves(first.set))
            for key, value in leaves(second.set):
                if theirs.get(key, value) != value:
                    cause = f'contradicts changes.{name}, which also sets it for "{shared[0]}" from {first.from_year}'
                    yield ("changes", other, "set", *key), cause
    for name, change in scenario.changes.items():
        for year in (change.from_year, (change.until_year or change.from_year) + 1):
            fleets = fleets_in(scenario, year)
            for fleet in change.fleets:
                yield from fleet_faults(scenario, ("changes", name, "set"), fleets[fleet])


def removals(scenario: Scenario) -> Faults:
    """Follow the most vessels that each fleet can have, and see that no year takes more than that."""
    events: dict[tuple[str, str], Decommissioning | Transfer] = {
        (table, name): event
        for table in ("decommissioning", "transfers")
        for name, event in getattr(scenario, table).items()
    }
    for at, event in events.items():
        if event.year < scenario.base_year:
            yield (*at, "year"), f"is before the base year, {scenario.base_year}"
    most, last_year = dict.fromkeys(scenario.fleets, 0.0), 0
    for year in sorted({event.year for event in events.values()}):
        for name, fleet in scenario.fleets.items():
            most[name] += fleet.vessels if last_year < (fleet.from_year or 1) <= year else 0
            if (
                fleet.entry_exit
                and fleet.entry_exit.max_entry
                and year > (fleet.entry_exit.from_year or scenario.base_year)
            ):
                most[name] = max(most[name], fleet.entry_exit.licences or 1e12)
        before, last_year, taken = dict(most), year, dict.fromkeys(most, 0.0)
        for at, event in ((at, event) for at, event in events.items() if event.year == year):
            source = event.fleet if isinstance(event, Decommissioning) else event.from_fleet
            leaving = (event.vessels or 0) + (event.share or 0) * before[source]
            taken[source] += leaving
            most[source] -= leaving
            if isinstance(event, Transfer):
                most[event.to_fleet] += leaving
            if taken[source] > before[source] and not math.isclose(taken[source], before[source]):
                others = "" if taken[source] == leaving else ", with the others of that year,"
                size = f"{taken[source]:g} vessels" if before[source] < 1e9 else "more than all the vessels"
                has = f", which has {before[source]:g}" if before[source] < 1e9 else ""
                yield at, f'takes{others} {size} from "{source}"{has} in {year}'


def rules(scenario: Scenario) -> Faults:
    for name, quota in scenario.quotas.items():
        rule = scenario.harvest_rules.get(name)
        rule = rule if rule and rule.control == "tac" and first_shared_year(quota, rule) else None
        if quota.tac_t is None and rule is None and not quota.landing_obligation:
            yield ("quotas", name), f"needs tac_t, or a {dotted(('harvest_rules', name))} that sets a TAC in its years"
        if quota.tac_t is not None and rule is not None and rule.from_year <= quota.from_year:
            key = dotted(("harvest_rules", name))
            cause = f"contradicts {key}, which sets the TAC from {rule.from_year}"
            yield ("quotas", name, "tac_t"), f"{cause}. For a fixed TAC, drop the rule with remove = {key!r}."
        elif rule is not None and (late := [year for year in quota.tac_t or () if in_force(rule, int(year))]):
            yield (
                ("quotas", name, "tac_t", late[0]),
                f"contradicts {dotted(('harvest_rules', name))}, which sets that TAC",
            )
    for name, rule in scenario.harvest_rules.items():
        at, b_lim = ("harvest_rules", name), scenario.stocks[name].b_lim_t
        if rule.rule not in ("sliding", "step", "recovery"):
            continue
        if b_lim is None:
            yield at, f'the rule "{rule.rule}" needs {dotted(("stocks", name, "b_lim_t"))}'
        elif not b_lim <= (rule.b_buffer_t or b_lim) <= (rule.b_pa_t or 0):
            given = {"b_lim_t": b_lim, "b_buffer_t": rule.b_buffer_t, "b_pa_t": rule.b_pa_t}
            yield at, f"needs {' ≤ '.join(f'{key} ({value:g})' for key, value in given.items() if value is not None)}"
    for (name, first), (other, second) in combinations(scenario.minimum_sizes.items(), 2):
        if (first.species, first.from_year) == (
            second.species,
            second.from_year,
        ) and first.length_cm != second.length_cm:
            yield ("minimum_sizes", other), f"contradicts minimum_sizes.{name}, which also starts in {first.from_year}"
    for name, fleet in scenario.fleets.items():
        if fleet.entry_exit and fleet.entry_exit.licences is not None and fleet.entry_exit.licences < fleet.vessels:
            yield ("fleets", name, "entry_exit", "licences"), f"is below the fleet's {fleet.vessels:g} vessels"


def other_countries(scenario: Scenario) -> Faults:
    if scenario.other_countries and not any(fleet.background for fleet in scenario.fleets.values()):
        yield ("other_countries",), "governs the fleets with background = true, and there is none"
    for (name, first), (other, second) in combinations(scenario.other_countries.items(), 2):
        shared = set(first.stocks or [""]) & set(second.stocks or [""])
        if shared and first.from_year == second.from_year:
            which = min(shared) or "every stock"
            cause = f"contradicts other_countries.{name}, which also governs {which} from {first.from_year}"
            yield ("other_countries", other), cause


def stock_goals(scenario: Scenario) -> Faults:
    for name, goal in scenario.stock_goals.items():
        if goal.stock in biomass_stocks(scenario) and goal.quantity.endswith("_thousands"):
            yield ("stock_goals", name, "quantity"), f'"{goal.stock}" is a biomass stock, and has no numbers'
