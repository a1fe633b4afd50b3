"""Suitability and other food (Sparre 1980, sections 3.2 and 3.3)."""

from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray


class FoodTerms(NamedTuple):
    """A predator eats `ration_share` of its ration from fixed_t + `prey_counts` × (the suitable prey there is)."""

    fixed_t: FloatArray  # [predator, replicate]
    prey_counts: float
    ration_share: FloatArray  # [predator]


def suitability_from_stomachs(contents: FloatArray, biomass_t: FloatArray) -> FloatArray:
    """Eq. 3.5, for arrays [food, predator] in which other food is one of the foods. Each column sums to 1."""
    preference = np.divide(
        contents, biomass_t, out=np.zeros(np.broadcast(contents, biomass_t).shape), where=contents > 0
    )
    return preference / preference.sum(axis=0)


def predation_mortality(ration_t: FloatArray, available_t: FloatArray, suitability: FloatArray) -> FloatArray:
    """M2 of each prey: the sum over predators of suitability × food eaten / suitable food available (eq. 3.4).

    The food is [..., predator] and the suitability [prey, predator]. `engine.kernels.predation.feed` is the
    compiled form.
    """
    return (ration_t / np.maximum(available_t, 1e-200)) @ suitability.T


def food_terms(
    treatment: str, suitable_prey_t: FloatArray, suitability: FloatArray, other_t: float, fish_gain_t: FloatArray
) -> FoodTerms:
    """The four treatments of other food, which agree in the base year.

    `suitable_prey_t` [predator] and the other food `other_t` are that year's, `suitability` [predator] is the other
    food's, and `fish_gain_t` [replicate] is how much the stocks have grown since.
    """
    whole, suitable_other_t = np.ones_like(suitability), suitability * other_t
    available_t = suitable_prey_t + suitable_other_t
    if treatment == "constant-total":  # Sparre
        return FoodTerms(np.outer(suitability, other_t - fish_gain_t), 1.0, whole)
    if treatment == "constant-other":  # Helgason and Gislason
        return FoodTerms(suitable_other_t[:, None], 1.0, whole)
    if treatment == "constant-available":  # Ursin
        return FoodTerms(available_t[:, None], 0.0, whole)
    return FoodTerms(0 * available_t[:, None], 1.0, suitable_prey_t / np.maximum(available_t, 1e-200))  # Pope
