"""Time series: medians with 5-95% bands."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from spatialsim.arrays import FloatArray, IntArray, quantiles
from spatialsim.extensions.output_variables import VARIABLES
from spatialsim.report import words
from spatialsim.report.figures import Picture, scaled
from spatialsim.report.focus import MOST_STOCKS, has_money, leading_stocks
from spatialsim.report.sheets import RoundTicks, Sheet, line_style, marker_of, scenario_keys
from spatialsim.results.results import RunResults
from spatialsim.results.seabed import EQUIVALENT, STATE, closure_sides
from spatialsim.results.summary import ALL_FLEETS, against_baseline, cumulative_gain
from spatialsim.results.tables import by_stock, named_fleets, risk
from spatialsim.scenario.seabed import WHOLE_SEABED, inside_and_outside

_ROUNDING = 1e-9  # of a quantity's size: a smaller difference is none


class Panel(NamedTuple):
    title: str
    unit: str
    values: xr.DataArray  # by scenario, replicate and year


def series_pictures(results: RunResults) -> list[Picture]:
    data, currency = results.data, results.scenarios[0].currency
    is_crowded, figures = data.sizes["stock"] > MOST_STOCKS, by_stock(data).sel(stock=leading_stocks(results))
    of_stocks = ["ssb_t"] if is_crowded else ["ssb_t", "fbar", "landings_t", "discards_t"]
    stocks = [
        _panel(figures[key].sel(stock=stock), stock, currency)
        for stock in figures["stock"].to_numpy()
        for key in of_stocks
    ]
    named = data[["vessels", "effort_days", "revenue", "profit"]].assign(landings_t=data["landings_t"].sum("stock"))
    named = named.sel(fleet=named_fleets(data))
    # Vessels and days are drawn only where something changes them.
    varied = [key for key in ("vessels", "effort_days") if _varies(named[key].fillna(0))]
    outcomes = ["revenue", "profit"] if has_money(results) else ["landings_t"]
    titles = words.fleet_titles(results)
    fleets = [
        _panel(named[key].sel(fleet=fleet), titles[fleet], currency)
        for key in (*varied, *outcomes)
        for fleet in named["fleet"].to_numpy()
    ]
    pictures = []
    for name, panels in (("stocks", stocks), ("fleets", fleets)):
        which = f"{MOST_STOCKS} stocks that change most" if is_crowded and name == "stocks" else name
        if len(results.scenarios) > 1:
            caption = f"The {which}: each alternative's difference from the baseline, paired by replicate."
            pictures += _pictures(results, list(map(_change, panels)), 1, f"{name}-change", caption)
        pictures += _pictures(results, panels, 0, name, f"The {which}, in each scenario.")
    return pictures


def payback_pictures(results: RunResults) -> list[Picture]:
    if len(results.scenarios) == 1 or not has_money(results):
        return []
    data, currency, titles = results.data, results.scenarios[0].currency, words.fleet_titles(results)
    gain = cumulative_gain(data, data["discount_factor"]).reindex(scenario=data["scenario"])
    gain, named = gain.transpose("scenario", "replicate", ...), named_fleets(data)
    panels = [Panel(ALL_FLEETS, currency, gain.sum("fleet"))]
    if 1 < named.size < data.sizes["fleet"]:
        panels.append(Panel("without background fleets", currency, gain.sel(fleet=named).sum("fleet")))
    if data.sizes["fleet"] > 1:
        panels += [Panel(titles[fleet], currency, gain.sel(fleet=fleet)) for fleet in data["fleet"].to_numpy()]
    caption = "Payback: cumulative discounted profit minus restructuring costs, against the baseline."
    return _pictures(results, panels, 1, "payback", caption)


def risk_pictures(results: RunResults) -> list[Picture]:
    chance = 100 * risk(results.data)["chance_below_b_lim"].fillna(0)
    chance = chance.expand_dims("replicate").transpose("scenario", "replicate", ...)
    worst = chance.max(["scenario", "replicate", "year"]).to_series()
    shown = worst.index[(worst > 0) & (worst.rank(method="first", ascending=False) <= MOST_STOCKS)]
    panels = [Panel(stock, "%", chance.sel(stock=stock)) for stock in shown]
    caption = "The chance that spawning biomass is below Blim."
    return _pictures(results, panels, 0, "risk", caption)


def seabed_pictures(results: RunResults) -> list[Picture]:
    """The state of the whole area, and in a comparison the change on each side of the new closures, and the net."""
    data = results.data
    if STATE not in data:
        return []
    state = Panel("whole area", VARIABLES[STATE].name, data[STATE].sel(zone=WHOLE_SEABED))
    if len(results.scenarios) == 1:
        return _pictures(results, [state], 0, "seabed", "The state of the seabed.")
    change, panels = against_baseline(data[EQUIVALENT]), []
    for place, title in enumerate(("inside the new closures", "outside them") if closure_sides(data) else ()):
        zones = [inside_and_outside(scenario.name)[place] for scenario in results.scenarios]
        own = xr.DataArray(zones, dims="scenario")
        panels.append(Panel(title, "km²", change.reindex(zone=zones).sel(zone=own)))
    panels.append(Panel("whole area", "km²", change.sel(zone=WHOLE_SEABED)))
    caption = "The change in the seabed, as the equivalent area of unfished seabed."
    return _pictures(results, panels, 1, "seabed-change", caption)


def _varies(values: xr.DataArray) -> bool:
    first = values.isel(scenario=0, replicate=0, year=0)
    return bool((abs(values - first) > 1e-6 * first).any())


def _panel(values: xr.DataArray, subject: str, currency: str) -> Panel:
    key, values = str(values.name), values.transpose("scenario", "replicate", "year")
    if key == "fbar":
        return Panel(f"{subject}: {VARIABLES[key].name}", "per year", values)
    return Panel(f"{subject}: {VARIABLES[key].name}", words.unit_of(key, currency), values.fillna(0))


def _change(panel: Panel) -> Panel:
    change = against_baseline(panel.values)
    is_rounding = np.abs(change.to_numpy()) < _ROUNDING * np.abs(np.nan_to_num(panel.values)).max()
    return panel._replace(values=change.copy(data=np.where(is_rounding, 0, change)))


def _pictures(results: RunResults, panels: list[Panel], first: int, name: str, caption: str) -> list[Picture]:
    """One picture without the panels that are flat at zero, or none.

    `first` is the first scenario to draw: 1 for differences, whose baseline is the zero line.
    """
    scenarios = range(first, len(results.scenarios))
    shown = [(panel, bands) for panel in panels if np.nan_to_num(bands := bands_of(panel.values, scenarios)).any()]
    if not shown:
        return []
    sheet = Sheet(len(shown))
    for axes, (panel, bands) in zip(sheet.panels, shown, strict=True):
        draw_panel(sheet, axes, panel, dict(zip(scenarios, bands, strict=True)))
    sheet.add_legend(scenario_keys(results, scenarios))
    if len(shown) < len(panels):
        caption += " Panels that are flat at zero are left out."
    return [sheet.picture(name, caption)]


def bands_of(values: xr.DataArray, scenarios: Sequence[int]) -> FloatArray:
    """From [scenario, replicate, year] to [scenario, (5%, median, 95%), year]."""
    return quantiles(values.to_numpy()[list(scenarios)], [0.05, 0.5, 0.95], axis=1).swapaxes(0, 1)


def draw_bands(axes: Axes, years: IntArray, bands: Mapping[int, FloatArray]) -> list[Line2D]:
    """Draw each scenario's band and median in its own colour and dashes, and return the medians' lines."""
    lines = []
    for index, (low, median, high) in bands.items():
        style, marker = line_style(index), marker_of(index) if len(years) == 1 else ""
        axes.fill_between(years, low, high, color=style["color"], alpha=0.13, linewidth=0)
        lines += axes.plot(years, median, linewidth=1.8, marker=marker, **style)
    axes.xaxis.set_major_locator(RoundTicks(whole=True))
    return lines


def draw_panel(sheet: Sheet, axes: Axes, panel: Panel, bands: Mapping[int, FloatArray]) -> None:
    """`bands` are those of the panel's values, by scenario."""
    scale, unit = scaled(np.abs(np.nan_to_num(list(bands.values()))).max(), panel.unit)
    draw_bands(axes, panel.values["year"].to_numpy(), {index: band / scale for index, band in bands.items()})
    axes.axhline(0, color="#888888", linewidth=0.8)
    sheet.name(axes, panel.title, unit)
