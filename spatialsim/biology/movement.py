"""Diffusion toward a habitat: dn/dt = div(D (grad n - n grad ln h)), for density n and habitat h.

The flux over each shared edge is Scharfetter and Gummel's, exact for a habitat that changes exponentially
between two cells. A step is implicit, so it is stable and non-negative however small a cell is.
"""

import numpy as np

from spatialsim.arrays import FloatArray, IntArray


def exchanges(
    first: IntArray, second: IntArray, conductance: FloatArray, area_km2: FloatArray, habitat: FloatArray
) -> FloatArray:
    """The g of each edge, over which D g (u[first] - u[second]) fish flow, where u is numbers over habitat.

    `habitat` [cell] is each cell's share of the fish; a cell with none is outside the stock, and is not entered.
    """
    density = habitat / area_km2
    low, high = np.minimum(density[first], density[second]), np.maximum(density[first], density[second])
    rise = np.maximum(np.log(np.divide(high, low, out=np.ones_like(low), where=low > 0)), 1e-100)
    return conductance * low * rise / -np.expm1(-rise)
