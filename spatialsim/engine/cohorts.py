"""The stocks' totals at age, from one 1 January to the next. Arrays are [class, replicate]."""

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.biology.growth import cohort_factor
from spatialsim.biology.recruitment import expected_recruits, recruitment_noise
from spatialsim.engine.building.model import Model
from spatialsim.engine.randomness import normal_draws


class Cohorts:
    def __init__(self, model: Model, replicates: range) -> None:
        self._scenario, self._stocks = scenario, stocks = model.scenario, model.stocks
        self._youngest, self._oldest = stocks.arrays.first_class[:-1], stocks.arrays.first_class[1:] - 1
        self.numbers = np.repeat(stocks.numbers[:, None], len(replicates), axis=1)
        self.growth = np.ones_like(self.numbers)  # factors on length; the base year's fish have grown as the curve says
        self._past_ssb_t: list[FloatArray] = []
        self._noise = [
            recruitment_noise(
                stock.recruitment, normal_draws(scenario.seed, replicates, f"recruitment/{name}", scenario.years)
            )
            for name, stock in scenario.stocks.items()
        ]

    @property
    def recruits(self) -> FloatArray:
        return self.numbers[self._youngest]

    @property
    def biomass_t(self) -> FloatArray:
        return self._stocks.by_stock(self.numbers * self._stocks.weight_kg_at(self.growth))

    @property
    def ssb_t(self) -> FloatArray:
        return self._stocks.by_stock(
            self.numbers * self._stocks.weight_kg_at(self.growth) * self._stocks.maturity[:, None]
        )

    def recruit(self, year: int) -> None:
        """The base year's recruits are among its given numbers."""
        index = year - self._scenario.base_year
        self._past_ssb_t.append(self.ssb_t)
        for number, stock in enumerate(self._scenario.stocks.values() if index else ()):
            parents, youngest = self._past_ssb_t[max(index - stock.first_age, 0)][number], self._youngest[number]
            self.numbers[youngest] = expected_recruits(stock.recruitment, parents, year) * self._noise[number][index]
            self.growth[youngest] = cohort_factor(
                stock.growth, year, self.numbers[youngest], stock.numbers_thousands[0]
            )
        self._past_ssb_t[index] = self.ssb_t

    def grow_older(self, survivors: FloatArray) -> None:
        """The plus group's growth is the mean that keeps the weight of the two ages that merge."""
        oldest, power = self._oldest, np.maximum(self._stocks.weight_b[self._oldest, None], 1e-3)
        numbers, growth = np.roll(survivors, 1, axis=0), np.roll(self.growth, 1, axis=0)
        numbers[self._youngest], growth[self._youngest] = 0, 1
        numbers[oldest] += survivors[oldest]
        staying = survivors[oldest] / np.maximum(numbers[oldest], 1e-200)
        joining = growth[oldest] ** power
        growth[oldest] = (joining + staying * (self.growth[oldest] ** power - joining)) ** (1 / power)
        self.numbers, self.growth = numbers, growth
