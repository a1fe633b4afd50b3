"""The dataset as long tables."""

from collections.abc import Sequence

import pandas as pd
import xarray as xr

from spatialsim.extensions.output_variables import BY_METIER
from spatialsim.results.displacement import displacement
from spatialsim.results.held_f import HELD_F
from spatialsim.results.outlook import distributions, goal_chances
from spatialsim.results.performance import PERCEIVED, PERCEIVED_BY_SOME, perceptions, performance
from spatialsim.results.seabed import SEABED_COLUMNS, STATE, seabed_values
from spatialsim.results.variables import of_category
from spatialsim.scenario.schema import Scenario

_RUN = ["scenario", "replicate", "year"]
_MAP = ["scenario", "year", "cell"]

#: Each table's leading columns.
TABLES = {
    "stocks": [*_RUN, "stock", "species"],
    "catches": [*_RUN, "fleet", "stock"],
    "fleets": [*_RUN, "fleet"],
    "metiers": [*_RUN, "fleet", "metier"],
    "ports": [*_RUN, "port"],
    "quotas": [*_RUN, "fleet", "stock"],
    "goal": ["scenario", "replicate", "fleet"],
    "risk": ["scenario", "year", "stock"],
    "cells": [*_MAP, "rectangle", "zones", "fleet"],
    "catch_rates": [*_MAP, "rectangle", "fleet", "species"],
    "displacement": ["scenario", "closure", "fleet"],
    "displacement_by_port": ["scenario", "closure", "port", "fleet"],
    "seabed": ["scenario", "year", "zone"],
    "swept_area": ["scenario", "year", "zone", "gear"],
    "ages": ["scenario", "year", "stock", "age"],
    "predation": ["scenario", "year", "predator", "predator_age", "prey", "prey_age"],
    "distributions": ["scenario", "year", "stock", "quantity"],
    "stock_goals": ["scenario", "goal"],
    "performance": ["scenario", "stock"],
    "assessments": [*_RUN, "stock"],
    "indicators": _RUN,
    "draws": ["replicate", "assumption"],
}

MAPS = [name for name, keys in TABLES.items() if "cell" in keys]

#: The tables that are only variables under other names. Results without the first of them give no rows.
_RENAMED = {
    "cells": {"effort_days": "cell_effort_days", "effort_kw_days": "cell_effort_kw_days", "revenue": "cell_revenue"},
    "catch_rates": {
        "landings_t": "cell_landings_t",
        "catch_rate_t_per_day": "catch_rate_t_per_day",
        "discards_t": "cell_discards_t",
    },
    "ages": {
        "numbers_thousands": "numbers_at_age_thousands",
        "fishing_mortality": "f_at_age",
        "predation_mortality": "m2_at_age",
        "catch_thousands": "catch_at_age_thousands",
    },
    "metiers": {name.removeprefix("metier_"): name for name in BY_METIER},
    "predation": {"eaten_t": "meal_t", "eaten_thousands": "meal_thousands"},
    "draws": {"draw": "draw", "value": "assumption_value", "quantile": "assumption_quantile"},
}


def table_of(data: xr.Dataset, scenarios: Sequence[Scenario], name: str) -> pd.DataFrame:
    if name == "stock_goals":
        return goal_chances(data, scenarios)
    if name.startswith("displacement"):
        return displacement(data, TABLES[name])
    if name == "performance":
        return performance(data, scenarios)
    if name == "assessments" and PERCEIVED[0] not in data:
        return pd.DataFrame(columns=[*TABLES[name], *PERCEIVED, *PERCEIVED_BY_SOME])
    if name in SEABED_COLUMNS and STATE not in data:
        return pd.DataFrame(columns=[*TABLES[name], *SEABED_COLUMNS[name]])
    if name == "indicators":
        own = of_category(data, "indicator")
        return long_form(data[own], name) if own else pd.DataFrame(columns=TABLES[name])
    if name in _RENAMED and next(iter(_RENAMED[name].values())) not in data:
        return pd.DataFrame(columns=[*TABLES[name], *_RENAMED[name]])
    values = values_of(data, name)
    # What a scenario lacks, such as another's fleet or a quota, gets no rows.
    return long_form(values, name).dropna(subset=[str(next(iter(values)))]).reset_index(drop=True)


def long_form(values: xr.Dataset, name: str) -> pd.DataFrame:
    """A row for every combination of the table's keys."""
    table = values.to_dataframe([key for key in (*TABLES[name], "meal") if key in values.dims]).reset_index()
    table = table.astype({key: "Int64" for key in TABLES[name] if key.endswith("_age")})
    table = table.rename(columns={"stock_species": "species"} if name == "stocks" else {})
    if name == "metiers":
        table = table.assign(fleet=table["metier_fleet"], metier=table["metier_name"])
    return table[TABLES[name] + list(map(str, values.data_vars))]


def by_stock(data: xr.Dataset) -> xr.Dataset:
    caught = data[["landings_t", "discards_t", "dead_discards_t"]].sum("fleet", min_count=1)
    more = [key for key in ("recruits_thousands", "numbers_thousands", "spawners_thousands", "eaten_t") if key in data]
    return (
        data[["biomass_t", "ssb_t", "fbar"]].assign(caught).assign(data[more + of_category(data, "indicator", "stock")])
    )


def by_port(data: xr.Dataset) -> xr.Dataset:
    names = {name: str(name).removeprefix("port_") for name in data.data_vars if "port" in data.variables[name].dims}
    return data[list(names)].rename(names)


def named_fleets(data: xr.Dataset) -> xr.DataArray:
    """All but the background fleets."""
    return data["fleet"][data["background"].max("scenario") == 0]


def below_b_lim(data: xr.Dataset) -> xr.DataArray:
    return data["ssb_t"] < data["b_lim_t"]


def risk(data: xr.Dataset) -> xr.Dataset:
    below = below_b_lim(data).mean("replicate")
    return xr.Dataset({"b_lim_t": data["b_lim_t"], "chance_below_b_lim": below.where(data["b_lim_t"].notnull())})


def values_of(data: xr.Dataset, name: str) -> xr.Dataset:
    if name == "stocks":
        return by_stock(data)
    if name == "catches":
        more = [key for key in ("reported_landings_t", "partial_f") if key in data]
        indicators = of_category(data, "indicator", "fleet", "stock")
        return data[["landings_t", "discards_t", "value", "dead_discards_t", *more, *indicators]]
    if name == "assessments":
        return perceptions(data)
    if name in ("fleets", "ports"):
        figures = data if name == "fleets" else by_port(data)
        keys = [str(key) for key, values in figures.data_vars.items() if set(values.dims) == set(TABLES[name])]
        return figures[[key for key in keys if not key.startswith(HELD_F)]]
    if name == "quotas":
        quotas = data[["quota_t", "tac_t", "landings_t", "over_quota_discards_t", "choke"]]
        quotas["unused_quota_t"] = (data["quota_t"] - data["landings_t"]).clip(min=0)
        return quotas.assign({key: data[key] for key in ["shadow_price_per_t"] if key in data})
    if name == "goal":
        goal = data["goal_value"]
        return xr.Dataset({"value": goal, "total": goal.sum("fleet"), "net_present_value": data["net_present_value"]})
    if name == "risk":
        return risk(data)
    if name in SEABED_COLUMNS:
        return seabed_values(data, name)
    if name == "distributions":
        return distributions(data)
    return xr.Dataset({column: data[key] for column, key in _RENAMED[name].items() if key in data})
