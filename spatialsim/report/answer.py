"""The opening of the report: what changes, in a headline, in sentences and in a table."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from spatialsim.report import words
from spatialsim.report.words import Change
from spatialsim.results.results import Results

#: Whether a rise is a gain; effort and fishing mortality are neither.
_RISE_IS_GAIN = {"ssb_t": 1, "landings_t": 1, "revenue": 1, "profit": 1, "goal_value": 1, "discards_t": -1}


@dataclass(frozen=True)
class Line:
    kind: str
    subject: str
    key: str
    quantity: str
    change: Change
    chance_of_gain: str
    verdict: str  # "gain" or "loss" where the interval excludes zero


class Clause(NamedTuple):
    text: str
    detail: str  # the interval and the chance


@dataclass(frozen=True)
class Answer:
    label: str
    description: str
    headline: str
    sentences: dict[str, list[Clause]]  # by subject
    lines: list[Line]


def answers(results: Results) -> list[Answer]:
    summary, found = results.summary(), []
    titles = {name: fleet.title for scenario in results.scenarios for name, fleet in scenario.fleets.items()}
    for scenario in results.scenarios[1:] or results.scenarios:
        lines = [_line(results, row) for row in summary[summary["scenario"] == scenario.name].itertuples()]
        leading, sentences = _leading(lines), dict[str, list[Clause]]()
        for line in lines if any(not line.change.is_none for line in lines) else ():
            if line in leading or (line.kind == "stock" and line.key != "fbar"):
                title = titles[line.subject] if line.kind == "fleet" else ""
                clause = _clause(line, uncertain=scenario.replicates > 1, with_chance=line in leading)
                sentences.setdefault(f"{title} ({line.subject})" if title else line.subject, []).append(clause)
        headline = _headline(leading) if sentences else "Nothing changes for any stock or fleet."
        found.append(Answer(words.label_of(scenario, results), scenario.description, headline, sentences, lines))
    return found


def _line(results: Results, row: Any) -> Line:
    baseline, quantity = results.scenarios[0], words.QUANTITIES[row.quantity].name
    unit = baseline.currency
    if row.quantity == "goal_value":
        discounted = "discounted " if baseline.economy.discount_rate else ""
        quantity = f"{discounted}{words.GOALS[baseline.economy.goal]} over {words.count(baseline.years, 'year')}"
        unit = "t" if baseline.economy.goal == "biomass" else unit
    change, sense = Change.of(row, unit), _RISE_IS_GAIN.get(row.quantity, 0)
    chance = row.chance_of_rise if sense > 0 else row.chance_of_fall
    shown = f"{chance:.0%}" if sense and not change.is_none else ""
    verdict = {1: "gain", -1: "loss", 0: ""}[change.direction * sense]
    return Line(row.kind, row.subject, row.quantity, quantity, change, shown, verdict)


def _leading(lines: list[Line]) -> list[Line]:
    """The one line that each subject is judged by. A background fleet has no profit, so its revenue stands in."""
    keys = {"stock": ["ssb_t"], "fleet": ["revenue", "profit"], "total": ["goal_value"]}
    return list({(line.kind, line.subject): line for line in lines if line.key in keys[line.kind]}.values())


def _headline(leading: list[Line]) -> str:
    def named(kind: str, verdict: str) -> str:
        return words.listed([line.subject for line in leading if (line.kind, line.verdict) == (kind, verdict)])

    parts = {
        "More {} in the sea.": named("stock", "gain"),
        "Less {} in the sea.": named("stock", "loss"),
        "Better off: {}.": named("fleet", "gain"),
        "Worse off: {}.": named("fleet", "loss"),
    }
    told = " ".join(form.format(names) for form, names in parts.items() if names)
    return told or "No stock or fleet clearly gains or loses."


def _clause(line: Line, *, uncertain: bool, with_chance: bool) -> Clause:
    change, plural = (
        line.change,
        line.quantity.removeprefix("discounted ").startswith(("landings", "discards")),
    )
    if change.is_none:
        return Clause(f"{line.quantity} {'do' if plural else 'does'} not change", "")
    detail = change.interval + (f"; chance of a gain {line.chance_of_gain}" if with_chance else "")
    if uncertain and not change.direction:
        return Clause(f"{line.quantity} could go either way, around {change.size}", detail)
    verb = ("fall" if change.size.startswith("−") else "rise") + ("" if plural else "s")
    return Clause(f"{line.quantity} {verb} by {change.size.lstrip('+−')}", detail if uncertain else "")
