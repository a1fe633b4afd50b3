"""The year loop: the decisions made between years, for many replicates at once."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.economy.prices import NO_PRICE, price_response
from spatialsim.engine.annual import Figures, YearEnd, annual_figures, landings_t
from spatialsim.engine.building.model import Model
from spatialsim.engine.cohorts import Cohorts
from spatialsim.engine.ensemble import Ensemble, Mapper, Plan
from spatialsim.engine.fishing_year import FishedYear, caught, fish_year
from spatialsim.engine.kernels.layout import State
from spatialsim.engine.manager import Manager
from spatialsim.fleets.capacity import Capacity, vessels_before
from spatialsim.scenario.schema import species_of, years_of


class Start(NamedTuple):
    state: State  # without a lane axis
    last_year: FishedYear  # the same in every replicate; it has the base year's fish, and no quotas


def starting_state(model: Model) -> Start:
    """Fish and fleets settled in space.

    The year before the base year is fished over and over, with its closures, and after each pass every age is
    scaled back to its base-year number. So the totals are the scenario's and their map is the model's own.
    """
    scenario, stocks, fleets = model.scenario, model.stocks, model.fleets[model.scenario.base_year - 1]
    on_habitat = stocks.habitat.T * stocks.numbers
    ensemble = Ensemble(model, State(on_habitat, np.zeros((*fleets.day_shares.shape, len(on_habitat)))), 1)
    recruits, growth = stocks.numbers[stocks.arrays.first_class[:-1], None], np.ones((len(stocks.numbers), 1))
    plan = Plan(scenario.base_year - 1, recruits, growth, (vessels_before(scenario) * fleets.days_per_vessel)[:, None])
    numbers, habit = (array[0] for array in ensemble.state)
    for _ in range(scenario.spin_up_years):
        year = fish_year(ensemble, plan, fleets.catch.at_growth(growth), None, None)
        totals = numbers[..., 0].sum(axis=0)
        shares = np.divide(numbers[..., 0], totals, out=stocks.habitat.T.copy(), where=totals > 1e-200)
        numbers[...] = (shares * stocks.numbers)[..., None]
    return Start(State(numbers[..., 0].copy(), habit[..., 0].copy()), year)


def run_years(model: Model, start: Start, replicates: range, mapper: Mapper = map) -> Iterator[tuple[YearEnd, Figures]]:
    """What happened in each year. The replicate axis is filled up to whole blocks with those that would come next."""
    scenario = model.scenario
    ensemble = Ensemble(model, start.state, len(replicates), mapper)
    cohorts = Cohorts(model, range(replicates.start, replicates.start + ensemble.size))
    capacity = Capacity(scenario, _track_record_t(model, start.last_year), ensemble.size)
    manager = Manager(model, start.last_year, ensemble.size)
    usual_t = landings_t(model, start.last_year).sum(axis=0)[:, 0]
    price_factor = np.ones((len(scenario.stocks), ensemble.size))
    for year in years_of(scenario):
        cohorts.recruit(year)
        restructuring_costs = capacity.begin(year)
        rates = model.fleets[year].catch.at_growth(cohorts.growth)
        fate = rates.unrestricted
        plan = Plan(year, cohorts.recruits, cohorts.growth, manager.days(year, cohorts, fate, capacity.vessels))
        quota_t = manager.quotas_t(year, cohorts, fate, plan.days, capacity.claims_t)

        # Fleets choose by last year's prices, and are paid this year's.
        fished = fish_year(ensemble, plan, rates, quota_t if model.catches_differ else None, price_factor)
        price_factor = _price_factors(model, landings_t(model, fished).sum(axis=0), usual_t)
        end = YearEnd(
            fished=fished,
            numbers=cohorts.numbers,
            biomass_t=cohorts.biomass_t,
            ssb_t=cohorts.ssb_t,
            vessels=capacity.vessels.copy(),
            restructuring_costs=restructuring_costs,
            tac_t=manager.tac_t,
            f_aim=manager.f_aim,
            vessels_removed=capacity.removed,
            quota_t=quota_t,
            price_factor=price_factor,
        )
        figures = annual_figures(model, end)
        yield end, figures

        accounts = figures["fleet",]
        capacity.end(year, accounts["profit"], accounts["variable_costs"] + accounts["fixed_costs"])
        manager.learn(fished)
        cohorts.grow_older(fished.passage.tally.survivors[-1])


def _track_record_t(model: Model, year: FishedYear) -> FloatArray:
    """Each fleet's landings of each stock, and its discards too where these will have to be landed."""
    quotas = model.scenario.quotas
    obliged = [name in quotas and quotas[name].landing_obligation for name in model.scenario.stocks]
    discards_t = caught(model, year.passage.tally, year.fate.discards_t)
    return landings_t(model, year)[..., 0] + discards_t[..., 0] * obliged


def _price_factors(model: Model, landed_t: FloatArray, usual_t: FloatArray) -> FloatArray:
    """[stock, replicate], from landings by stock."""
    scenario, species = model.scenario, model.stocks.arrays.species
    landed = {name: landed_t[species == index].sum(axis=0) for index, name in enumerate(species_of(scenario))}
    usual = {name: usual_t[species == index].sum() for index, name in enumerate(species_of(scenario))}
    prices = (scenario.prices.get(stock.species, NO_PRICE) for stock in scenario.stocks.values())
    return np.array([price_response(price, landed, usual) for price in prices])
