"""A sweep's figures: the shares of the variance, and each outcome against each setting."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from spatialsim.arrays import significant
from spatialsim.report.figures import COLOURS, WIDTH_INCHES, Picture, legend_inches, picture, scaled, wrapped
from spatialsim.workflows.sweep.design import SweepDesign, as_text
from spatialsim.workflows.sweep.drivers import Response
from spatialsim.workflows.sweep.report import words
from spatialsim.workflows.sweep.study import SweepPlan

_MOST_AXES = 5
_REST, _UNEXPLAINED = "#8c8c8c", "#dfe3e6"
_ROW_INCHES = 1.45


def pictures_of(plan: SweepPlan, leading: Mapping[str, Sequence[Response]]) -> Iterator[Picture]:
    """Two figures for each scenario whose outcomes vary."""
    for number, responses in enumerate(leading.values(), start=1):
        if varying := [response for response in responses if response.drivers]:
            yield _shares_picture(plan.design, varying, f"shares-{number}")
            yield _curves_picture(plan.design, varying, plan.base[0].currency, f"effects-{number}")


def _shares_picture(design: SweepDesign, responses: Sequence[Response], name: str) -> Picture:
    shares, shown, names = _shares(responses), _leading_axes(responses), words.short_names(design)
    bars = [(names[axis], _colour(shown, axis), shares[:, axis]) for axis in shown]
    if len(shown) < len(design.axes):
        bars.append(("the other settings", _REST, np.delete(shares, shown, axis=1).sum(axis=1)))
    bars.append(("unexplained", _UNEXPLAINED, np.array([response.unexplained for response in responses])))
    figure = Figure((WIDTH_INCHES, 0.5 + legend_inches(len(bars)) + 0.28 * len(responses)), layout="constrained")
    axes, left = figure.subplots(), np.zeros(len(responses))
    for _, colour, widths in bars:
        axes.barh(range(len(responses)), widths, left=left, color=colour)
        left = left + widths
    axes.set_yticks(range(len(responses)), [wrapped(words.label(response), 4) for response in responses])
    axes.set(xlim=(0, 1), ylim=(len(responses) - 0.5, -0.5))
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    patches = [Patch(color=colour) for _, colour, _ in bars]
    figure.legend(patches, [wrapped(bar[0], 2.9) for bar in bars], loc="outside upper center", ncols=3)
    return picture(figure, name, f"{responses[0].scenario}: each setting's share of the variance between the points.")


def _curves_picture(design: SweepDesign, responses: Sequence[Response], currency: str, name: str) -> Picture:
    """A row for each outcome of the stocks and the total, and a column for each setting."""
    shown, names = _leading_axes(responses), words.short_names(design)
    rows = [response for response in responses if response.kind != "fleet"] or responses
    height = 0.8 + _ROW_INCHES * len(rows)
    figure = Figure((WIDTH_INCHES, height))
    margins = {"left": 0.07, "right": 0.98, "bottom": 0.75 / height, "top": 1 - 0.3 / height}
    panels = figure.subplots(
        len(rows), len(shown), sharex="col", sharey="row", squeeze=False, gridspec_kw=margins | {"hspace": 0.4}
    )
    for response, row in zip(rows, panels, strict=True):
        scale, unit = scaled(np.abs(response.values).max(), words.unit(response, currency))
        curves = {driver.axis: driver.curve for driver in response.drivers}
        for axis, axes in zip(shown, row, strict=True):
            along, place = _positions(design, axis), design.levels(axis)[1]
            if response.measure != "value" and response.values.min() <= 0 <= response.values.max():
                axes.axhline(0, color=_REST, linewidth=0.6)
            axes.plot(along[place], response.values / scale, "o", color=COLOURS[0], markersize=3, alpha=0.55)
            style = "-" if design.axes[axis].is_numeric else "_"
            axes.plot(along, curves[axis] / scale, style, color=_colour(shown, axis), markersize=25, mew=2)
        change = "change in " * (response.measure != "value")
        row[0].set_title(wrapped(f"{words.label(response)}, {change}{unit}".strip(", "), 10), loc="left")
        row[0].yaxis.set_major_locator(MaxNLocator(4))
    for axis, axes in zip(shown, panels[-1], strict=True):
        _label_axis(axes, design, axis, WIDTH_INCHES / len(shown))
        axes.set_xlabel(wrapped(names[axis], WIDTH_INCHES / len(shown)))
    caption = "each dot is a point, and the line is the mean over the other settings."
    return picture(figure, name, f"{responses[0].scenario}: {caption}")


def _shares(responses: Sequence[Response]) -> np.ndarray:
    """[outcome, axis]"""
    return np.array([[driver.share for driver in sorted(each.drivers, key=lambda d: d.axis)] for each in responses])


def _leading_axes(responses: Sequence[Response]) -> list[int]:
    return sorted(np.argsort(-_shares(responses).max(axis=0), kind="stable")[:_MOST_AXES].tolist())


def _colour(shown: list[int], axis: int) -> str:
    return COLOURS[1 + shown.index(axis)]


def _positions(design: SweepDesign, axis: int) -> np.ndarray:
    values = design.levels(axis)[0]
    return np.array(values, float) if design.axes[axis].is_range else np.arange(len(values))


def _label_axis(axes: Axes, design: SweepDesign, index: int, inches: float) -> None:
    """Listed values are evenly spaced."""
    axis, values = design.axes[index], design.levels(index)[0]
    if not axis.is_range:
        ticks = range(0, len(values), -(-len(values) // int(2 * inches)))
        axes.set_xticks(ticks, [wrapped(as_text(values[tick]), inches / len(ticks)) for tick in ticks])
        axes.set_xlim(-0.5, len(values) - 0.5)
    elif axis.is_log:
        axes.set_xscale("log")
        axes.set_xticks(
            [significant(tick, 2) for tick in np.geomspace(axis.values[0], axis.values[1], 5 if inches > 2.5 else 3)]
        )
        axes.minorticks_off()
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    else:
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=isinstance(values[0], int)))
