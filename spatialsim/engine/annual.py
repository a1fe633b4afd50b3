"""From a year's tally to the figures that results report. Every array ends in the replicate axis."""

from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.economy.accounts import Activity, accounts
from spatialsim.engine.building.model import Model
from spatialsim.engine.fishing_year import FishedYear, caught
from spatialsim.fleets.effort import steaming_days_per_km

#: Named figures, under the names of the axes that come before the replicates.
Figures = dict[tuple[str, ...], dict[str, FloatArray]]


class YearEnd(NamedTuple):
    fished: FishedYear
    numbers: FloatArray  # [class], on 1 January
    biomass_t: FloatArray  # [stock], likewise
    ssb_t: FloatArray
    vessels: FloatArray  # [fleet]
    restructuring_costs: FloatArray  # [fleet]
    tac_t: FloatArray  # [stock], infinite where there is none
    quota_t: FloatArray  # [fleet, stock], likewise
    f_aim: FloatArray  # [stock], NaN where no rule aims at an F
    vessels_removed: FloatArray  # [fleet]
    price_factor: FloatArray  # [stock]


def annual_figures(model: Model, end: YearEnd) -> Figures:
    year, tally = end.fished, end.fished.passage.tally

    def by_stock(per_day: FloatArray) -> FloatArray:
        return caught(model, tally, per_day)

    catches = {name: by_stock(getattr(year.fate, name)) for name in ("landings_t", "discards_t", "dead_discards_t")}
    catches |= {
        "value": by_stock(year.fate.value) * end.price_factor,
        "quota_t": np.where(np.isfinite(end.quota_t), end.quota_t, np.nan),
        "over_quota_discards_t": by_stock(year.unrestricted.landings_t - year.fate.landings_t),
        "choke": tally.choked,
    }
    stocks = {
        "biomass_t": end.biomass_t,
        "ssb_t": end.ssb_t,
        "fbar": fbar(model, year),
        "f_aim": end.f_aim,
        "recruits_thousands": year.plan.recruits,
        "tac_t": np.where(np.isfinite(end.tac_t), end.tac_t, np.nan),
    }
    groups = _group_accounts(model, end)
    unfished = {
        "lost_days": year.passage.lost_days,
        "days_in_port": tally.idle_days,
        "unprofitable_days": tally.cut_days,
        "out_of_quota_days": tally.stopped_days,
    }
    fleets = {name: model.groups.by_fleet(values) for name, values in groups.items()}
    fleets |= {name: model.groups.by_fleet(days.sum(axis=0)) for name, days in unfished.items()}
    fleets["vessels_removed"] = end.vessels_removed
    members = [np.flatnonzero(np.array(model.groups.ports) == port) for port in ports_of(model)]
    by_port = np.array(list(groups.values()))
    by_port = np.stack([by_port[:, own].sum(axis=1) for own in members], axis=1)
    ports = {f"port_{name}": values for name, values in zip(groups, by_port, strict=True)}
    return {("stock",): stocks, ("fleet", "stock"): catches, ("fleet",): fleets, ("port",): ports}


def ports_of(model: Model) -> list[str]:
    """Those that have vessels, in the scenario's order."""
    return [port for port in dict.fromkeys([*model.scenario.ports, *model.groups.ports]) if port in model.groups.ports]


def landings_t(model: Model, year: FishedYear) -> FloatArray:
    """[fleet, stock, replicate]"""
    return caught(model, year.passage.tally, year.fate.landings_t)


def fishing_mortality(model: Model, year: FishedYear) -> FloatArray:
    """F at age [class, replicate] for the whole stock, as an assessment sees it: -ln(survival) - M."""
    natural, tally = model.stocks.arrays.natural_mortality[:, None], year.passage.tally
    deaths = (year.fate.killed_thousands * tally.exposure).sum(axis=1)
    fished = (deaths > 0) & (tally.survivors > 0)
    ratio = np.divide(tally.start, tally.survivors, out=np.ones_like(deaths), where=fished)
    return np.maximum(np.log(ratio) - natural, 0).sum(axis=0)


def fbar(model: Model, year: FishedYear) -> FloatArray:
    mortality, stocks = fishing_mortality(model, year), model.stocks
    return np.array(
        [mortality[stocks.classes(index)][ages].mean(axis=0) for index, ages in enumerate(stocks.fbar_ages)]
    )


def _group_accounts(model: Model, end: YearEnd) -> dict[str, FloatArray]:
    """Each figure [group, replicate]."""
    scenario, groups, year, tally = model.scenario, model.groups, end.fished.plan.year, end.fished.passage.tally
    days, day_km, value = tally.days.sum(axis=0), tally.day_km.sum(axis=0), (tally.value * end.price_factor).sum(axis=1)
    vessels, rows = end.vessels[groups.fleet] * groups.shares[:, None], []
    for index, (name, fleet) in enumerate(model.fleets[year].settings.items()):
        own = slice(*groups.first[index : index + 2])
        activity = Activity(vessels[own], days[own], day_km[own] * steaming_days_per_km(fleet.costs), value[own])
        rows.append(accounts(fleet, scenario.economy, year, scenario.fleets[name].days_per_vessel, activity))
    costs = end.restructuring_costs[groups.fleet] * groups.shares[:, None]
    return {name: np.concatenate([row[name] for row in rows]) for name in rows[0]} | {"restructuring_costs": costs}
