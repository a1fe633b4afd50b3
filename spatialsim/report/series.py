"""Time series: medians with 5-95% bands."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from spatialsim.report import words
from spatialsim.report.figures import COLOURS, WIDTH_INCHES, Picture, picture, wrapped
from spatialsim.results.results import Results
from spatialsim.results.tables import by_stock

_COLUMNS = 4
_PANEL_INCHES = 2.15


class Panel(NamedTuple):
    title: str
    unit: str
    values: xr.DataArray  # by scenario, replicate and year


def series_pictures(results: Results) -> list[Picture]:
    data, currency = results.data, results.scenarios[0].currency
    stocks = _panels(by_stock(data), "stock", ["ssb_t", "fbar", "landings_t", "discards_t"], currency)
    named = data.sel(fleet=data["background"].max("scenario") == 0)
    fleets = _panels(named, "fleet", ["revenue", "profit"], currency)
    pictures = []
    for name, panels in (("stocks", stocks), ("fleets", fleets[::2] + fleets[1::2])):
        if panels and len(results.scenarios) > 1:
            caption = f"The {name}: each alternative less the baseline, replicate by replicate."
            pictures.append(
                picture(_draw(results, [_difference(panel) for panel in panels], 1), f"{name}-change", caption)
            )
        if panels:
            pictures.append(picture(_draw(results, panels, 0), name, f"The {name} in each scenario."))
    return pictures


def _panels(data: xr.Dataset, axis: str, quantities: list[str], currency: str) -> list[Panel]:
    panels = []
    for subject in data[axis].to_numpy():
        for key in quantities:
            name, unit = words.QUANTITIES[key]
            values = data[key].sel({axis: subject}).fillna(0).transpose("scenario", "replicate", "year")
            panels.append(Panel(f"{subject}: {name}", unit.replace("money", currency) or "per year", values))
    return panels


def _difference(panel: Panel) -> Panel:
    baseline = panel.values.isel(scenario=0, drop=True)
    change = panel.values - baseline
    return panel._replace(values=change.where(abs(change) > 1e-9 * abs(baseline), 0))


def _draw(results: Results, panels: list[Panel], first: int) -> Figure:
    """`first` is the first scenario to draw: 1 for differences, whose baseline is the zero line."""
    columns = min(_COLUMNS, len(panels))
    rows, scenarios = -(-len(panels) // columns), range(first, len(results.scenarios))
    legend = 0.25 + 0.22 * -(-len(scenarios) // _COLUMNS)
    height = rows * _PANEL_INCHES + legend
    figure = Figure((WIDTH_INCHES, height))
    margins = {"left": 0.065, "right": 0.99, "bottom": 0.3 / height, "top": 1 - (legend + 0.3) / height}
    grid = figure.add_gridspec(rows, columns, wspace=0.09 * columns, hspace=0.42, **margins)
    for index, panel in enumerate(panels):
        _draw_panel(figure.add_subplot(grid[index]), panel, scenarios, WIDTH_INCHES / columns)
    figure.legend(
        [Line2D([], [], color=COLOURS[index % len(COLOURS)], linewidth=2.5) for index in scenarios],
        [wrapped(words.label_of(results.scenarios[index], results), 3) for index in scenarios],
        loc="upper center",
        ncols=_COLUMNS,
    )
    return figure


def _draw_panel(axes: Axes, panel: Panel, scenarios: range, inches: float) -> None:
    years = panel.values["year"].to_numpy()
    bands = np.quantile(panel.values.to_numpy()[scenarios], [0.05, 0.5, 0.95], axis=1)
    largest = np.abs(bands).max()
    scale, prefix = (1e6, "million ") if largest >= 2e6 else (1e3, "thousand ") if largest >= 2e3 else (1, "")
    for index, (low, median, high) in zip(scenarios, bands.swapaxes(0, 1) / scale, strict=True):
        colour = COLOURS[index % len(COLOURS)]
        axes.fill_between(years, low, high, color=colour, alpha=0.13, linewidth=0)
        axes.plot(years, median, color=colour, linewidth=1.5, marker="o" if len(years) == 1 else "")
    axes.axhline(0, color="#888888", linewidth=0.8)
    axes.set_title(wrapped(panel.title, inches), y=1.0)
    axes.set_ylabel(prefix + panel.unit, labelpad=2)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
