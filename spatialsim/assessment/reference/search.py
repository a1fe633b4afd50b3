"""Roots and peaks of curves, for all replicates at once and in a fixed number of steps."""

from collections.abc import Callable

import numpy as np

from spatialsim.arrays import FloatArray, bisect

#: From [..., replicate] to the same shape.
Function = Callable[[FloatArray], FloatArray]

#: No point is sought beyond this mean fishing mortality, at which 2% of the fish survive a year's fishing.
HIGHEST_F = 4.0

_F_GRID = np.append(0, np.geomspace(0.004, HIGHEST_F, 40))[:, None]
_HALVINGS = 26
_NUDGE = 1e-6


def total(values: FloatArray, axis: int = 0) -> FloatArray:
    """A sum in order. NumPy's own takes another order for a lone replicate, which changes the last digit."""
    return np.asarray(np.cumsum(values, axis=axis).take(-1, axis=axis))


def slope(function: Function, at: FloatArray) -> FloatArray:
    below, above = function(np.stack([at - _NUDGE, at + _NUDGE]))
    return (above - below) / (2 * _NUDGE)


def f_at_root(function: Function) -> FloatArray:
    """The lowest F at which a function that starts above zero falls to it."""
    values = function(_F_GRID)
    first = (values <= 0).argmax(axis=0)
    root = bisect(lambda f: function(f) > 0, _F_GRID[first - 1, 0], _F_GRID[first, 0], _HALVINGS)
    return np.where((first > 0) & (values[0] > 0), root, np.nan)


def f_at_peak(function: Function) -> FloatArray:
    """The F at which a function is highest, unless that is 0 or HIGHEST_F."""
    f, end = peak(function, _F_GRID)
    return np.where(end == 0, f, np.nan)


def peak(function: Function, grid: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Where a function is highest within a grid [point, replicate]; and -1 or 1 if at its first or last point, or 0."""
    values = function(grid)
    best, grid = np.where(np.isnan(values), -np.inf, values).argmax(axis=0), np.broadcast_to(grid, values.shape)
    low, high = (grid[np.clip(best + side, 0, len(grid) - 1), np.arange(len(best))] for side in (-1, 1))
    place = bisect(lambda at: slope(function, at) > 0, low, high, _HALVINGS)
    end = (place > grid[-1] - 10 * _NUDGE) * 1.0 - (place < grid[0] + 10 * _NUDGE)
    return np.select([end < 0, end > 0], [grid[0], grid[-1]], place), end


def percentile(values: FloatArray, percent: float) -> FloatArray:
    """Along the first axis, leaving out NaN and interpolating between ranks."""
    ordered, last = np.sort(values, axis=0), np.maximum((~np.isnan(values)).sum(axis=0) - 1, 0)
    rank = last * percent / 100
    below, above = (np.take_along_axis(ordered, to(rank).astype(int)[None], axis=0)[0] for to in (np.floor, np.ceil))
    return below + (above - below) * (rank % 1)
