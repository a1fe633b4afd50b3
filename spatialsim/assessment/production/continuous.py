"""Schaefer's model in continuous time, with a steady F within each year that takes its catch (Prager 1994)."""

import math
from contextlib import suppress

import numba
import numpy as np

from spatialsim.arrays import FloatArray

HIGHEST_F = 5.0  # a catch that would need more is not taken in full


@numba.njit(error_model="numpy", nogil=True)
def fished_path(r: FloatArray, capacity: FloatArray, first: FloatArray, catch: FloatArray) -> FloatArray:
    """Biomass on 1 January, mean biomass and F, as [3, year, column]. Only the first has the year after the last.

    With a = r - F and E = (e^a - 1) / a, a year takes B to B e^a / (1 + r E B / K), and its mean biomass is
    K ln(1 + r E B / K) / r. F - catch / mean is concave in F, so Newton's method climbs to its root from 0.
    """
    years, columns = catch.shape
    path = np.zeros((3, years + 1, columns))
    for column in range(columns):
        biomass, crowding = first[column], r[column] / capacity[column]
        for year in range(years):
            f = 0.0
            for _ in range(40):
                net = r[column] - f
                growth = math.exp(net)
                if abs(net) < 1e-4:
                    spread, slope = 1 + net / 2 + net * net / 6, 0.5 + net / 3
                else:
                    spread = (growth - 1) / net
                    slope = (growth - spread) / net
                crowded = crowding * biomass * spread
                mean = math.log1p(crowded) / crowding
                needed = catch[year, column] / mean
                if f >= HIGHEST_F or needed - f < 1e-12:
                    break
                rise = 1 - needed / mean * biomass * slope / (1 + crowded)
                f = min(f + (needed - f) / max(rise, 1e-9), HIGHEST_F)
            path[0, year, column], path[1, year, column], path[2, year, column] = biomass, mean, f
            biomass = max(biomass * growth / (1 + crowded), 1e-12 * capacity[column])
        path[0, years, column] = biomass
    return path


with suppress(RuntimeError):  # no folder can hold the cache
    fished_path.enable_caching()
