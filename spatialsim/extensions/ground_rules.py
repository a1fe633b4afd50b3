"""Yearly rules that weigh a fleet's grounds. A weight multiplies the cell's area in every model of choice."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray, ratio


@dataclass(frozen=True)
class GroundsState:
    """What a fleet knows of its grounds on 1 January. A ground rule's function gets one; its attributes are public.

    Arrays are [cell, replicate], or [cell, 1] where the replicates do not differ, so they combine freely.

    Attributes:
        year: The year that begins.
        fleet_name: The fleet's key in the scenario.
        fleet: Its settings in that year.
        lon: The longitude of each cell's centre.
        lat: The latitude of each cell's centre.
        area_km2: Each cell's area.
        distance_km: The distance by sea from the fleet's ports, as a mean over its vessels.
        in_zone: For each zone, whether the cell lies in it. A closure's zone has its built-in name, or the closure's.
        previous_effort_share: The share of last year's planned days that each cell had.
        biomass_t: By species, the biomass in each cell.
        landings_t_per_day: By species, what a day of fishing would land from the fish of 1 January.
        discards_t_per_day: By species, what it would discard.
    """

    year: int
    fleet_name: str
    fleet: Any
    lon: FloatArray
    lat: FloatArray
    area_km2: FloatArray
    distance_km: FloatArray
    in_zone: Mapping[str, BoolArray]
    previous_effort_share: FloatArray
    biomass_t: Mapping[str, FloatArray]
    landings_t_per_day: Mapping[str, FloatArray]
    discards_t_per_day: Mapping[str, FloatArray]


def avoid_discards(state: GroundsState, strength: float = 1.0) -> FloatArray:
    """Weigh each cell by the share of its catch that can be landed: w = (L / (L + D)) ^ strength."""
    landed, discarded = (
        np.sum(list(rates.values()), axis=0) for rates in (state.landings_t_per_day, state.discards_t_per_day)
    )
    return ratio(landed, landed + discarded, 1.0) ** strength


#: Each takes the state, and the rule's `parameters` as keywords.
GROUND_RULES: dict[str, Callable[..., FloatArray]] = {"avoid-discards": avoid_discards}
