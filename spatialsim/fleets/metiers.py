"""How a fleet shares its days among métiers, and what a scarce quota is worth to it.

`engine.kernels.metiers` is the compiled form.
"""

import numpy as np

from spatialsim.arrays import FloatArray, ratio

#: Of the search for the shares. A step is in profit scales.
SHARING_STEPS, LONGEST_SHARING_STEP = 30, 1.0
#: The largest need that is told apart, as for a quota that is spent.
GREATEST_NEED = 1e6


def metier_factors(
    days: FloatArray, revenue: FloatArray, interference: FloatArray, threshold: FloatArray, profit_scale: float
) -> FloatArray:
    """Factors f on the stated `days` [métier] in an incremental logit: f ∝ exp((R(f) - T) / σ), at the same total.

    R(f) = R / (I + (1 - I) f) is the `revenue` that is kept from a day, which has the `interference` I at the stated
    days. The threshold T is the day's costs plus its profit in the base year.
    """
    utility = np.zeros_like(days)
    for _ in range(SHARING_STEPS):
        factors = np.exp(utility) / np.average(np.exp(utility), weights=days)
        left = 1 / (interference + (1 - interference) * factors)
        damping = 1 / (1 + np.abs(revenue) * left**2 * (1 - interference) * factors / profit_scale)
        misfit = (revenue * left - threshold) / profit_scale - utility
        level = np.average(misfit, weights=days * factors * damping)  # a change in all métiers alike moves nobody
        utility += np.clip((misfit - level) * damping, -LONGEST_SHARING_STEP, LONGEST_SHARING_STEP)
    return np.exp(utility) / np.average(np.exp(utility), weights=days)


def shadow_prices(profit: float, landings_t: FloatArray, quota_left_t: FloatArray) -> FloatArray:
    """The worth of one more tonne of each quota [stock]: λ = w P / L.

    P and L are the profit before fixed costs, and the landings, that the rest of the year's days would bring. So P / L
    is the profit of the days that a tonne allows, if that quota alone stops the fleet. The weight w is 0 for a quota
    that lasts. It reaches 1 when L is 19% above the quota that is left, Q. Several that run short share it, and the
    shortest takes most: w = e / max(Σ e, 1), with e = max((L / Q)⁴ - 1, 0).
    """
    need = np.minimum(landings_t / np.maximum(quota_left_t, 1e-200), GREATEST_NEED)
    excess = np.maximum(need**4 - 1, 0)
    return excess / max(excess.sum(), 1) * ratio(np.full_like(excess, max(profit, 0)), landings_t)
