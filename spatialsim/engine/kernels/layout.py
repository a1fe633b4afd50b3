"""The arrays that the kernels read and write.

Axes: a *class* is one age of one stock, or a whole biomass stock; a *métier* is a fleet's use of one gear, or a whole
fleet that has only one; a *group* is the vessels of one métier in one port; a *period* is a step, or the part of one
between the ends of closed seasons; a *level* is a rate of growth for which movement is prepared; a *lane* is one
replicate of a block. Numbers are in thousands and weights in kg, so products are in tonnes. The kernels see the lane
axis as the arrays' items.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spatialsim.arrays import BoolArray, FloatArray, IntArray

Indices = NDArray[np.uint32]

PANEL, TILE = 4, 32

FIXED, PROPORTIONAL, LOGIT, IDEAL_FREE = range(4)
CHOICE_MODELS = {"fixed": FIXED, "proportional": PROPORTIONAL, "logit": LOGIT, "ideal-free": IDEAL_FREE}

#: A binding quota is landed to this share of itself, give or take QUOTA_TOLERANCE, so it is never exceeded.
QUOTA_AIM, QUOTA_TOLERANCE = 1 - 5e-7, 4e-7


class StockArrays(NamedTuple):
    area_km2: FloatArray  # [cell]
    first_class: IntArray  # [stock + 1]
    species: IntArray  # [stock]
    natural_mortality: FloatArray  # [class], per step
    nursery: FloatArray  # [stock, cell]: the share of recruits
    holds: BoolArray  # [cell, stock]: false where none of its fish can be
    biomass_index: IntArray  # [class]: its place among the biomass stocks, or -1


class Pattern(NamedTuple):
    """Where the factors of a movement step have terms. A *row* is a cell, in the order of elimination."""

    cell: Indices  # [row]
    first_later: Indices  # [row + 1]
    later: Indices  # [term]: the later rows that each row is tied to
    first_earlier: Indices  # [row + 1]
    earlier: Indices  # [term]: the same ties, listed by the later row
    place: Indices  # [term]: where each of these stands in `later`


class MovementArrays(NamedTuple):
    """The factors by *panel*, of PANEL rows. A panel has a *tie* to each later row that any of its own is tied to.

    Its first ties are always to its own second, third and fourth row. Empty rows fill up the last panel.
    """

    cell: Indices  # [row]
    first_tie: IntArray  # [panel + 1]
    tied: Indices  # [tie]: the row
    factor: IntArray  # [step, class, level]; -1 where nothing moves
    weight: FloatArray  # [factor, tie, PANEL]: -L
    scale: FloatArray  # [factor, row]: 1 / D
    habitat: FloatArray  # [factor, row]


class CatchArrays(NamedTuple):
    """What one day of fishing takes from a thousand fish per km², each [step, métier, class].

    With quotas, variable growth or responsive prices they differ between replicates, and have a lane axis too.
    """

    killed_thousands: FloatArray
    landings_t: FloatArray
    discards_t: FloatArray
    value: FloatArray  # at listed prices
    expected_value: FloatArray  # what métiers choose by
    spared_thousands: FloatArray  # the landed fish that would live if they were discarded instead


class ChoiceArrays(NamedTuple):
    first_metier: IntArray  # [fleet + 1]
    fleet: IntArray  # [métier]
    metier_scale: FloatArray  # [fleet]: the profit scale of its choice of métier; 0 for fixed shares
    avoidance: FloatArray  # [fleet]
    catches: BoolArray  # [métier, stock]
    on_grid: BoolArray  # [métier]: false where it stands for the catch outside the grid
    first_period: IntArray  # [step + 1]
    period_years: FloatArray  # [period, métier]: the time that its days take, at the pace of the whole step
    season: FloatArray  # [step, métier]: the share of its fleet's effort in the year
    first_group: IntArray  # [métier + 1]
    model: IntArray  # [métier], from CHOICE_MODELS
    inertia: FloatArray  # [métier]
    interference: FloatArray  # [métier]: one over the crowding density
    same_room: BoolArray  # [métier, group]: the métier's own groups, and those of métiers with its table of preference
    profit_scale: FloatArray  # [métier]
    kept_share: FloatArray  # [métier]: of revenue, after the costs that are shares of it
    sees_crowding: BoolArray  # [métier]
    weight: FloatArray  # [métier, cell]: area or the fixed map; zero off the métier's grounds
    preference: FloatArray  # [step, métier, cell]: a factor above 0 on that weight, and on the room before crowding
    distance_km: FloatArray  # [group, cell]
    weighed_km: FloatArray  # [group, cell]: the distance that the choice goes by
    nearness: FloatArray  # [group + 1, cell]: the logit's factor for a fixed cost of it; else 1, as in the last row
    loss_response: FloatArray  # [métier]
    other_revenue: FloatArray  # [métier], per day of fishing
    other_crowded: FloatArray  # [métier]: 1 if interference lowers that revenue, else 0
    daily_cost: FloatArray  # [métier]
    cost_per_km: FloatArray  # [métier], per day of fishing
    penalty_per_km: FloatArray  # [métier], likewise
    days_per_km: FloatArray  # [métier]: the steaming for a day of fishing, if that takes from the métier's days; else 0


class FoodWeb(NamedTuple):
    """A *meal* is one class eaten by one predator. A *spell* is a class's step, or a part of it with its own weight.

    Spells lie end to end in the order [step, class], and each has *links* to the meals that are taken from it.
    """

    first_spell: IntArray  # [step × class + 1]
    length: FloatArray  # [spell], as a share of its step
    natural_mortality: FloatArray  # [spell]
    weight_kg: FloatArray  # [spell]
    first_link: IntArray  # [spell + 1]
    meal: IntArray  # [link]
    eater: IntArray  # [meal]: the predator
    suitability: FloatArray  # [meal]
    predator_class: IntArray  # [predator]
    ration_kg: FloatArray  # [predator], per step
    prey_counts: float  # 1, or 0 where the food available does not depend on the prey


class Feeding(NamedTuple):
    """A block's year of predation: two inputs, four sums over the cells, and scratch for one cell."""

    fixed_t_per_km2: FloatArray  # [predator, lane]: the food available whatever the prey
    size: FloatArray  # [class, lane]: factors on weight
    eaten_thousands: FloatArray  # [step, class, lane]
    meals_thousands: FloatArray  # [meal, lane]
    meals_t: FloatArray  # [meal, lane]
    unsettled: FloatArray  # [1, lane]: above 0 if an iteration failed
    appetite: FloatArray  # [predator, lane]
    next_appetite: FloatArray  # [predator, lane]
    available_t: FloatArray  # [predator, lane]
    fishing: FloatArray  # [class, lane]: mortality
    survivors: FloatArray  # [class, lane]
    in_spell: FloatArray  # [spell, lane]: mean numbers, times the spell's length


class State(NamedTuple):
    """What a block of replicates carries from year to year."""

    numbers: FloatArray  # [cell, class, lane]
    previous_share: FloatArray  # [period, group, cell, lane]: the share of the group's days, last time


class YearInputs(NamedTuple):
    """What the year loop has decided for a block."""

    recruits: FloatArray  # [stock, lane]
    weight_kg: FloatArray  # [class, lane], on 1 January
    growth_mix: FloatArray  # [class, level, lane]: the share of the fish that move as each level does
    days: FloatArray  # [period, group, lane]; the kernels move some between métiers
    pace: FloatArray  # [period, group, lane]: the same as days a year, which are even over a step
    counted: FloatArray  # [1, lane]: 1, or 0 where the lane only fills up the last block
    ground_weight: FloatArray  # [métier, cell, lane]; [1, 1, lane] of ones if no ground rule is in force
    base_profit_per_day: FloatArray  # [period, métier, lane]: the spin-up's `profit_per_day`; in that, no periods
    is_open: BoolArray  # [period, métier, cell]: not closed, and on the métier's grounds
    keeps_accounts: bool  # false to leave out the value of landings, and the maps of catches


class Quotas(NamedTuple):
    left_t: FloatArray  # [fleet, stock, lane], used up as the year goes; infinite where there is none
    stops: BoolArray  # [stock]: whether a fleet that reaches its quota stops, or discards
    stops_last: BoolArray  # [stock]: those that it discards until it has reached them all, and then stops
    avoids: bool  # false to leave out the fleets' avoidance


class Tally(NamedTuple):
    """A year's totals over the cells."""

    start: FloatArray  # [step, class, lane]: numbers after movement
    present: FloatArray  # [step, class, lane]: mean numbers during the step
    survivors: FloatArray  # [step, class, lane]
    exposure: FloatArray  # [step, métier, class, lane]: times a figure per day and density, the catch of it
    days: FloatArray  # [period, group, lane]
    idle_days: FloatArray  # [period, group, lane]: with nowhere to go
    cut_days: FloatArray  # [period, group, lane]: that would not have paid
    stopped_days: FloatArray  # [period, group, lane]: for want of quota
    day_km: FloatArray  # [period, group, lane]: days of fishing times distance from port
    value: FloatArray  # [group, stock, lane], at listed prices
    other_revenue: FloatArray  # [group, lane]
    profit_per_day: FloatArray  # [period, métier, lane]: of its usual day, where a fleet shares its days by profit
    over_quota: FloatArray  # [step, fleet, stock, lane]: the share of the landings that was discarded instead
    choked: FloatArray  # [fleet, stock, lane]: 1 for the stock that stopped the fleet
    shadow_price: FloatArray  # [fleet, stock, lane]: the year's highest, for a tonne


class Maps(NamedTuple):
    """A year's totals over the counted lanes."""

    biomass_t: FloatArray  # [species, cell]
    effort_days: FloatArray  # [métier, cell]
    landings_t: FloatArray  # [fleet, species, cell]
    discards_t: FloatArray  # [fleet, species, cell]
    catch_rate_t_per_day: FloatArray  # [fleet, species, cell]


class Takings(NamedTuple):
    """A year's totals by place, at listed prices. They keep their lanes, as the prices paid are known only later."""

    market: IntArray  # [stock + 1]: 0 for other revenue, which is last, and for fixed prices; else the stock's own
    region: IntArray  # [cell]: where `inside` counts it, or -1
    fixed_revenue: FloatArray  # [cell, fleet]: that of market 0, which alone is summed over the counted lanes
    revenue: FloatArray  # [cell, fleet, market - 1, lane]: that of the others
    inside: FloatArray  # [period, group, region, amount, lane]: days, landings by stock, and revenue by market


class Scratch(NamedTuple):
    value: FloatArray  # [métier, cell, lane]: of a day's landings at the start of the step, if alone
    days: FloatArray  # [métier, cell, lane]: in the step
    fishing_days: FloatArray  # [métier, cell, lane]: those without the steaming that they include
    pressure: FloatArray  # [métier, cell, lane]: days of fishing per km² in the step, less interference
    earnings: FloatArray  # [métier, stock + 1, cell, lane]: from a day of fishing, as it turned out; other revenue last
    landings_t: FloatArray  # [cell, métier, stock, lane]: likewise, but only in the cells of a region
    expected: FloatArray  # [cell, lane]: the revenue that a métier expects to keep from a day
    draw: FloatArray  # [cell, lane]: how strongly a métier is drawn to each cell
    own_draw: FloatArray  # [group of one métier, cell, lane]: likewise, where nearness does not give a group's draw
    period_days: FloatArray  # [cell, lane]
    period_fishing_days: FloatArray  # [cell, lane]
    returning: FloatArray  # [cell, lane]: the days a year that inertia brings back
    choosing: FloatArray  # [cell, lane]: those that follow the draw
    free_days: FloatArray  # [group of one métier, lane]: all the days a year that follow it
    misfit: FloatArray  # [2, cell, lane]: a Newton step toward the equilibrium, and its damping
    moving: FloatArray  # [row, lane]: one class, or one level's part of it
    arrived: FloatArray  # [row, lane]: the sum of those parts
    present: FloatArray  # [class, lane]: mean numbers in one cell
    tile: FloatArray  # [TILE, class, lane]: likewise, in several
    fishing: FloatArray  # [fleet, lane]: the share of the step that quotas let a fleet fish
    killing: FloatArray  # [métier, class, lane]: on trial
    exposure: FloatArray  # [métier, class, lane]: on trial, had each métier fished the whole step
    landable_t: FloatArray  # [fleet, stock, lane]: likewise
    unsettled: FloatArray  # [1, lane]: above 0 while the trials go on
    usual_day: FloatArray  # [row, métier, lane]: see `metiers`
    in_cell: IntArray  # [cell, 1 + métier]: how many métiers fish there in any lane, and then which
    at_stake: BoolArray  # [stock]: whether a quota of it may be reached in the step
    year_fishing_days: FloatArray  # [métier, cell, lane]: the sum of fishing_days over the steps
    removed_t: FloatArray  # [cell, biomass stock, lane]: caught and eaten so far; it comes off at the year's end
