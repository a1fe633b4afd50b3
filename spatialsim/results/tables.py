"""The dataset as long tables."""

import pandas as pd
import xarray as xr

from spatialsim.errors import InputError, no_such

_RUN = ["scenario", "replicate", "year"]
_MAP = ["scenario", "year", "cell"]

#: Each table's leading columns.
TABLES = {
    "stocks": [*_RUN, "stock", "species"],
    "catches": [*_RUN, "fleet", "stock"],
    "fleets": [*_RUN, "fleet"],
    "ports": [*_RUN, "port"],
    "quotas": [*_RUN, "fleet", "stock"],
    "goal": ["scenario", "replicate", "fleet"],
    "risk": ["scenario", "year", "stock"],
    "cells": [*_MAP, "rectangle", "zones", "fleet"],
    "catch_rates": [*_MAP, "rectangle", "fleet", "species"],
}


def table_of(data: xr.Dataset, name: str) -> pd.DataFrame:
    if name not in TABLES:
        raise InputError(no_such("table", name, TABLES))
    values = _values(data, name)
    table = values.to_dataframe([key for key in TABLES[name] if key in values.dims]).reset_index()
    table = table.rename(columns={"stock_species": "species"} if name == "stocks" else {})
    columns = list(map(str, values.data_vars))
    # What a scenario lacks, such as another's fleet or a quota, gets no rows.
    return table[TABLES[name] + columns].dropna(subset=columns[:1]).reset_index(drop=True)


def by_stock(data: xr.Dataset) -> xr.Dataset:
    caught = data[["landings_t", "discards_t", "dead_discards_t"]].sum("fleet", min_count=1)
    return data[["biomass_t", "ssb_t", "fbar"]].assign(caught).assign(data[["recruits_thousands"]])


def by_port(data: xr.Dataset) -> xr.Dataset:
    names = {name: str(name).removeprefix("port_") for name, values in data.data_vars.items() if "port" in values.dims}
    return data[list(names)].rename(names)


def named_fleets(data: xr.Dataset) -> xr.DataArray:
    """All but the background fleets."""
    return data["fleet"][data["background"].max("scenario") == 0]


def below_b_lim(data: xr.Dataset) -> xr.DataArray:
    return data["ssb_t"] < data["b_lim_t"]


def risk(data: xr.Dataset) -> xr.Dataset:
    below = below_b_lim(data).mean("replicate")
    return xr.Dataset({"b_lim_t": data["b_lim_t"], "chance_below_b_lim": below.where(data["b_lim_t"].notnull())})


def _values(data: xr.Dataset, name: str) -> xr.Dataset:
    if name == "stocks":
        return by_stock(data)
    if name == "catches":
        return data[["landings_t", "discards_t", "value", "dead_discards_t"]]
    if name in ("fleets", "ports"):
        figures = data if name == "fleets" else by_port(data)
        return figures[[key for key, values in figures.data_vars.items() if set(values.dims) == set(TABLES[name])]]
    if name == "quotas":
        return data[["quota_t", "tac_t", "landings_t", "over_quota_discards_t", "choke"]]
    if name == "goal":
        goal = data["goal_value"]
        return xr.Dataset({"value": goal, "total": goal.sum("fleet"), "net_present_value": data["net_present_value"]})
    if name == "risk":
        return risk(data)
    if name == "cells":
        return xr.Dataset({key: data[f"cell_{key}"] for key in ("effort_days", "effort_kw_days")})
    rates = {
        "landings_t": "cell_landings_t",
        "catch_rate_t_per_day": "catch_rate_t_per_day",
        "discards_t": "cell_discards_t",
    }
    return xr.Dataset({column: data[key] for column, key in rates.items()})
