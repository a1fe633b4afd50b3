"""The opening of the report: what changes, in sentences and in a table."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from spatialsim.report import words
from spatialsim.report.words import Change
from spatialsim.results.results import Results

#: Whether a rise is a gain; effort and fishing mortality are neither.
_RISE_IS_GAIN = {"ssb_t": 1, "landings_t": 1, "revenue": 1, "profit": 1, "goal_value": 1, "discards_t": -1}


@dataclass(frozen=True)
class Line:
    subject: str
    quantity: str
    change: Change
    chance_of_gain: str
    verdict: str  # "gain" or "loss" where the interval excludes zero


@dataclass(frozen=True)
class Answer:
    label: str
    name: str
    description: str
    sentences: list[tuple[str, str]]  # a subject, and what happens to it
    lines: list[Line]


def answers(results: Results) -> list[Answer]:
    summary, found = results.summary(), []
    for scenario in results.scenarios[1:] or results.scenarios:
        rows = summary[summary["scenario"] == scenario.name]
        lines = [_line(results, row) for row in rows.itertuples()]
        sentences = _sentences(rows, lines, uncertain=scenario.replicates > 1)
        found.append(
            Answer(words.label_of(scenario, results), scenario.name, scenario.description, sentences, lines)
        )
    return found


def _line(results: Results, row: Any) -> Line:
    baseline, quantity = results.scenarios[0], words.QUANTITIES[row.quantity].name
    unit = baseline.currency
    if row.quantity == "goal_value":
        discounted = "discounted " if baseline.economy.discount_rate else ""
        quantity = (
            f"{discounted}{words.GOALS[baseline.economy.goal]} over all {words.count(baseline.years, 'year')}"
        )
        unit = "t" if baseline.economy.goal == "biomass" else unit
    change, sense = Change.of(row, unit), _RISE_IS_GAIN.get(row.quantity, 0)
    chance = row.chance_of_rise if sense > 0 else row.chance_of_fall
    verdict = {1: "gain", -1: "loss", 0: ""}[change.direction * sense]
    return Line(
        row.subject, quantity, change, f"{chance:.0%}" if sense and not change.is_none else "", verdict
    )


def _sentences(rows: pd.DataFrame, lines: list[Line], *, uncertain: bool) -> list[tuple[str, str]]:
    if all(line.change.is_none for line in lines):
        return [("Nothing changes", "every stock and fleet fares exactly the same.")]
    told: dict[tuple[str, str], list[str]] = {}
    with_profit = set(rows.loc[rows["quantity"] == "profit", "subject"])
    for row, line in zip(rows.itertuples(), lines, strict=True):
        leading = {
            "stock": ("ssb_t", "landings_t", "discards_t"),
            "fleet": ("profit",) if row.subject in with_profit else ("revenue",),
            "total": ("goal_value",),
        }[row.kind]
        if row.quantity in leading:
            clause = _clause(line, uncertain=uncertain, with_chance=row.quantity == leading[0])
            told.setdefault((row.kind, row.subject), []).append(clause)
    return [(subject, f"{'; '.join(clauses)}.") for (_, subject), clauses in told.items()]


def _clause(line: Line, *, uncertain: bool, with_chance: bool) -> str:
    change, plural = line.change, line.quantity.endswith(("landings", "discards"))
    if change.is_none:
        return f"{line.quantity} {'do' if plural else 'does'} not change"
    verb = ("fall" if change.size.startswith("−") else "rise") + ("" if plural else "s")
    chance = f", chance of a gain {line.chance_of_gain}" if with_chance else ""
    detail = f" ({change.interval}{chance})" if uncertain else ""
    if uncertain and not change.direction:
        return f"{line.quantity} could go either way, most likely {change.size}{detail}"
    return f"{line.quantity} {verb} by {change.size.lstrip('+−')}{detail}"
