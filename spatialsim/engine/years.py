"""The year loop: the decisions made between years, for many replicates at once."""

from collections.abc import Iterator

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.biology.recruitment import expected_recruits, recruitment_noise
from spatialsim.engine.build_stocks import Stocks
from spatialsim.engine.ensemble import Ensemble, Mapper, Year
from spatialsim.engine.layout import State
from spatialsim.engine.model import Model
from spatialsim.engine.randomness import normal_draws
from spatialsim.scenario.schema import years_of


def starting_state(model: Model) -> State:
    """Fish and fleets settled in space, without a lane axis.

    The year before the base year is fished over and over, with its closures, and after each pass every age is
    scaled back to its base-year number. So the totals are the scenario's and their map is the model's own.
    """
    scenario, stocks = model.scenario, model.stocks
    on_habitat = stocks.habitat.T * stocks.numbers
    ensemble = Ensemble(model, State(on_habitat, np.zeros((*model.fleets.days.shape, len(on_habitat)))), 1)
    recruits = np.repeat(stocks.numbers[stocks.arrays.first_class[:-1], None], ensemble.size, axis=1)
    numbers, habit = (array[0] for array in ensemble.state)
    for _ in range(scenario.spin_up_years):
        ensemble.advance(scenario.base_year - 1, recruits)
        totals = numbers[..., 0].sum(axis=0)
        shares = np.divide(numbers[..., 0], totals, out=stocks.habitat.T.copy(), where=totals > 1e-200)
        numbers[...] = (shares * stocks.numbers)[..., None]
    return State(numbers[..., 0].copy(), habit[..., 0].copy())


def run_years(model: Model, start: State, replicates: range, mapper: Mapper = map) -> Iterator[tuple[FloatArray, Year]]:
    """Each year's numbers on 1 January [class, replicate] and what happened to them.

    The replicate axis is filled up to whole blocks with the replicates that would come next.
    """
    scenario, stocks = model.scenario, model.stocks
    ensemble = Ensemble(model, start, len(replicates), mapper)
    drawn = range(replicates.start, replicates.start + ensemble.size)
    noise = [
        recruitment_noise(stock.recruitment, normal_draws(scenario.seed, drawn, f"recruitment/{name}", scenario.years))
        for name, stock in scenario.stocks.items()
    ]
    youngest = stocks.arrays.first_class[:-1]
    numbers = np.repeat(stocks.numbers[:, None], ensemble.size, axis=1)
    ssb_t: list[FloatArray] = []
    for index, year in enumerate(years_of(scenario)):
        ssb_t.append(spawning_biomass_t(stocks, numbers))
        if index > 0:
            for number, stock in enumerate(scenario.stocks.values()):
                parents = ssb_t[max(index - stock.first_age, 0)][number]
                numbers[youngest[number]] = expected_recruits(stock.recruitment, parents, year) * noise[number][index]
            ssb_t[index] = spawning_biomass_t(stocks, numbers)
        happened = ensemble.advance(year, numbers[youngest])
        yield numbers, happened
        numbers = _a_year_older(stocks, happened.tally.survivors[-1])


def spawning_biomass_t(stocks: Stocks, numbers: FloatArray) -> FloatArray:
    return stocks.by_stock(numbers * stocks.spawning_weight_kg[:, None])


def _a_year_older(stocks: Stocks, survivors: FloatArray) -> FloatArray:
    numbers, first = np.roll(survivors, 1, axis=0), stocks.arrays.first_class
    numbers[first[:-1]] = 0
    numbers[first[1:] - 1] += survivors[first[1:] - 1]
    return numbers
