"""What a day of fishing takes from each class, by what becomes of it.

Every array ends in an axis of replicates, which has length 1 where they do not differ.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.biology.growth import (
    FASTEST,
    LENGTH_SHARES,
    SLOWEST,
    between_levels,
    class_ages,
    growth_varies,
    lengths_cm,
    mean_weight_kg,
    mid_step_ages,
    weight_kg,
)
from spatialsim.economy.prices import NO_PRICE, listed_prices
from spatialsim.engine.building.classes import by_age
from spatialsim.engine.building.stocks import Stocks, any_growth_varies
from spatialsim.fleets.selectivity import landed_share, selected_share
from spatialsim.management.quotas import minimum_size_cm
from spatialsim.scenario.fleets import Fleet, Selectivity
from spatialsim.scenario.schema import Scenario, class_count, steps_per_year
from spatialsim.scenario.stocks import Stock
from spatialsim.scenario.timing import in_force

#: The factors on length at which the catch is worked out. Between them it is interpolated, to about 0.1%.
_GROWTH_LEVELS = np.linspace(SLOWEST, FASTEST, 51).round(2)
_EVERY_FISH = Selectivity()


class Fate(NamedTuple):
    """Each [step, métier, class, replicate]."""

    landed_thousands: FloatArray
    dead_discards_thousands: FloatArray
    landings_t: FloatArray
    discards_t: FloatArray
    dead_discards_t: FloatArray
    value: FloatArray
    undersized_t: FloatArray  # the part of the landings that only a landing obligation brings ashore

    @property
    def killed_thousands(self) -> FloatArray:
        return self.landed_thousands + self.dead_discards_thousands


@dataclass(frozen=True)
class CatchRates:
    """A day's catch from a thousand fish per km², in lots: the discards, the undersized landings, then the grades."""

    thousands: FloatArray  # [lot, step, métier, class, replicate]
    tonnes: FloatArray
    price_per_t: FloatArray  # [lot, step, métier, class, 1]
    survival: FloatArray  # [métier, class, 1]

    def at_growth(self, factors: FloatArray) -> "CatchRates":
        """From a table by growth level to each replicate's own, for the cohorts' factors [class, replicate]."""
        if self.tonnes.shape[-1] == 1:
            return self
        below, onward = between_levels(_GROWTH_LEVELS, factors)
        classes = np.arange(len(factors))[:, None]
        thousands, tonnes = (
            table[..., classes, below] * (1 - onward) + table[..., classes, below + 1] * onward
            for table in (self.thousands, self.tonnes)
        )
        return CatchRates(thousands, tonnes, self.price_per_t, self.survival)

    def scaled(self, factor: FloatArray | None) -> "CatchRates":
        """With catchability multiplied by a factor [class, replicate] or [métier, class, replicate]."""
        if factor is None:
            return self
        return CatchRates(self.thousands * factor, self.tonnes * factor, self.price_per_t, self.survival)

    @cached_property
    def unrestricted(self) -> Fate:
        """With everything saleable landed."""
        return self.fate()

    def fate(self, kept: FloatArray | None = None) -> Fate:
        """With only the share `kept` landed of each lot but the first, which is never landed."""
        discarded, discards_t = self.thousands[0], self.tonnes[0]
        if kept is not None:
            discarded, discards_t = (lots[0] + _over_lots(lots[1:], 1 - kept) for lots in (self.thousands, self.tonnes))
        shares = () if kept is None else (kept,)
        return Fate(
            landed_thousands=_over_lots(self.thousands[1:], *shares),
            dead_discards_thousands=discarded * (1 - self.survival),
            landings_t=_over_lots(self.tonnes[1:], *shares),
            discards_t=discards_t,
            dead_discards_t=discards_t * (1 - self.survival),
            value=_over_lots(self.tonnes[1:], self.price_per_t[1:], *shares),
            undersized_t=_over_lots(self.tonnes[1:2], *(own[:1] if own.ndim == 5 else own for own in shares)),
        )


def _over_lots(*factors: FloatArray) -> FloatArray:
    """Their product, summed over the first axis. The product is never held, as with many métiers it is large."""
    return np.asarray(np.einsum(",".join(["l..."] * len(factors)) + "->...", *np.broadcast_arrays(*factors)))


class CatchTables:
    """Works out a scenario's catch rates year by year, repeating only the sums over length that change."""

    def __init__(self, scenario: Scenario, stocks: Stocks) -> None:
        self._range_km2 = dict(zip(scenario.stocks, stocks.range_km2[stocks.arrays.first_class[:-1]], strict=True))
        self._scenario, self._steps = scenario, steps_per_year(scenario)
        self._prices = [scenario.prices.get(stock.species, NO_PRICE) for stock in scenario.stocks.values()]
        self._lots = 2 + max(len(price.per_kg) for price in self._prices)
        self._levels = len(_GROWTH_LEVELS) if any_growth_varies(scenario) else 1
        self._known: dict[tuple, FloatArray] = {}

    def in_year(self, year: int, metiers: list[Fleet]) -> CatchRates:
        stocks = self._scenario.stocks
        by_metier = [np.concatenate([self._of_stock(year, own, name) for name in stocks], axis=-2) for own in metiers]
        thousands, tonnes = np.stack(by_metier, axis=3)
        prices = np.zeros((self._lots, self._steps, 1, len(stocks)))
        for index, price in enumerate(self._prices):
            prices[1 : 2 + len(price.per_kg), :, 0, index] = 1000 * listed_prices(price, year, self._steps)
        species = [stock.species for stock in stocks.values()]
        prices = prices * [[own.price_factor.get(name, 1.0) for name in species] for own in metiers]
        survival = [[_selectivity(own, name).discard_survival for name in species] for own in metiers]
        ages = [class_count(stock) for stock in stocks.values()]
        return CatchRates(
            thousands, tonnes, *(np.repeat(each, ages, axis=-1)[..., None] for each in (prices, survival))
        )

    def _of_stock(self, year: int, fleet: Fleet, name: str) -> FloatArray:
        species, quota = self._scenario.stocks[name].species, self._scenario.quotas.get(name)
        terms = (
            name,
            fleet.mesh_mm,
            minimum_size_cm(self._scenario.minimum_sizes.values(), species, year),
            bool(quota and quota.landing_obligation and in_force(quota, year)),
        )
        key = (*terms, _selectivity(fleet, species).model_dump_json())
        if key not in self._known:
            self._known[key] = self._over_lengths(_selectivity(fleet, species), *terms)
        return (
            fleet.catchability(species, name)
            * (1 if fleet.f_per_day is None else self._range_km2[name])
            * self._known[key]
        )

    def _over_lengths(
        self, selectivity: Selectivity, name: str, mesh_mm: float | None, minimum_cm: float, must_land: bool
    ) -> FloatArray:
        """Numbers and weights [2, lot, step, age, level], summed over the lengths within each age."""
        stock = self._scenario.stocks[name]
        if not isinstance(stock, Stock):
            sums = np.zeros((2, self._lots, self._steps, 1, self._levels))
            sums[:, int(must_land)], sums[:, 2] = stock.discard_allowance, 1
            return sums
        ages = mid_step_ages(class_ages(stock), self._steps)
        levels = _GROWTH_LEVELS if growth_varies(stock.growth) else np.ones(1)
        length = lengths_cm(stock.growth, ages)[:, :, None] * levels[:, None]
        caught = by_age(stock, stock.availability)[:, None, None] * selected_share(selectivity, mesh_mm, length)
        sold = caught * landed_share(selectivity, length) * (length >= minimum_cm)
        # A fish on the limit between two grades belongs to the larger.
        grade = np.searchsorted(
            self._scenario.prices.get(stock.species, NO_PRICE).grade_limits_cm, length, side="right"
        )
        lots = np.array(
            [
                (caught - sold) * (not must_land),
                (caught - sold) * must_land,
                *(sold * (grade == n) for n in range(self._lots - 2)),
            ]
        )
        sums = np.array([lots @ LENGTH_SHARES, (lots * weight_kg(stock.growth, length)) @ LENGTH_SHARES])
        if stock.mid_year_weight_kg:
            sums[1] *= (by_age(stock, stock.mid_year_weight_kg) / mean_weight_kg(stock.growth, ages))[..., None]
        return np.broadcast_to(sums, (*sums.shape[:-1], self._levels))


def _selectivity(fleet: Fleet, species: str) -> Selectivity:
    return fleet.selectivity.get(species) or _EVERY_FISH
