"""The quadratic programme of the groundfish model's section 4, as arrays."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog, minimize

from spatialsim.arrays import BoolArray, FloatArray


class Programme(NamedTuple):
    """Maximise slope·d + d·curvature·d / 2 over the move d, while slack + response·d ≥ 0 (the paper's eq. 16)."""

    slope: FloatArray  # [quota]
    curvature: FloatArray  # [quota, quota]
    slack: FloatArray  # [limit]
    response: FloatArray  # [limit, quota]

    def solve(self, lowest: FloatArray, highest: FloatArray) -> FloatArray:
        """Limits that no move within these bounds can meet are first eased by the least that will do."""
        bounds, (limits, quotas) = list(zip(lowest, highest, strict=True)), self.response.shape
        start, constraints = np.zeros(quotas), []
        if limits:
            costs, rows = np.repeat([0, 1], [quotas, limits]), np.hstack([self.response, np.eye(limits)])
            start = linprog(costs, -rows, self.slack, bounds=bounds + [(0, None)] * limits).x[:quotas]
            eased = np.maximum(self.slack, 1e-12 - self.response @ start)
            constraints = [
                {"type": "ineq", "fun": lambda move: eased + self.response @ move, "jac": lambda _: self.response}
            ]
        scale = max(np.abs(self.slope).max(), np.abs(self.curvature).max()) or 1.0
        slope, curvature = self.slope / scale, self.curvature / scale
        best = minimize(
            lambda move: (-move @ (slope + curvature @ move / 2), -slope - curvature @ move),
            start,
            jac=True,
            method="SLSQP",
            bounds=bounds,
            constraints=constraints,
            options={"maxiter": 100 + 10 * quotas, "ftol": 1e-13},
        )
        return np.clip(best.x, lowest, highest)


def linked_curvature(
    price: FloatArray, landings_t: FloatArray, species_t: FloatArray, flexibility: FloatArray, akin: BoolArray
) -> FloatArray:
    """The second derivatives [stock, stock] of one year's revenue, by the stocks' landings.

    Each stock has its price per tonne, its landings, and those of its whole species. `flexibility` [i, j] is the
    percent change in the price of i for 1% more of the species of j, and `akin` says whether they are one species.
    """
    per_tonne = np.divide(1, species_t, out=np.zeros_like(species_t), where=species_t > 0)
    response, value = flexibility * per_tonne, price * landings_t  # the share by which a price changes for a tonne
    price_slopes = price[:, None] * response
    price_bends = response.T @ (value[:, None] * response) - akin * (value @ response) * per_tonne
    return price_slopes + price_slopes.T + price_bends
