"""Surplus production, and the catch rate of a stock that is only a biomass (Shalliker et al. 1985, section 3)."""

from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from spatialsim.arrays import FloatArray
from spatialsim.scenario.biomass import CUBELOG_K, Production


class CurveFactors(NamedTuple):
    """What each replicate's curve has of the stated MSY and Bmsy."""

    msy: FloatArray | float = 1.0
    b_msy: FloatArray | float = 1.0


AS_STATED = CurveFactors()


def cubelog(relative_biomass: FloatArray) -> FloatArray:
    """Production over MSY, from biomass over Bmsy (eq. 15, with its printed constants)."""
    log = np.log1p(CUBELOG_K * relative_biomass)
    return 2.244 * (1.444 - log) * log**2


def pella_tomlinson(relative_biomass: FloatArray, shape: float) -> FloatArray:
    """Likewise: (n x - x^n) / (n - 1), written so that it passes smoothly through Fox's x (1 - ln x) at n = 1."""
    log = np.log(np.maximum(relative_biomass, 1e-200))
    return relative_biomass * (1 - log * exprel((shape - 1) * log))


def schaefer_rate(biomass: FloatArray, r: FloatArray | float, capacity: FloatArray | float) -> FloatArray:
    """Schaefer's production for each unit of biomass, in the parameters that fits estimate: r (1 - B / K)."""
    return r * (1 - biomass / capacity)


def schaefer_points(r: FloatArray, capacity: FloatArray) -> dict[str, FloatArray]:
    """MSY = r K / 4, Bmsy = K / 2 and Fmsy = r / 2."""
    return {"msy": r * capacity / 4, "b_msy": capacity / 2, "f_msy": r / 2}


def shape_of(production: Production) -> float:
    """The power n of `pella_tomlinson`. It is 2 for Schaefer's curve, and 1 for Fox's."""
    return production.shape or (2.0 if production.model == "schaefer" else 1.0)


def production_t(production: Production, biomass_t: FloatArray, factors: CurveFactors = AS_STATED) -> FloatArray:
    relative = np.minimum(biomass_t, production.ceiling_t or np.inf) / (production.b_msy_t * factors.b_msy)
    if production.model == "cubelog":
        return production.msy_t * factors.msy * cubelog(relative)
    return production.msy_t * factors.msy * pella_tomlinson(relative, shape_of(production))


def catch_rate_multiplier(biomass_ratio: FloatArray, sensitivity: float | FloatArray) -> FloatArray:
    """Catch rate relative to the base year (eq. 18).

    A sensitivity of 1 makes the rate proportional to biomass; near 0 it holds up as a shoaling stock falls.
    """
    return biomass_ratio * catchability_multiplier(biomass_ratio, sensitivity)


def catchability_multiplier(biomass_ratio: FloatArray, sensitivity: float | FloatArray) -> FloatArray:
    """What is left of that multiplier once the catch rate's proportion to biomass is taken out."""
    return 1 / (sensitivity + (1 - sensitivity) * biomass_ratio)


def next_biomass_t(
    production: Production,
    biomass_t: FloatArray,
    removed_t: FloatArray,
    habitat: FloatArray,
    noise: FloatArray,
    factors: CurveFactors = AS_STATED,
) -> FloatArray:
    """B - catch + P(B) for each cell (eq. 16). Arrays end in [cell, replicate], and `habitat` sums to 1 over cells.

    A cell produces its share of what the whole stock would at that cell's density. What one cell cannot cover
    comes off the others, so only a stock whose total falls to nothing is extinct (eq. 17), and it stays so.
    """
    left_t = biomass_t - removed_t + habitat * production_t(production, biomass_t / habitat, factors)
    total_t = np.clip(left_t.sum(axis=-2, keepdims=True) * noise, 0, production.ceiling_t or np.inf)
    left_t = np.maximum(left_t, 0)
    return left_t * (total_t / np.maximum(left_t.sum(axis=-2, keepdims=True), 1e-200))
