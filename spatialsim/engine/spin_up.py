"""The spin-up: fish and fleets settled in space before the base year."""

import hashlib
from collections.abc import Callable
from dataclasses import fields
from threading import Lock
from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray, ratio
from spatialsim.engine.biomass_stocks import renew_biomass_stocks
from spatialsim.engine.building.diets import Diets
from spatialsim.engine.building.model import Model, biology_key
from spatialsim.engine.ensemble import Ensemble, Mapper, Plan
from spatialsim.engine.fishing_year import FishedYear, fish_year
from spatialsim.engine.kernels.layout import State
from spatialsim.fleets.capacity import vessels_before
from spatialsim.scenario.schema import error_at

_MOST_DIET_PASSES = 300


class Start(NamedTuple):
    states: list[State]  # one for each draw, without a lane axis
    last_year: FishedYear  # with one replicate for each draw; it has the base year's fish, and no quotas
    diets: Diets | None  # with the suitability that gives their stomach contents

    @property
    def state(self) -> State:
        """Of a model with one draw."""
        (state,) = self.states
        return state


#: Gives the model for a pass, from its number (from 0), the pass before it, and a way to try a model on it.
#: It is also asked for the pass after the last, which is not fished.
Retuned = Callable[[int, FishedYear | None, Callable[[Model], FishedYear]], Model]


def starting_state(model: Model, mapper: Mapper = map, retuned: Retuned | None = None) -> Start:
    """Fish and fleets settled in space, and predators on their diets.

    The year before the base year is fished over and over, with its closures, and after each pass every age is
    scaled back to its base-year number. So the totals are the scenario's and their map is the model's own.
    """
    scenario, stocks, fleets = model.scenario, model.stocks, model.fleets[model.scenario.base_year - 1]
    habitats, diets = np.array([draw.stocks.habitat.T for draw in model.each_draw]), model.diets
    nowhere, each = np.zeros((*fleets.day_shares.shape, habitats.shape[1])), np.ones(len(habitats))
    ensemble = Ensemble(model, [State(habitat * stocks.numbers, nowhere) for habitat in habitats], len(each), 1, mapper)
    ensemble.keeps_accounts, plan = False, plan_before(model, scenario.base_year - 1)
    no_quota_t = np.full((len(plan.days), *plan.recruits.shape), np.inf)
    numbers, previous_share = (array[..., 0] for array in ensemble.state)

    def fish(own: Model) -> FishedYear:
        ensemble.model = own
        food = diets.food(scenario.base_year, stocks.numbers[None] @ stocks.weight_kg) if diets else None
        rates = ensemble.catch_rates(plan.year, plan.growth)
        return fish_year(ensemble, plan._replace(food=food), rates, no_quota_t, np.ones_like(plan.recruits))

    def trial(own: Model) -> FishedYear:
        with ensemble.trial():
            return fish(own)

    year = None
    for done in range(1, scenario.spin_up_years + _MOST_DIET_PASSES):
        year = fish(retuned(done - 1, year, trial) if retuned else model)
        renew_biomass_stocks(ensemble, np.ones((len(stocks.biomass_classes), ensemble.size)))
        totals = numbers.sum(axis=1, keepdims=True)
        numbers[...] = np.divide(numbers, totals, out=habitats.copy(), where=totals > 1e-200) * stocks.numbers
        missed = np.zeros(0, bool)
        if diets and year.outputs.meals:
            diets, missed = diets.refitted(year.outputs.meals.meals_t, year.outputs.tally.present)
        if done >= scenario.spin_up_years and not missed.any():
            if retuned:
                retuned(done, year, trial)
            return Start(list(map(State, numbers, previous_share)), year, diets)
    assert diets
    name = list(scenario.stocks)[stocks.stock_of_class[diets.web.predator_class[missed.argmax()]]]
    cause = "no suitability gives this diet: the predators would eat more of some prey than they can find"
    raise error_at(scenario, ("predation", "predators", name, "stomach_contents"), cause)


def plan_before(model: Model, year: int) -> Plan:
    """The base year's fish and the vessels before it, with that `year`'s days. There is one replicate for each draw."""
    stocks, each = model.stocks, np.ones(len(model.each_draw))
    recruits, days = stocks.numbers[stocks.arrays.first_class[:-1]], model.fleets[year].days_per_vessel
    growth, days = np.ones((len(stocks.numbers), len(each))), vessels_before(model.scenario) * days
    return Plan(year, np.outer(recruits, each), growth, np.outer(days, each))


def base_profit_per_day(model: Model, last_year: FishedYear, replicates: int) -> FloatArray:
    """[period, métier, replicate]. A métier that could not fish in the spin-up is measured against its fleet's mean."""
    groups, tally = model.groups, last_year.outputs.tally
    days = groups.by_metier(tally.days + tally.cut_days, axis=1)
    mean = ratio(*(groups.metiers_by_fleet(each, axis=1) for each in (days * tally.profit_per_day, days)))
    profit = np.where(days > 0, tally.profit_per_day, mean[:, groups.fleet_of_metier])
    return np.broadcast_to(profit, (*profit.shape[:-1], replicates))


class SpinUps:
    """Models on one grid, and with the same draws, share a spin-up if they are alike before the base year."""

    def __init__(self) -> None:
        self._starts: dict[bytes, Start] = {}
        self._locks: dict[bytes, Lock] = {}

    def of(self, model: Model, mapper: Mapper = map, retuned: Retuned | None = None) -> Start:
        with self._locks.setdefault(key := _before_the_base_year(model), Lock()):
            if key not in self._starts:
                self._starts[key] = starting_state(model, mapper, retuned)
        return self._starts[key]

    def keep(self, model: Model, start: Start) -> None:
        self._starts[_before_the_base_year(model)] = start


def _before_the_base_year(model: Model) -> bytes:
    """All that the spin-up depends on. A closed season cuts the year into other periods, even before it begins."""
    scenario, year = model.scenario, model.scenario.base_year - 1
    fleets, closures = model.fleets[year], model.closures
    settings = biology_key(scenario) + scenario.model_dump_json(include={"spin_up_years", "predation"})
    choice = fleets.choice._replace(avoidance=np.zeros(0))  # there are no quotas to avoid
    costs = [(metier.label, own.rates) for metier, own in zip(fleets.metiers, fleets.costs, strict=True)]
    digest = hashlib.blake2b(f"{settings}{costs}{model.catches_differ}".encode())
    for array in (
        *(closures.first_month, *closures.in_year(year, fleets.metiers), plan_before(model, year).days),
        *(*choice, fleets.day_shares, *(getattr(fleets.catch, field.name) for field in fields(fleets.catch))),
    ):
        digest.update(np.ascontiguousarray(array).data)
    return digest.digest()
