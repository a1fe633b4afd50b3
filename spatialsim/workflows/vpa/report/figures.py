"""The figures of a cohort analysis."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from spatialsim.report.figures import COLOURS, Picture, picture, scaled, sheet, wrapped
from spatialsim.workflows.vpa.report.words import titles
from spatialsim.workflows.vpa.result import VpaResult
from spatialsim.workflows.vpa.stock import VpaFit

_UNITS = {"ssb_t": (1, "t"), "fbar": (1, "per year"), "recruits": (1000, "fish")}
_BUBBLE = 90  # the area of a log residual of 1, in square points


def pictures(result: VpaResult) -> Iterator[Picture]:
    """The files are numbered, because a stock's name may not be a valid file name."""
    for number, (stock, fit) in enumerate(result._fits.items(), start=1):
        yield _history(result, stock, f"history-{number}")
        if fit.estimate:
            yield _residuals(fit, stock, f"residuals-{number}")
    yield from _predation(result)


def _history(result: VpaResult, stock: str, name: str) -> Picture:
    """The analysis and its reruns, each of which ends in a dot."""
    runs = {"the analysis": result._fits[stock]} | {label: fits[stock] for label, fits in result._reruns.items()}
    names = titles(result._fits[stock])
    figure, panels = sheet(len(names), len(names), len(runs))
    for axes, (key, title) in zip(panels, names.items(), strict=True):
        factor, unit = _UNITS[key]
        scale, unit = scaled(factor * result._fits[stock].summary[key].max(), unit)
        for place, (colour, (label, fit)) in enumerate(zip(COLOURS, runs.items(), strict=False)):
            line = fit.summary[key] * factor / scale
            style = {"linewidth": 1} if place else {"linewidth": 1.8, "zorder": 3}
            axes.plot(line.index, line, "o-", color=colour, label=label, markevery=[-1], markersize=4, **style)
        axes.set_ylim(bottom=0)
        _finish(axes, f"{title}, {unit}")
    figure.legend(handles=panels[0].lines, loc="upper center", ncols=4)
    repeated = "without its last years" if result._is_retrospective else "with another terminal F"
    return picture(figure, name, f"{stock}: the analysis" + f", and the same {repeated}" * bool(result._reruns) + ".")


def _residuals(fit: VpaFit, stock: str, name: str) -> Picture:
    surveys = fit.residuals.groupby("survey", sort=False)
    figure, panels = sheet(surveys.ngroups, min(surveys.ngroups, 2), 2)
    for axes, (survey, rows) in zip(panels, surveys, strict=True):
        colours = np.where(rows["residual"] > 0, COLOURS[2], COLOURS[1])
        axes.scatter(rows["year"], rows["age"], _BUBBLE * rows["residual"].abs(), colours, alpha=0.7, linewidths=0)
        axes.set(ylabel="age", ylim=(rows["age"].min() - 0.7, rows["age"].max() + 0.7))
        axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        _finish(axes, wrapped(f"{survey}: sd {rows['residual'].std():.2f}", 5))
    marks = [
        Line2D([], [], color=colour, marker="o", markersize=_BUBBLE**0.5, linestyle="", alpha=0.7, label=label)
        for colour, label in ((COLOURS[2], "+1: index above the fit"), (COLOURS[1], "−1: index below the fit"))
    ]
    figure.legend(handles=marks, loc="upper center", ncols=2)
    return picture(figure, name, f"{stock}: log residuals of the surveys. A circle's area shows the size.")


def _predation(result: VpaResult) -> Iterator[Picture]:
    """A figure, if any stock is eaten."""
    rates = {
        stock: pd.DataFrame(fit.natural - fit.stock.grid("m"), fit.stock.years, fit.stock.ages)
        for stock, fit in result._fits.items()
    }
    if not (eaten := {stock: table.loc[:, table.any()] for stock, table in rates.items() if table.any(axis=None)}):
        return
    ages = sorted({age for table in eaten.values() for age in table})
    colours = dict(zip(ages, colormaps["viridis"](np.linspace(0, 0.9, len(ages))), strict=True))
    figure, panels = sheet(len(eaten), min(len(eaten), 3), len(ages))
    for axes, (stock, table) in zip(panels, eaten.items(), strict=True):
        for age in table:
            axes.plot(table.index, table[age], color=colours[age])
        axes.set_ylim(bottom=0)
        _finish(axes, wrapped(stock, 3))
    marks = [Line2D([], [], color=colour, label=f"age {age}") for age, colour in colours.items()]
    figure.legend(handles=marks, loc="upper center", ncols=8)
    yield picture(figure, "predation", "Predation mortality M2, per year.")


def _finish(axes: Axes, title: str) -> None:
    axes.set_title(title, loc="left")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
