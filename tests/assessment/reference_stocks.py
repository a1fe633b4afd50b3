"""Stocks whose reference points are known, and an assessment of one."""

import numpy as np
import pandas as pd

from spatialsim.assessment.reference.per_recruit import Schedule, spawners_per_recruit
from spatialsim.assessment.stock_recruit import Curve

F_AT_AGE = np.array([0.1, 0.3, 0.5, 0.5, 0.4])
WEIGHT_KG = np.array([0.1, 0.3, 0.6, 0.9, 1.4])
MATURITY = np.array([0, 0.5, 1, 1, 1])
LANDED = np.array([0.2, 0.7, 1, 1, 1])
SCHEDULE = Schedule(
    *(values[:, None] for values in (F_AT_AGE / 0.5, np.full(5, 0.2), LANDED * WEIGHT_KG * 1.1, MATURITY, WEIGHT_KG))
)


def working_group_stock(k, selection, b):
    """ICES (1997), section 4.4.1."""
    weight = 100 * (1 - np.exp(-k * np.arange(36.0)[:, None])) ** 3
    mature, ones = 1.0 * (weight >= 50), np.ones_like(weight)
    schedule = Schedule(mature if selection == "mature" else ones, 0.2 * ones, weight, mature, weight, plus_group=False)
    unfished_t = 1000 * spawners_per_recruit(schedule, np.zeros(1)) / (1 + b)
    return schedule, Curve("beverton-holt", np.array([1000.0]), b * unfished_t)


def ricker(ssb_t):
    return 5000 * ssb_t / 3000 * np.exp(1 - ssb_t / 3000)


def assessment(years=30, ssb_t=(800, 8000), log_sd=0.2, recruits=ricker):
    """SCHEDULE's stock at F = 0.5 over ages 3 and 4, with the older ages set to give each year its SSB."""
    random, spawners = np.random.default_rng(1), np.geomspace(*ssb_t, years)
    born = np.append(3000, recruits(spawners)[:-1]) * random.lognormal(0, log_sd, years)
    tables = []
    for year in range(years):
        numbers = np.append(born[year], np.full(4, spawners[year] / (MATURITY @ WEIGHT_KG)))
        catch = numbers * F_AT_AGE / (F_AT_AGE + 0.2) * -np.expm1(-F_AT_AGE - 0.2)
        columns = {"stock_n": numbers, "f": F_AT_AGE, "m": 0.2, "mat": MATURITY, "stock_wt": WEIGHT_KG}
        columns |= {"catch_n": catch, "discards_n": catch * (1 - LANDED), "landings_wt": 1.1 * WEIGHT_KG}
        tables.append(pd.DataFrame({"year": 1990 + year, "age": range(1, 6), **columns}))
    return pd.concat(tables, ignore_index=True)
