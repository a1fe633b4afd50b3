"""A scenario's closures, restructuring and rules, in words."""

from collections.abc import Iterator, Mapping

from spatialsim.report.words import amount, count, listed, span
from spatialsim.scenario.keys import dotted, leaves
from spatialsim.scenario.mse import Assessment, Misreporting
from spatialsim.scenario.places import Closure
from spatialsim.scenario.restructuring import Change, Removal
from spatialsim.scenario.rules import HarvestRule, OtherCountries, Quota
from spatialsim.scenario.schema import Scenario, aged_stocks
from spatialsim.scenario.spelling import MONTHS
from spatialsim.scenario.timing import Timed
from spatialsim.scenario.zones import zone_of

_WHEN_REACHED = {
    "stop": "a fleet stops at any quota that it fills",
    "stop-at-last": "a fleet stops when it has filled its last quota, and discards until then",
    "discard": "a fleet discards once its share is landed",
    "high-grade": "a fleet lands only its most valuable fish",
}
_KEPT = {
    "constant-share": "their share of the landings",
    "constant-effort": "their effort",
    "constant-total": "the total landings",
    "constant-catch": "their landings",
}


def measures(
    scenario: Scenario, closed_km2: Mapping[str, float], titles: Mapping[str, str] | None = None
) -> dict[str, str]:
    """A sentence for each, under its key. `closed_km2` is by closure. Fleets go by their `titles`, or their keys."""
    titles = {name: name for name in scenario.fleets} | dict(titles or {})
    return {dotted((table, name)): text for table, name, text in _measures(scenario, closed_km2, titles)}


def _measures(
    scenario: Scenario, closed_km2: Mapping[str, float], titles: Mapping[str, str]
) -> Iterator[tuple[str, str, str]]:
    def who(fleets: list[str] | None) -> str:
        return listed([titles[name] for name in fleets]) if fleets else "all fleets"

    for name, closure in scenario.closures.items():
        km = zone_of(scenario, closure).buffer_km
        extent = amount(closed_km2[name], "km²") + (f" with its buffer of {km:g} km" if km else "")
        yield "closures", name, f"{name}, {extent}, is {_closure(closure, who(closure.fleets), scenario.base_year)}"
    for name, fleet in scenario.fleets.items():
        if fleet.from_year:
            yield "fleets", name, f"{fleet.vessels:g} vessels of {titles[name]} arrive in {fleet.from_year}"
    for name, buyout in scenario.decommissioning.items():
        vessels = f"{_size(buyout)} of {titles[buyout.fleet]}"
        yield "decommissioning", name, f"{vessels} are bought out {_paid(buyout, scenario)}"
    for name, move in scenario.transfers.items():
        vessels = f"{_size(move)} of {titles[move.from_fleet]}"
        yield "transfers", name, f"{vessels} move to {titles[move.to_fleet]} {_paid(move, scenario)}"
    for name, change in scenario.changes.items():
        yield "changes", name, _change(change, who(change.fleets))
    for table, what in (("cost_items", "pay the cost item"), ("ground_rules", "weigh their grounds by the rule")):
        for name, own in getattr(scenario, table).items():
            years = _years(own.model_copy(update={"from_year": max(own.from_year, scenario.base_year)}))
            yield table, name, f"the vessels of {who(own.fleets)} {what} {name} {years}"
    for name, quota in scenario.quotas.items():
        yield "quotas", name, _quota(name, quota)
    for name, rule in scenario.harvest_rules.items():
        yield "harvest_rules", name, _rule(name, rule)
    for name, assessment in scenario.assessments.items():
        yield "assessments", name, _assessment(name, assessment)
    for name, reporting in scenario.misreporting.items():
        yield "misreporting", name, _misreporting(reporting, who(reporting.fleets))
    for name, limit in scenario.effort_limits.items():
        (key,) = limit.given("days_per_vessel", "days", "kw_days")
        unit = {"days_per_vessel": "days a vessel", "days": "days in all", "kw_days": "kW-days in all"}[key]
        yield (
            "effort_limits",
            name,
            f"{who(limit.fleets)} may fish {getattr(limit, key):,.10g} {unit} {_years(limit)}",
        )
    for name, size in scenario.minimum_sizes.items():
        yield "minimum_sizes", name, f"{size.species} under {size.length_cm:g} cm may not be sold {_years(size)}"
    if scenario.economy.fuel_factor_by_year:
        yield "economy", "fuel_factor_by_year", f"the price of fuel is {_factors(scenario.economy.fuel_factor_by_year)}"
    for name, price in scenario.prices.items():
        if price.factor_by_year:
            yield "prices", name, f"the price of {name} is {_factors(price.factor_by_year)}"
    for name, policy in scenario.other_countries.items():
        yield "other_countries", name, _policy(policy)
    for name, stock in aged_stocks(scenario).items():
        if stock.growth.factor_by_year:
            yield "stocks", name, f"the lengths of new {name} cohorts are {_factors(stock.growth.factor_by_year)}"


def _years(timed: Timed) -> str:
    return (
        f"from {timed.from_year}"
        if timed.until_year is None
        else f"in {span(sorted({timed.from_year, timed.until_year}))}"
    )


def _factors(series: Mapping[str, float]) -> str:
    return listed([f"× {series[year]:g} from {year}" for year in sorted(series, key=int)])


def _closure(closure: Closure, fleets: str, base_year: int) -> str:
    season = "all year"
    if closure.quarters:
        season = f"in quarter{'s' if len(closure.quarters) > 1 else ''} {listed([str(n) for n in closure.quarters])}"
    if closure.months:
        season = f"in {listed([MONTHS[month - 1].title() for month in closure.months])}"
    who = "fleets" if closure.given("gears", "metiers", "above_kw") and not closure.fleets else fleets
    who += f" with {' or '.join(closure.gears)}" if closure.gears else ""
    who += f" in the métier {' or '.join(closure.metiers)}" if closure.metiers else ""
    who += f" above {closure.above_kw:g} kW" if closure.above_kw is not None else ""
    lost = f"; {100 * closure.effort_lost:g}% of the displaced effort is lost" if closure.effort_lost else ""
    if isinstance(closure.from_year, int):
        return f"closed {_years(closure)}, {season}, to {who}{lost}"
    blank = f", or from {closure.blank_year} if it has none" if closure.blank_year else ""
    until = f", until the end of {closure.until_year}" if closure.until_year else ""
    return f"closed {season} to {who}, each part from its own year ({base_year} at the earliest){blank}{until}{lost}"


def _size(removal: Removal) -> str:
    return f"{removal.vessels:g} vessels" if removal.share is None else f"{100 * removal.share:g}% of the vessels"


def _paid(removal: Removal, scenario: Scenario) -> str:
    cost = f", at {amount(removal.cost_per_vessel, scenario.currency)} each" if removal.cost_per_vessel else ""
    return f"in {removal.year}{cost}"


def _change(change: Change, fleets: str) -> str:
    parts = [f"{dotted(key)} = {value}" for key, value in leaves(change.set)]
    parts += [f"{dotted(key)} × {value}" for key, value in leaves(change.scale)]
    return f"for {fleets} {_years(change)}, {listed(parts)}"


def _quota(stock: str, quota: Quota) -> str:
    series = quota.tac_t or {}
    sizes = [
        f"{series[year]:,.0f} t" + (f" ({year} on)" if int(year) > quota.from_year else "")
        for year in sorted(series, key=int)
    ]
    terms = [f"the TAC is {', then '.join(sizes)}"] if sizes else []
    terms += ["all that is caught is landed"] if quota.landing_obligation else []
    return f"for {stock} {_years(quota)}, {listed([*terms, _WHEN_REACHED[quota.when_reached]])}"


def _rule(stock: str, rule: HarvestRule) -> str:
    keys = rule.given("f_target", "landings_t", "b_pa_t", "b_buffer_t", "max_tac_change")
    settings = f" ({', '.join(f'{key} = {getattr(rule, key):g}' for key in keys)})" if keys else ""
    control = "TAC" if rule.control == "tac" else "effort"
    points, revised = rule.reference_points, ""
    if points and points.are_estimated:
        estimated = listed([point for point in (*points.f_target, points.b_pa) if point != "given"])
        revised = f", with {estimated} estimated every {count(points.every_years, 'year').removeprefix('1 ')}"
    return f"the {rule.rule} harvest control rule{settings} sets the {control} for {stock} {_years(rule)}{revised}"


def _assessment(stock: str, assessment: Assessment) -> str:
    if not assessment.is_fitted:
        return f"{stock} is perceived {'without error' if assessment.method == 'true' else 'with random error'}"
    model, lag = "XSA" if assessment.method == "xsa" else "a production model", count(assessment.lag_years, "year")
    return f"{stock} is assessed by {model} from {count(len(assessment.surveys), 'survey')}, with a lag of {lag}"


def _misreporting(reporting: Misreporting, fleets: str) -> str:
    catch, terms = f"catch of {listed(reporting.stocks)}" if reporting.stocks else "catch", []
    for series, what in ((reporting.catch_reported, catch), (reporting.effort_reported, "days")):
        shares = [
            f"{100 * series[year]:g}%" + (f" ({year} on)" if int(year) > reporting.from_year else "")
            for year in sorted(series, key=int)
        ]
        terms += [f"{', then '.join(shares)} of the {what} is reported"] if shares else []
    for share, what in ((reporting.catch_cut_ignored, catch), (reporting.effort_cut_ignored, "days")):
        terms += [f"{100 * share:g}% of any cut in the {what} is ignored"] if share else []
    return f"for {fleets} {_years(reporting)}, {listed(terms) or 'nothing is misreported'}"


def _policy(policy: OtherCountries) -> str:
    level = f"{policy.change_percent:+g}% from" if policy.change_percent else "at"
    stocks = listed(policy.stocks) if policy.stocks else "every stock"
    return f"for {stocks} {_years(policy)}, other countries keep {_KEPT[policy.policy]} {level} the base year's level"
