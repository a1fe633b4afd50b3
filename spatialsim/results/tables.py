"""The dataset as long tables."""

import pandas as pd
import xarray as xr

from spatialsim.errors import InputError, no_such

_RUN = ["scenario", "replicate", "year"]
_MAP = ["scenario", "year", "cell"]
CATCHES = ["landings_t", "discards_t", "dead_discards_t"]

#: Each table's leading columns.
TABLES = {
    "stocks": [*_RUN, "stock", "species"],
    "catches": [*_RUN, "fleet", "stock"],
    "fleets": [*_RUN, "fleet"],
    "goal": ["scenario", "replicate", "fleet"],
    "cells": [*_MAP, "rectangle", "zones", "fleet"],
    "catch_rates": [*_MAP, "rectangle", "fleet", "species"],
}


def table_of(data: xr.Dataset, name: str) -> pd.DataFrame:
    if name not in TABLES:
        raise InputError(no_such("table", name, TABLES))
    values = _values(data, name)
    axes = [key for key in TABLES[name] if key in values.dims]
    table = (
        values.to_dataframe(axes).reset_index().rename(columns={"stock_species": "species"} if name == "stocks" else {})
    )
    columns = list(map(str, values.data_vars))
    # A fleet or stock that only another scenario has gets no rows.
    return table[TABLES[name] + columns].dropna(subset=columns[:1]).reset_index(drop=True)


def by_stock(data: xr.Dataset) -> xr.Dataset:
    caught = data[CATCHES].sum("fleet", min_count=1)
    return data[["biomass_t", "ssb_t", "fbar"]].assign(caught).assign(data[["recruits_thousands"]])


def _values(data: xr.Dataset, name: str) -> xr.Dataset:
    if name == "stocks":
        return by_stock(data)
    if name == "catches":
        return data[["landings_t", "discards_t", "value", "dead_discards_t"]]
    if name == "fleets":
        return data[[key for key, values in data.data_vars.items() if set(values.dims) == {*_RUN, "fleet"}]]
    if name == "goal":
        return xr.Dataset({"value": data["goal_value"], "total": data["goal_value"].sum("fleet")})
    if name == "cells":
        return xr.Dataset({key: data[f"cell_{key}"] for key in ("effort_days", "effort_kw_days")})
    rates = {
        "landings_t": "cell_landings_t",
        "catch_rate_t_per_day": "catch_rate_t_per_day",
        "discards_t": "cell_discards_t",
    }
    return xr.Dataset({column: data[key] for column, key in rates.items()})
