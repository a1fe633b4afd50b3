"""A smooth habitat surface, by length and quarter, fitted to survey catch rates.

The logarithm of density is the surface of space.surface through a regular set of knots. It is fitted by
Tweedie quasi-likelihood, with a level for each gear, quarter and length, and with penalties on differences
between neighbouring knots, lengths and quarters. The penalties are chosen by leaving out rectangles.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from scipy import linalg, sparse
from scipy.spatial import KDTree

from spatialsim.arrays import BoolArray, FloatArray
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.building.table_places import places_of
from spatialsim.errors import InputError
from spatialsim.space.geodesy import KM_PER_DEGREE, in_space_km
from spatialsim.space.surface import surface_weights

_VARIANCE_POWER = 1.5
_FOLDS = 5
_PENALTIES = tuple(product((0.003, 0.03, 0.3), (0.01, 0.1, 1.0)))  # in space; between maps


@dataclass(frozen=True)
class HabitatFit:
    table: pd.DataFrame  # lon, lat, quarter, length_cm, density
    explained: float  # the share of the deviance explained in rectangles left out of the fit


def fit_habitat(
    survey: pd.DataFrame, sea: Sea, spacing_km: float, smoothing_km: float, cells: BoolArray | None = None
) -> HabitatFit:
    """`survey` has a row for each gear, quarter, length_cm and rectangle, with its catch_rate and weight.

    The knots cover the `cells`, or else the whole sea.
    """
    knots = _knots(sea, spacing_km, cells)
    in_rectangle = _rectangle_weights(sea, knots, smoothing_km)
    survey = survey[survey["rectangle"].isin(in_rectangle.index)].reset_index(drop=True)
    quarters, lengths = (sorted(survey[column].unique()) for column in ("quarter", "length_cm"))
    maps = pd.MultiIndex.from_product([quarters, lengths])  # one that has no rows follows its neighbours
    series = survey.groupby(["gear", "quarter", "length_cm"])
    observed = (survey["catch_rate"] / series["catch_rate"].transform("mean")).fillna(0).to_numpy()
    weight = (survey["weight"] / survey["weight"].mean()).to_numpy()

    weights = in_rectangle.loc[survey["rectangle"]].to_numpy()
    weights = np.where(weights > 1e-4, weights, 0)
    on_map = maps.get_indexer(pd.MultiIndex.from_frame(survey[["quarter", "length_cm"]]))
    design = sparse.hstack(
        [sparse.csr_array(weights * (on_map == index)[:, None]) for index in range(len(maps))]
        + [sparse.csr_array(np.eye(series.ngroups)[series.ngroup()])],
        format="csr",
    )
    in_space, between_maps = _roughness(knots, spacing_km, len(quarters), len(lengths))

    def fit(penalties: tuple[float, float], rows: BoolArray) -> FloatArray:
        penalty = linalg.block_diag(
            penalties[0] * in_space + penalties[1] * between_maps, np.zeros((series.ngroups,) * 2)
        )
        return _solve(design[rows], observed[rows], weight[rows], penalty + 1e-4 * np.eye(len(penalty)))

    fold = pd.factorize(survey["rectangle"], sort=True)[0] % _FOLDS

    def left_out_deviance(penalties: tuple[float, float]) -> float:
        predicted = np.empty(len(survey))
        for index in range(_FOLDS):
            predicted[fold == index] = np.exp(design[fold == index] @ fit(penalties, fold != index))
        return _deviance(observed, predicted, weight)

    deviance, best = min((left_out_deviance(penalties), penalties) for penalties in _PENALTIES)
    logs = fit(best, np.ones(len(survey), bool))[: -series.ngroups].reshape(len(maps), len(knots))
    tables = [
        pd.DataFrame(
            {
                "lon": knots[:, 0],
                "lat": knots[:, 1],
                "quarter": quarter,
                "length_cm": length,
                "density": density,
            }
        )
        for (quarter, length), density in zip(maps, np.exp(logs - logs.max(axis=1, keepdims=True)), strict=True)
    ]
    of_even = _deviance(observed, np.ones(len(survey)), weight)
    return HabitatFit(pd.concat(tables), 1 - deviance / of_even if of_even > 1e-9 else 0.0)


def _knots(sea: Sea, spacing_km: float, cells: BoolArray | None) -> FloatArray:
    """A triangular lattice over the sea and just beyond it."""
    west, south, east, north = sea.cells.total_bounds
    rise, rows = spacing_km * np.sqrt(0.75) / KM_PER_DEGREE, []
    for row, lat in enumerate(np.arange(south, north + rise, rise)):
        width = spacing_km / KM_PER_DEGREE / np.cos(np.radians(lat))
        rows += [(lon, lat) for lon in np.arange(west - row % 2 * width / 2, east + width, width)]
    knots = np.round(rows, 2 if spacing_km > 20 else 5)
    points = sea.samples.points if cells is None else sea.samples.points[cells @ sea.samples.weights > 0]
    offshore_km = KDTree(in_space_km(points)).query(in_space_km(knots))[0]
    return knots[(offshore_km < 0.4 * spacing_km) | (offshore_km == offshore_km.min())]


def _rectangle_weights(sea: Sea, knots: FloatArray, smoothing_km: float) -> pd.DataFrame:
    by_cell = sea.samples.mean(surface_weights(sea.samples.points, knots, smoothing_km)) * sea.area_km2[:, None]
    summed = pd.DataFrame(by_cell).groupby(places_of(sea)).sum()
    return summed.div(summed.sum(axis=1), axis=0)


def _roughness(knots: FloatArray, spacing_km: float, quarters: int, lengths: int) -> tuple[FloatArray, FloatArray]:
    """Matrices of the sums of squared differences between neighbouring knots, and between neighbouring maps."""

    def chain(size: int) -> FloatArray:
        differences = np.diff(np.eye(size), axis=0)
        return differences.T @ differences

    pairs = KDTree(in_space_km(knots)).query_pairs(1.35 * spacing_km, output_type="ndarray")
    differences = np.eye(len(knots))[pairs[:, 0]] - np.eye(len(knots))[pairs[:, 1]]
    maps = np.kron(chain(quarters), np.eye(lengths)) + np.kron(np.eye(quarters), chain(lengths))
    return np.kron(np.eye(len(maps)), differences.T @ differences), np.kron(maps, np.eye(len(knots))).astype(float)


def _solve(design: sparse.csr_array, observed: FloatArray, weight: FloatArray, penalty: FloatArray) -> FloatArray:
    """Newton's method on the penalised quasi-likelihood, which is convex."""
    coefficients, power = np.zeros(design.shape[1]), _VARIANCE_POWER
    for _ in range(100):
        mean = np.exp(design @ coefficients)
        above, below = weight * observed * mean ** (1 - power), weight * mean ** (2 - power)
        curvature = (design.T @ (design * ((power - 1) * above + (2 - power) * below)[:, None])).toarray()
        change = linalg.cho_solve(
            linalg.cho_factor(curvature + penalty), design.T @ (above - below) - penalty @ coefficients
        )
        coefficients += change / max(1, np.abs(change).max() / 4)
        if np.abs(change).max() < 1e-3:
            return coefficients
    raise InputError("the habitat fit did not converge. Look for a wild catch rate, or state a habitat.table.")


def _deviance(observed: FloatArray, mean: FloatArray, weight: FloatArray) -> float:
    one, two = 1 - _VARIANCE_POWER, 2 - _VARIANCE_POWER
    return float(2 * weight @ (observed**two / (one * two) - observed * mean**one / one + mean**two / two))
