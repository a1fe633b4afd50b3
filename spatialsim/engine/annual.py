"""From a year's tally to the figures that results report. Every array ends in the replicate axis."""

from typing import NamedTuple

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray, ratio
from spatialsim.biology.recruitment import Spawners
from spatialsim.economy.accounts import Activity, accounts
from spatialsim.engine.building.model import Model
from spatialsim.engine.fishing_year import FishedYear, caught, caught_by_metier
from spatialsim.engine.kernels.layout import Tally
from spatialsim.engine.takings import BY_CELL, BY_GROUND, BY_REGION
from spatialsim.extensions.output_variables import BY_METIER
from spatialsim.fleets.effort import steaming_days_per_km

#: Named figures, under the names of the axes that come before the replicates.
Figures = dict[tuple[str, ...], dict[str, FloatArray]]

#: The axes of the figures that are kept only as means over the replicates.
AVERAGED = (("class",), ("meal",), BY_CELL)

#: Likewise, but each name comes in one year only, so they get no axis of years.
AVERAGED_ONCE = (BY_REGION, BY_GROUND)


class YearEnd(NamedTuple):
    fished: FishedYear
    numbers: FloatArray  # [class], on 1 January
    biomass_t: FloatArray  # [stock], likewise
    spawners: Spawners  # [stock]
    vessels: FloatArray  # [fleet]
    restructuring_costs: FloatArray  # [fleet]
    tac_t: FloatArray  # [stock], infinite where there is none
    quota_t: FloatArray  # [fleet, stock], likewise
    f_aim: FloatArray  # [stock], NaN where no rule has a target F
    vessels_removed: FloatArray  # [fleet]
    price_factor: FloatArray  # [stock]
    policy_shortfall_t: FloatArray  # [stock]: what other countries' policy asked and the stock could not supply


def annual_figures(model: Model, end: YearEnd, *more: Figures) -> Figures:
    """`more` are figures that only some scenarios have."""
    year, tally = end.fished, end.fished.outputs.tally

    def by_stock(per_day: FloatArray) -> FloatArray:
        return caught(model, tally, per_day)

    catches = {name: by_stock(getattr(year.fate, name)) for name in ("landings_t", "discards_t", "dead_discards_t")}
    by_step, predation = mortalities(model, year)
    fishing, predation = by_step.sum(axis=0), predation.sum(axis=0)
    catches |= {
        "value": by_stock(year.fate.value) * end.price_factor,
        "quota_t": np.where(np.isfinite(end.quota_t), end.quota_t, np.nan),
        "over_quota_discards_t": by_stock(year.unrestricted.landings_t - year.fate.landings_t),
        "choke": tally.choked,
        "partial_f": _partial_f(model, year, by_step),
    }
    classes = {
        "numbers_at_age_thousands": end.numbers,
        "f_at_age": fishing,
        "m2_at_age": predation,
        "catch_at_age_thousands": (year.fate.killed_thousands * tally.exposure).sum(axis=(0, 1)),
    }
    eaten_t, meals = _meal_figures(model, year)
    if any(fleet.avoidance for fleets in model.fleets.values() for fleet in fleets.settings.values()):
        catches["shadow_price_per_t"] = tally.shadow_price
    counts = {
        "recruits_thousands": year.plan.recruits,
        "numbers_thousands": model.stocks.by_stock(end.numbers),
        "spawners_thousands": end.spawners.thousands,
    }
    has_numbers = model.stocks.has_ages[:, None]
    stocks = {name: np.where(has_numbers, values, np.nan) for name, values in counts.items()} | {
        "biomass_t": end.biomass_t,
        "ssb_t": end.spawners.biomass_t,
        "fbar": fbar(model, fishing),
        "f_aim": end.f_aim,
        "eaten_t": eaten_t,
        "policy_shortfall_t": end.policy_shortfall_t,
        "tac_t": np.where(np.isfinite(end.tac_t), end.tac_t, np.nan),
    }
    groups = group_accounts(model, end)
    unfished = {
        "lost_days": year.outputs.lost_days,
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
    figures: Figures = {
        ("stock",): stocks,
        ("fleet", "stock"): catches,
        ("fleet",): fleets,
        ("port",): ports,
        ("class",): classes,
    }
    for part in (meals, _metier_figures(model, year, groups), *more):
        figures |= {axes: figures.get(axes, {}) | named for axes, named in part.items()}
    return figures


def ports_of(model: Model) -> list[str]:
    """Those that have vessels, in the scenario's order."""
    return [port for port in dict.fromkeys([*model.scenario.ports, *model.groups.ports]) if port in model.groups.ports]


def landings_t(model: Model, year: FishedYear) -> FloatArray:
    """[fleet, stock, replicate]"""
    return caught(model, year.outputs.tally, year.fate.landings_t)


def pressure_felt(model: Model, tally: Tally) -> FloatArray:
    """[step, métier, class, replicate]: the days per km², less interference, where the mean fish of a class was.

    An age without fish takes that of the nearest age with fish, the older of two.
    """
    pressure, empty = ratio(tally.exposure, tally.present[:, None]), is_empty(tally)
    if not empty.any():
        return pressure
    of_class = model.stocks.stock_of_class
    older = np.arange(len(of_class)) - np.arange(len(of_class))[:, None]
    apart = np.where(of_class == of_class[:, None], np.abs(older - 0.25), np.inf)
    nearest = (apart[..., None] + len(of_class) * empty).argmin(axis=1)
    return np.take_along_axis(pressure, nearest[None, None], axis=2)


def is_empty(tally: Tally) -> BoolArray:
    """[class, replicate]"""
    return tally.present[0] <= 1e-100


def mortalities(model: Model, year: FishedYear) -> tuple[FloatArray, FloatArray]:
    """F and the predation mortality M2, each [step, class, replicate], for the whole stock.

    They are as an assessment sees them: -ln(survival) - M, parted as the deaths were. For a biomass stock they are
    shares of the biomass. An age without fish gets the F that fish of that age would have had.
    """
    tally, meals, classes = year.outputs.tally, year.outputs.meals, model.stocks.biomass_classes
    killed = (year.fate.killed_thousands * tally.exposure).sum(axis=1)
    deaths = killed + meals.eaten_thousands if meals else killed
    fall = np.divide(tally.start, tally.survivors, out=np.ones_like(deaths), where=(deaths > 0) & (tally.survivors > 0))
    both = np.maximum(np.log(fall) - model.natural_mortality[..., None], 0)
    both[:, classes] = deaths[:, classes] / np.maximum(tally.start[:, classes], 1e-200)
    fishing = both * (killed / np.maximum(deaths, 1e-200)) if meals else both
    predation = both - fishing
    if (empty := is_empty(tally)).any():
        fishing = np.where(empty, (year.fate.killed_thousands * pressure_felt(model, tally)).sum(axis=1), fishing)
    return fishing, predation


def fishing_mortality(model: Model, year: FishedYear) -> FloatArray:
    """[class, replicate]"""
    return mortalities(model, year)[0].sum(axis=0)


def fbar(model: Model, mortality: FloatArray) -> FloatArray:
    """[stock, replicate], from F by class."""
    stocks = model.stocks
    return np.array(
        [mortality[stocks.classes(index)][ages].mean(axis=0) for index, ages in enumerate(stocks.fbar_ages)]
    )


def _partial_f(model: Model, year: FishedYear, fishing: FloatArray) -> FloatArray:
    """[fleet, stock, replicate]: mean F, from F [step, class, replicate] parted as the fleets' kills were."""
    tally = year.outputs.tally
    kills = year.fate.killed_thousands * (pressure_felt(model, tally) if is_empty(tally).any() else tally.exposure)
    by_metier = fbar(model, np.einsum("smcr,scr->cmr", kills, ratio(fishing, kills.sum(axis=1))))
    return model.groups.metiers_by_fleet(by_metier.swapaxes(0, 1))


def _metier_figures(model: Model, year: FishedYear, groups: dict[str, FloatArray]) -> Figures:
    """Only for the fleets that have métiers."""
    if not any(is_named := [bool(metier.name) for metier in model.fleets[year.plan.year].metiers]):
        return {}

    def total(name: str) -> FloatArray:
        if name in groups:
            return model.groups.by_metier(groups[name])
        return caught_by_metier(model, year.outputs.tally, getattr(year.fate, name)).sum(axis=1)

    return {("metier",): {name: total(name.removeprefix("metier_"))[is_named] for name in BY_METIER}}


def _meal_figures(model: Model, year: FishedYear) -> tuple[FloatArray, Figures]:
    """The tonnes eaten of each stock; and each meal, followed by each predator's other food."""
    meals, tally = year.outputs.meals, year.outputs.tally
    by_class = np.zeros_like(tally.start[0])
    if not (model.diets and meals):
        return model.stocks.by_stock(by_class), {}
    np.add.at(by_class, model.diets.prey, meals.meals_t)
    other_t = model.diets.eaten_t(meals.meals_t, tally.present)
    figures = {
        "meal_t": np.concatenate([meals.meals_t, other_t]),
        "meal_thousands": np.concatenate([meals.meals_thousands, np.full_like(other_t, np.nan)]),
    }
    return model.stocks.by_stock(by_class), {("meal",): figures}


def group_accounts(model: Model, end: YearEnd) -> dict[str, FloatArray]:
    """Each figure [group, replicate]."""
    scenario, groups, year, tally = model.scenario, model.groups, end.fished.plan.year, end.fished.outputs.tally
    days, day_km, value = tally.days.sum(axis=0), tally.day_km.sum(axis=0), (tally.value * end.price_factor).sum(axis=1)
    fleets, rows = model.fleets[year], []
    of_fleet = (fleets.metier_shares[groups.metier] * groups.shares)[:, None]  # vessels go by the stated shares
    of_metier = ratio(value, groups.by_metier(value)[groups.metier], groups.shares[:, None])  # by landed value
    undersized_t = caught_by_metier(model, tally, end.fished.fate.undersized_t).sum(axis=1)
    vessels, undersized = end.vessels[groups.fleet] * of_fleet, 1000 * undersized_t[groups.metier] * of_metier
    for index, (metier, own_costs) in enumerate(zip(fleets.metiers, fleets.costs, strict=True)):
        own, usual_days = slice(*groups.first[index : index + 2]), scenario.fleets[metier.fleet].days_per_vessel
        steaming_days = day_km[own] * steaming_days_per_km(metier.settings.costs)
        activity = Activity(
            vessels[own], days[own], steaming_days, value[own], tally.other_revenue[own], undersized[own]
        )
        rows.append(accounts(metier.settings, own_costs, scenario.economy, usual_days, activity))
    costs = end.restructuring_costs[groups.fleet] * of_fleet
    return {name: np.concatenate([row[name] for row in rows]) for name in rows[0]} | {"restructuring_costs": costs}
