"""Schaefer's model with observation error, fitted to many series at once.

Each series has its own steps and its own stop, so its result does not depend on the others.
"""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray, IntArray
from spatialsim.assessment.production.continuous import HIGHEST_F, fished_path

FEWEST_POINTS = 6  # one more than r, K, q, the first biomass and the error's spread

#: The search is over the logarithms of r, of MSY over the largest catch, and of the first biomass over K.
_LOW, _HIGH = np.log([[0.02], [0.01], [0.02]]), np.log([[3.0], [50.0], [3.0]])
_GRID = np.log(list(product((0.1, 0.3, 0.9), (0.3, 0.55, 0.8, 1.1, 2, 6), (0.2, 0.5, 1)))).T
_TRIES = 3  # a cold start refines the grid's best point at each of its values of r
_MOST_STEPS = 150
_NUDGE = 1e-6
_SHORTFALL_WEIGHT = 10.0  # of the logarithm of a catch that the stock cannot give, against that of the index


@dataclass(frozen=True)
class QuickFit:
    """Arrays end in [replicate], and biomass has the unit of the catch. A series that cannot be fitted has NaN."""

    biomass: FloatArray  # [year + 1, replicate]: on 1 January, up to that after the last catch
    f: FloatArray  # [year, replicate]: the catch over the year's mean biomass
    fitted_index: FloatArray  # [year, replicate]
    r: FloatArray
    capacity: FloatArray  # K
    q: FloatArray
    sigma: FloatArray  # the root mean square of the log residuals
    converged: BoolArray  # at a minimum, with r and MSY inside their bounds and every catch taken

    @property
    def msy(self) -> FloatArray:
        return self.r * self.capacity / 4

    @property
    def f_msy(self) -> FloatArray:
        return self.r / 2

    @property
    def b_msy(self) -> FloatArray:
        return self.capacity / 2


class _Data(NamedTuple):
    catch: FloatArray  # over the largest
    log_index: FloatArray  # NaN where there is none
    at_start: bool

    def only(self, columns: IntArray) -> "_Data":
        return _Data(self.catch.take(columns, axis=1), self.log_index.take(columns, axis=1), self.at_start)


def fit_schaefer(
    catch: FloatArray, index: FloatArray, start: QuickFit | None = None, *, at_start: bool = False
) -> QuickFit:
    """Fit [year, replicate] arrays by least squares on the log index. Nothing is raised, whatever their values.

    An index that is NaN or not above 0 is passed over. It follows the year's mean biomass, as a catch rate does,
    or with `at_start` that of 1 January. `start` is an earlier fit from the same first year, with these replicates
    or with one for all; where it had not converged, the search starts afresh.
    """
    with np.errstate(all="ignore"):
        scale = catch.max(axis=0, initial=0)
        data = _Data(catch / scale, np.log(np.where((index > 0) & (index < np.inf), index, np.nan)), at_start)
        usable = (data.catch >= 0).all(axis=0) & (np.isfinite(data.log_index).sum(axis=0) >= FEWEST_POINTS)
        logs, settled = np.full((3, len(scale)), np.nan), np.zeros(len(scale), bool)
        if start is not None:
            earlier = np.log(np.broadcast_arrays(start.r, start.msy / scale, start.biomass[0] / start.capacity))
            warm = np.flatnonzero(usable & start.converged)
            logs[:, warm], settled[warm], _ = _descend(earlier[:, warm].clip(_LOW, _HIGH), data.only(warm))
        if len(cold := np.flatnonzero(usable & ~settled)):
            logs[:, cold], settled[cold] = _search(data.only(cold))
        path, modelled = _path(logs, data)
        path[..., ~usable] = np.nan
        residuals, log_q = _centred(data.log_index - np.log(modelled))
        log_q[~usable] = np.nan
        return QuickFit(
            biomass=path[0] * scale,
            f=path[2, :-1],
            fitted_index=np.exp(log_q) * modelled,
            r=np.exp(logs[0]),
            capacity=4 * np.exp(logs[1] - logs[0]) * scale,
            q=np.exp(log_q) / scale,
            sigma=np.where(usable, np.sqrt(_total(residuals**2) / np.isfinite(data.log_index).sum(axis=0)), np.nan),
            converged=settled & ((logs > _LOW) & (logs < _HIGH))[:2].all(axis=0) & (path[2] < HIGHEST_F).all(axis=0),
        )


def _total(values: FloatArray) -> FloatArray:
    """The sum over years, in an order that does not depend on the number of columns."""
    return np.ascontiguousarray(np.moveaxis(values, 0, -1)).sum(axis=-1)


def _centred(differences: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The residuals, 0 in a gap, and the log q that makes them least."""
    seen = ~np.isnan(differences)
    log_q = _total(np.where(seen, differences, 0)) / seen.sum(axis=0)
    return np.where(seen, differences - log_q, 0), log_q


def _path(logs: FloatArray, data: _Data) -> tuple[FloatArray, FloatArray]:
    """And the biomass that the index follows."""
    r, msy, share = np.exp(np.ascontiguousarray(logs))
    path = fished_path(r, 4 * msy / r, share * 4 * msy / r, np.ascontiguousarray(data.catch))
    return path, path[0 if data.at_start else 1, :-1]


def _residuals(logs: FloatArray, data: _Data) -> FloatArray:
    path, modelled = _path(logs, data)
    shortfall = np.log(np.maximum(data.catch / (HIGHEST_F * path[1, :-1]), 1))
    return np.vstack([_centred(data.log_index - np.log(modelled))[0], _SHORTFALL_WEIGHT * shortfall])


def _search(data: _Data) -> tuple[FloatArray, BoolArray]:
    columns = np.arange(data.catch.shape[1])
    tried = _residuals(np.repeat(_GRID, len(columns), axis=1), data.only(np.tile(columns, _GRID.shape[1])))
    best = _total(tried**2).reshape(_TRIES, -1, len(columns)).argmin(axis=1)
    starts = _GRID.reshape(3, _TRIES, -1)[:, np.arange(_TRIES)[:, None], best].reshape(3, -1)
    logs, settled, squares = _descend(starts, data.only(np.tile(columns, _TRIES)))
    chosen = squares.reshape(_TRIES, -1).argmin(axis=0) * len(columns) + columns
    return logs[:, chosen], settled[chosen]


def _descend(logs: FloatArray, data: _Data) -> tuple[FloatArray, BoolArray, FloatArray]:
    """Levenberg and Marquardt's method within bounds. Gives the end, whether it is a minimum, and its squares."""
    logs, residuals = logs.copy(), _residuals(logs, data)
    squares, damping = _total(residuals**2), np.full(logs.shape[1], 1e-3)
    settled, identity = np.zeros(len(squares), bool), np.eye(3)
    for _ in range(_MOST_STEPS):
        if not len(live := np.flatnonzero(~settled & np.isfinite(squares))):
            break
        here = logs[:, live]
        nudged = _residuals((here[:, None] + _NUDGE * identity[..., None]).reshape(3, -1), data.only(np.tile(live, 3)))
        slopes = np.nan_to_num((nudged.reshape(-1, 3, len(live)) - residuals[:, None, live]) / _NUDGE)
        downhill = -_total(slopes * residuals[:, None, live])
        free = ~((here <= _LOW) & (downhill < 0) | (here >= _HIGH) & (downhill > 0))
        curvature = (_total(slopes[:, :, None] * slopes[:, None]) * free * free[:, None]).T
        least = damping[live] + 1e-13 * np.trace(curvature, axis1=1, axis2=2)  # so that none is singular
        step = np.linalg.solve(curvature + least[:, None, None] * identity, (downhill * free).T[..., None])[..., 0].T
        there = (here + step / np.maximum(np.abs(step).max(axis=0), 1)).clip(_LOW, _HIGH)
        new = _residuals(there, data.only(live))
        gain = squares[live] - _total(new**2)
        better = gain > 0
        settled[live] = (np.abs(there - here).max(axis=0) < 1e-7) | better & (gain < 1e-8 * squares[live])
        moved = live[better]
        logs[:, moved], residuals[:, moved], squares[moved] = there[:, better], new[:, better], _total(new**2)[better]
        damping[live] = np.maximum(damping[live] * np.where(better, 0.3, 5), 1e-10)
    return logs, settled, np.nan_to_num(squares, nan=np.inf)
