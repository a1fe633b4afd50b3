"""The second run of each alternative, with F held at the baseline's: what it aims at, and what is kept of it."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from spatialsim.arrays import FloatArray, ratio
from spatialsim.engine.held_f import HeldF
from spatialsim.engine.simulate import Outcome
from spatialsim.scenario.metiers import all_metiers
from spatialsim.scenario.schema import Scenario, years_of
from spatialsim.scenario.timeline import fleets_in

HELD_F = "held_f_"  # begins the names of its variables, and of its columns in the summary
HELD_VARIABLES = ("ssb_t", "fbar", "landings_t", "discards_t", "effort_days", "revenue", "profit")


def is_governed(scenario: Scenario) -> bool:
    """Whether something already sets its catches or days."""
    return bool(scenario.quotas or scenario.harvest_rules or scenario.effort_limits or scenario.other_countries)


def changes_f(data: xr.Dataset, name: str) -> bool:
    """Of the stocks that the baseline has too."""
    baseline, own = data["fbar"].isel(scenario=0).to_numpy(), data["fbar"].sel(scenario=name).to_numpy()
    return bool((np.abs(own - baseline) > 1e-9 * baseline).any())


def aims_of(data: xr.Dataset, baseline: Scenario, scenario: Scenario) -> HeldF:
    """Claims go with the vessels. A fleet that does not catch a stock in the baseline claims what it catches now."""
    fleets = list(scenario.fleets)
    data = data[["vessels", "partial_f", "value", "other_revenue", "fbar"]].sel(
        fleet=fleets, stock=list(scenario.stocks)
    )
    before, free = (
        {key: values.to_numpy() for key, values in data.sel(scenario=each.name).items()}
        for each in (baseline, scenario)
    )

    def other_per_day(own: Scenario) -> FloatArray:
        by_year = [all_metiers(fleets_in(own, year)) for year in years_of(own)]
        rates = [[metier.share * metier.settings.other_revenue_per_day for metier in each] for each in by_year]
        return np.array(rates) @ [[metier.fleet == name for name in fleets] for metier in by_year[0]]

    def with_other(by_stock: FloatArray, other: FloatArray) -> FloatArray:
        return np.concatenate([by_stock, other[..., None]], axis=-1)

    # A change in `other_revenue_per_day` is one of prices, which fleets do not make up for with more days.
    other = before["other_revenue"] * ratio(other_per_day(scenario), other_per_day(baseline))
    claim = with_other(before["partial_f"], other) * ratio(free["vessels"], before["vessels"])[..., None]
    partial_f, value = (with_other(free[key], free["other_revenue"]) for key in ("partial_f", "value"))
    total_f = with_other(before["fbar"], np.full(before["fbar"].shape[:-1], np.nan))
    return HeldF(free["vessels"], partial_f, value, np.where(claim > 0, claim, partial_f), total_f)


def with_held_f(data: xr.Dataset, runs: Mapping[str, Outcome], scenarios: Mapping[str, Scenario]) -> xr.Dataset:
    """`scenarios` are those in which F is held. One without a second run keeps its own figures; others get NaN."""
    held = data[list(HELD_VARIABLES)].where(data["scenario"].isin(list(scenarios))).copy(deep=True)
    for name, outcome in runs.items():
        labels = {"fleet": list(scenarios[name].fleets), "stock": list(scenarios[name].stocks)}
        figures: dict[str, FloatArray] = {key: each for own in outcome.figures.values() for key, each in own.items()}
        for key in HELD_VARIABLES:
            places = {axis: labels[axis] for axis in labels if axis in held[key].dims}
            held[key].loc[{"scenario": name, **places}] = figures[key]
    return data.assign({HELD_F + key: held[key].variable for key in HELD_VARIABLES})


def as_held(data: xr.Dataset) -> xr.Dataset:
    """With the held figures under the names of the free ones."""
    return data.assign({key: data[HELD_F + key] for key in HELD_VARIABLES})


def held_in(data: xr.Dataset) -> list[str]:
    """The alternatives that have figures with F held."""
    if HELD_F + "fbar" not in data:
        return []
    is_held = data[HELD_F + "fbar"].notnull().any(["replicate", "year", "stock"])
    return list(data["scenario"][is_held].to_numpy()[1:].tolist())
