"""Growth and the discarding curve, fitted together to an assessment's catch at age."""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from spatialsim.arrays import FloatArray
from spatialsim.biology.growth import LENGTH_SHARES, lengths_cm, mid_step_ages, weight_kg
from spatialsim.fleets.selectivity import ogive, selected_share
from spatialsim.scenario.fleets import Ogive, Selectivity
from spatialsim.scenario.stocks import Growth


def fit_growth(
    at_age: pd.DataFrame, weight_a_g: float, weight_b: float, selectivity: Selectivity, mesh_mm: float
) -> tuple[Growth, Ogive]:
    """Match each age's landed share and its mean weights landed and discarded, as the main gear sees them.

    Landed fish are the long ones of their age, so these three tell both the curve and the spread about it.
    `at_age` has age, landings_n, landings_wt, discards_n and discards_wt, for one year or several.
    """
    tonnes = {f"{part}_t": at_age[f"{part}_n"] * at_age[f"{part}_wt"] for part in ("landings", "discards")}
    totals = at_age.assign(**tonnes).groupby("age").sum()
    numbers, weights = totals[["landings_n", "discards_n"]].to_numpy().T, totals[list(tonnes)].to_numpy().T
    mean_weights = np.divide(weights, numbers, out=np.ones_like(weights), where=weights > 0)
    trust = (weights / weights.sum()) ** 0.25
    ages = mid_step_ages(range(totals.index.min(), totals.index.max() + 1), 4)
    stock_weights = at_age.groupby("age")["stock_wt"].mean().to_numpy()

    def settings(values: FloatArray) -> tuple[Growth, Ogive]:
        l_infinity, k, t0, cv, l50, spread = map(float, values)
        growth = Growth(
            l_infinity_cm=l_infinity,
            k_per_year=k,
            t0_years=t0,
            length_cv=cv,
            weight_a_g=weight_a_g,
            weight_b=weight_b,
        )
        return growth, Ogive(l50_cm=l50, range_cm=spread)

    def misfit(values: FloatArray) -> FloatArray:
        growth, retention = settings(values)
        length = lengths_cm(growth, ages)
        caught, kept = selected_share(selectivity, mesh_mm, length) * LENGTH_SHARES, ogive(retention, length)
        parts = np.array([caught * kept, caught * (1 - kept)]) + 1e-30
        count = parts.sum(axis=(1, 3))
        mean = (parts * weight_kg(growth, length)).sum(axis=(1, 3)) / count
        share = count[0] / count.sum(axis=0) - numbers[0] / numbers.sum(axis=0)
        new_year = weight_kg(growth, lengths_cm(growth, totals.index.to_numpy(float))) @ LENGTH_SHARES
        in_sea = 0.5 * trust.max(axis=0) * np.log(new_year / stock_weights)
        return np.concatenate([(trust * np.log(mean / mean_weights)).ravel(), trust.max(axis=0) * share, in_sea])

    longest = (1000 * mean_weights[0, -1] / weight_a_g) ** (1 / weight_b)
    start = [longest, 0.3, 0, 0.12, 0.7 * longest, 2]
    return settings(least_squares(misfit, start, bounds=([1, 0.01, -3, 0.03, 0, 1], [500, 3, 0.5, 0.4, 500, 20])).x)
