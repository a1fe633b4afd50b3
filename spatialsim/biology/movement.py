"""Diffusion toward a habitat: dn/dt = div(D (grad n - n grad ln h)), for density n and habitat h.

The flux over each shared edge is Scharfetter and Gummel's, exact for a habitat that changes exponentially
between two cells. A step is implicit, so it is stable and non-negative however small a cell is.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from scipy.special import exprel

from spatialsim.arrays import FloatArray, IntArray


class Sweep(NamedTuple):
    """A factored step, as rows to apply in order and in place:

    numbers[target] = scale * (numbers[target] + sum(weight * numbers[source]))
    """

    target: IntArray  # [row]
    scale: FloatArray  # [row]
    terms: IntArray  # [row]: how many of the sources and weights each row takes
    source: IntArray  # [term]
    weight: FloatArray  # [term]


_NONE = np.zeros(0, np.int64)
NO_SWEEP = Sweep(_NONE, np.zeros(0), _NONE, _NONE, np.zeros(0))


def movement_rates(
    first: IntArray, second: IntArray, conductance: FloatArray, area_km2: FloatArray, habitat: FloatArray
) -> sparse.csc_array:
    """The matrix Q of d(numbers)/dt = D Q numbers, whose columns sum to zero and for which Q habitat = 0.

    `habitat` is each cell's share of the fish; a cell with none is outside the stock, and is not entered.
    """
    inside = (habitat[first] > 0) & (habitat[second] > 0)
    first, second, conductance = first[inside], second[inside], conductance[inside]
    rise = np.log(habitat[second] / area_km2[second]) - np.log(habitat[first] / area_km2[first])
    origin, destination = np.concatenate([first, second]), np.concatenate([second, first])
    rate = np.tile(conductance, 2) / area_km2[origin] / exprel(np.concatenate([-rise, rise]))
    entries = (np.concatenate([rate, -rate]), (np.concatenate([destination, origin]), np.tile(origin, 2)))
    return sparse.csc_array(entries, shape=(len(habitat), len(habitat)))


def implicit_step(rates: sparse.csc_array, spread_km2: float) -> Sweep:
    """Factor I - D dt Q, for `spread_km2` = D dt. Its diagonal dominates, so no pivoting is needed."""
    cells = np.flatnonzero(rates.diagonal() * spread_km2)
    if not cells.size:
        return NO_SWEEP
    matrix = sparse.eye_array(cells.size, format="csc") - spread_km2 * rates[cells][:, cells]
    factors = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    cells = cells[np.argsort(factors.perm_c)]
    forward = sparse.tril(factors.L, -1, format="csr")
    backward = sparse.triu(factors.U, 1, format="csr")[::-1]
    return Sweep(
        target=np.concatenate([cells, cells[::-1]]),
        scale=np.concatenate([np.ones(cells.size), 1 / factors.U.diagonal()[::-1]]),
        terms=np.concatenate([np.diff(forward.indptr), np.diff(backward.indptr)]).astype(np.int64),
        source=cells[np.concatenate([forward.indices, backward.indices])],
        weight=-np.concatenate([forward.data, backward.data]),
    )
