"""Results in plain words, for the report and the terminal."""

import calendar
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from spatialsim.results.results import Results
from spatialsim.results.summary import final_years
from spatialsim.scenario.schema import Scenario

GOALS = {"biomass": "landings", "gross-value": "revenue", "net-return": "profit"}


class Quantity(NamedTuple):
    name: str
    unit: str  # "money" stands for the currency


QUANTITIES = {
    "ssb_t": Quantity("spawning biomass", "t"),
    "fbar": Quantity("fishing mortality", ""),
    "landings_t": Quantity("landings", "t"),
    "discards_t": Quantity("discards", "t"),
    "revenue": Quantity("revenue", "money"),
    "profit": Quantity("profit", "money"),
    "effort_days": Quantity("effort", "days"),
    "goal_value": Quantity("goal", "money"),
}


@dataclass(frozen=True)
class Change:
    """A row of the summary as text: in percent where that has a meaning, else in the quantity's unit."""

    baseline: str
    value: str
    size: str
    interval: str
    direction: int  # +1 or -1 where the interval excludes zero, else 0
    is_none: bool

    @classmethod
    def of(cls, row: Any, currency: str) -> "Change":
        unit = QUANTITIES[row.quantity].unit.replace("money", currency)
        if math.isnan(row.percent):
            size = amount(row.change, unit, signed=True)
            low, high = (amount(value, signed=True) for value in (row.change_p05, row.change_p95))
        else:
            size, low, high = map(_percent, (row.percent, row.percent_p05, row.percent_p95))
        is_none = row.chance_of_rise == row.chance_of_fall == 0
        return cls(
            baseline=amount(row.baseline, unit),
            value=amount(row.value, unit),
            size="none" if is_none else size,
            interval="" if is_none else f"{low} to {high}",
            direction=int(row.change_p05 > 0) - int(row.change_p95 < 0),
            is_none=is_none,
        )


def amount(value: float, unit: str = "", *, signed: bool = False) -> str:
    """Three significant digits, with millions and billions in words."""
    size = float(f"{abs(value):.3g}")
    scale, word = (1e9, " billion") if size >= 1e9 else (1e6, " million") if size >= 1e6 else (1, "")
    digits = f"{size / scale:,.0f}" if size / scale >= 100 else f"{size / scale:.3g}"
    sign = "−" if value < 0 else "+" if signed and value > 0 else ""
    return f"{sign}{digits}{word} {unit}".strip()


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def span(years: list[int]) -> str:
    return str(years[0]) if len(years) == 1 else f"{years[0]}–{years[-1]}"


def label_of(scenario: Scenario, results: Results) -> str:
    """The title, unless there is none or another scenario has it too."""
    titles = [other.title for other in results.scenarios]
    return scenario.title if scenario.title and titles.count(scenario.title) == 1 else scenario.name


def summary_caption(results: Results) -> str:
    data, first = results.data, results.scenarios[0]
    against = f"against {first.name}" if len(results.scenarios) > 1 else f"against {first.base_year}"
    return f"Yearly means for {span(final_years(data))} {against}; medians of {count(first.replicates, 'replicate')}."


def closure_terms(scenario: Scenario, name: str) -> str:
    closure = scenario.closures[name]
    years = (
        f"from {closure.from_year}"
        if closure.until_year is None
        else span(sorted({closure.from_year, closure.until_year}))
    )
    season = "all year"
    if closure.quarters:
        season = f"in quarter{'s' if len(closure.quarters) > 1 else ''} {listed([str(n) for n in closure.quarters])}"
    if closure.months:
        season = f"in {listed([calendar.month_name[month] for month in closure.months])}"
    who = listed(closure.fleets) if closure.fleets else "fleets" if closure.given("gears", "above_kw") else "all fleets"
    who += f" with {' or '.join(closure.gears)}" if closure.gears else ""
    who += f" above {closure.above_kw:g} kW" if closure.above_kw is not None else ""
    lost = f"; {100 * closure.effort_lost:g}% of the displaced effort is lost" if closure.effort_lost else ""
    return f"closed {years}, {season}, to {who}{lost}"


def notices(results: Results) -> list[str]:
    """Days that were not fished, which a reader could otherwise miss."""
    data, found = results.data, []
    reasons = {
        "days_in_port": "has nowhere left to fish and stays in port for",
        "lost_days": "gives up, as displaced effort,",
    }
    for key, reason in reasons.items():
        days = data[key].mean("replicate").transpose("scenario", "fleet", "year")
        for scenario, fleet in np.argwhere((days > 0).any("year").to_numpy()):
            series = days[scenario, fleet]
            affected = series[series > 0]
            found.append(
                f"In {series['scenario'].item()}, {series['fleet'].item()} {reason} "
                f"{amount(float(affected.mean()), 'days')} a year in {span(affected['year'].to_numpy().tolist())}."
            )
    return found


def _percent(value: float) -> str:
    if 0 < abs(value) < 0.005:
        return "+<0.01%" if value > 0 else "−<0.01%"
    digits = 0 if abs(value) >= 9.95 or value == 0 else 1 if abs(value) >= 0.095 else 2
    return f"{value:+,.{digits}f}%".replace("-", "−")
