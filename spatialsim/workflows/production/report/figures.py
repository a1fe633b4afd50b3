"""A production fit's figures: the data as points, the model as lines, and its intervals as bands."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from spatialsim.assessment.production.fit import LEVELS, interval
from spatialsim.report.figures import COLOURS, WIDTH_INCHES, Picture, picture, scaled
from spatialsim.workflows.production.result import ProductionResult

_POINTS: dict[str, Any] = {"color": COLOURS[0], "marker": "o", "markersize": 4, "linestyle": ""}
_TRACK: dict[str, Any] = _POINTS | {"linestyle": "-", "linewidth": 0.5}
_END: dict[str, Any] = {"color": COLOURS[0], "markerfacecolor": "white", "markersize": 7, "linestyle": ""}
_MARK: dict[str, Any] = {"color": COLOURS[0], "linewidth": 0.8, "linestyle": "--"}
_MODEL = COLOURS[2]


def pictures(result: ProductionResult) -> Iterator[Picture]:
    series, fit = result._series, result._fit
    bands = " Bands are 80% and 95% intervals." if fit.draws else ""

    figure, (index, residuals, catch) = _panels("index", "observed / fitted index", "catch")
    _path(index, result, "fitted_index")
    index.plot(series.years, series.index, **_POINTS)
    fitted = fit.paths["fitted_index"]
    residuals.plot(series.years, series.index / np.where(fitted > 0, fitted, np.nan), **_POINTS)
    residuals.axhline(1, **_MARK)
    scale, label = scaled(series.catch.max(), result._unit)
    catch.bar(series.years, series.catch / scale, color="#b8c2ca")
    catch.axhline(fit.values["msy"] / scale, **_MARK)
    catch.set(title="catch, and MSY", ylabel=label)
    _finish([index, catch], [index, residuals, catch])
    yield picture(figure, "fit", f"The fit to the index. Points are observations.{bands}")

    figure, panels = _panels("B/Bmsy", "F/Fmsy")
    for axes, name in zip(panels, ("b_over_b_msy", "f_over_f_msy"), strict=True):
        _path(axes, result, name)
        axes.axhline(1, **_MARK)
    _finish(panels, panels)
    yield picture(figure, "status", f"Biomass and fishing mortality relative to Bmsy and Fmsy.{bands}")
    yield _curves(result)
    if result._risk:
        yield _risk(result)


def _risk(result: ProductionResult) -> Picture:
    figure, panels = _panels("chance of B < Bmsy", "chance of B < Blim", "chance of collapse")
    scale, label = scaled(result._risk[-1]["catch"], result._unit)
    for axes, name in zip(panels, ("below_b_msy", "below_b_lim", "of_collapse"), strict=True):
        for year, colour in zip(sorted({row["year"] for row in result._risk}), COLOURS, strict=False):
            points = [(row["catch"] / scale, row[f"chance_{name}"]) for row in result._risk if row["year"] == year]
            axes.plot(*np.transpose(points), color=colour, marker="o", markersize=3, label=str(year))
        axes.set(xlabel=f"yearly catch, {label}", ylim=(-0.02, 1.02))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(handles=panels[0].lines, loc="outside right upper")
    return picture(figure, "risk", "The risks of each constant catch, by year.")


def _curves(result: ProductionResult) -> Picture:
    series, values = result._series, result._fit.values
    figure, (index, catch) = _panels("index", "catch")
    effort = np.linspace(0, max(2 * values["effort_msy"], 1.05 * np.nanmax(series.effort)), 200)
    curves = {"Schaefer": values["msy"] / values["effort_msy"] * (2 - effort / values["effort_msy"]).clip(0)}
    if "fox_msy" in values:
        curves["Fox"] = np.exp(values["fox_intercept"] + values["fox_slope"] * effort)
    scale, label = scaled(series.catch.max(), result._unit)
    for (name, curve), colour in zip(curves.items(), (_MODEL, COLOURS[1]), strict=False):
        index.plot(effort, curve, color=colour, label=name)
        catch.plot(effort, curve * effort / scale, color=colour)
    for axes, observed in ((index, series.index), (catch, series.catch / scale)):
        axes.plot(series.effort, observed, **_TRACK)
        for end, marker in zip(np.flatnonzero(series.seen)[[0, -1]], "s^", strict=True):
            axes.plot(series.effort[end], observed[end], marker=marker, label=str(series.years[end]), **_END)
        axes.set(xlabel="effort: catch / index", xlim=(0, None))
    figure.legend(*index.get_legend_handles_labels(), loc="outside right upper")
    catch.set(ylabel=label)
    _finish([index, catch], [])
    return picture(figure, "equilibrium", "The equilibrium index and catch at each effort, and the observed years.")


def _panels(*titles: str) -> tuple[Figure, list[Axes]]:
    figure = Figure((WIDTH_INCHES, 2.9), layout="constrained")
    return figure, [figure.add_subplot(1, len(titles), place, title=title) for place, title in enumerate(titles, 1)]


def _path(axes: Axes, result: ProductionResult, name: str) -> None:
    values, draws = result._fit.paths[name], result._fit.draws
    years = result._series.years[0] + np.arange(len(values))
    axes.plot(years, values, color=_MODEL, marker="" if draws else ".")
    if draws:
        for level in LEVELS:
            axes.fill_between(years, *interval(draws.paths()[name], level), color=_MODEL, alpha=0.16, linewidth=0)


def _finish(from_zero: list[Axes], by_year: list[Axes]) -> None:
    for axes in from_zero:
        axes.set_ylim(0, 1.03 * axes.get_ylim()[1])
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    for axes in by_year:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
