"""The figures of the first screen, looked up by scenario and subject."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from spatialsim.arrays import quantiles
from spatialsim.report import words
from spatialsim.report.focus import has_money
from spatialsim.report.headlines import first_year_of, views_of
from spatialsim.results.displacement import displaced, displaced_landings
from spatialsim.results.held_f import HELD_F
from spatialsim.results.results import RunResults
from spatialsim.results.summary import ALL_FLEETS, FIRST_YEAR, KEYS, LONG_RUN, against_baseline, final_years, summarise
from spatialsim.results.tables import named_fleets

#: A subject is its kind and its name.
Subject = tuple[str, str]
TOTAL, NAMED_TOTAL = ("total", ALL_FLEETS), ("total", "without background")


class Change(NamedTuple):
    """The median over the replicates, and the 5% and 95% points."""

    median: float
    low: float
    high: float

    @property
    def sign(self) -> int:
        """0 where the interval holds zero."""
        return int(self.low > 0) - int(self.high < 0)


class Outcomes:
    """Fleets are judged by their profit or, without prices and costs, by their landings."""

    def __init__(self, results: RunResults) -> None:
        data, self.results = results.data, results
        self.quantity, self.unit = (
            ("profit", results.scenarios[0].currency) if has_money(results) else ("landings_t", "t")
        )
        self.noun, self.titles = self.quantity.removesuffix("_t"), words.fleet_titles(results)
        self.named: list[str] = named_fleets(data).to_numpy().tolist()
        self.has_both_kinds = 0 < len(self.named) < data.sizes["fleet"]
        summaries = [results.summary()]
        if self.has_both_kinds:
            wanted = {("total", key) for key in (self.quantity, "landings_t", "revenue", "net_present_value")}
            summaries.append(summarise(data.sel(fleet=self.named), wanted).assign(subject=NAMED_TOTAL[1]))
        self.summary = pd.concat(summaries, ignore_index=True)
        self._rows = self.summary.set_index(KEYS).to_dict("index")
        self._views: dict[str, list[str]] = {}
        self.displaced, self.displaced_landings = displaced(data), displaced_landings(data)

    def row(self, scenario: str, subject: Subject, quantity: str) -> dict[Any, Any]:
        """Of the summary. It is empty if there is none."""
        return self._rows.get((scenario, *subject, quantity), {})

    def change(
        self, scenario: str, subject: Subject, quantity: str, view: str = LONG_RUN, measure: str = "change"
    ) -> Change | None:
        """`measure` may also be "percent"."""
        row = self.row(scenario, subject, quantity)
        found = Change(*(row.get(view + measure + end, math.nan) for end in ("", "_p05", "_p95")))
        return None if math.isnan(found.median) else found

    def periods(self, scenario: str) -> dict[str, str]:
        """The years of each view that the scenario has, in the order of time."""
        long_run = words.span(final_years(self.results.data))
        years = {FIRST_YEAR: str(first_year_of(self.results, scenario)), LONG_RUN: long_run, HELD_F: long_run}
        if scenario not in self._views:
            self._views[scenario] = views_of(self.results, scenario)
        return {view: years[view] for view in years if view in self._views[scenario]}

    def displaced_in(self, scenario: str) -> pd.DataFrame:
        """By fleet."""
        return self.displaced[self.displaced["scenario"] == scenario].set_index("fleet")

    def worst_year(self, scenario: str) -> tuple[Change, str, int]:
        """The lowest median change of any fleet in any year, with that fleet and year."""
        data = self.results.data
        values = data[self.quantity].sel(scenario=[self.results.scenarios[0].name, scenario]).fillna(0)
        change = against_baseline(values.sum("stock") if "stock" in values.dims else values).sel(scenario=scenario)
        points = quantiles(change.transpose("fleet", "year", "replicate").to_numpy(), [0.5, 0.05, 0.95])
        fleet, year = np.unravel_index(points[0].argmin(), points[0].shape)
        return Change(*points[:, fleet, year]), data["fleet"][fleet].item(), data["year"][year].item()
