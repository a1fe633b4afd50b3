"""The arrays that the kernels read and write.

Axes: a *class* is one age of one stock; a *group* is the vessels of one fleet that choose together, those of
one port or else the whole fleet; a *period* is a step, or the part of one between the ends of closed seasons;
a *lane* is one replicate of a block. Numbers are in thousands and weights in kg, so products are in tonnes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spatialsim.arrays import BoolArray, FloatArray, IntArray

FIXED, PROPORTIONAL, LOGIT, IDEAL_FREE = range(4)
CHOICE_MODELS = {"fixed": FIXED, "proportional": PROPORTIONAL, "logit": LOGIT, "ideal-free": IDEAL_FREE}


class StockArrays(NamedTuple):
    area_km2: FloatArray  # [cell]
    first_class: IntArray  # [stock + 1]
    species: IntArray  # [stock]
    natural_mortality: FloatArray  # [class], per step
    weight_kg: FloatArray  # [class], on 1 January
    nursery: FloatArray  # [stock, cell]: the share of recruits


class MovementArrays(NamedTuple):
    """The sweeps of biology.movement, end to end in the order [step, class]."""

    first_row: IntArray  # [step * classes + class + 1]
    target: NDArray[np.uint32]  # [row]
    scale: FloatArray  # [row]
    first_term: NDArray[np.uint64]  # [row + 1]
    source: NDArray[np.uint32]  # [term]
    weight: FloatArray  # [term]


class CatchArrays(NamedTuple):
    """What one day of fishing takes from a thousand fish per km², each [step, fleet, class]."""

    killed_thousands: FloatArray
    landed_thousands: FloatArray
    dead_discards_thousands: FloatArray
    landings_t: FloatArray
    discards_t: FloatArray
    dead_discards_t: FloatArray
    value: FloatArray


class ChoiceArrays(NamedTuple):
    first_period: IntArray  # [step + 1]
    period_years: FloatArray  # [period]
    season: FloatArray  # [step, fleet]: the share of the year's effort
    first_group: IntArray  # [fleet + 1]
    model: IntArray  # [fleet], from CHOICE_MODELS
    inertia: FloatArray  # [fleet]
    interference: FloatArray  # [fleet]: one over the crowding density
    profit_scale: FloatArray  # [fleet]
    kept_share: FloatArray  # [fleet]: of revenue, after crew and auction
    weight: FloatArray  # [fleet, cell]: area or the fixed map; zero off the fleet's grounds
    distance_km: FloatArray  # [group, cell]
    travel_cost: FloatArray  # [group, cell]: held against a day of fishing


class State(NamedTuple):
    """What a block of replicates carries from year to year."""

    numbers: FloatArray  # [cell, class, lane]
    habit: FloatArray  # [period, group, cell, lane]: the share of the group's days, last time


class Orders(NamedTuple):
    """What the year loop has decided for a block."""

    recruits: FloatArray  # [stock, lane]
    days: FloatArray  # [period, group, lane]
    is_open: BoolArray  # [period, fleet, cell]
    counted: FloatArray  # [1, lane]: 1, or 0 where the lane only fills up the last block


class Tally(NamedTuple):
    """A year's totals over the cells."""

    start: FloatArray  # [step, class, lane]: numbers after movement
    present: FloatArray  # [step, class, lane]: mean numbers during the step
    survivors: FloatArray  # [step, class, lane]
    exposure: FloatArray  # [step, fleet, class, lane]: times a CatchArrays field, that catch
    days: FloatArray  # [period, group, lane]
    idle_days: FloatArray  # [period, group, lane]: with nowhere to go
    day_km: FloatArray  # [period, group, lane]: days times distance from port


class Maps(NamedTuple):
    """A year's totals over the counted lanes."""

    biomass_t: FloatArray  # [species, cell]
    effort_days: FloatArray  # [fleet, cell]
    landings_t: FloatArray  # [fleet, species, cell]
    discards_t: FloatArray  # [fleet, species, cell]
    catch_rate_t_per_day: FloatArray  # [fleet, species, cell]


class Scratch(NamedTuple):
    value: FloatArray  # [fleet, cell, lane]: of a day's landings at the start of the step, if alone
    days: FloatArray  # [fleet, cell, lane]: in the step
    pressure: FloatArray  # [fleet, cell, lane]: days per km² in the step, less interference
    expected: FloatArray  # [cell, lane]: the revenue that a fleet expects to keep from a day
    draw: FloatArray  # [cell, lane]: how strongly a group is drawn to each cell
    period_days: FloatArray  # [cell, lane]
    present: FloatArray  # [class, lane]: mean numbers in one cell
