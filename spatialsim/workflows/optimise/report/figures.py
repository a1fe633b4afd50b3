"""What was decided, how near it comes to the constraints, and the progress of the search."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from spatialsim.report.figures import COLOURS, WIDTH_INCHES, Picture, picture, scaled, wrapped
from spatialsim.workflows.optimise.outcome import Optimum
from spatialsim.workflows.optimise.report import terms, words
from spatialsim.workflows.optimise.scores import years_counted

_MOST_COLUMNS, _MOST_PANELS, _PANEL_INCHES = 4, 24, 2.5
_SHADE = "#e9eef2"


def decisions_picture(optimum: Optimum) -> Picture:
    decisions = list(optimum.found.tables["decisions"].groupby(["kind", "decision"], sort=False))[:_MOST_PANELS]
    figure, panels = _sheet(len(decisions))
    for (_, rows), axes in zip(decisions, panels, strict=True):
        first = next(rows.itertuples())
        title, unit = words.decision_title(first)
        scale, unit = scaled(first.highest, unit)
        edges = np.append(rows["from_year"], rows["until_year"].iloc[-1] + 1) - 0.5
        axes.axhspan(first.lowest / scale, first.highest / scale, color=_SHADE, label="allowed")
        axes.stairs(rows["baseline"] / scale, edges, baseline=None, color=COLOURS[0], linewidth=1.5, label="baseline")
        axes.stairs(rows["value"] / scale, edges, baseline=None, color=COLOURS[1], linewidth=2.5, label="chosen")
        _finish(axes, title, unit, len(panels), range(first.from_year, rows["until_year"].iloc[-1] + 1))
    return _with_legend(figure, "decisions", "What was decided, year by year.")


def constraints_picture(optimum: Optimum) -> Picture:
    scenario, limits = optimum.scenario, list(optimum.settings.constraints.items())[:_MOST_PANELS]
    figure, panels = _sheet(len(limits))
    for (name, limit), axes in zip(limits, panels, strict=True):
        years, held = (
            years_counted(scenario, limit),
            [policy.fresh.constraints[name].held for policy in optimum.policies],
        )
        scale, unit = scaled(max(np.abs(held).max(), abs(limit.level)), terms.unit_of(scenario, limit))
        axes.axhline(limit.level / scale, color=COLOURS[0], linestyle=":", label="limit")
        for index, (policy, own) in enumerate(zip(optimum.policies, held, strict=True)):
            axes.plot(
                years, own / scale, color=COLOURS[index % len(COLOURS)], marker="o", markersize=4, label=policy.name
            )
        _finish(axes, name, unit, len(panels), years)
    held_how = " with its stated chance, in the fresh replicates" * (scenario.replicates > 1)
    return _with_legend(figure, "constraints", f"The level of each constraint that is held{held_how}.")


def search_picture(optimum: Optimum) -> Picture:
    (goal,), tried = optimum.settings.objectives.values(), optimum.found.tables["search"]
    figure, (axes,) = _sheet(1)
    scale, unit = scaled(tried["goal"].abs().max(), terms.unit_of(optimum.scenario, goal))
    allowed, barred = tried[tried["violation"] == 0], tried[tried["violation"] > 0]
    for rows, colour, label in ((barred, "#b8c0c7", "breaks a constraint"), (allowed, COLOURS[2], "allowed")):
        if len(rows):
            axes.plot(
                rows["evaluation"],
                rows["goal"] / scale,
                ".",
                color=colour,
                markersize=4 if len(tried) > 100 else 10,
                label=label,
            )
    if len(allowed):
        best = goal.sign * (goal.sign * allowed["goal"]).cummax() / scale
        reach = [*allowed["evaluation"], optimum.evaluations]
        axes.step(reach, [*best, best.iloc[-1]], where="post", color=COLOURS[1], label="best so far")
    axes.set(xlabel="policies run", ylabel=unit)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return _with_legend(figure, "search", f"The course of the search: {terms.goal_terms(optimum.scenario, goal)}.")


def _sheet(count: int) -> tuple[Figure, list[Axes]]:
    rows = -(-count // _MOST_COLUMNS)
    figure = Figure((WIDTH_INCHES, 0.4 + _PANEL_INCHES * rows), layout="constrained")
    grid = figure.add_gridspec(rows, -(-count // rows))
    return figure, [figure.add_subplot(grid[index]) for index in range(count)]


def _finish(axes: Axes, title: str, unit: str, panels: int, years: range) -> None:
    low, high = axes.get_ylim()
    axes.set(title=wrapped(title, WIDTH_INCHES / min(panels, _MOST_COLUMNS)), ylabel=unit)
    axes.set(xlim=(years[0] - 0.5, years[-1] + 0.5), ylim=(min(low, 0), high + 0.05 * abs(high)))
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))


def _with_legend(figure: Figure, name: str, caption: str) -> Picture:
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=6)
    return picture(figure, name, caption)
