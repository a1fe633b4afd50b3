"""The fleets' choice of grounds, fitted to maps of effort and landings."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from spatialsim.arrays import FloatArray
from spatialsim.errors import warn
from spatialsim.scenario.keys import Tree
from spatialsim.workflows.condition.base_year import BaseYearRunner

_PORT_WEIGHT = 0.1  # of keeping to the usual port shares, against a map's 1
_MOST_STEPS = 60
_COEFFICIENTS = ("profit_scale_per_day", "distance_penalty_per_km")


class Prior(NamedTuple):
    """The prior information on a fleet's choice of grounds."""

    ports: pd.Series  # the usual shares
    largest_profit_scale: float  # a map alone may fail to show that profit matters at all


class MapTarget(NamedTuple):
    """Observed effort, or landings of a species, by rectangle. Only its shares are used."""

    fleets: tuple[str, ...]
    species: str | None
    observed: pd.Series
    weight: float = 1.0
    by_power: bool = True  # false for effort in days
    file: str = "the observations"


class MapScore(NamedTuple):
    correlation: float
    overlap: float  # the sum of the smaller of the two shares


def score_map(modelled: pd.Series, observed: pd.Series) -> MapScore:
    """Compare two maps by rectangle, over the rectangles of either. A flat map has no correlation."""
    modelled, observed = (shares / shares.sum() for shares in modelled.align(observed, fill_value=0))
    correlation = modelled.corr(observed) if min(modelled.nunique(), observed.nunique()) > 1 else np.nan
    return MapScore(float(correlation), float(np.minimum(modelled, observed).sum()))


def fit_choice(runner: BaseYearRunner, estimates: Tree, targets: Sequence[MapTarget], priors: dict[str, Prior]) -> None:
    """Adjust whichever `estimates` has of the profit scale, distance penalty and port shares of these fleets.

    They minimise the Hellinger distance between the modelled and the observed maps, plus a part of that between
    the port shares and the usual ones, so that a port changes only as far as the maps demand.
    """
    fleets = [
        _Unknowns(estimates["fleets"][name], prior, runner.scenario.fleets[name].choice.profit_scale_per_day or 1.0)
        for name, prior in priors.items()
        if name in estimates.get("fleets", {})
    ]
    ends = np.cumsum([0, *(len(fleet.lowest) for fleet in fleets)])
    if not ends[-1]:
        return

    def misfit(values: FloatArray) -> FloatArray:
        parts = [fleet.set(own) for fleet, own in zip(fleets, np.split(values, ends[1:-1]), strict=True)]
        year = runner.run(estimates)
        for target in targets:
            modelled = year.share_by_rectangle(target.fleets, target.species, target.by_power)
            observed = target.observed.reindex(modelled.index, fill_value=0)
            parts.append(np.sqrt(target.weight) * (np.sqrt(modelled) - np.sqrt(observed / observed.sum())))
        return np.concatenate(parts)

    lowest = np.concatenate([fleet.lowest for fleet in fleets])
    first = np.maximum(np.concatenate([fleet.values for fleet in fleets]), lowest + 1e-6)
    fit = least_squares(misfit, first, bounds=(lowest, np.inf), ftol=1e-4, x_scale="jac", max_nfev=_MOST_STEPS)
    if not fit.success:
        warn("the fit of the fleets' choice of grounds stopped before it converged. Look at the report's maps.")
    misfit(fit.x)


class _Unknowns:
    """A fleet's settings as numbers of order one: the utilities of a profit of 1,000 a day and of 100 km, and the
    square roots of the ports' shares. Only those that are in the settings are fitted.
    """

    def __init__(self, settings: Tree, prior: Prior, stated_scale: float) -> None:
        self._settings, self._choice = settings, settings.get("choice", {})
        self._usual = prior.ports[: None if "ports" in settings else 0]
        self._free = np.array([*(key in self._choice for key in _COEFFICIENTS), *[True] * len(self._usual)])
        scale, penalty = self._choice.get(_COEFFICIENTS[0], stated_scale), self._choice.get(_COEFFICIENTS[1], 0)
        shares = np.array([settings["ports"][port] for port in self._usual.index])
        self._all = np.array([1000 / scale, 100 * penalty / scale, *np.sqrt(shares / shares.sum())])
        self.values = self._all[self._free]
        self.lowest = np.array([1000 / prior.largest_profit_scale, 0, *0 * self._usual])[self._free]

    def set(self, values: FloatArray) -> FloatArray:
        """Returns the misfit of the ports' shares."""
        self._all[self._free] = values
        (of_profit, of_distance), roots = self._all[:2].tolist(), self._all[2:]
        coefficients = zip(_COEFFICIENTS, (1000 / of_profit, 10 * of_distance / of_profit), strict=True)
        self._choice |= {key: value for key, value in coefficients if key in self._choice}
        if len(roots):
            self._settings["ports"] = dict(zip(self._usual.index, (roots**2 / (roots @ roots)).tolist(), strict=True))
        return np.sqrt(_PORT_WEIGHT) * (roots - np.sqrt(self._usual / self._usual.sum()).to_numpy())
