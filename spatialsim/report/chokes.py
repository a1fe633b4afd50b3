"""The report's tables of how far quotas bind: choke stocks, unused quota, and what avoidance saves."""

from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np
import xarray as xr

from spatialsim.report.displaced import Table
from spatialsim.report.words import amount, fleet_titles, label_of, listed, share
from spatialsim.results.results import RunResults
from spatialsim.scenario.schema import Scenario

Data = TypeVar("Data", xr.Dataset, xr.DataArray)

_SAVED = ("days_saved_by_avoidance", "revenue_saved_by_avoidance", "profit_saved_by_avoidance")
_RARE = 0.05  # of a fleet's years; a rarer choke stock is not named


def quota_tables(results: RunResults) -> list[Table]:
    """For each scenario with quotas: by fleet, by stock, and for avoidance."""
    tables, titles = [], fleet_titles(results)
    for scenario in results.scenarios:
        if (data := _years_with_quotas(results, scenario.name)) is None:
            continue
        label = f"{label_of(scenario, results)}: " * (len(results.scenarios) > 1)
        stopping = f"{choke_noun(scenario).capitalize()}, and its share of the years"
        headings = ["Fleet", stopping, "Days lost", "Unused quota", "Most unused"]
        tables.append(Table(f"{label}By fleet", headings, list(_fleet_rows(data, titles))))
        headings = ["Stock", "TAC", "Landed", "Unused", "Discarded over quota"]
        tables.append(Table(f"{label}By stock", headings, list(_stock_rows(data))))
        for year, saved in _savings(data):
            headings = ["Fleet", "Days", f"Revenue, {scenario.currency}", f"Profit, {scenario.currency}"]
            rows = [[titles[name], *_intervals(own)] for name, own in _by(saved, "fleet") if own.any()]
            rows.append(["All fleets", *_intervals(saved.sum("fleet"))])
            tables.append(Table(f"{label}Saved by avoidance in {year}", headings, rows))
    return tables


def quota_rows(results: RunResults) -> list[list[str]]:
    """Every quota that a fleet holds."""
    rows, titles = [], fleet_titles(results)
    for scenario in results.scenarios:
        if (data := _years_with_quotas(results, scenario.name)) is None:
            continue
        own = data[["quota_t", "landings_t", "over_quota_discards_t", "choke"]].where(data["quota_t"].notnull())
        means = own.mean(["replicate", "year"]).to_dataframe(["fleet", "stock"])[list(own)].dropna()
        rows += [
            [label_of(scenario, results), f"{titles[fleet]}, {stock}", *(amount(t, "t") for t in tonnes), share(choke)]
            for (fleet, stock), *tonnes, choke in means.itertuples()
            if any(tonnes) or choke
        ]
    return rows


def avoidance_sentence(data: xr.Dataset, currency: str) -> str:
    """Of one scenario, in the first year that was tried without avoidance."""
    for year, saved in _savings(data):
        if saved.any():
            days, _, profit = _intervals(saved.sum("fleet"))
            return f"In {year}, avoiding the choke stocks changes days by {days}, and profit in {currency} by {profit}."
    return ""


def choke_noun(scenario: Scenario) -> str:
    """Where fleets stop at their last quota, the stock that stops them is the one that limits them least."""
    modes = {quota.when_reached for quota in scenario.quotas.values()}
    return "least limiting stock" if "stop-at-last" in modes and "stop" not in modes else "choke stock"


def choke_stocks(choke: xr.DataArray) -> list[tuple[str, float]]:
    """Each stock that stops any of these fleets, with its share of their stops. The commonest comes first."""
    stops = choke.sum([axis for axis in choke.dims if axis != "stock"]).to_series().sort_values(ascending=False)
    return list((stops[stops > 0] / stops.sum()).items())


def _years_with_quotas(results: RunResults, scenario: str) -> xr.Dataset | None:
    data = results.data.sel(scenario=scenario)
    has_quota = data["quota_t"].notnull().any(["replicate", "fleet", "stock"]).to_numpy()
    names = ["quota_t", "tac_t", "landings_t", "over_quota_discards_t", "choke", "effort_days", "out_of_quota_days"]
    return data[[name for name in (*names, *_SAVED) if name in data]].isel(year=has_quota) if has_quota.any() else None


def _fleet_rows(data: xr.Dataset, titles: dict[str, str]) -> Iterator[list[str]]:
    means = data.assign(unused_t=(data["quota_t"] - data["landings_t"]).clip(min=0)).mean(["replicate", "year"])
    for name, own in _by(means, "fleet"):
        if not (own["quota_t"].sum() or own["choke"].sum()):
            continue
        stopped, unused_t = float(own["choke"].sum()), own["unused_t"].to_series().dropna()
        chokes = [(stock, part * stopped) for stock, part in choke_stocks(own["choke"])]
        named = [f"{stock} {share(part)}" for stock, part in chokes if part >= min(_RARE, chokes[0][1])]
        lost = own["out_of_quota_days"] / (own["out_of_quota_days"] + own["effort_days"])
        unused = unused_t.sum() / own["quota_t"].sum().item() if own["quota_t"].sum() else 0.0
        most = f"{unused_t.idxmax()}, {amount(unused_t.max(), 't')}" if unused >= 0.001 else ""
        yield [titles[name], listed(named) or "none", share(float(lost)), share(round(unused, 3)), most]


def _stock_rows(data: xr.Dataset) -> Iterator[list[str]]:
    totals = data[["landings_t", "over_quota_discards_t"]].sum("fleet").where(data["tac_t"].notnull())
    means = totals.assign(tac_t=data["tac_t"]).mean(["replicate", "year"]).dropna("stock")
    for name, own in _by(means, "stock"):
        tac_t, landed_t, over_t = (float(own[key]) for key in ("tac_t", "landings_t", "over_quota_discards_t"))
        unused = share(round(max(1 - landed_t / tac_t, 0), 3)) if tac_t else ""
        yield [name, amount(tac_t, "t"), amount(landed_t, "t"), unused, amount(round(over_t, 3), "t")]


def _savings(data: xr.Dataset) -> Iterator[tuple[int, xr.DataArray]]:
    """Each year that was tried without avoidance, and its [quantity, replicate, fleet]."""
    if _SAVED[0] in data:
        saved = data[list(_SAVED)].to_dataarray("quantity").dropna("year", how="all").dropna("fleet", how="all")
        yield from _by(saved.round(3), "year")


def _intervals(saved: xr.DataArray) -> list[str]:
    """Of [quantity, replicate]: the median, and the 5th and 95th percentiles."""
    texts = []
    for points in np.percentile(saved.transpose("replicate", "quantity"), [50, 5, 95], axis=0).T:
        middle, low, high = (amount(point, signed=True) for point in points)
        texts.append(middle if low == high else f"{middle} ({low} to {high})")
    return texts


def _by(data: Data, axis: str) -> Iterator[tuple[Any, Data]]:
    return ((label, data.sel({axis: label})) for label in data[axis].to_numpy().tolist())
