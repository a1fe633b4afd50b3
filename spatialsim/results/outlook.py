"""Where the stocks end up: the spread over the replicates, and the chance of meeting a goal."""

from collections.abc import Sequence
from typing import get_args

import numpy as np
import pandas as pd
import xarray as xr

from spatialsim.scenario.rules import StockGoal
from spatialsim.scenario.schema import Scenario, years_of

QUANTITIES = get_args(StockGoal.model_fields["quantity"].annotation)
_POINTS = {"lowest": 0, "p05": 0.05, "p25": 0.25, "median": 0.5, "p75": 0.75, "p95": 0.95, "highest": 1}


def distributions(data: xr.Dataset) -> xr.Dataset:
    """Of the last year. Results of an earlier release lack some of the quantities."""
    last = data[[name for name in QUANTITIES if name in data]].isel(year=[-1]).to_dataarray("quantity")
    last = last.transpose(..., "replicate")
    values, like = last.to_numpy(), last.isel(replicate=0, drop=True)
    figures = {"mean": values.mean(axis=-1), "sd": values.std(axis=-1)}
    figures |= zip(_POINTS, np.quantile(values, list(_POINTS.values()), axis=-1), strict=True)
    return xr.Dataset({name: like.copy(data=figure) for name, figure in figures.items()})


def goal_chances(data: xr.Dataset, scenarios: Sequence[Scenario]) -> pd.DataFrame:
    """A goal for a year outside the run has no row."""
    rows = []
    for scenario in scenarios:
        for name, goal in scenario.stock_goals.items():
            if (year := goal.year or years_of(scenario)[-1]) in years_of(scenario):
                values = data[goal.quantity].sel(scenario=scenario.name, stock=goal.stock, year=year).to_numpy()
                chance = (values >= goal.at_least).mean()
                rows.append((scenario.name, name, year, goal.stock, goal.quantity, goal.at_least, chance))
    return pd.DataFrame(rows, columns=["scenario", "goal", "year", "stock", "quantity", "at_least", "chance"])
