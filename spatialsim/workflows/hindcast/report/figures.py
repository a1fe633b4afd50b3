"""A hindcast's figures: the assessment as points, the models as lines."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from spatialsim.report import words
from spatialsim.report.figures import COLOURS, WIDTH_INCHES, Picture, picture, scaled, wrapped
from spatialsim.workflows.hindcast.periods import Periods
from spatialsim.workflows.hindcast.report.words import QUANTITIES
from spatialsim.workflows.hindcast.study import SPATIAL, WITH_TREND

_POINTS: dict[str, Any] = {"color": COLOURS[0], "marker": "o", "markersize": 4, "linestyle": ""}
_FIT_SHADE = "#e9eef2"
_PANEL_INCHES = 2.5
_COLUMNS = 4


def against_assessment(
    series: pd.DataFrame,
    periods: Periods,
    stocks: Sequence[str],
    name: str,
    quantities: Sequence[str] = tuple(QUANTITIES),
) -> Picture:
    """A row of panels for each stock."""
    figure = Figure((WIDTH_INCHES, 0.4 + _PANEL_INCHES * len(stocks)), layout="constrained")
    panels = figure.subplots(len(stocks), len(quantities), squeeze=False)
    groups = series.groupby(["stock", "quantity"])
    for stock, row in zip(stocks, panels, strict=True):
        for quantity, axes in zip(quantities, row, strict=True):
            own = groups.get_group((stock, quantity))
            scale, unit = scaled(own[["assessed", "modelled"]].max().max(), "per year" if quantity == "fbar" else "t")
            for model, line in own.groupby("model", sort=False):
                axes.plot(line["year"], line["modelled"] / scale, **_style(model))
            axes.plot(line["year"], line["assessed"] / scale, **_POINTS)
            _finish(axes, periods, wrapped(f"{stock}: {QUANTITIES[quantity]}", WIDTH_INCHES / len(quantities)), unit)
    marks = [Line2D([], [], label=model, **_style(model)) for model in series["model"].unique()]
    shade = Patch(color=_FIT_SHADE, label="fit years")
    figure.legend(
        handles=[Line2D([], [], label="assessment", **_POINTS), *marks, shade], loc="outside upper center", ncols=6
    )
    trend = f" The trend is fitted on {words.span(periods.trend)}." if periods.trend else ""
    return picture(figure, name, f"The hindcast of {words.listed(list(stocks))} against the assessment.{trend}")


def effort_picture(days: pd.DataFrame, periods: Periods) -> Picture:
    columns = 3 if len(days.columns) in (5, 6, 9) else _COLUMNS
    rows = -(-len(days.columns) // columns)
    figure = Figure((WIDTH_INCHES, 0.8 * _PANEL_INCHES * rows), layout="constrained")
    grid = figure.add_gridspec(rows, columns)
    for index, fleet in enumerate(days):
        axes, (scale, unit) = figure.add_subplot(grid[index]), scaled(days[fleet].max(), "days")
        axes.plot(days[fleet] / scale, color=COLOURS[0], marker="o", markersize=4, linewidth=1)
        _finish(axes, periods, wrapped(fleet, WIDTH_INCHES / columns), unit)
    return picture(figure, "effort", "The observed effort that drives the fleets.")


def _style(model: str) -> dict[str, Any]:
    colour = COLOURS[1 if model.startswith(SPATIAL) else 2]
    return {"color": colour, "linewidth": 1.5, "linestyle": "--" if model.endswith(WITH_TREND) else "-"}


def _finish(axes: Axes, periods: Periods, title: str, unit: str) -> None:
    years, fit = periods.years, periods.fit
    axes.axvspan(fit[0] - 0.5, fit[-1] + 0.5, color=_FIT_SHADE, linewidth=0, zorder=0)
    axes.set(title=title, ylabel=unit, xlim=(years[0] - 0.5, years[-1] + 0.5), ylim=(0, 1.05 * axes.get_ylim()[1]))
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 4, 5, 10]))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
