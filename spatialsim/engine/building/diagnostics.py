"""Warnings for settings that are valid, but probably do not do what their author thinks."""

from collections import Counter

import numpy as np

from spatialsim.engine.building.model import Model
from spatialsim.engine.building.quota_holders import has_record, quota_faults
from spatialsim.errors import nearest, warn
from spatialsim.management.closures import shuts_out
from spatialsim.scenario.assumptions import targets_of
from spatialsim.scenario.faults import Faults
from spatialsim.scenario.fleets import CATCHABILITIES
from spatialsim.scenario.keys import dotted
from spatialsim.scenario.metiers import all_metiers, has_mesh_selection, unused_settings
from spatialsim.scenario.schema import (
    STEPS_PER_YEAR,
    Scenario,
    aged_stocks,
    biomass_stocks,
    place_of,
    steps_per_year,
    years_of,
)
from spatialsim.scenario.seabed_checks import assumed_depletion
from spatialsim.scenario.timing import value_in

_TIMED = (
    "decommissioning",
    "transfers",
    "changes",
    "quotas",
    "harvest_rules",
    "effort_limits",
    "minimum_sizes",
    "other_countries",
    "misreporting",
)
_TUNED = {*CATCHABILITIES, "bycatch", "availability"}
_LEAST_OPEN_SHARE = 0.01
_RECTANGLE_KM2 = 3000
_MOST_NAMED = 3  # of a table's entries that start too late
_MOST_SPREAD = 2  # D Δt, in areas of a rectangle: see "Movement" in docs/reference/model.md


def warn_of_likely_mistakes(model: Model) -> None:
    scenario = model.scenario
    for faults in (
        _timing(model),
        _closures(model),
        _changes(model),
        _limits(scenario),
        _metiers(scenario),
        _avoidance(scenario),
        assumed_depletion(scenario),
        quota_faults(model),
        _stocks(model),
        _step(model),
        _usual_catches(model),
        _assessments(scenario),
        _tuned_away(scenario),
    ):
        for key, cause in faults:
            warn(f"{place_of(scenario, *key)}: {cause}")


def _timing(model: Model) -> Faults:
    scenario, closures = model.scenario, model.closures
    starts: dict[tuple[str, ...], int] = {
        (table, name): getattr(settings, "from_year", None) or settings.year
        for table in _TIMED
        for name, settings in getattr(scenario, table).items()
    }
    for name, years, cells in zip(scenario.closures, closures.from_year, closures.cells, strict=True):
        starts["closures", name] = int(years[cells].min())
    series: dict[tuple[str, ...], dict[str, float]] = {
        ("economy", "fuel_factor_by_year"): scenario.economy.fuel_factor_by_year,
        **{("prices", name, "factor_by_year"): price.factor_by_year for name, price in scenario.prices.items()},
        **{
            ("stocks", name, "growth", "factor_by_year"): stock.growth.factor_by_year
            for name, stock in aged_stocks(scenario).items()
        },
    }
    starts |= {("stock_goals", name): goal.year for name, goal in scenario.stock_goals.items() if goal.year}
    starts |= {key: min(map(int, years)) for key, years in series.items() if years}
    starts |= {("evaluations", name): each.from_year for name, each in scenario.evaluations.items() if each.from_year}
    last = years_of(scenario)[-1]
    alike = Counter((key[0], start) for key, start in starts.items())
    for (table, start), count in alike.items():
        if start > last and count > _MOST_NAMED:
            yield (table,), f"{count} of them have no effect: they start in {start} and the run ends in {last}"
    for key, start in starts.items():
        if start > last and alike[key[0], start] <= _MOST_NAMED:
            yield key, f"has no effect: it starts in {start} and the run ends in {last}"
        elif start < scenario.base_year - 200:
            yield key, f"starts in the year {start}. Write years in full."
    for name, years, cells in zip(scenario.closures, closures.from_year, closures.cells, strict=True):
        if (is_late := years[cells] > last).any() and not is_late.all():
            share = np.average(is_late, weights=model.sea.area_km2[cells])
            size = f"{share:.0%} of its area" if 0.005 < share < 0.995 else "a part of its area"
            yield ("closures", name), f"{size} stays open, because it closes after the run ends in {last}"


def _closures(model: Model) -> Faults:
    scenario = model.scenario
    for name, closure in scenario.closures.items():
        if not any(shuts_out(closure, metier) for year in model.fleets.values() for metier in year.metiers):
            yield ("closures", name), "has no effect: no fleet meets all of its conditions"
        if closure.blank_year and isinstance(closure.from_year, int):
            yield ("closures", name, "blank_year"), "has no effect: from_year is a year, and not the name of a column"
        if closure.effort_lost and isinstance(closure.from_year, int) and closure.from_year < scenario.base_year:
            yield ("closures", name), "effort_lost has no effect: the base year's effort is what the closure had left"
    squeezed: dict[str, int] = {}
    for year, fleets in model.fleets.items() if scenario.closures else ():
        weight = fleets.choice.weight
        left = (model.closures.in_year(year, fleets.metiers)[0] * weight).sum(axis=-1) / weight.sum(axis=-1)
        for metier, shares in zip(fleets.metiers, left.T, strict=True):
            if ((shares > 0) & (shares < _LEAST_OPEN_SHARE)).any():
                squeezed.setdefault(metier.label, year)
    for name, year in squeezed.items():
        yield (
            ("closures",),
            f'from {year} all the effort of "{name}" goes to under {_LEAST_OPEN_SHARE:.0%} of its grounds',
        )


def _changes(model: Model) -> Faults:
    scenario = model.scenario
    gears = {each.settings.gear for each in all_metiers(scenario.fleets) if each.settings.gear}
    for name, change in scenario.changes.items():
        if (gear := change.set.get("gear")) and gear not in gears and (meant := nearest(gear, gears)):
            yield ("changes", name, "set", "gear"), f'"{gear}" is a new gear, free of the closures to "{meant}"'
        for fleet in change.fleets if "mesh_mm" in change.set | change.scale else ():
            if not any(has_mesh_selection(year.settings[fleet]) for year in model.fleets.values()):
                yield ("changes", name), f'the mesh has no effect: "{fleet}" has no selection_factor'


def _limits(scenario: Scenario) -> Faults:
    for name, size in scenario.minimum_sizes.items():
        own = [stock.growth.l_infinity_cm for stock in aged_stocks(scenario).values() if stock.species == size.species]
        longest = max(own, default=0)
        parts = [
            metier.settings.selectivity.get(size.species)
            for metier in all_metiers(scenario.fleets)
            if metier.settings.catchability(size.species)
        ]
        if not own:
            yield ("minimum_sizes", name), f"has no effect: {size.species} is a biomass, without lengths"
        elif size.length_cm > 1.5 * longest:
            yield (
                ("minimum_sizes", name),
                f"leaves next to nothing to sell: {size.species} grow to about {longest:.0f} cm",
            )
        elif all(
            part and part.retention and size.length_cm < part.retention.l50_cm - 2 * part.retention.range_cm
            for part in parts
        ):
            yield ("minimum_sizes", name), "has no effect: every fleet's retention already rejects such fish"
    for name, limit in scenario.effort_limits.items():
        if limit.kw_days is not None and not any(scenario.fleets[fleet].engine_kw for fleet in limit.fleets):
            yield ("effort_limits", name), "has no effect: its fleets have no engine_kw"


def _metiers(scenario: Scenario) -> Faults:
    for name, fleet in scenario.fleets.items():
        if fleet.metier_choice.model == "profit" and len(fleet.metiers) < 2:
            yield ("fleets", name, "metier_choice"), "has no effect: the fleet has no métiers to choose from"
        for key, own in fleet.metiers.items() if fleet.metier_choice.model == "profit" else ():
            if not own.share and not any(name in each.fleets for each in scenario.changes.values()):
                cause = "is 0, so profit never moves days to this métier. Give it a small share, such as 0.01."
                yield ("fleets", name, "metiers", key, "share"), cause
        for setting in unused_settings(fleet):
            instead = dotted(("fleets", name, "metiers", next(iter(fleet.metiers)), *setting))
            cause = f"has no effect: each métier has its own. Set theirs, as {instead}, or use [changes]."
            yield ("fleets", name, *setting), cause


def _avoidance(scenario: Scenario) -> Faults:
    tacs = {name for name, rule in scenario.harvest_rules.items() if rule.control == "tac"} - scenario.quotas.keys()
    if scenario.quotas and not tacs and all(quota.when_reached != "stop" for quota in scenario.quotas.values()):
        for name in [name for name, fleet in scenario.fleets.items() if fleet.avoidance][:1]:
            yield ("fleets", name, "avoidance"), 'has no effect: no quota has when_reached = "stop"'


def _assessments(scenario: Scenario) -> Faults:
    for name, assessment in scenario.assessments.items():
        if assessment.method != "production":
            continue
        past = range(scenario.base_year - assessment.history_years, scenario.base_year + 1 - assessment.lag_years)
        if len({value_in(assessment.past_effort, year) for year in past}) == 1:
            cause = (
                "effort never changes in its history, so the first fits cannot tell a large stock from a productive one"
            )
            yield ("assessments", name), f"{cause}. Give past_effort."
        if name in aged_stocks(scenario) and name in scenario.harvest_rules:
            cause = "a production model has no ages, so the rule's F is catch over biomass, and its SSB is that biomass"
            yield ("assessments", name), cause
    for name, hiding in scenario.misreporting.items():
        shares = (*hiding.catch_reported.values(), *hiding.effort_reported.values())
        if min(shares, default=1) == 1 and not (hiding.catch_cut_ignored or hiding.effort_cut_ignored):
            yield ("misreporting", name), "has no effect: nothing is hidden"


def _tuned_away(scenario: Scenario) -> Faults:
    if not (
        scenario.uncertainty and scenario.uncertainty.tune and min(scenario.uncertainty.draws, scenario.replicates) > 1
    ):
        return
    for name, keys in targets_of(scenario).items():
        for key in [key for key in keys if key[0] in ("stocks", "fleets") and _TUNED & set(key[2::2])][:1]:
            cause = f"has next to no effect: tuning to the base year takes back {dotted(key)}. Set tune = false."
            yield ("uncertainty", "assumptions", name), cause


def _stocks(model: Model) -> Faults:
    scenario, stocks = model.scenario, model.stocks
    without_lengths = {stock.species for stock in biomass_stocks(scenario).values()}
    without_lengths -= {stock.species for stock in aged_stocks(scenario).values()}
    for metier in all_metiers(scenario.fleets):
        for species in sorted(without_lengths & set(metier.settings.selectivity)):
            if metier.settings.selectivity[species].given("selection_factor", "descending", "recruitment", "retention"):
                yield (*metier.key, "selectivity", species), f"has no lengths to act on: {species} is a biomass"
    biomass_t = dict(zip(scenario.stocks, stocks.by_stock(stocks.numbers * stocks.weight_kg), strict=True))
    for name, quota in scenario.quotas.items():
        if (tac_t := max((quota.tac_t or {}).values(), default=0)) > biomass_t[name]:
            cause = (
                f"{tac_t:,.0f} t is more than the whole stock, which weighs {biomass_t[name]:,.0f} t in the base year"
            )
            yield ("quotas", name, "tac_t"), cause


def _usual_catches(model: Model) -> Faults:
    """Settings that go by the base year's landings, where there are none."""
    scenario = model.scenario
    for name, price in scenario.prices.items():
        for species in price.flexibility:
            own = (key for key, stock in scenario.stocks.items() if stock.species == species)
            if not any(has_record(model, key).any() for key in own):
                yield (
                    ("prices", name, "flexibility", species),
                    f"has no effect: no {species} is landed in the base year",
                )
    theirs = np.array([fleet.background for fleet in scenario.fleets.values()])
    for name, each in scenario.other_countries.items():
        own = (key for key, stock in scenario.stocks.items() if {key, stock.species} & set(each.stocks or [key]))
        if each.policy in ("constant-catch", "constant-total") and not any(
            has_record(model, key)[theirs].any() for key in own
        ):
            yield ("other_countries", name), "goes by their landings of the base year, and they have none"


def _step(model: Model) -> Faults:
    """Fish do not move while they are fished, so in a long step a closure shelters them too well.

    A finer grid does not change this error, but a smaller closure has more of it.
    """
    scenario, area_km2 = model.scenario, model.stocks.arrays.area_km2
    closed_km2 = min(max(model.closures.cells @ area_km2, default=np.inf), _RECTANGLE_KM2)
    most_km2 = _MOST_SPREAD * max(closed_km2, np.average(area_km2, weights=area_km2))
    for name, stock in aged_stocks(scenario).items():
        rate = max(stock.movement_km2_per_year)
        if (
            rate / steps_per_year(scenario) > most_km2
            and model.stocks.range_of(list(scenario.stocks).index(name)).sum() > 1
        ):
            short = [step for step, count in STEPS_PER_YEAR.items() if rate / count <= most_km2] or ["month"]
            advice = "Keep this step, which is the shortest" if scenario.step == "month" else f'Set step = "{short[0]}"'
            if rate / STEPS_PER_YEAR["month"] > most_km2:
                advice += ", and read such a gain as an upper limit"
            cause = (
                f"at {rate:,.0f} km² a year, a step of a {scenario.step} overstates what the stock gains from a closure"
            )
            yield ("stocks", name, "movement_km2_per_year"), f"{cause}. {advice}."
