"""A management strategy evaluation for the report and the terminal: its chances, and perception against truth."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.lines import Line2D

from spatialsim.report import words
from spatialsim.report.figures import COLOURS, WIDTH_INCHES, Picture, picture, sheet
from spatialsim.report.focus import MOST_STOCKS
from spatialsim.report.series import Panel, draw_panel
from spatialsim.results.performance import GRACE_YEARS, HORIZONS, perceptions, sees_total_biomass, truth_key
from spatialsim.results.results import Results
from spatialsim.scenario.schema import Scenario

_NONE = "–"
_FAR = 1.5  # times the truth, or the reverse


class Scorecard(NamedTuple):
    """For one stock: a row for each measure, and in it a column for each scenario."""

    stock: str
    scenarios: list[Scenario]
    rows: list[list[str]]


def scorecards(results: Results) -> list[Scorecard]:
    named, cards = {scenario.name: scenario for scenario in results.scenarios}, []
    for stock, table in results.table("performance").groupby("stock", sort=False):
        columns = [
            dict(_measures(row, is_total=sees_total_biomass(results.data.sel(scenario=row.scenario, stock=stock))))
            for row in table.itertuples()
        ]
        rows = [[measure, *(column[measure] for column in columns)] for measure in columns[0]]
        cards.append(
            Scorecard(
                stock, [named[name] for name in table["scenario"]], [row for row in rows if {*row[1:]} != {_NONE}]
            )
        )
    return cards


def _measures(row: Any, *, is_total: bool) -> Iterator[tuple[str, str]]:
    def shown(value: float, form: str = ".0%") -> str:
        return _NONE if math.isnan(value) else format(value, form).replace("-", "−")

    def tonnes(value: float) -> str:
        return _NONE if math.isnan(value) else words.amount(value, "t")

    def out_of(part: float, whole: float) -> str:
        return _NONE if math.isnan(whole) else f"{part:,.0f} of {whole:,.0f}"

    yield "First year judged", str(row.from_year)
    yield "Limit of F", shown(row.f_lim, ".3g")
    yield "Chance that a year's F is above it", shown(row.chance_f_above_lim)
    yield "SSB that counts as recovery", tonnes(row.recovered_ssb_t)
    for years in HORIZONS:
        yield f"Chance of lasting recovery in {years} years", shown(getattr(row, f"chance_recovered_in_{years}"))
    yield "Blim", tonnes(row.b_lim_t)
    yield f"Chance of collapse below it after {GRACE_YEARS} years", shown(row.chance_of_collapse)
    yield "Mean yearly landings", tonnes(row.yield_t)
    yield "Their mean change from year to year", shown(row.yield_change)
    yield "Their coefficient of variation", shown(row.yield_cv)
    yield "Share of them reported", shown(row.reported_share)
    yield "Median bias of the perceived SSB", _NONE if is_total else shown(row.ssb_bias, "+z.0%")
    yield "Median bias of the perceived total biomass", shown(row.ssb_bias, "+z.0%") if is_total else _NONE
    yield "Median size of its error", shown(row.ssb_error)
    yield "Assessments that failed in the years judged", out_of(row.assessments_failed, row.assessments)
    yield "Revisions in them that lacked a reference point", out_of(row.revisions_incomplete, row.revisions)


def perception_pictures(results: Results) -> list[Picture]:
    """A row for each scenario and stock that is perceived with error."""
    pairs = [
        (scenario, name)
        for scenario in results.scenarios
        for name, assessment in scenario.assessments.items()
        if assessment.method != "true"
    ]
    if not pairs or "perceived_ssb_t" not in results.data:
        return []
    shown, data = pairs[:MOST_STOCKS], perceptions(results.data).transpose("replicate", "year", ...)
    figure, places = sheet(3 * len(shown), 3, 2)
    for row, (scenario, name) in enumerate(shown):
        own = data.sel(scenario=scenario.name, stock=name)
        last = own.isel(year=slice(1 if own.sizes["year"] > 1 else 0, None))
        last = last.assign_coords(year=last["year"] - 1).fillna(0)
        true_t = own[truth_key(own)]
        size, rate = ("biomass", "catch / biomass") if sees_total_biomass(own) else ("SSB", "F")
        error = (100 * (own["perceived_ssb_t"] / true_t.where(true_t > 0) - 1)).fillna(0)
        label = f"{scenario.name}, {name}" if len(results.scenarios) > 1 else name
        for axes, (title, unit, *series) in zip(
            places[3 * row :],
            (
                (f"{size} on 1 January", "t", true_t, own["perceived_ssb_t"]),
                (rate, "per year", last["last_f"], last["perceived_last_f"]),
                (f"error in {size}", "%", 0 * error, error),
            ),
            strict=False,
        ):
            values = xr.concat([each.rename(None) for each in series], "view")
            draw_panel(axes, Panel(f"{label}: {title}", unit, values), range(2), WIDTH_INCHES / 3)
    lines = [Line2D([], [], color=colour, linewidth=2.5) for colour in COLOURS[:2]]
    figure.legend(lines, ["True", "Perceived"], loc="upper center", ncols=2)
    caption = (
        "The stock as it was, and as the rule saw it when deciding. Each year's F is as seen for the next decision."
    )
    more = f" assessments.csv has {len(pairs) - len(shown)} more." if len(pairs) > len(shown) else ""
    return [picture(figure, "perception", caption + more)]


def first_view_notices(data: xr.Dataset) -> Iterator[str]:
    """For one scenario's data. The first fit has nothing but the simulated history to go by."""
    for stock in data["stock"].to_numpy() if "assessment_failed" in data else ():
        first = data.sel(stock=stock).isel(year=0)
        seen_t, true_t = (float(np.median(first[key])) for key in ("perceived_ssb_t", truth_key(first)))
        size = "a total biomass" if sees_total_biomass(first) else "an SSB"
        if first["assessment_failed"].notnull().all() and max(seen_t, true_t) > _FAR * min(seen_t, true_t):
            yield (
                f"The first assessment of {stock} sees {size} of {words.amount(seen_t, 't')}, against a true "
                f"{words.amount(true_t, 't')}. If that is not meant, check past_effort, or start the rule later."
            )


def fallback_notices(data: xr.Dataset) -> Iterator[str]:
    """For one scenario's data."""
    for key, what, fallback in (
        ("assessment_failed", "assessments of {} failed", "last year's view was carried forward by the forecast"),
        ("points_missing", "revisions for {} lacked a reference point", "the others held, or else the last value"),
    ):
        for stock in data["stock"].to_numpy() if key in data else ():
            flags = data[key].sel(stock=stock).to_numpy()
            if failed := int(np.nansum(flags)):
                yield (
                    f"{failed:,} of {np.isfinite(flags).sum():,} {what.format(stock)} in the whole run, "
                    f"{words.span(data['year'].to_numpy().tolist())}. There, {fallback}."
                )
