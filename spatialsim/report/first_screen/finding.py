"""The finding in two sentences: who loses most, and then what happens to all the fleets and to the stocks."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from spatialsim.errors import some_of
from spatialsim.report import words
from spatialsim.report.answer import goal_sentences
from spatialsim.report.chokes import choke_noun, choke_stocks
from spatialsim.report.focus import leading_stocks, new_closures_of
from spatialsim.report.headlines import late_start
from spatialsim.report.outcomes import TOTAL, Change, Outcomes
from spatialsim.results.held_f import HELD_F, changes_f, is_governed
from spatialsim.results.summary import FIRST_YEAR, LONG_RUN, final_years

_MOST_STOCKS, _MOST_EXEMPT = 3, 5
#: A year that the rows do not show is named if its loss is so many times theirs, and this share of the largest gain.
_CLEARLY_WORSE, _LEAST_LOSS = 1.2, 0.01


class _Effect(NamedTuple):
    change: Change
    scenario: str
    fleet: str
    period: str


def finding(outcomes: Outcomes, options: Mapping[str, str]) -> list[str]:
    """`options` has a short name for each scenario that is judged."""
    name, *others = options
    if len(outcomes.results.scenarios) == 1:
        return _of_lone_scenario(outcomes, name)
    if not any(FIRST_YEAR in outcomes.periods(each) for each in options):
        return ["Nothing changes for any stock or fleet.", *_why_nothing_changes(outcomes, name) * (not others)]
    results = outcomes.results
    is_free = not any(map(is_governed, results.scenarios)) and any(changes_f(results.data, each) for each in options)
    opening = "Without quotas, " * is_free
    if others:
        first, second = _largest_effect(outcomes, options), _range_of_totals(outcomes, options)
    else:
        first = "; ".join([_largest_effect(outcomes, {name: ""}), *_terms(outcomes, name)])
        second = _total(outcomes, name) + _stock(outcomes, name)
    return [f"{opening}{first if opening else first[0].upper() + first[1:]}.", f"{second}."]


def _why_nothing_changes(outcomes: Outcomes, name: str) -> list[str]:
    starts = [closure.earliest_year for closure in new_closures_of(outcomes.results, name).values()]
    if starts and min(starts) > final_years(outcomes.results.data)[-1]:
        return [f"The closure starts in {min(starts)}, after the end of the run."]
    return ["No fleet that the closure shuts out fishes there during the run."] * bool(starts)


def _largest_effect(outcomes: Outcomes, options: Mapping[str, str]) -> str:
    """In the first year or the long run, unless another year is clearly worse. It is a gain only if no fleet loses."""
    effects = [
        _Effect(change, name, title, period)
        for name in options
        for view, period in outcomes.periods(name).items()
        for fleet, title in outcomes.titles.items()
        if view != HELD_F and (change := outcomes.change(name, ("fleet", fleet), outcomes.quantity, view))
    ]
    worst, best = (pick(effects, key=lambda effect: effect.change.median) for pick in (min, max))
    limit = min(_CLEARLY_WORSE * min(worst.change.median, 0), -_LEAST_LOSS * best.change.median)
    (change, fleet, year), name = min((outcomes.worst_year(name), name) for name in options)
    if change.median < limit:
        worst = _Effect(change, name, outcomes.titles[fleet], str(year))
    if not (worst.change.median or best.change.median):
        return f"no fleet gains or loses {outcomes.noun}"
    own = worst if worst.change.median < 0 else best
    opening = "the largest loss" if worst.change.median < 0 else "no fleet loses, and the largest gain"
    size = _outcome(own.change, outcomes.unit)[1]
    under = f" under {options[own.scenario]}" * bool(options[own.scenario])
    return f"{opening} is {size} of yearly {outcomes.noun}, for {own.fleet} in {own.period}{under}"


def _terms(outcomes: Outcomes, name: str) -> list[str]:
    """Whom a closure exempts, a new choke stock, what a restructuring costs, and when early losses are paid back."""
    clauses, displaced = [], outcomes.displaced_in(name)
    scenario = next(each for each in outcomes.results.scenarios if each.name == name)
    outside = {key for key, fleet in scenario.fleets.items() if fleet.outside_grid}
    titles = {fleet: title for fleet, title in outcomes.titles.items() if fleet not in outside}
    if exempt := [titles[key] for key in displaced.index[displaced["is_exempt"].astype(bool)] if key in titles]:
        shut_out = [title for title in titles.values() if title not in exempt]
        if len(exempt) <= _MOST_EXEMPT:
            who = words.listed(exempt)
        elif 0 < len(shut_out) <= _MOST_EXEMPT:
            who = f"all fleets but {words.listed(shut_out)}"
        else:
            who = some_of(exempt, _MOST_EXEMPT)
        clauses.append(f"the closure exempts {who}")
    chokes = outcomes.results.data["choke"]
    if (stocks := choke_stocks(chokes.sel(scenario=name))) and chokes.sizes["stock"] > 1 and not chokes[0].sum():
        clauses.append(f"the {choke_noun(scenario)} is most often {stocks[0][0]}")
    if timing := _timing(outcomes, name):
        clauses.append(timing)
    # A closure can pay back by a lower F alone. The sentence on totals gives both sides of that.
    year = outcomes.row(name, TOTAL, "net_present_value").get("payback_year", math.nan)
    paid_back = f"paid back in {year:.0f}" if displaced.empty and not math.isnan(year) else ""
    if (spent := outcomes.change(name, TOTAL, "restructuring_costs")) and spent.median > 0:
        cost = words.amount(spent.median, outcomes.unit, digits=2)
        clauses.append(f"restructuring costs {cost}" + f", {paid_back}" * bool(paid_back))
    elif paid_back:
        clauses.append(f"the early losses of all fleets are {paid_back}")
    return clauses


def _timing(outcomes: Outcomes, name: str) -> str:
    """Nothing if the measure holds in all the years of the long run."""
    if first := late_start(outcomes.results, name):
        return f"the measure is fully in force only from {first}"
    last = final_years(outcomes.results.data)[-1]
    ends = [closure.until_year or last for closure in new_closures_of(outcomes.results, name).values()]
    return f"the closure ends after {max(ends)}" if ends and max(ends) < last else ""


def _total(outcomes: Outcomes, name: str) -> str:
    text, last_verb, periods = "All fleets together", "", outcomes.periods(name)
    for view, period in periods.items():
        if view == LONG_RUN and period == periods.get(FIRST_YEAR):
            continue
        verb, size = _outcome(outcomes.change(name, TOTAL, outcomes.quantity, view), outcomes.unit)
        outcome = size if verb == last_verb else f"{verb} {size}"
        if view == HELD_F:
            text += f" (or {outcome} if quotas hold fishing mortality)"
        else:
            text += f"{' and' * bool(last_verb)} {outcome}{' a year' * (view == LONG_RUN)} in {period}"
        last_verb = verb
    return text


def _stock(outcomes: Outcomes, name: str) -> str:
    """The one that changes most."""
    for stock, change in _stock_changes(outcomes, name):
        verb, size = "rises" if change.median > 0 else "falls", words.percent(abs(change.median)).lstrip("+")
        return f"; the spawning biomass of {stock} {verb} by {_qualified(change, size)}"
    return ""


def _stock_changes(outcomes: Outcomes, name: str) -> list[tuple[str, Change]]:
    """Of spawning biomass in the long run, in percent. The largest comes first, and none is below 0.01%."""
    found = [
        (stock, change)
        for stock in leading_stocks(outcomes.results, name)
        if (change := outcomes.change(name, ("stock", stock), "ssb_t", measure="percent"))
    ]
    return sorted((each for each in found if abs(each[1].median) >= 0.01), key=lambda each: -abs(each[1].median))


def _range_of_totals(outcomes: Outcomes, options: Mapping[str, str]) -> str:
    labels = {name: ", where ".join(filter(None, [label, _timing(outcomes, name)])) for name, label in options.items()}

    def ends(view: str) -> str:
        changes = {name: outcomes.change(name, TOTAL, outcomes.quantity, view) for name in options}
        found = sorted((change, labels[name]) for name, change in changes.items() if change)  # by median
        (low, worst), (high, best) = found[0], found[-1]
        texts = [_qualified(change, words.amount(change.median, signed=True, digits=2)) for change in (low, high)]
        return f"from {texts[0]} ({worst}) to {texts[1]} {outcomes.unit} ({best})"

    period = outcomes.periods(next(iter(options)))[LONG_RUN]
    held = [each for each in options if HELD_F in outcomes.periods(each)]
    if_held = f", or {ends(HELD_F)} if quotas hold fishing mortality" if held else ""
    return f"For all fleets together, the yearly change in {period} ranges {ends(LONG_RUN)}{if_held}"


def _of_lone_scenario(outcomes: Outcomes, name: str) -> list[str]:
    (scenario,), changes = outcomes.results.scenarios, _stock_changes(outcomes, name)
    named = words.listed(
        [f"{_qualified(change, words.percent(change.median))} for {stock}" for stock, change in changes[:_MOST_STOCKS]]
    )
    verb = f"changes{' most' * bool(changes[_MOST_STOCKS:])} by {named}" if changes else "does not change"
    level = words.amount(outcomes.row(name, TOTAL, outcomes.quantity)["baseline"], outcomes.unit, digits=2)
    outcome = " ".join(_outcome(outcomes.change(name, TOTAL, outcomes.quantity), outcomes.unit))
    total = f"All fleets together start from {level} of yearly {outcomes.noun}, and {outcome}."
    return [
        f"From {scenario.base_year} to {outcomes.periods(name)[LONG_RUN]}, spawning biomass {verb}.",
        [*goal_sentences(outcomes.results, scenario), total][0],
    ]


def _outcome(change: Change | None, unit: str) -> tuple[str, str]:
    """The verb and the amount."""
    if not (change and change.median):
        return "lose", "nothing"
    return "gain" if change.median > 0 else "lose", _qualified(change, words.amount(abs(change.median), unit, digits=2))


def _qualified(change: Change, size: str) -> str:
    return size if change.sign else f"an uncertain {size}"
