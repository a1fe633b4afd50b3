"""Indicators: output variables that are computed from the others.

Each is a function of one scenario's dataset. It keeps the dimensions replicate and year, and those that it keeps
besides decide which table it joins.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import xarray as xr


class Indicator(NamedTuple):
    title: str
    unit: str  # "money" stands for the currency
    function: Callable[["xr.Dataset"], "xr.DataArray"]
    sense: int = 0  # +1 where a rise is a gain, -1 where a fall is


def profit_per_vessel(data: "xr.Dataset") -> "xr.DataArray":
    """A fleet's profit over its vessels."""
    return data["profit"] / data["vessels"].where(data["vessels"] > 0)


def landings_t_per_day(data: "xr.Dataset") -> "xr.DataArray":
    """A fleet's landings of all stocks over its days of fishing."""
    return data["landings_t"].sum("stock") / data["effort_days"].where(data["effort_days"] > 0)


#: By the name of the indicator's column.
INDICATORS = {
    "profit_per_vessel": Indicator("profit per vessel", "money", profit_per_vessel, sense=1),
    "landings_t_per_day": Indicator("catch rate", "t per day", landings_t_per_day, sense=1),
}
