"""From the predation settings to the food web."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray, IntArray
from spatialsim.biology.predation import food_terms, suitability_from_stomachs
from spatialsim.engine.building.classes import by_age
from spatialsim.engine.building.stocks import Stocks
from spatialsim.engine.kernels.layout import FoodWeb
from spatialsim.scenario.schema import Scenario, aged_stocks, error_at, steps_per_year
from spatialsim.scenario.stocks import Stock

OTHER_FOOD = "(other food)"


class Spell(NamedTuple):
    step: int
    prey: int  # the class
    period: int  # of the first year, from 1; else 0
    length: float  # as a share of the step
    natural_mortality: float  # over the spell
    weight_kg: float


class Meal(NamedTuple):
    """Who eats whom. A biomass stock has no age, and neither has other food."""

    predator: str
    predator_age: int | None
    prey: str
    prey_age: int | None


class Food(NamedTuple):
    """What the kernels need to know of a year's feeding."""

    web: FoodWeb
    fixed_t_per_km2: FloatArray  # [predator, replicate]


@dataclass(frozen=True)
class Diets:
    """Tables are [food, predator]: the foods are the classes and then other food, and a predator is a class."""

    scenario: Scenario
    stocks: Stocks
    web: FoodWeb  # `food` gives it its suitability and the terms of other food
    prey: IntArray  # [meal]
    natural_mortality: FloatArray  # [step, class]
    suitability: FloatArray
    usual_t: FloatArray  # the base year's numbers of 1 January, at the weights at which they are eaten
    stomachs: FloatArray  # zero for a predator whose suitability is given

    @property
    def meals(self) -> list[Meal]:
        """Each meal, and then each predator's other food."""
        foods: list[tuple[str, int | None]] = [
            (name, age)
            for name, stock in self.scenario.stocks.items()
            for age in (stock.ages if isinstance(stock, Stock) else [None])
        ]
        predators = [foods[index] for index in self.web.predator_class]
        fish = [
            Meal._make(predators[eater] + foods[prey]) for prey, eater in zip(self.prey, self.web.eater, strict=True)
        ]
        return fish + [Meal(name, age, OTHER_FOOD, None) for name, age in predators]

    def food(self, year: int, fish_t: FloatArray) -> Food:
        """From the biomass of all stocks on 1 January [replicate]."""
        treatment = self.scenario.predation.other_food if self.scenario.predation else "constant-other"
        other_t, gain_t = (
            _other_food_t(self.scenario, self.stocks),
            fish_t - self.stocks.numbers @ self.stocks.weight_kg,
        )
        if treatment == "constant-total" and gain_t.max() > other_t:
            cause = (
                f"in {year} the stocks weigh {fish_t.max():,.0f} t, which is more than the whole ecosystem. "
                'Raise its biomass, or set other_food = "constant-other".'
            )
            raise error_at(self.scenario, ("predation",), cause)
        prey_t = (self.suitability * self.usual_t)[:-1].sum(axis=0)
        terms = food_terms(treatment, prey_t, self.suitability[-1], other_t, gain_t)
        web = self.web._replace(
            suitability=self.suitability[self.prey, self.web.eater],
            ration_kg=self.web.ration_kg * terms.ration_share,
            prey_counts=terms.prey_counts,
        )
        return Food(web, terms.fixed_t / self.stocks.arrays.area_km2.sum())

    def eaten_t(self, meals_t: FloatArray, present: FloatArray) -> FloatArray:
        """Other food [predator, replicate]: the rest of the rations of the mean numbers [step, class, replicate]."""
        rest_t = self.web.ration_kg[:, None] * present[:, self.web.predator_class].sum(axis=0)
        np.subtract.at(rest_t, self.web.eater, meals_t)
        return np.maximum(rest_t, 0)

    def refitted(self, meals_t: FloatArray, present: FloatArray) -> tuple["Diets", BoolArray]:
        """Eq. 3.5 again, with the food that a year's predators met; and which of them missed their stomachs."""
        modelled = np.zeros_like(self.stomachs)
        modelled[self.prey, self.web.eater], modelled[-1] = meals_t[:, 0], self.eaten_t(meals_t, present)[:, 0]
        fitted = self.stomachs.any(axis=0) & modelled.any(axis=0)
        shares, wanted = modelled[:, fitted] / modelled[:, fitted].sum(axis=0), self.stomachs[:, fitted]
        suitability, missed = self.suitability.copy(), np.zeros_like(fitted)
        met = np.maximum(shares, 1e-3 * wanted) / np.maximum(suitability[:, fitted], 1e-100)
        suitability[:, fitted] = suitability_from_stomachs(wanted, met)
        missed[fitted] = (np.abs(shares - wanted) > 1e-6 * wanted + 1e-12).any(axis=0)
        return replace(self, suitability=suitability), missed


def build_diets(scenario: Scenario, stocks: Stocks) -> Diets | None:
    """None if nothing is eaten and no first year has periods."""
    if not scenario.predation and not any(stock.first_year for stock in aged_stocks(scenario).values()):
        return None
    steps, classes, spells = steps_per_year(scenario), len(stocks.numbers), _spells(scenario, stocks)
    predator_class, rations, given, periods, is_stomach = _tables(scenario, stocks)
    prey, eater = (np.ascontiguousarray(index) for index in np.nonzero(given[:-1]))
    links = [
        np.flatnonzero((prey == spell.prey) & np.isin(periods[prey, eater], (0, spell.period))) for spell in spells
    ]
    usual_t, natural = np.zeros_like(given), np.zeros((steps, classes))
    usual_t[-1] = _other_food_t(scenario, stocks)
    for spell, meals in zip(spells, links, strict=True):
        usual_t[spell.prey, eater[meals]] += stocks.numbers[spell.prey] * spell.weight_kg * spell.length / steps
        natural[spell.step, spell.prey] += spell.natural_mortality
    suitability = given.copy()
    suitability[:, is_stomach] = suitability_from_stomachs(
        given[:, is_stomach], np.maximum(usual_t[:, is_stomach], 1e-9)
    )
    places = [spell.step * classes + spell.prey for spell in spells]
    web = FoodWeb(
        first_spell=np.searchsorted(places, np.arange(steps * classes + 1)).astype(np.int64),
        length=np.array([spell.length for spell in spells]),
        natural_mortality=np.array([spell.natural_mortality for spell in spells]),
        weight_kg=np.array([spell.weight_kg for spell in spells]),
        first_link=np.cumsum([0, *map(len, links)], dtype=np.int64),
        meal=np.concatenate(links).astype(np.int64),
        eater=eater.astype(np.int64),
        suitability=suitability[prey, eater],
        predator_class=predator_class,
        ration_kg=rations / steps,
        prey_counts=1.0,
    )
    return Diets(scenario, stocks, web, prey, natural, suitability, usual_t, given * is_stomach)


def _other_food_t(scenario: Scenario, stocks: Stocks) -> float:
    predation, fish_t = scenario.predation, float(stocks.numbers @ stocks.weight_kg)
    if predation is None or predation.total_biomass_t is None:
        return (predation and predation.other_food_t) or 0.0
    if predation.total_biomass_t <= fish_t:
        cause = f"must be above the biomass of the stocks, which is {fish_t:,.0f} t"
        raise error_at(scenario, ("predation", "total_biomass_t"), cause)
    return predation.total_biomass_t - fish_t


def _tables(scenario: Scenario, stocks: Stocks) -> tuple[IntArray, FloatArray, FloatArray, IntArray, BoolArray]:
    """The predators' classes and rations, their diets as given and the periods of them, and which are stomachs."""
    own = {name: stocks.classes(index) for index, name in enumerate(scenario.stocks)}
    size, predators = len(stocks.numbers), scenario.predation.predators if scenario.predation else {}
    eats, is_stomach = np.zeros((2, size), bool)
    rations, given, periods = np.zeros(size), np.zeros((size + 1, size)), np.zeros((size, size), np.int64)
    for name, predator in predators.items():
        stock, columns = scenario.stocks[name], own[name]
        eats[columns], is_stomach[columns] = True, predator.stomach_contents is not None
        rations[columns] = predator.ration_kg_per_year
        for prey, rows in predator.diet.items():
            given[own[prey], columns] = [by_age(stock, row) for row in rows]
        for prey, period in predator.first_year_period.items():
            periods[own[prey].start, columns] = period
        given[-1, columns] = predator.other_food_suitability or np.maximum(1 - given[:, columns].sum(axis=0), 0)
    given[:, is_stomach] /= given[:, is_stomach].sum(axis=0)
    return np.flatnonzero(eats).astype(np.int64), rations[eats], given[:, eats], periods[:, eats], is_stomach[eats]


def _spells(scenario: Scenario, stocks: Stocks) -> list[Spell]:
    """In the order of step and class. A class has one in each step, but for age 0 with a first year of periods."""
    steps, spells = steps_per_year(scenario), list[Spell]()
    young = {
        stocks.classes(index).start: (stock, stock.first_year)
        for index, stock in enumerate(scenario.stocks.values())
        if isinstance(stock, Stock) and stock.first_year
    }
    for step, prey in np.ndindex(steps, len(stocks.numbers)):
        if prey not in young:
            natural, weight = stocks.arrays.natural_mortality.item(prey), stocks.mid_step_weight_kg.item(step, prey)
            spells.append(Spell(step, prey, 0, 1.0, natural, weight))
            continue
        stock, year = young[prey]
        limits = (12 - np.cumsum([0, *year.months[::-1]])[::-1]) * steps / 12  # in steps; the last ends the year
        rates = year.natural_mortality_per_year or stock.natural_mortality_per_year[:1]
        periods = np.transpose(np.broadcast_arrays(np.diff(np.clip(limits, step, step + 1)), rates, year.weight_kg))
        for period, (length, rate, weight) in enumerate(periods.tolist(), start=1):
            spells += [Spell(step, prey, period, length, rate * length / steps, weight)] if length > 1e-12 else []
    return spells
