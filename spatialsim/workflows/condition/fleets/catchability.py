"""Catchability, availability, discarding and price levels that give the base year's catches."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from spatialsim.arrays import BoolArray, FloatArray, ratio
from spatialsim.errors import InputError
from spatialsim.scenario.keys import Tree, table_of
from spatialsim.scenario.schema import aged_stocks
from spatialsim.scenario.stocks import fbar_slice
from spatialsim.workflows.condition.base_year import BaseYear, BaseYearRunner

_TOLERANCE = 2e-4
_NEAR_ENOUGH = 0.01  # once the rounds are spent
_MOST_ROUNDS = 300
_FULL_STEPS = 8  # after these, half steps: a fleet that catches more of a stock also moves to it, and overshoots
_LOCAL_STEP = 0.3  # for a stock on a small ground, to which a fleet can move many of its days
_RUNAWAY = 1e9  # km² a day
_MOST_AVAILABLE = 2.0  # an age beyond those of the mean F, against the most available of the younger ones
_CATCHABILITY = "catchability_km2_per_day"


@dataclass(frozen=True)
class CatchTargets:
    mortality: dict[str, FloatArray]  # F at age, by stock; a stock without it is held to its landings
    landings_t: pd.DataFrame  # fleets by stocks; each stock's column adds up to its total
    price_per_kg: dict[str, float]  # the mean over a stock's landings
    retention_cm: dict[str, tuple[float, float]] = field(default_factory=dict)  # limits on the discarding length
    fleet_prices: dict[tuple[str, str], float] = field(default_factory=dict)  # per kg, by fleet and species


def calibrate_catches(runner: BaseYearRunner, estimates: Tree, targets: CatchTargets) -> BaseYear:
    """Adjust the settings that `estimates` holds, in place, until the base year meets the targets as far as they can.

    Catchability sets each fleet's share of the landings, availability the F at each age, the discarding length
    the total landed, the price level the mean price, and a fleet's price factor its own.
    """
    for done in range(1, _MOST_ROUNDS + 1):
        year = runner.run(estimates)
        worst, stock = adjust_catches(year, estimates, targets, 1 if done < _FULL_STEPS else 0.5)
        if worst < (_TOLERANCE if done < _MOST_ROUNDS else _NEAR_ENOUGH):
            return year
    raise _no_fit(year, targets, stock, worst)


def adjust_catches(year: BaseYear, estimates: Tree, targets: CatchTargets, step: float = 1) -> tuple[float, str]:
    """One proportional step, or a part of one for the fleets. Returns the largest relative miss, and its stock."""
    misses = {name: _adjust(year, estimates, targets, name, step) for name in year.scenario.stocks}
    for name, stock in year.scenario.stocks.items():
        highest = max(fleet.catchability(stock.species, name) for fleet in year.scenario.fleets.values())
        if highest * max(getattr(stock, "availability", [1])) > _RUNAWAY:
            raise _no_fit(year, targets, name, misses[name])
        misses[name] = max(misses[name], _adjust_prices(year, estimates, targets, name))
    return max((miss, name) for name, miss in misses.items())


def _no_fit(year: BaseYear, targets: CatchTargets, stock: str, worst: float) -> InputError:
    return InputError(
        f"the fit of the catches of {stock} did not converge. The model lands {year.landings_t[stock].sum():,.0f} t "
        f"against {targets.landings_t[stock].sum():,.0f} t, and its worst miss, in F or landings, is "
        f"{f'{worst:.0%}' if worst < 1 else 'over 100%'}. Check that numbers are in thousands, weights in kg and "
        "landings in tonnes, and that the closures, movement and any stated gear let the fleets reach the fish."
    )


def _adjust(year: BaseYear, estimates: Tree, targets: CatchTargets, name: str, step: float) -> float:
    scenario, species = year.scenario, year.scenario.stocks[name].species
    modelled, wanted = year.landings_t[name].to_numpy(), targets.landings_t[name].to_numpy()
    # A fleet has one catchability and one retention for a species, so the stock that it lands most of sets them.
    kin = [other for other, stock in scenario.stocks.items() if stock.species == species]
    leads = targets.landings_t[kin].to_numpy().argmax(axis=1) == kin.index(name)
    fleets = []
    for (fleet, settings), lead, tonnes in zip(scenario.fleets.items(), leads, wanted, strict=True):
        own = table_of(estimates, ("fleets", fleet, ""))
        is_apart = any(stock in own.get("bycatch", {}) for stock in kin if stock != species)  # unless each has a factor
        key = name if is_apart and name in settings.bycatch else "" if settings.target == species else species
        fleets.append((fleet, own if (lead or is_apart) and tonnes > 0 else {}, key))
    free = np.array([key in own.get("bycatch", {}) if key else _CATCHABILITY in own for _, own, key in fleets])
    factors, misses = _factors(year, targets, name, table_of(estimates, ("stocks", name, "")), free)
    if len(kin) > 1 and name not in aged_stocks(scenario):
        step = _LOCAL_STEP
    for index in np.flatnonzero(free):
        (fleet, own, key), factor = fleets[index], float(factors[index]) ** step
        if not modelled[index]:
            raise InputError(f'"{fleet}" must land {name}, but reaches none. Check its grounds, closures and gear.')
        if not key:
            own[_CATCHABILITY] *= factor
            for other in own.get("bycatch", ()):
                own["bycatch"][other] /= factor
        else:
            own["bycatch"][key] *= factor

    # Landings say nothing of the discarding length until F is about right.
    if name in targets.mortality and modelled.sum() and np.abs(misses[0] - 1).max() < 0.1:
        landed, (low, high) = modelled.sum() / wanted.sum(), targets.retention_cm.get(name, (0, np.inf))
        for _, own, _ in fleets:
            if "l50_cm" in (curve := table_of(own, ("selectivity", species, "retention", ""))):
                shifted = curve["l50_cm"] * float(landed**0.3)
                curve["l50_cm"] = min(max(shifted, low), high)
                misses.append(np.array([landed if low < shifted < high else 1]))
    return float(np.abs(np.concatenate(misses) - 1).max())


def _adjust_prices(year: BaseYear, estimates: Tree, targets: CatchTargets, name: str) -> float:
    """The listed price gives the stock's mean price, and the factors follow with the first stock of the species."""
    scenario, species, level = year.scenario, year.scenario.stocks[name].species, 1.0
    kin = [other for other, stock in scenario.stocks.items() if stock.species == species]
    fitted = {fleet: table_of(estimates, ("fleets", fleet, "price_factor", "")) for fleet in scenario.fleets}
    was = pd.Series({fleet: own.price_factor.get(species, 1.0) for fleet, own in scenario.fleets.items()})
    listed = year.value[kin].div(was.where([species in own for own in fitted.values()], 1.0), axis=0)
    prices, misses = table_of(estimates, ("prices", species, "")), []
    if name in targets.price_per_kg and "per_kg" in prices and year.value[name].sum():
        level = targets.price_per_kg[name] / (listed[name].sum() / year.landings_t[name].to_numpy().sum() / 1000)
        prices["per_kg"] = [float(level * grade) for grade in prices["per_kg"]]
    for fleet, own in fitted.items() if name == kin[0] else ():
        if species in own and (value := listed.loc[fleet].sum()):
            price = level * value / year.landings_t.loc[fleet, kin].sum() / 1000
            own[species] = float(targets.fleet_prices[fleet, species] / price)
            misses.append(own[species] / was[fleet])
    return float(np.abs(np.array([level, *misses]) - 1).max())


def _factors(
    year: BaseYear, targets: CatchTargets, name: str, estimates: Tree, free: BoolArray
) -> tuple[FloatArray, list[FloatArray]]:
    """Adjust the availability if the stock's `estimates` hold it.

    Returns the factor for each fleet's catchability, and the ratios that should come to 1, those of F first.
    """
    modelled, wanted = year.landings_t[name].to_numpy(), targets.landings_t[name].to_numpy()
    if name not in targets.mortality:
        by_fleet = ratio(wanted, modelled, 1.0)
        return by_fleet, [np.ones(1), by_fleet[free]]

    def shares_among(fleets: BoolArray) -> FloatArray:
        return ratio(wanted / (wanted[fleets].sum() or 1), modelled / (modelled[fleets].sum() or 1), 1.0)

    ages, mortality = fbar_slice(aged_stocks(year.scenario)[name]), year.mortality[name]
    if "availability" not in estimates:
        wanted_f, modelled_f = (np.array([f[ages].mean() * free.any()]) for f in (targets.mortality[name], mortality))
        by_age = ratio(wanted_f, modelled_f, 1.0)
        return by_age * shares_among(free), [by_age, shares_among(free)[free]]
    by_age = ratio(targets.mortality[name], mortality, 1.0)
    availability = np.array(aged_stocks(year.scenario)[name].availability) * by_age
    # Fleets whose catchability is not ours to change set the scale; without any, the mean availability is 1.
    fixed = ~free & (wanted > 0) & (modelled > 0)
    level = 1.0 if fixed.any() or not free.any() else availability[ages].mean() or 1.0
    # Old fish gather where nobody fishes. More availability then kills the others sooner, and hardly raises their F.
    highest = np.where(
        np.arange(len(availability)) < ages.stop, np.inf, _MOST_AVAILABLE * availability[: ages.stop].max()
    )
    by_age[availability > highest] = 1
    estimates["availability"] = (np.minimum(availability, highest) / level).tolist()
    by_fleet = shares_among(fixed if fixed.any() else free)
    return level * by_fleet, [by_age, by_fleet[free]]
