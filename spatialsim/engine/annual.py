"""From a year's tally to the figures that results report. Every array ends in the replicate axis."""

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.economy.accounts import accounts
from spatialsim.engine.ensemble import Year
from spatialsim.engine.layout import Tally
from spatialsim.engine.model import Model
from spatialsim.engine.years import spawning_biomass_t
from spatialsim.fleets.effort import steaming_days_per_km

#: Named figures, under the names of the axes that come before the replicates.
Figures = dict[tuple[str, ...], dict[str, FloatArray]]


def annual_figures(model: Model, numbers: FloatArray, year: Year) -> Figures:
    catches = {
        name: model.stocks.by_stock(caught(getattr(model.fleets.catch, name), year.tally), axis=1)
        for name in ("landings_t", "discards_t", "dead_discards_t", "value")
    }
    return {
        ("stock",): _stock_figures(model, numbers, year.tally),
        ("fleet", "stock"): catches,
        ("fleet",): _fleet_figures(model, catches["value"].sum(axis=1), year),
    }


def caught(per_day: FloatArray, tally: Tally) -> FloatArray:
    """The year's total [fleet, class, replicate] of one of the fields of CatchArrays."""
    return (per_day[..., None] * tally.exposure).sum(axis=0)


def fishing_mortality(model: Model, tally: Tally) -> FloatArray:
    """F at age [class, replicate] for the whole stock, as an assessment sees it: -ln(survival) - M."""
    natural = model.stocks.arrays.natural_mortality[:, None]
    deaths = (model.fleets.catch.killed_thousands[..., None] * tally.exposure).sum(axis=1)
    fished = (deaths > 0) & (tally.survivors > 0)
    ratio = np.divide(tally.start, tally.survivors, out=np.ones_like(deaths), where=fished)
    return np.maximum(np.log(ratio) - natural, 0).sum(axis=0)


def _stock_figures(model: Model, numbers: FloatArray, tally: Tally) -> dict[str, FloatArray]:
    stocks, mortality, fbar = model.stocks, fishing_mortality(model, tally), []
    for index, stock in enumerate(model.scenario.stocks.values()):
        first, last = np.subtract(stock.fbar_ages or (stock.ages[0], stock.ages[-1]), stock.first_age)
        fbar.append(mortality[stocks.classes(index)][first : last + 1].mean(axis=0))
    return {
        "biomass_t": stocks.by_stock(numbers * stocks.arrays.weight_kg[:, None]),
        "ssb_t": spawning_biomass_t(stocks, numbers),
        "fbar": np.array(fbar),
        "recruits_thousands": numbers[stocks.arrays.first_class[:-1]],
    }


def _fleet_figures(model: Model, landings_value: FloatArray, year: Year) -> dict[str, FloatArray]:
    days, day_km, idle, lost = map(
        model.fleets.by_fleet, (year.tally.days, year.tally.day_km, year.tally.idle_days, year.lost_days)
    )
    rows = []
    for index, fleet in enumerate(model.scenario.fleets.values()):
        steaming = day_km[index] * steaming_days_per_km(fleet.costs)
        rows.append(
            {
                "vessels": np.full_like(steaming, fleet.vessels),
                "effort_days": days[index],
                "effort_kw_days": days[index] * fleet.engine_kw,
                **accounts(fleet, model.scenario.economy, landings_value[index], days[index], steaming),
                "steaming_days": steaming,
                "lost_days": lost[index],
                "days_in_port": idle[index],
            }
        )
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}
