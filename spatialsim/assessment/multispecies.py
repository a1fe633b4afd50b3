"""Multispecies VPA, the legion analysis of Sparre (1980, Appendices B and C).

A class is one age of one stock, and arrays are [year, class]. Each pass analyses every stock with the predation
mortality M2 so far, takes the suitabilities from the stomachs and the mean biomass of their year, and finds M2 again.
Sparre settles one year at a time, from the last; settling all at once solves the same equations.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray, IntArray
from spatialsim.biology.mortality import mean_numbers
from spatialsim.biology.predation import food_terms, predation_mortality, suitability_from_stomachs

MOST_PASSES = 400
_TOLERANCE = 1e-5  # of M2, per year
_RELAXATION = 0.3  # more M2 means more prey in all earlier years, and so less M2: a whole step would overshoot
_PATIENCE = 12  # passes in which the change must shrink by a fifth, or the steps are halved
_LONGEST_STEP = 0.5


class Web(NamedTuple):
    residual: FloatArray  # [year, class]: natural mortality from all else, M1
    stock_weight_kg: FloatArray  # [year, class], on 1 January
    prey_weight_kg: FloatArray  # [year, class]
    predators: IntArray  # [predator]: its class
    ration_kg: FloatArray  # [predator]
    diet: FloatArray  # [class + 1, predator], with other food last
    from_stomachs: BoolArray  # [predator]: whether its diet is stomach contents, or else suitabilities
    base_year: int  # the place among the years of the stomachs and of `biomass_t`
    treatment: str  # of other food, as in biology.predation
    biomass_t: float  # of other food, with the stocks if `includes_stocks`
    includes_stocks: bool


class Legion(NamedTuple):
    predation: FloatArray  # [year, class]: M2
    suitability: FloatArray  # [class + 1, predator]
    other_food_t: FloatArray  # [year]; the result means nothing unless it is above zero
    converged: bool
    passes: int


def legion_analysis(web: Web, analyse: Callable[[FloatArray], tuple[FloatArray, FloatArray]]) -> Legion:
    """`analyse` gives the numbers of 1 January, in thousands, and F, for a natural mortality M1 + M2."""
    predation, relaxation, before = np.zeros_like(web.residual), _RELAXATION, np.inf
    for passes in range(1, MOST_PASSES + 1):
        numbers, fishing = analyse(web.residual + predation)
        found, suitability, other_t = _eaten(web, numbers, mean_numbers(numbers, fishing + web.residual + predation))
        change = np.abs(found - predation).max()
        if change < _TOLERANCE or not np.isfinite(change):
            return Legion(predation, suitability, other_t, bool(change < _TOLERANCE), passes)
        if passes % _PATIENCE == 0:
            relaxation, before = max(relaxation / (2 if change > 0.8 * before else 1), _RELAXATION / 8), change
        predation = predation + np.clip(relaxation * (found - predation), -_LONGEST_STEP, _LONGEST_STEP)
    return Legion(predation, suitability, other_t, False, MOST_PASSES)


def _eaten(web: Web, numbers: FloatArray, present: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """M2 (eq. B11), the suitabilities (eq. 3.5) and the other food that go with these numbers."""
    fish_t, prey_t = (numbers * web.stock_weight_kg).sum(axis=1), present * web.prey_weight_kg
    gain_t = (fish_t - fish_t[web.base_year]) * (web.treatment == "constant-total")
    other_t = web.biomass_t - web.includes_stocks * fish_t[web.base_year] - gain_t
    some_t = np.maximum(other_t, 1e-6 * web.biomass_t)  # an early pass may overdraw it
    base_t = some_t[web.base_year]

    observed = suitability_from_stomachs(web.diet, np.append(prey_t[web.base_year], base_t)[:, None])
    suitability = np.where(web.from_stomachs, observed, web.diet)
    usual_t = (numbers * web.prey_weight_kg)[web.base_year] @ suitability[:-1]
    terms = food_terms(web.treatment, usual_t, suitability[-1], base_t, base_t - some_t)
    available_t = terms.fixed_t.T + terms.prey_counts * prey_t @ suitability[:-1]
    eaten_t = present[:, web.predators] * web.ration_kg * terms.ration_share
    return predation_mortality(eaten_t, available_t, suitability[:-1]), suitability, other_t
