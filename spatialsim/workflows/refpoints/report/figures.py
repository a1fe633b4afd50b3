"""The curves behind a stock's reference points, with the points marked on them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from spatialsim.report.figures import COLOURS, WIDTH_INCHES, Picture, picture, scaled
from spatialsim.workflows.refpoints.points import StockPoints
from spatialsim.workflows.refpoints.report.words import label, number

_LINES = ("-", "--", ":", "-.")


def pictures(stock: StockPoints, prefix: str) -> list[Picture]:
    """Those that the stock has something to show in."""
    drawings = [
        ("per-recruit", "yield and spawners per recruit", _per_recruit, stock.curve is not None),
        ("equilibrium", "where the stock settles at a constant F", _settled, stock.curves["yield_t"].max() > 0),
        ("history", "recruits, and the spawning exploitation rate", _history, _has_year_classes(stock)),
    ]
    drawn = []
    for name, caption, draw, wanted in drawings:
        if wanted:
            figure = Figure((WIDTH_INCHES, 3.4), layout="constrained")
            panels = figure.subplots(1, 2)
            draw(stock, *panels)
            for axes in panels:
                axes.set_ylim(bottom=0)
                axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
                if axes.get_legend_handles_labels()[0]:
                    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8.5, handlelength=1.5)
            drawn.append(picture(figure, f"{prefix}-{name}", f"{stock.name}: {caption}."))
    return drawn


def _has_year_classes(stock: StockPoints) -> bool:
    return not stock.history.empty and bool(stock.history["used"].any())


def _against_f(stock: StockPoints, axes: Axes, column: str, title: str, unit: str, marks: list[str]) -> float:
    """Returns what the values were divided by."""
    values = stock.curves[column].where(np.isfinite(stock.curves[column]))
    scale, unit = scaled(values.max(), unit)
    axes.plot(stock.curves["f"], values / scale, color=COLOURS[0])
    for index, (name, f) in enumerate(stock.points["value"].reindex(marks).dropna().items()):
        colour, style = COLOURS[1 + index % 6], ":" if name == "f_current" else "--"
        axes.axvline(f, color=colour, linestyle=style, linewidth=1.2, label=f"{label(name)} {number(f)}")
    axes.set(title=title, xlabel="F, per year", ylabel=unit)
    axes.set_xlim(left=0)
    return scale


def _per_recruit(stock: StockPoints, left: Axes, right: Axes) -> None:
    percents = [name for name in stock.points.index if name.endswith("_percent")]
    _against_f(stock, left, "yield_per_recruit_kg", "Yield per recruit", "kg", ["f_01", "f_max", "f_current"])
    _against_f(stock, right, "ssb_per_recruit_kg", "SSB per recruit", "kg", [*percents, "f_low", "f_med", "f_high"])


def _settled(stock: StockPoints, left: Axes, right: Axes) -> None:
    curves = stock.curves
    scale = _against_f(stock, left, "yield_t", "Yield", "t", ["f_msy", "f_crash", "f_current"])
    if "bootstrap_low_t" in curves:
        low, high = curves["bootstrap_low_t"] / scale, curves["bootstrap_high_t"] / scale
        left.fill_between(curves["f"], low, high, color="#dbe4ea", linewidth=0, label="95%, bootstrap")
        left.set_ylim(top=1.05 * min(high.max(), 3 * curves["yield_t"].max() / scale))
        for column, name in {"delta_low_t": "95%, delta", "delta_high_t": None}.items():
            if curves[column].notna().any():
                left.plot(curves["f"], curves[column] / scale, color=COLOURS[0], linewidth=0.6, label=name)
    scale = _against_f(stock, right, "ssb_t", "SSB", "t", ["f_pa", "f_lim"])
    for index, (name, ssb_t) in enumerate(stock.points["value"][["b_msy", "b_pa", "b_lim"]].dropna().items()):
        right.axhline(ssb_t / scale, color=COLOURS[3 + index], linewidth=1, label=f"{label(name)} {number(ssb_t)} t")


def _history(stock: StockPoints, left: Axes, right: Axes) -> None:
    used = stock.history[stock.history["used"]]
    across, ssb_unit = scaled(used["ssb_t"].max(), "t")
    up, unit = scaled(used["recruits_thousands"].max(), "thousands")
    left.plot(used["ssb_t"] / across, used["recruits_thousands"] / up, "o", color=COLOURS[0], markersize=3.5)
    ssb_t = np.linspace(0, 1.05 * used["ssb_t"].max(), 200)
    for index, curve in enumerate(stock.fitted):
        recruits, name = curve.recruits_thousands(ssb_t), curve.model + " (used)" * (curve is stock.curve)
        left.plot(ssb_t / across, recruits / up, _LINES[index % 4], color=COLOURS[1 + index % 6], label=name)
    unit = {"thousand thousands": "millions", "million thousands": "billions"}.get(unit, unit)
    left.set(title="Recruits", xlabel=f"SSB, {ssb_unit}", ylabel=unit, xlim=(0, ssb_t[-1] / across))
    right.plot(stock.history["year"], stock.history["ser"], color=COLOURS[0], marker="o", markersize=2.5)
    if not np.isnan(at_msy := stock.points.loc["f_msy", "ser"]):
        right.axhline(at_msy, color=COLOURS[1], linestyle="--", linewidth=1.2, label="at Fmsy")
    right.set(title="Spawning exploitation rate", ylabel="share of reproduction forgone")
    right.xaxis.set_major_locator(MaxNLocator(5, integer=True))
