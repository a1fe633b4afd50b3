"""Stocks whose history is known: followed forward by hand, or simulated by the engine."""

import numpy as np
import pandas as pd

from spatialsim.assessment import at_age

PATTERN = np.array([0.2, 0.6, 1, 1, 0.9, 0.9])


def history(random, mortality, natural):
    """Numbers [year + 1, age] and catches, by following each cohort forward."""
    years, ages = mortality.shape
    numbers, total = random.lognormal(7, 0.6, (years + 1, ages)), mortality + natural
    for year in range(years):
        survivors = numbers[year] * np.exp(-total[year])
        numbers[year + 1, 1:] = survivors[:-1]
        numbers[year + 1, -1] += survivors[-1]
    return numbers, numbers[:-1] * mortality / total * (1 - np.exp(-total))


def fishery(effort, seed=0):
    mortality = np.outer(effort, PATTERN)
    natural = np.broadcast_to([0.6, 0.3, 0.2, 0.2, 0.2, 0.2], mortality.shape)
    return mortality, natural, *history(np.random.default_rng(seed), mortality, natural)


def long_table(catch, natural):
    index = pd.MultiIndex.from_product(
        [2000 + np.arange(len(catch)), 1 + np.arange(catch.shape[1])], names=["year", "age"]
    )
    return at_age.completed(pd.DataFrame({"catch_n": catch.ravel(), "m": natural.ravel()}, index).reset_index())


def survey_table(values, timing, first_year=2000, name="survey"):
    """From [year, age]."""
    years, ages = np.indices(values.shape).reshape(2, -1)
    columns = {"survey": name, "year": years + first_year, "age": ages + 1, "index": values.ravel()}
    return pd.DataFrame(columns).assign(startf=timing, endf=timing)


def engine_truth(results, stock):
    """The simulated stock as a long table, with m as the scenario states it and the predation as m2."""
    settings = results.scenarios[0].stocks[stock]
    ages = results.table("ages").query("stock == @stock").reset_index(drop=True)
    names = {"numbers_thousands": "stock_n", "fishing_mortality": "f", "catch_thousands": "catch_n"}
    table, place = ages.rename(columns=names | {"predation_mortality": "m2"}), ages["age"] - settings.first_age
    return table.drop(columns=["scenario", "stock"]).assign(
        m=settings.natural_mortality_per_year[0],
        mat=np.array(settings.maturity)[place],
        stock_wt=np.array(settings.stock_weight_kg)[place],
    )
