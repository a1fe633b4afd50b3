"""Catchability, availability, discarding and price levels that give the base year's catches."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialsim.arrays import FloatArray
from spatialsim.conditioning.base_year import BaseYear, Workbench
from spatialsim.scenario.keys import Tree
from spatialsim.scenario.stocks import fbar_slice

_TOLERANCE = 2e-4
_MOST_ROUNDS = 300


@dataclass(frozen=True)
class CatchTargets:
    mortality: dict[str, FloatArray]  # F at age, by stock
    landings_t: pd.DataFrame  # fleets by stocks; each stock's column adds up to its total
    price_per_kg: dict[str, float]  # the mean over each stock's landings


def calibrate_catches(bench: Workbench, estimates: Tree, targets: CatchTargets) -> BaseYear:
    """Adjust `estimates` in place until the base year meets the targets. Each species has one stock.

    Catchability sets each fleet's share of the landings, availability the F at each age, the discarding length
    the total landed, and the price level the mean price.
    """
    for _ in range(_MOST_ROUNDS):
        year = bench.run(estimates)
        worst = max(_adjust(year, estimates, targets, name) for name in year.scenario.stocks)
        if worst < _TOLERANCE:
            return year
    raise ArithmeticError(f"the base year's catches did not converge: one is still {worst:.1%} off")


def _adjust(year: BaseYear, estimates: Tree, targets: CatchTargets, name: str) -> float:
    """One proportional step for one stock. Returns its largest relative miss."""
    stock, modelled, wanted = year.scenario.stocks[name], year.landings_t[name], targets.landings_t[name]
    by_age = targets.mortality[name] / year.mortality[name]
    by_fleet = (wanted / wanted.sum()) / (modelled / modelled.sum())
    landed = modelled.sum() / wanted.sum()
    price = targets.price_per_kg[name] / (year.value[name].sum() / modelled.sum() / 1000)

    availability = np.array(stock.availability) * by_age
    level = availability[fbar_slice(stock)].mean()
    estimates["stocks"][name]["availability"] = (availability / level).tolist()
    estimates["prices"][stock.species]["per_kg"] = [
        float(price * grade) for grade in year.scenario.prices[stock.species].per_kg
    ]

    # Landings say nothing of the discarding length until F is about right.
    shift = landed**0.3 if np.abs(by_age - 1).max() < 0.1 else 1.0
    for fleet_name, fleet in year.scenario.fleets.items():
        settings, factor = estimates["fleets"][fleet_name], float(level * by_fleet[fleet_name])
        settings["selectivity"][stock.species]["retention"]["l50_cm"] *= float(shift)
        if stock.species == fleet.target:
            settings["catchability_km2_per_day"] *= factor
            settings["bycatch"] = {species: ratio / factor for species, ratio in settings["bycatch"].items()}
        else:
            settings["bycatch"][stock.species] *= factor
    return float(np.abs(np.concatenate([by_age, by_fleet, [landed, price]]) - 1).max())
