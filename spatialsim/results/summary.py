"""What changes: each replicate is compared with the same replicate of the baseline, which had the same luck."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from spatialsim.arrays import FloatArray
from spatialsim.results.tables import by_stock

ALL_FLEETS = "all fleets"
_FINAL_YEARS = 5
_ROUNDING = 1e-9  # a relative difference below this is no difference


def final_years(data: xr.Dataset) -> list[int]:
    """The years whose mean stands for the outcome: the last five, or the later half of a short run."""
    years = data["year"].to_numpy().tolist()
    return years[-max(1, min(_FINAL_YEARS, len(years) // 2)) :]


def summarise(data: xr.Dataset) -> pd.DataFrame:
    """A row for each scenario, subject and quantity. A lone scenario is compared with its own base year."""
    names, years, rows = data["scenario"].to_numpy().tolist(), final_years(data), []
    for name in names[1:] or names:
        for kind, subject, quantity, values in _quantities(data):
            is_yearly = "year" in values.dims
            outcome = values.sel(year=years).mean("year") if is_yearly else values
            if len(names) > 1:
                baseline = outcome.isel(scenario=0)
            elif is_yearly:
                baseline = values.isel(scenario=0, year=0)
            else:
                continue
            row = {"scenario": name, "kind": kind, "subject": subject, "quantity": quantity}
            rows.append(row | _paired(baseline.to_numpy(), outcome.sel(scenario=name).to_numpy()))
    return pd.DataFrame(rows)


def _quantities(data: xr.Dataset) -> Iterator[tuple[str, str, str, xr.DataArray]]:
    stocks = by_stock(data).fillna(0)
    for stock in data["stock"].to_numpy().tolist():
        for quantity in ("ssb_t", "fbar", "landings_t", "discards_t"):
            yield "stock", stock, quantity, stocks[quantity].sel(stock=stock)
    fleets = data[["effort_days", "revenue", "profit", "goal_value"]].fillna(0)
    fleets["landings_t"] = data["landings_t"].sum("stock")
    for fleet in data["fleet"].to_numpy().tolist():
        is_background = data["background"].sel(fleet=fleet).max() > 0
        for quantity in ("landings_t", "revenue", *(() if is_background else ("profit", "effort_days"))):
            yield "fleet", fleet, quantity, fleets[quantity].sel(fleet=fleet)
    for quantity in ("revenue", "goal_value"):
        yield "total", ALL_FLEETS, quantity, fleets[quantity].sum("fleet")


def _paired(baseline: FloatArray, outcome: FloatArray) -> dict[str, float]:
    change = np.where(np.abs(outcome - baseline) <= _ROUNDING * np.abs(baseline), 0, outcome - baseline)
    # A percentage means nothing where the baseline may be zero or a loss.
    percent = 100 * change / baseline if (baseline > 0).all() else np.full_like(change, np.nan)
    row = {"baseline": np.median(baseline), "value": np.median(outcome)}
    for name, values in (("change", change), ("percent", percent)):
        row |= zip((name, f"{name}_p05", f"{name}_p95"), np.quantile(values, [0.5, 0.05, 0.95]), strict=True)
    row |= {"chance_of_rise": (change > 0).mean(), "chance_of_fall": (change < 0).mean()}
    return {name: float(value) for name, value in row.items()}
