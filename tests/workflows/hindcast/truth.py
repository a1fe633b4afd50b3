"""The history of a well-mixed stock, from the catch equation and not from the engine."""

import numpy as np
import pandas as pd

YEARS = range(1990, 1998)
DAYS = np.array([1500.0, 1400, 1600, 1100, 900, 700, 800, 500])
AVAILABILITY = np.array([0.3, 0.8, 1.2, 1.0, 0.6])
RECRUITS = [900, 2000, 500, 1200, 700, 1500, 1000, 400]


def assessment(f_per_day=4e-4, days=DAYS):
    """For the ages, M, maturity and growth of tests.helpers.STOCK, with stock weights that fall by 3% a year."""
    ages, numbers, tables = np.arange(1, 6), np.array([0, 600.0, 500, 100, 250]), []
    weight_kg = [1e-5 * (40 * (1 - np.exp(-0.4 * (ages + time)))) ** 3 for time in (0, 0.5)]
    for index, f in enumerate(np.outer(f_per_day * days, AVAILABILITY)):
        numbers[0] = RECRUITS[index]
        survivors = numbers * np.exp(-f - 0.2)
        columns = {"year": YEARS[index], "age": ages, "stock_n": numbers, "f": f, "m": 0.2, "mat": [0, 0.5, 1, 1, 1]}
        columns |= {"stock_wt": weight_kg[0] * 0.97**index, "landings_wt": weight_kg[1]}
        tables.append(pd.DataFrame(columns | {"landings_n": (numbers - survivors) * f / (f + 0.2)}))
        numbers = np.array([0, *survivors[:3], survivors[3:].sum()])
    return pd.concat(tables, ignore_index=True)


def effort(fleet="trawl", days=DAYS):
    return pd.DataFrame({"year": YEARS, "fleet": fleet, "days": days})
