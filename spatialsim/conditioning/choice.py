"""The fleets' choice of grounds, fitted to maps of effort and landings."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from spatialsim.arrays import FloatArray
from spatialsim.conditioning.base_year import Workbench
from spatialsim.scenario.keys import Tree

_PORT_WEIGHT = 0.1  # of keeping to the usual port shares, against a map's 1


class Prior(NamedTuple):
    """What is held about a fleet before the maps are seen."""

    ports: pd.Series  # the usual shares
    largest_profit_scale: float  # a map alone may fail to show that profit matters at all


class MapTarget(NamedTuple):
    """Observed kW-effort, or landings of a species, by rectangle. Only its shares are used."""

    fleets: tuple[str, ...]
    species: str | None
    observed: pd.Series
    weight: float = 1.0


class MapScore(NamedTuple):
    correlation: float
    overlap: float  # the sum of the smaller of the two shares


def score_map(modelled: pd.Series, observed: pd.Series) -> MapScore:
    """Compare two maps by rectangle, over the rectangles of either."""
    modelled, observed = (shares / shares.sum() for shares in modelled.align(observed, fill_value=0))
    return MapScore(float(modelled.corr(observed)), float(np.minimum(modelled, observed).sum()))


def fit_choice(bench: Workbench, estimates: Tree, targets: Sequence[MapTarget], priors: dict[str, Prior]) -> None:
    """Set the profit scale, the distance penalty and the port shares of the fleets in `priors`.

    They minimise the Hellinger distance between the modelled and the observed maps, plus a part of that between
    the port shares and the usual ones, so that a port changes only as far as the maps demand.
    """
    start = [_as_values(estimates["fleets"][name], prior.ports.index) for name, prior in priors.items()]
    ends = np.cumsum([len(values) for values in start])[:-1]
    lowest = np.concatenate([[1000 / prior.largest_profit_scale, 0, *0 * prior.ports] for prior in priors.values()])

    def misfit(values: FloatArray) -> FloatArray:
        parts = []
        for (name, prior), own in zip(priors.items(), np.split(values, ends), strict=True):
            _set_values(estimates["fleets"][name], prior.ports.index, own)
            parts.append(np.sqrt(_PORT_WEIGHT) * (own[2:] - np.sqrt(prior.ports / prior.ports.sum())))
        year = bench.run(estimates)
        for target in targets:
            modelled = year.share_by_rectangle(target.fleets, target.species)
            observed = target.observed.reindex(modelled.index, fill_value=0)
            parts.append(np.sqrt(target.weight) * (np.sqrt(modelled) - np.sqrt(observed / observed.sum())))
        return np.concatenate(parts)

    first = np.maximum(np.concatenate(start), lowest + 1e-6)
    misfit(least_squares(misfit, first, bounds=(lowest, np.inf), ftol=1e-4, x_scale="jac").x)


def _as_values(fleet: Tree, ports: pd.Index) -> FloatArray:
    """Numbers of order one: the pull of 1,000 a day and of 100 km, and the roots of the ports' shares."""
    choice, shares = fleet["choice"], np.array([fleet["ports"][port] for port in ports])
    pulls = np.array([1000, 100 * choice["distance_penalty_per_km"]]) / choice["profit_scale_per_day"]
    return np.array([*pulls, *np.sqrt(shares / shares.sum())])


def _set_values(fleet: Tree, ports: pd.Index, values: FloatArray) -> None:
    (of_profit, of_distance), roots = values[:2].tolist(), values[2:]
    fleet["choice"] |= {
        "profit_scale_per_day": 1000 / of_profit,
        "distance_penalty_per_km": 10 * of_distance / of_profit,
    }
    fleet["ports"] = dict(zip(ports, (roots**2 / (roots @ roots)).tolist(), strict=True))
