"""What changes: each replicate is compared with the same replicate of the baseline (common random numbers)."""

from collections.abc import Container, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from spatialsim.arrays import FloatArray, IntArray, quantiles, ratio
from spatialsim.extensions.cost_items import COST_ITEMS
from spatialsim.extensions.indicators import INDICATORS
from spatialsim.extensions.output_variables import VARIABLES
from spatialsim.results.held_f import HELD_F, HELD_VARIABLES, as_held, held_in
from spatialsim.results.indicators import with_indicators
from spatialsim.results.seabed import OF_SEABED, STATE, closure_sides
from spatialsim.results.tables import by_port, by_stock
from spatialsim.results.variables import of_category

ALL_FLEETS = "all fleets"
KEYS = ["scenario", "kind", "subject", "quantity"]
#: With HELD_F, the views of a change. Each begins the names of its columns.
LONG_RUN, FIRST_YEAR = "", "first_year_"
_FINAL_YEARS = 5
_LARGEST_RATIO = 20
_ROUNDING = 1e-9  # a relative difference below this is no difference

_NO_STOCK = dict.fromkeys(("ssb_t", "landings_t", "discards_t"), 0)  # in a scenario that lacks it; it has no F
_OUTCOMES = (
    *("fixed_costs", "gross_value_added", "profit", "jobs", "fuel_litres", "co2_t", "swept_km2"),
    *("restructuring_costs", "net_present_value"),
)


def final_years(data: xr.Dataset) -> list[int]:
    """The years whose mean stands for the outcome: the last five, or the later half of a short run."""
    years = data["year"].to_numpy().tolist()
    return years[-max(1, min(_FINAL_YEARS, len(years) // 2)) :]


class Pairs(NamedTuple):
    """One quantity of each subject of one kind."""

    kind: str
    quantity: str
    figures: xr.Dataset  # all the quantities of these subjects
    #: By view, the baseline's value and the outcome, as [2, scenario, subject, replicate].
    views: dict[str, FloatArray]


def summarise(data: xr.Dataset, wanted: Container[tuple[str, str]] | None = None) -> pd.DataFrame:
    """A row for each scenario, subject and quantity. A lone scenario is compared with its own base year."""
    names, parts = compared(data), []
    for kind, quantity, figures, views in pairs_of(data, wanted):
        subjects, statistics = figures["subject"].to_numpy(), _paired(*np.stack(list(views.values()), axis=1))
        columns = {"scenario": np.repeat(names, len(subjects)), "subject": np.tile(subjects, len(names))}
        for index, view in enumerate(views):
            columns |= {view + name: values[index].ravel() for name, values in statistics.items()}
        if quantity == "net_present_value":
            columns["payback_year"] = _payback_year(cumulative_gain(figures, data["discount_factor"])).ravel()
        parts.append(pd.DataFrame({"kind": kind, "quantity": quantity, **columns}))
    summary = pd.concat(parts)
    summary = summary[summary["change"].notna() | summary["quantity"].isin(VARIABLES)]  # a user's may not apply
    # A fleet that only a third scenario has is no subject of this one's.
    has = data["background"].notnull()
    absent = (~has & ~has.isel(scenario=0, drop=True)).transpose("scenario", "fleet").to_series()
    pairs = pd.MultiIndex.from_frame(summary[["scenario", "subject"]])
    summary = summary[~((summary["kind"] == "fleet") & pairs.isin(absent.index[absent]))]
    pairs, sides = zip(summary["scenario"], summary["subject"], strict=True), closure_sides(data)
    # The seabed needs a value in both scenarios, and the sides of a new closure are subjects of its own scenario only.
    is_own = np.array([sides.get(subject, name) == name for name, subject in pairs])
    summary = summary[(summary["kind"] != "seabed") | (is_own & summary["change"].notna())]
    order = [summary.groupby(KEYS[:depth], sort=False).ngroup() for depth in (3, 2, 1)]
    summary = summary.iloc[np.lexsort(order)].reset_index(drop=True)
    further = [name for name in summary if name.startswith((FIRST_YEAR, HELD_F))]
    if further:
        years = dict(zip(names, np.append(data["year"].to_numpy(), np.nan)[_first_years(data)], strict=True))
        summary["first_year"], further = summary["scenario"].map(years), ["first_year", *further]
    return summary.reindex(columns=[*KEYS, *statistics, "payback_year", *further])


def in_view(summary: pd.DataFrame, view: str) -> pd.DataFrame:
    """The rows that have a change in this view, with its columns under the names that the long run's have."""
    columns = {name: name.removeprefix(view) for name in summary if name.startswith(view) and name not in KEYS}
    rows = summary[[*KEYS, *columns]].rename(columns=columns)
    return rows.dropna(subset="change") if columns else rows[:0]


def compared(data: xr.Dataset) -> list[str]:
    """The alternatives, or the only scenario."""
    names: list[str] = data["scenario"].to_numpy().tolist()
    return names[1:] or names


def pairs_of(data: xr.Dataset, wanted: Container[tuple[str, str]] | None = None) -> Iterator[Pairs]:
    """What the summary compares; or only the kinds and quantities that are `wanted`."""
    # Results of an earlier release lack the later indicators.
    computed = with_indicators(data, ())
    data = data.assign({name: computed[name].assign_attrs(category="indicator") for name in INDICATORS})
    is_comparison, final, first = data.sizes["scenario"] > 1, len(final_years(data)), _first_years(data)
    is_held = np.isin(compared(data), held_in(data))[:, None, None]
    held = {kind: own for kind, own in _subjects(as_held(data)) if kind != "port"} if is_held.any() else {}

    def against_first(values: FloatArray) -> FloatArray:
        return _means_of_shared_years(values[:1, ..., -final:], values[1:, ..., -final:])

    for kind, figures in _subjects(data):
        for quantity in map(str, figures.data_vars):
            is_yearly = "year" in figures.variables[quantity].dims and quantity != "restructuring_costs"
            if (wanted is not None and (kind, quantity) not in wanted) or not (is_yearly or is_comparison):
                continue
            values = _by_subject(figures, quantity)
            if not is_comparison:
                views = {LONG_RUN: _means_of_shared_years(values[..., :1], values[..., -final:])}
            elif not is_yearly:
                views = {LONG_RUN: against_first(values.reshape(*values.shape[:3], -1).sum(axis=-1, keepdims=True))}
            else:
                at_first = [values[[0, index], ..., year] for index, year in enumerate(first, 1)]
                views = {LONG_RUN: against_first(values), FIRST_YEAR: np.stack(at_first, axis=1)}
            if kind in held and quantity in HELD_VARIABLES:
                views[HELD_F] = np.where(is_held, against_first(_by_subject(held[kind], quantity)), np.nan)
            yield Pairs(kind, quantity, figures, views)


def changes_of(baseline: FloatArray, outcome: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The change, and the same in percent. The last axis is the replicates."""
    change = _change(outcome, baseline)
    # A percentage means nothing where there may be a loss, or next to nothing to start from.
    meaningful = ((baseline > 1e-12) & (outcome >= 0) & (outcome < _LARGEST_RATIO * baseline)).all(
        axis=-1, keepdims=True, where=~np.isnan(change)
    )
    return change, np.divide(100 * change, baseline, out=np.full_like(change, np.nan), where=meaningful)


def cumulative_gain(figures: xr.Dataset, discount_factor: xr.DataArray) -> xr.DataArray:
    """Discounted profit less restructuring costs, summed up to each year, against the baseline."""
    net = (figures["profit"] - figures["restructuring_costs"]).fillna(0) * discount_factor.isel(scenario=0, drop=True)
    return against_baseline(net).isel(scenario=slice(1, None)).cumsum("year")


def against_baseline(values: xr.DataArray) -> xr.DataArray:
    """Each scenario less the first, replicate by replicate."""
    return xr.apply_ufunc(_change, values, values.isel(scenario=0, drop=True))


def _change(outcome: FloatArray, baseline: FloatArray) -> FloatArray:
    return np.where(np.abs(outcome - baseline) <= _ROUNDING * np.abs(baseline), 0, outcome - baseline)


def _first_years(data: xr.Dataset) -> IntArray:
    """For each alternative, the place of the first year in which it differs from the baseline; -1 if it never does.

    Where its new closures start in different years, that year is the last of them.
    """
    differs = np.zeros((data.sizes["scenario"] - 1, data.sizes["year"]), bool)
    for key in ("ssb_t", "landings_t", "discards_t", "vessels", "effort_days", "profit", "restructuring_costs"):
        values = np.nan_to_num(data[key].transpose("scenario", "year", ...).to_numpy())
        differs |= _change(values[1:], values[:1]).any(axis=tuple(range(2, values.ndim)))
    first = differs.argmax(axis=1)
    if "closure_part" in data.dims:
        is_own = data["part_scenario"].to_numpy() == data["scenario"].to_numpy()[1:, None]
        starts = np.searchsorted(data["year"].to_numpy(), data["part_year"].to_numpy())
        first = np.maximum(first, (is_own * starts).max(axis=1))
    return np.where(differs.any(axis=1), first, -1)


def _by_subject(figures: xr.Dataset, quantity: str) -> FloatArray:
    return figures.variables[quantity].transpose("scenario", "subject", "replicate", ...).to_numpy()


def _subjects(data: xr.Dataset) -> Iterator[tuple[str, xr.Dataset]]:
    built_in = [name for name, item in COST_ITEMS.items() if item.shown_in == "summary" and name in data]
    accounts = ["vessels", "effort_days", "revenue", *built_in, *of_category(data, "cost item", "fleet"), *_OUTCOMES]
    fleets = xr.Dataset({"landings_t": data["landings_t"].sum("stock"), **data[accounts].fillna(0)})
    subjects = {
        "stock": by_stock(data)[["ssb_t", "fbar", "landings_t", "discards_t"]].fillna(_NO_STOCK),
        "fleet": fleets,
        "port": by_port(data)[accounts].fillna(0),
    }
    for kind, figures in subjects.items():
        yield kind, figures.assign(data[of_category(data, "indicator", kind)]).rename({kind: "subject"})
    total = fleets.drop_vars(["vessels", "effort_days"]).assign(goal_value=data["goal_value"]).sum("fleet")
    yield "total", total.assign(data[of_category(data, "indicator")]).expand_dims(subject=[ALL_FLEETS])
    if STATE in data:
        yield "seabed", data[OF_SEABED].rename(zone="subject")


def _means_of_shared_years(baseline: FloatArray, outcome: FloatArray) -> FloatArray:
    """The two means over the last axis, in the years in which both have a value; if there is none, each in its own.

    A ratio has no value in a year without vessels or days.
    """
    values = np.array(np.broadcast_arrays(baseline, outcome))
    known = ~np.isnan(values)
    shared = known.all(axis=0)
    counted = np.where(shared.any(axis=-1, keepdims=True), shared, known)
    return ratio(values.sum(axis=-1, where=counted), counted.sum(axis=-1), np.nan)


def _paired(baseline: FloatArray, outcome: FloatArray) -> dict[str, FloatArray]:
    """Statistics over the last axis: the replicates that have a value."""
    change, percent = changes_of(baseline, outcome)
    known = ~np.isnan(change)
    counted = known | ~known.any(axis=-1, keepdims=True)
    medians = quantiles(np.where(counted, [baseline, outcome], np.nan), [0.5])[0]
    columns = dict(zip(("baseline", "value"), medians, strict=True))
    for name, values in (("change", change), ("percent", percent)):
        columns |= zip((name, f"{name}_p05", f"{name}_p95"), quantiles(values, [0.5, 0.05, 0.95]), strict=True)
    rises, falls, count = (each.sum(axis=-1) for each in (change > 0, change < 0, known))
    return columns | {"chance_of_rise": ratio(rises, count, np.nan), "chance_of_fall": ratio(falls, count, np.nan)}


def _payback_year(gain: xr.DataArray) -> FloatArray:
    """The year from which the median gain, having been a loss, stays at or above zero; else NaN."""
    behind = gain.median("replicate").transpose("scenario", "subject", "year") < 0
    last_behind = gain["year"].where(behind).max("year").transpose("scenario", "subject")
    return (last_behind + 1).where(last_behind < gain["year"][-1]).to_numpy()
