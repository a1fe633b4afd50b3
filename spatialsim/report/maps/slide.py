"""One map as a whole slide, with its title and legend."""

import textwrap
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from spatialsim.arrays import FloatArray
from spatialsim.report import words
from spatialsim.report.maps.cell_maps import SEABED_QUANTITIES, CellMap, counted_fleets
from spatialsim.report.maps.chart import chart_of
from spatialsim.report.maps.colour_scale import NO_VALUE, add_colour_bar
from spatialsim.report.maps.single_map import draw_map, scale_on
from spatialsim.results.results import RunResults

_INCHES, _DPI, _POINTS = (12.8, 7.2), 150, 14  # 1920 by 1080 pixels
_MAP = (0.025, 0.035, 0.65, 0.81)  # left, bottom, width and height, as shares of the slide
_KEY_LEFT = 0.7


def titles_of(results: RunResults, shown: CellMap) -> tuple[str, str]:
    """The scenario, and what the map shows of it."""
    label, baseline = (words.label_of(results.scenarios[index], results) for index in (shown.scenario, 0))
    against = f"against “{baseline}”" if shown.scenario else f"against {results.scenarios[0].base_year}"
    return label, f"{shown.name}, {words.span(shown.years)}" + f", {against}" * shown.is_change


def subjects_of(results: RunResults, shown: CellMap) -> list[str]:
    """The fleets and the species that the map adds up, in words."""
    titles = words.fleet_titles(results)
    fleets, species = words.listed([titles[name] for name in shown.fleets]), words.listed(list(shown.species))
    if len(shown.fleets) > 1 and set(shown.fleets) in (set(titles), set(counted_fleets(results))):
        fleets = "all, without background fleets" if len(shown.fleets) < len(titles) else "all"
    species = "all" if 1 < len(shown.species) == results.data.sizes["species"] else species
    subjects = {"Fleets": fleets, "Species": species, "Gears": words.listed(list(shown.gears))}
    return [f"{kind}: {names}" for kind, names in subjects.items() if names]


def slide(results: RunResults, shown: CellMap, frame: FloatArray, zone: str | None) -> Figure:
    """`zone` is outlined even if the scenario does not close it."""
    figure = Figure(_INCHES, dpi=_DPI)
    chart = chart_of(results, frame=frame, aspect=_MAP[3] * _INCHES[1] / (_MAP[2] * _INCHES[0]), detail=0.3)
    if zone and zone not in chart.at_issue[shown.scenario] + chart.in_use[shown.scenario]:
        chart = replace(chart, in_use=[[*names, zone] for names in chart.in_use])
    axes, scale = figure.add_axes(_MAP), scale_on(results, chart, [shown])
    atlas = draw_map(axes, results, chart, shown, scale, ports=10, size=_POINTS - 1)
    axes.collections[0].set(edgecolor="face", linewidth=0.2)  # or a viewer of SVG or PDF shows seams between the cells
    title, subtitle = titles_of(results, shown)
    _add_heading(figure, title, 0.93, 24, "bold")
    _add_heading(figure, subtitle, 0.875, 16, "normal")

    figure.text(_KEY_LEFT, 0.815, shown.unit, size=_POINTS, weight="bold")
    add_colour_bar(figure, (_KEY_LEFT, 0.755, 0.275, 0.035), scale, _POINTS)
    lines, labels = atlas.zone_legend({shown.scenario}, 2.3)
    if np.isnan(shown.values).any():
        meaning = "deeper than 200 m" if shown.quantity in SEABED_QUANTITIES else "almost no catch"
        lines, labels = [*lines, Patch(color=NO_VALUE)], [*labels, meaning]
    legend = figure.legend(lines, labels, loc="upper left", bbox_to_anchor=(_KEY_LEFT - 0.013, 0.7), fontsize=_POINTS)
    subjects = "\n".join(textwrap.fill(text, 32, max_lines=4, placeholder="…") for text in subjects_of(results, shown))
    axes.annotate(subjects, (_KEY_LEFT, -0.2), xycoords=("figure fraction", legend), size=_POINTS, va="top")
    baseline = results.scenarios[0]
    notes = [
        "The open water sets the scale." * bool(shown.closed.any()),
        "An arrow marks values beyond the scale." * any(scale.clipped),
        f"Yearly means of {words.count(baseline.replicates, 'replicate')}.",
        "Coastline: Natural Earth." * bool(baseline.grid.coastline and not baseline.grid.land),
    ]
    figure.text(_KEY_LEFT, _MAP[1], "\n".join(filter(None, notes)), size=11, color="#555555", va="bottom")
    return figure


def _add_heading(figure: Figure, text: str, bottom: float, size: float, weight: str) -> None:
    """On one line, in smaller letters if it is long."""
    line = figure.text(_MAP[0], bottom, textwrap.shorten(text, 160, placeholder="…"), size=size, weight=weight)
    line.set_fontsize(size / max(1, line.get_window_extent().width / (0.95 * figure.bbox.width)))
