"""Kernels that spread each métier's days over the cells: the compiled form of `fleets.choice`.

Every model weighs a cell by its area, so splitting a cell moves no effort. The models are in `attraction`.
"""

from spatialsim.arrays import BoolArray, FloatArray
from spatialsim.engine.kernels.attraction import (
    NO_HABIT,
    bound_guess,
    draw_by_equal_profit,
    draw_by_logit,
    draw_by_weight,
    pace_of,
    room_of,
    settle_crowding,
    steady_revenue,
    uncrowded_revenue,
)
from spatialsim.engine.kernels.lanes import (
    TINY,
    Lanes,
    add,
    any_above,
    kernel,
    load,
    maximum,
    multiply_add,
    store,
    where_above,
)
from spatialsim.engine.kernels.layout import (
    FIXED,
    IDEAL_FREE,
    LOGIT,
    PROPORTIONAL,
    CatchArrays,
    ChoiceArrays,
    Scratch,
    State,
    StockArrays,
    Takings,
    Tally,
    YearInputs,
)
from spatialsim.fleets.choice import LEAST_DAYS, LEAST_VALUE

_LEAST_DRAW = 1e-100  # below this, a product of two exponentials may have lost what matters


@kernel
def choose(
    step: int,
    stocks: StockArrays,
    catch: CatchArrays,
    choice: ChoiceArrays,
    state: State,
    inputs: YearInputs,
    tally: Tally,
    scratch: Scratch,
) -> None:
    """Fill scratch.days, scratch.fishing_days and scratch.pressure for one step, in all of which the fleets fish."""
    for fleet in range(len(scratch.fishing)):
        store(scratch.fishing, (fleet,), 1.0)
    _appraise(step, stocks, catch, state, scratch)
    area = stocks.area_km2
    for period in range(choice.first_period[step], choice.first_period[step + 1]):
        for metier in range(len(choice.model)):
            model, is_open, preference = (
                choice.model[metier],
                inputs.is_open[period, metier],
                choice.preference[step, metier],
            )
            first, last = choice.first_group[metier], choice.first_group[metier + 1]
            per_km = _expect(period, metier, preference, is_open, stocks, choice, state, inputs, scratch)
            by_group = model == LOGIT and (choice.sees_crowding[metier] or choice.days_per_km[metier] > 0)
            if model in (FIXED, PROPORTIONAL):
                draw_by_weight(metier, preference, is_open, choice, inputs, scratch)
            elif model == IDEAL_FREE:
                draw_by_equal_profit(period, metier, per_km, preference, is_open, choice, inputs, scratch)
            elif by_group:
                for group in range(first, last):
                    draw = scratch.own_draw[group - first]
                    draw_by_logit(metier, group, per_km, preference, is_open, choice, inputs, scratch, draw)
                settle_crowding(period, metier, preference, is_open, stocks, choice, state, inputs, scratch)
            else:
                draw_by_logit(metier, first, 0.0 * per_km, preference, is_open, choice, inputs, scratch, scratch.draw)
            for group in range(first, last):
                draw, nearness = scratch.draw, choice.nearness[group]
                if by_group:
                    draw, nearness = scratch.own_draw[group - first], choice.nearness[-1]
                elif model == LOGIT and _mend_underflow(
                    metier, group, per_km, preference, is_open, choice, inputs, scratch
                ):
                    draw, nearness = scratch.own_draw[0], choice.nearness[-1]
                _allocate_effort(period, metier, group, draw, nearness, is_open, choice, inputs, state, tally, scratch)
            crowding = room_of(period, metier, choice, inputs)[0] / choice.period_years[period, metier]
            for cell in range(len(area)):
                days, fishing_days = load(scratch.period_days, (cell,)), load(scratch.period_fishing_days, (cell,))
                add(scratch.days, (metier, cell), days)
                add(scratch.fishing_days, (metier, cell), fishing_days)
                crowded_km2 = multiply_add(days, crowding * (1 / preference[cell]), area[cell])
                add(scratch.pressure, (metier, cell), fishing_days / crowded_km2)


@kernel
def _appraise(step: int, stocks: StockArrays, catch: CatchArrays, state: State, scratch: Scratch) -> None:
    numbers, area, worth, value = state.numbers, stocks.area_km2, catch.expected_value[step], scratch.value
    metiers = worth.shape[0]
    for cell in range(len(area)):
        for metier in range(0, metiers, 2):  # two at a time, so that neither sum waits for itself
            other, first, second = min(metier + 1, metiers - 1), 0.0, 0.0
            for age in range(worth.shape[1]):
                fish = load(numbers, (cell, age))
                first = multiply_add(fish, load(worth, (metier, age)), first)
                second = multiply_add(fish, load(worth, (other, age)), second)
            store(value, (metier, cell), first * (1 / area[cell]))
            store(value, (other, cell), second * (1 / area[cell]))
        for metier in range(metiers):
            store(scratch.days, (metier, cell), 0.0)
            store(scratch.fishing_days, (metier, cell), 0.0)
            store(scratch.pressure, (metier, cell), 0.0)


@kernel
def _expect(
    period: int,
    metier: int,
    preference: FloatArray,
    is_open: BoolArray,
    stocks: StockArrays,
    choice: ChoiceArrays,
    state: State,
    inputs: YearInputs,
    scratch: Scratch,
) -> Lanes:
    """The revenue kept from a day in each cell, if the métier crowds it as it did a year earlier.

    Returns the métier's `travel_cost_per_km`, with any penalty.
    """
    area, previous_share = stocks.area_km2, state.previous_share
    first, last = choice.first_group[metier], choice.first_group[metier + 1]
    days, earned, day_km, interference = TINY, 0.0, 0.0, room_of(period, metier, choice, inputs)[0]
    for cell in range(len(area)):
        usual = 0.0
        for group in range(first, last):
            own = load(previous_share, (period, group, cell)) * pace_of(period, group, inputs)
            usual += own
            day_km = multiply_add(own, choice.distance_km[group, cell], day_km)
        crowding = multiply_add(usual, interference * (1 / (area[cell] * preference[cell])), 1.0)
        revenue = maximum(uncrowded_revenue(metier, cell, choice, scratch) / crowding, LEAST_VALUE)
        counted = usual + NO_HABIT * area[cell] * preference[cell] * is_open[cell]
        days, earned = days + counted, multiply_add(counted, revenue, earned)
        store(scratch.expected, (cell,), revenue)
        store(scratch.returning, (cell,), usual * (choice.inertia[metier] * is_open[cell]))
        store(scratch.period_days, (cell,), 0.0)
        store(scratch.period_fishing_days, (cell,), 0.0)
    revenue, steaming = earned / days + steady_revenue(metier, choice), choice.days_per_km[metier]
    cost = multiply_add(revenue, steaming, choice.cost_per_km[metier]) / multiply_add(day_km / days, steaming, 1.0)
    per_km = (maximum(cost, 0.0) if steaming else cost) + choice.penalty_per_km[metier]
    if choice.model[metier] == LOGIT and choice.sees_crowding[metier] and choice.interference[metier]:
        bound_guess(metier, (earned - per_km * day_km) / days, per_km, choice, scratch)
    return per_km


@kernel
def _mend_underflow(
    metier: int,
    group: int,
    per_km: Lanes,
    preference: FloatArray,
    is_open: BoolArray,
    choice: ChoiceArrays,
    inputs: YearInputs,
    scratch: Scratch,
) -> bool:
    """Whether the métier's draw times the group's nearness underflows in any lane. If so, own_draw[0] replaces both."""
    draw, own_draw, nearness, drawn = scratch.draw, scratch.own_draw[0], choice.nearness[group], 0.0
    for cell in range(len(nearness)):
        drawn = multiply_add(load(draw, (cell,)), nearness[cell], drawn)
    if not any_above(_LEAST_DRAW, drawn):
        return False
    draw_by_logit(metier, group, per_km, preference, is_open, choice, inputs, scratch, own_draw)
    for cell in range(len(nearness)):
        usual = load(draw, (cell,)) * nearness[cell]
        store(own_draw, (cell,), where_above(_LEAST_DRAW, drawn, load(own_draw, (cell,)), usual))
    return True


@kernel
def _allocate_effort(
    period: int,
    metier: int,
    group: int,
    draw: FloatArray,
    nearness: FloatArray,
    is_open: BoolArray,
    choice: ChoiceArrays,
    inputs: YearInputs,
    state: State,
    tally: Tally,
    scratch: Scratch,
) -> None:
    """Inertia keeps part of the previous effort share in the cells that are still open; the rest follows the draw."""
    previous_share, inertia, distance = state.previous_share, choice.inertia[metier], choice.distance_km[group]
    drawn, staying = 0.0, 0.0
    for cell in range(len(distance)):
        drawn += load(draw, (cell,)) * nearness[cell]  # not fused, so that a mended draw gives the same sum
        staying = multiply_add(load(previous_share, (period, group, cell)), inertia * is_open[cell], staying)
    per_draw, returns = (1.0 - staying) / maximum(drawn, TINY), inertia + 0.0 * drawn
    if choice.sees_crowding[metier]:  # a pause shows no crowding to choose by, so the habit stays
        is_fishing = where_above(room_of(period, metier, choice, inputs)[1], 1e6 * LEAST_DAYS, 1.0, 0.0)
        per_draw, returns = per_draw * is_fishing, where_above(is_fishing, 0.0, inertia, 1.0)
    km, revenue, expected = 0.0, 0.0, scratch.expected
    for cell in range(len(distance)):
        follows = load(draw, (cell,)) * nearness[cell] * per_draw
        share = multiply_add(load(previous_share, (period, group, cell)), returns * (1.0 * is_open[cell]), follows)
        store(previous_share, (period, group, cell), share)
        km = multiply_add(share, distance[cell], km)
        revenue = multiply_add(share, load(expected, (cell,)), revenue)

    # Days are cut where the revenue that is kept would not pay for them.
    fishing = 1.0 / multiply_add(km, choice.days_per_km[metier], 1.0)
    revenue = fishing * (revenue + steady_revenue(metier, choice))
    costs = multiply_add(fishing * km, choice.cost_per_km[metier], choice.daily_cost[metier])
    unpaid = maximum(costs - revenue, 0.0) / maximum(costs, TINY)
    planned = load(inputs.days, (period, group))
    willing = where_above(drawn, 0.0, planned, 0.0)
    days = willing * maximum(1.0 - choice.loss_response[metier] * unpaid, 0.0)
    for cell in range(len(distance)):
        own = load(previous_share, (period, group, cell)) * days
        add(scratch.period_days, (cell,), own)
        add(scratch.period_fishing_days, (cell,), own * fishing)
    store(tally.days, (period, group), days)
    store(tally.idle_days, (period, group), planned - willing)
    store(tally.cut_days, (period, group), willing - days)
    store(tally.day_km, (period, group), km * fishing * days)


@kernel
def pay_groups(
    step: int, choice: ChoiceArrays, state: State, inputs: YearInputs, tally: Tally, scratch: Scratch
) -> None:
    """Credit each group with what its days of fishing earned where it fished."""
    previous_share, earnings, stocks = state.previous_share, scratch.earnings, tally.value.shape[1]
    for period in range(choice.first_period[step], choice.first_period[step + 1]):
        for metier in range(earnings.shape[0]):
            for group in range(choice.first_group[metier], choice.first_group[metier + 1]):
                at = (period, group)
                days = load(tally.days, at) - choice.days_per_km[metier] * load(tally.day_km, at)
                if not any_above(days, 0.0):
                    continue
                # Two at a time, so that neither sum waits for itself.
                for stock in range(0 if inputs.keeps_accounts else stocks, stocks + 1, 2):
                    other, first, second = min(stock + 1, stocks), 0.0, 0.0
                    for cell in range(earnings.shape[2]):
                        share = load(previous_share, (period, group, cell))
                        first = multiply_add(share, load(earnings, (metier, stock, cell)), first)
                        second = multiply_add(share, load(earnings, (metier, other, cell)), second)
                    if stock < stocks:
                        add(tally.value, (group, stock), first * days * (1.0 * choice.catches[metier, stock]))
                    if other < stocks:
                        add(tally.value, (group, other), second * days * (1.0 * choice.catches[metier, other]))
                    else:
                        add(tally.other_revenue, (group,), second * days)


@kernel
def count_inside(
    step: int, choice: ChoiceArrays, state: State, tally: Tally, takings: Takings, scratch: Scratch
) -> None:
    """Add up each group's days, landings and revenue in each region."""
    inside, market, stocks = takings.inside, takings.market, tally.value.shape[1]
    for cell in range(len(takings.region)):
        region = takings.region[cell]
        if region < 0:
            continue
        for period in range(choice.first_period[step], choice.first_period[step + 1]):
            for metier in range(len(choice.model)):
                if not choice.on_grid[metier]:
                    continue
                for group in range(choice.first_group[metier], choice.first_group[metier + 1]):
                    share, days = load(state.previous_share, (period, group, cell)), load(tally.days, (period, group))
                    fished = share * (days - choice.days_per_km[metier] * load(tally.day_km, (period, group)))
                    add(inside, (period, group, region, 0), share * days)
                    for stock in range(stocks + 1):
                        if stock == stocks or choice.catches[metier, stock]:
                            earned = fished * load(scratch.earnings, (metier, stock, cell))
                            add(inside, (period, group, region, 1 + stocks + market[stock]), earned)
                        if stock < stocks and choice.catches[metier, stock]:
                            landed = fished * load(scratch.landings_t, (cell, metier, stock))
                            add(inside, (period, group, region, 1 + stock), landed)
