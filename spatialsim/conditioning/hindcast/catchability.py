"""What a hindcast fits, and the ordinary settings that say it."""

import copy
from dataclasses import dataclass, field

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.conditioning.hindcast.driving import add_change, restate
from spatialsim.conditioning.hindcast.periods import Periods, span
from spatialsim.errors import InputError
from spatialsim.scenario.fleets import Fleet
from spatialsim.scenario.keys import Tree

_OF_TARGET = "catchability_km2_per_day"
_LARGEST_TREND = 20  # as a factor over all the years: the most that a change can scale by


@dataclass(frozen=True)
class Catchability:
    availability: dict[str, FloatArray]  # by stock: a factor on every fleet's catchability at each age
    by_fleet: dict[tuple[str, str], float] = field(default_factory=dict)  # by fleet and species, on the scenario's
    yearly: dict[str, float] = field(default_factory=dict)  # by species: the factor from one year to the next

    def as_vector(self) -> FloatArray:
        return np.concatenate([*self.availability.values(), [*self.by_fleet.values(), *self.yearly.values()]])


def with_catchability(tree: Tree, fitted: Catchability, periods: Periods, fleets: dict[int, dict[str, Fleet]]) -> Tree:
    """`fleets` are those of `tree` as they stand in each year."""
    tree = copy.deepcopy(tree)
    source = f"estimated: to give the {{}} of {span(periods.fit)} (spatialsim hindcast)"
    for name, values in fitted.availability.items():
        restate(tree, ("stocks", name, "availability"), values.tolist(), source.format("assessment's mean F at age"))
    for name, fleet in tree["fleets"].items():
        if factors := {species: factor for (own, species), factor in fitted.by_fleet.items() if own == name}:
            scale, said = (
                _scale(fleet["target"], fleet.get("bycatch", {}), factors),
                source.format("shares of landings"),
            )
            bycatch = {key: ratio * scale["bycatch"][key] for key, ratio in fleet.get("bycatch", {}).items()}
            restate(tree, ("fleets", name, "bycatch"), bycatch, said)
            restate(tree, ("fleets", name, _OF_TARGET), fleet[_OF_TARGET] * scale[_OF_TARGET], said)
    for year, elapsed in zip(periods.years, periods.elapsed.tolist(), strict=True):
        for name, standing in fleets[year].items() if elapsed else ():
            scale = _scale(
                standing.target, standing.bycatch, {key: each**elapsed for key, each in fitted.yearly.items()}
            )
            if max([scale[_OF_TARGET], *scale["bycatch"].values()]) > _LARGEST_TREND:
                raise InputError(
                    f"--trend-years: the trend of {span(periods.trend)} would change catchability more than "
                    f"{_LARGEST_TREND} times by {year}. Fit it on more years, and check the effort."
                )
            scale = {key: value for key, value in scale.items() if value != {}}
            add_change(tree, f"trend-{name}-{year}", name, {"from_year": year, "until_year": year, "scale": scale})
    return tree


def _scale(target: str, bycatch: dict[str, float], factors: dict[str, float]) -> Tree:
    """From factors by species to factors on a fleet's settings, where bycatch is relative to the target."""
    of_target = factors.get(target, 1.0)
    return {_OF_TARGET: of_target, "bycatch": {species: factors.get(species, 1.0) / of_target for species in bycatch}}
