"""What a hindcast fits, and the scenario settings that express it."""

import copy
from dataclasses import dataclass, field

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.errors import InputError, option
from spatialsim.scenario.fleets import CATCHABILITIES, Fleet
from spatialsim.scenario.keys import Tree, nested
from spatialsim.scenario.metiers import Metier, all_metiers
from spatialsim.workflows.hindcast.driving import add_change, restate
from spatialsim.workflows.hindcast.periods import Periods, span

_LARGEST_TREND = 20  # as a factor over all the years: the most that a change can scale by


@dataclass(frozen=True)
class Catchability:
    availability: dict[str, FloatArray]  # by stock: a factor on every fleet's catchability at each age
    by_fleet: dict[tuple[str, str], float] = field(default_factory=dict)  # by fleet and species, on the scenario's
    yearly: dict[str, float] = field(default_factory=dict)  # by species: the factor from one year to the next

    def as_vector(self) -> FloatArray:
        return np.concatenate([*self.availability.values(), [*self.by_fleet.values(), *self.yearly.values()]])


def with_catchability(tree: Tree, fitted: Catchability, periods: Periods, fleets: dict[int, dict[str, Fleet]]) -> Tree:
    """`fleets` has the fleets of `tree` in each year, after any changes."""
    tree = copy.deepcopy(tree)
    source = f"estimated: to give the {{}} of {span(periods.fit)} (spatialsim hindcast)"
    for name, values in fitted.availability.items():
        restate(tree, ("stocks", name, "availability"), values.tolist(), source.format("assessment's mean F at age"))
    for metier in _catching({name: Fleet.model_validate(fleet) for name, fleet in tree["fleets"].items()}):
        if factors := {species: factor for (own, species), factor in fitted.by_fleet.items() if own == metier.fleet}:
            key, of_target, of_bycatch = _scale(metier.settings, tree, factors)
            of_shares = source.format("shares of landings")
            bycatch = {other: metier.settings.bycatch[other] * factor for other, factor in of_bycatch.items()}
            restate(tree, (*metier.key, "bycatch"), bycatch, of_shares)
            restate(tree, (*metier.key, key), getattr(metier.settings, key) * of_target, of_shares)
    for year, elapsed in zip(periods.years, periods.elapsed.tolist(), strict=True):
        for metier in _catching(fleets[year]) if elapsed else ():
            factors = {species: each**elapsed for species, each in fitted.yearly.items()}
            key, of_target, of_bycatch = _scale(metier.settings, tree, factors)
            if max([of_target, *of_bycatch.values()]) > _LARGEST_TREND:
                raise InputError(
                    f"{option('trend_years')}: the trend of {span(periods.trend)} would change catchability more than "
                    f"{_LARGEST_TREND} times by {year}. Fit it on more years, and check the effort."
                )
            scale = {key: of_target} | ({"bycatch": of_bycatch} if of_bycatch else {})
            change = {"from_year": year, "until_year": year, **nested(("scale", *metier.key[2:]), scale)}
            add_change(tree, f"trend-{metier.label}-{year}", metier.fleet, change)
    return tree


def _catching(fleets: dict[str, Fleet]) -> list[Metier]:
    return [metier for metier in all_metiers(fleets) if metier.settings.target]


def _scale(fleet: Fleet, tree: Tree, factors: dict[str, float]) -> tuple[str, float, dict[str, float]]:
    """From factors by species to factors on a fleet's settings: its catchability's key and factor, and its bycatch's.

    Bycatch is relative to the target, and may be by stock.
    """
    (key,), of_target = fleet.given(*CATCHABILITIES), factors.get(fleet.target, 1.0)
    species = {name: stock["species"] for name, stock in tree["stocks"].items()}
    return key, of_target, {name: factors.get(species.get(name, name), 1.0) / of_target for name in fleet.bycatch}
