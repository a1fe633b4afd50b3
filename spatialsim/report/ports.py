"""The figure of what changes in each home port."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from spatialsim.engine.building.fleets import NO_PORT
from spatialsim.extensions.output_variables import VARIABLES
from spatialsim.report import words
from spatialsim.report.figures import (
    COLOURS,
    WIDTH_INCHES,
    Picture,
    add_scenario_legend,
    legend_inches,
    picture,
    scaled,
    wrapped,
)
from spatialsim.results.results import RunResults
from spatialsim.results.summary import final_years

_SHOWN = ("revenue", "profit", "jobs")


def port_pictures(results: RunResults) -> list[Picture]:
    summary, baseline = results.summary(), results.scenarios[0]
    rows = summary[(summary["kind"] == "port") & (summary["subject"] != NO_PORT)].set_index(
        ["quantity", "scenario", "subject"]
    )
    if rows.empty:
        return []
    ports, rows = rows.index.unique("subject"), rows.sort_index()
    shown = [key for key in _SHOWN if key != "jobs" or rows.xs(key)["change"].any()]
    scenarios = range(len(results.scenarios) > 1, len(results.scenarios))
    top = legend_inches(len(scenarios)) + 0.3
    height = top + 0.6 + len(ports) * (0.14 + 0.06 * len(scenarios))
    figure = Figure((WIDTH_INCHES, height))
    panels = figure.subplots(1, len(shown), squeeze=False)[0]
    figure.subplots_adjust(0.13, 0.55 / height, 0.98, 1 - top / height, wspace=0.12)
    for axes, key in zip(panels, shown, strict=True):
        changes = rows.xs(key)[["change_p05", "change", "change_p95"]]
        scale, unit = scaled(np.abs(changes.to_numpy()).max(), words.unit_of(key, baseline.currency))
        for place, index in enumerate(scenarios):
            low, median, high = changes.xs(results.scenarios[index].name).loc[ports].to_numpy().T / scale
            across, colour = (
                np.arange(len(ports)) + 0.7 * ((place + 0.5) / len(scenarios) - 0.5),
                COLOURS[index % len(COLOURS)],
            )
            axes.hlines(across, low, high, colour, linewidth=1.3)
            axes.plot(median, across, "o", color=colour, markersize=3.5)
        axes.axvline(0, color="#888888", linewidth=0.8)
        axes.set(ylim=(len(ports) - 0.5, -0.5), xlabel=unit, yticks=[])
        axes.set_title(f"change in {VARIABLES[key].name}", y=1.0)
        axes.xaxis.set(major_locator=MaxNLocator(5), major_formatter=StrMethodFormatter("{x:,g}"))
        for row in range(0, len(ports), 2):
            axes.axhspan(row - 0.5, row + 0.5, color="#f1f4f6", zorder=0, linewidth=0)
    panels[0].set_yticks(range(len(ports)), [wrapped(port, 1.4) for port in ports])
    add_scenario_legend(figure, results, scenarios)
    against = "the baseline" if len(results.scenarios) > 1 else baseline.base_year
    return [
        picture(
            figure, "ports", f"Home ports: yearly means for {words.span(final_years(results.data))}, against {against}."
        )
    ]
