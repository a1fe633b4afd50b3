"""The relative benthic state (RBS) under trawling: ICES's population dynamic method, followed through time.

A *class* is the part of the benthos within a range of longevity. Its biomass is a share of its unfished biomass.
"""

import numpy as np
from scipy.special import expit, exprel

from spatialsim.arrays import FloatArray

DEEPEST_M = 200.0  # ICES does not apply the method to deeper water
LOW_IMPACT_STATE = 0.8  # ICES's indicator I-7 is the area with an impact under 0.2

_LONGEVITY_YEARS = (0.1, 200.0)  # the tails of a curve are cut off here
#: Steps in the logit of the share of biomass, and the first step of each class. Trawling removes the long-lived
#: first, so their classes are the narrowest.
_LOGITS = np.linspace(-10, 14, 97)
_FIRST_STEPS = np.searchsorted(_LOGITS, [-10, -1.25, 0, 1, 2.25, 3.75])
_STEP_SHARES = np.diff([0, *expit(_LOGITS[1:-1]), 1])

#: [class]: its share of the unfished biomass, which is the same everywhere.
CLASS_SHARES: FloatArray = np.add.reduceat(_STEP_SHARES, _FIRST_STEPS)


def class_longevity(intercept: FloatArray, slope: FloatArray) -> FloatArray:
    """[..., class]: the mean longevity in years, if logistic(intercept + slope ln L) of the biomass lives under L.

    With the means, the state is exact wherever trawling removes no class.
    """
    logits = (_LOGITS[1:] + _LOGITS[:-1]) / 2
    years = np.exp((logits - intercept[..., None]) / slope[..., None]).clip(*_LONGEVITY_YEARS)
    return np.add.reduceat(years * _STEP_SHARES, _FIRST_STEPS, axis=-1) / CLASS_SHARES


def recovery_rate(longevity_years: FloatArray, constant: float) -> FloatArray:
    """r = constant / L, per year."""
    return constant / longevity_years


def equilibrium_biomass(recovery: FloatArray, depletion: FloatArray) -> FloatArray:
    """B = max(0, 1 - D / r). D is the sum over the gears of the swept-area ratio times the depletion per pass."""
    return np.maximum(1 - depletion / recovery, 0)


def biomass_after_a_year(
    biomass: FloatArray, recovery: FloatArray, depletion: FloatArray, recolonisation: float
) -> FloatArray:
    """The exact solution of dB/dt = r B (1 - B) - D B, which is B exp(g) / (1 + r B (exp(g) - 1) / g) with g = r - D.

    A class at 0 would never recover, so B starts from at least `recolonisation`, or its equilibrium if that is lower.
    `engine.kernels.benthos.trawl_year` is the compiled form.
    """
    start = np.maximum(biomass, np.minimum(recolonisation, equilibrium_biomass(recovery, depletion)))
    growth = recovery - depletion
    return start * np.exp(growth) / (1 + recovery * start * exprel(growth))


def relative_benthic_state(biomass: FloatArray) -> FloatArray:
    """RBS, from [..., class]: the classes' biomass, weighted by their unfished shares. Impact is 1 - RBS."""
    return biomass @ CLASS_SHARES


def share_unfished(swept_area_ratio: FloatArray) -> FloatArray:
    """max(0, 1 - SAR): the share of a patch that is not swept in a year, if tows overlap as little as they can."""
    return np.maximum(1 - swept_area_ratio, 0)
