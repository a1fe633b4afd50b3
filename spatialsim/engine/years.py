"""The year loop: the decisions made between years, for many replicates at once."""

from collections.abc import Iterator, Sequence
from copy import copy
from functools import partial
from typing import Any

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.economy.prices import NO_PRICE, price_response
from spatialsim.engine.annual import Figures, YearEnd, annual_figures, landings_t
from spatialsim.engine.avoidance import savings, years_of_trial
from spatialsim.engine.biomass_stocks import renew_biomass_stocks, start_biomass_stocks
from spatialsim.engine.building.model import Model
from spatialsim.engine.cohorts import Cohorts
from spatialsim.engine.compliance import Compliance
from spatialsim.engine.ensemble import Ensemble, Mapper, Plan, lanes_for
from spatialsim.engine.fishing_year import FishedYear, fish_year, trial_year
from spatialsim.engine.ground_weights import ground_weights
from spatialsim.engine.held_f import HeldF, HeldFishing
from spatialsim.engine.manager import Manager
from spatialsim.engine.mse.cycles import AssessmentCycles
from spatialsim.engine.other_countries import OtherCountriesCatch
from spatialsim.engine.seabed import Seabed, Zones
from spatialsim.engine.spin_up import Start, base_profit_per_day, starting_state
from spatialsim.engine.takings import Watch
from spatialsim.engine.usual_catch import usual_catch
from spatialsim.fleets.capacity import Capacity
from spatialsim.scenario.schema import species_of, years_of

__all__ = ["run_years", "starting_state"]


def run_years(
    model: Model,
    start: Start,
    replicates: Sequence[int],
    mapper: Mapper = map,
    held: HeldF | None = None,
    lanes: int | None = None,
    watch: Watch | None = None,
    zones: Zones | None = None,
) -> Iterator[tuple[YearEnd, Figures]]:
    """What happened in each year. The replicate axis is filled up to whole blocks with those that would come next.

    Nothing is drawn here: the model's draws take turns among the `replicates`. Only with a `watch`, which may be
    empty, do the figures include the takings by place; and only with `zones`, any seabed that the scenario has.
    """
    scenario = model.scenario
    ensemble = Ensemble(model, start.states, len(replicates), lanes or lanes_for(scenario.replicates), mapper)
    filling = range(replicates[-1] + 1, replicates[-1] + 1 + ensemble.size - len(replicates))
    cohorts = Cohorts(model, [*replicates, *filling])
    start_biomass_stocks(ensemble, cohorts.draws)
    if (cohorts.first_errors != 1).any():
        ensemble.state.numbers[...] *= ensemble.in_blocks(cohorts.first_errors)[:, None]
    last_year, usual = start.last_year, usual_catch(model, start)
    if model.draws:
        last_year, usual = (_repeated(each, ensemble.size // len(model.draws)) for each in (last_year, usual))
    capacity, base_profit = Capacity(scenario, ensemble.size), base_profit_per_day(model, last_year, ensemble.size)
    compliance = Compliance(model, last_year)
    cycles = AssessmentCycles(ensemble, last_year, cohorts)
    manager = Manager(model, last_year, usual, compliance.reported, ensemble.size, cycles)
    expected_price = np.ones((len(scenario.stocks), ensemble.size))
    held_fishing, trial_years = held and HeldFishing(model, held, cohorts.replicates), years_of_trial(model)
    last_days = start.last_year.outputs.fishing_days
    seabed = Seabed(ensemble, last_days, len(replicates), zones, mapper) if zones and scenario.seabed else None
    del last_year  # with many métiers, a year's arrays are large
    for year in years_of(scenario):
        cohorts.recruit(year)
        restructuring_costs, biomass_t = capacity.begin(year), cohorts.biomass_t
        rates = ensemble.catch_rates(year, cohorts.growth).scaled(cohorts.catchability)
        food = start.diets.food(year, biomass_t.sum(axis=0)) if start.diets else None
        weights = ground_weights(ensemble, year, cohorts, rates.unrestricted)
        usual_days = capacity.vessels * model.fleets[year].days_per_vessel[:, None]
        plan = Plan(year, cohorts.recruits, cohorts.growth, usual_days, food, weights, base_profit)
        assessed = cycles.assess(year, cohorts)
        fish_trial = partial(trial_year, ensemble, plan, rates, expected_price)
        allowed_days = manager.days(
            year, cohorts, rates.unrestricted, capacity.vessels, compliance.begin(year), fish_trial
        )
        quota_t = manager.quotas_t(year, cohorts, rates.unrestricted, allowed_days, capacity)
        plan = plan._replace(days=compliance.days(year, allowed_days, capacity.vessels))
        if held_fishing:
            plan, rates = held_fishing.begin(plan, rates, capacity.vessels)
        limit_t = compliance.limits_t(quota_t)
        others_catch = (
            OtherCountriesCatch(model, year, usual.landings_t[..., 0], limit_t) if scenario.other_countries else None
        )

        if watch:
            ensemble.takings.count_in(watch.region if year in watch.years else None)
        without_avoidance = None
        if watch and year in trial_years:
            with ensemble.trial():
                without_avoidance = fish_year(ensemble, plan, rates, limit_t, expected_price, copy(others_catch), False)
        # Fleets choose by the last prices that they were paid, and are paid this year's.
        fished = fish_year(ensemble, plan, rates, limit_t, expected_price, others_catch)
        if held_fishing:
            held_fishing.target_other_species(fished.outputs.tally)
        landed_t = landings_t(model, fished).sum(axis=0)
        price_factor = _price_factors(model, landed_t, usual.landings_t.sum(axis=0))
        expected_price = np.where(landed_t > 0, price_factor, expected_price)
        end = YearEnd(
            fished=fished,
            numbers=cohorts.numbers,
            biomass_t=biomass_t,
            spawners=cohorts.spawn(year, fished.outputs.tally),
            vessels=capacity.vessels.copy(),
            restructuring_costs=restructuring_costs,
            tac_t=manager.tac_t,
            f_aim=manager.f_aim,
            vessels_removed=capacity.removed,
            quota_t=quota_t,
            price_factor=price_factor,
            policy_shortfall_t=others_catch.shortfall_t if others_catch else np.zeros_like(biomass_t),
        )
        figures = annual_figures(model, end, assessed, manager.figures, compliance.report(fished, quota_t))
        if without_avoidance:
            landed_t = landings_t(model, without_avoidance).sum(axis=0)
            prices = _price_factors(model, landed_t, usual.landings_t.sum(axis=0))
            figures["fleet",] |= savings(model, figures, end._replace(fished=without_avoidance, price_factor=prices))
        if watch:
            figures |= ensemble.sums_by_place(year, watch, fished.outputs.tally, price_factor)
        if seabed:
            figures |= seabed.trawl(year, fished.outputs.fishing_days)
        yield end, figures

        accounts = figures["fleet",]
        capacity.end(year, accounts["profit"], accounts["variable_costs"] + accounts["fixed_costs"])
        manager.learn(fished, compliance.reported, allowed_days)
        if held_fishing:
            held_fishing.learn(figures)
        biomass_stocks_t = renew_biomass_stocks(
            ensemble, cohorts.production_noise[year - scenario.base_year], cohorts.draws
        )
        cohorts.grow_older(fished.outputs.tally.survivors[-1], biomass_stocks_t)
        del end, fished


def _repeated(value: Any, times: int) -> Any:
    """Arrays [..., draw], and the records that hold them, with so many replicates for each draw."""
    if isinstance(value, FishedYear):
        parts = {id(part): part for part in vars(value).values()}  # without quotas, its two fates are one
        repeated = {key: _repeated(part, times) for key, part in parts.items()}
        return FishedYear(*(repeated[id(part)] for part in vars(value).values()))
    if isinstance(value, tuple):
        return type(value)(*(_repeated(part, times) for part in value))
    return np.tile(value, times) if isinstance(value, np.ndarray) else value


def _price_factors(model: Model, landed_t: FloatArray, usual_t: FloatArray) -> FloatArray:
    """[stock, replicate], from landings by stock."""
    scenario, species = model.scenario, model.stocks.arrays.species
    landed = {name: landed_t[species == index].sum(axis=0) for index, name in enumerate(species_of(scenario))}
    usual = {name: usual_t[species == index].sum(axis=0) for index, name in enumerate(species_of(scenario))}
    prices = (scenario.prices.get(stock.species, NO_PRICE) for stock in scenario.stocks.values())
    return np.array([price_response(price, landed, usual) for price in prices])
