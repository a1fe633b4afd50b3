"""What each class of a stock is like, wherever it is. A biomass stock is one class of fish that weigh 1 kg each."""

from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.biology.growth import class_ages, mean_weight_kg, mid_step_ages
from spatialsim.biology.recruitment import Spawners, year_class
from spatialsim.extensions.recruitment_curves import RecruitmentCurve
from spatialsim.scenario.schema import AnyStock, class_count
from spatialsim.scenario.stocks import Stock


class Classes(NamedTuple):
    """Each [class]."""

    numbers: FloatArray  # on 1 January of the base year
    weight_kg: FloatArray  # on 1 January
    spawning_weight_kg: FloatArray
    mid_step_weight_kg: FloatArray  # [step, class]
    weight_b: FloatArray
    maturity: FloatArray
    natural_mortality_per_year: FloatArray


def by_age(stock: AnyStock, values: list[float]) -> FloatArray:
    return np.broadcast_to(np.array(values, float), class_count(stock))


def classes_of(stock: AnyStock, curve: RecruitmentCurve | None, base_year: int, steps: int) -> Classes:
    if not isinstance(stock, Stock):
        one = np.ones(1)
        return Classes(stock.biomass_t * one, one, one, np.ones((steps, 1)), 0 * one, one, 0 * one)

    def weights(given: list[float] | None, ages: FloatArray) -> FloatArray:
        return np.broadcast_to(given, ages.shape) if given else mean_weight_kg(stock.growth, ages)

    ages, numbers, maturity = class_ages(stock), np.array(stock.numbers_thousands), by_age(stock, stock.maturity)
    new_year = weights(stock.stock_weight_kg, ages)
    if stock.recruitment.from_base_year:
        spawners = Spawners(np.array(numbers @ maturity), np.array(numbers * maturity @ new_year))
        numbers[0] = year_class(stock.recruitment, curve, spawners, base_year, np.ones(()))
    return Classes(
        numbers=numbers,
        weight_kg=new_year,
        spawning_weight_kg=weights(stock.stock_weight_kg, ages + stock.spawning_time),
        mid_step_weight_kg=weights(stock.mid_year_weight_kg, mid_step_ages(ages, steps)),
        weight_b=by_age(stock, [stock.growth.weight_b]),
        maturity=maturity,
        natural_mortality_per_year=by_age(stock, stock.natural_mortality_per_year),
    )
