"""Kernels that find how strongly each cell draws a métier, under each model of `fleets.choice`."""

from spatialsim.arrays import BoolArray, FloatArray
from spatialsim.engine.kernels.exponentials import decay
from spatialsim.engine.kernels.lanes import (
    TINY,
    Lanes,
    add,
    any_above,
    inlined,
    kernel,
    load,
    maximum,
    multiply_add,
    store,
    where_above,
)
from spatialsim.engine.kernels.layout import PROPORTIONAL, ChoiceArrays, Scratch, State, StockArrays, YearInputs
from spatialsim.fleets.choice import (
    ANY_CELL,
    LEAST_DAYS,
    LEAST_VALUE,
    LONGEST_STEP,
    MOST_CROWDING_STEPS,
    SHORT_STEP,
    WIDEST_GUESS,
)

NO_HABIT = 1e-100  # days a km²: a new métier takes the mean of its grounds for its usual revenue

_MOST_NEWTON_STEPS = 200


@inlined
def _weight(metier: int, cell: int, preference: FloatArray, choice: ChoiceArrays, inputs: YearInputs) -> Lanes:
    """A cell's own weight, times the métier's preference and the weight of the ground rules."""
    rules = inputs.ground_weight
    ruled = load(rules, (min(metier, len(rules) - 1), min(cell, rules.shape[1] - 1)))
    return load(choice.weight, (metier, cell)) * load(preference, (cell,)) * ruled


@inlined
def pace_of(period: int, group: int, inputs: YearInputs) -> Lanes:
    """A métier without days chooses as a trace of a métier would, among those that share its room."""
    return load(inputs.pace, (period, group)) + LEAST_DAYS


@kernel
def room_of(period: int, metier: int, choice: ChoiceArrays, inputs: YearInputs) -> tuple[Lanes, Lanes]:
    """One over the crowding density in the métier's `share_of_room`, and the days a year of all that share it."""
    own, shared = 0.0, 0.0
    for group in range(choice.same_room.shape[1]):
        pace = pace_of(period, group, inputs)
        own += pace * (1.0 * (choice.first_group[metier] <= group < choice.first_group[metier + 1]))
        shared += pace * (1.0 * choice.same_room[metier, group])
    return choice.interference[metier] * (shared / own), shared


@inlined
def uncrowded_revenue(metier: int, cell: int, choice: ChoiceArrays, scratch: Scratch) -> Lanes:
    """What a vessel alone would keep of the revenue that interference lowers."""
    other = choice.other_revenue[metier] * choice.other_crowded[metier]
    return choice.kept_share[metier] * maximum(load(scratch.value, (metier, cell)) + other, 0.0)


@inlined
def steady_revenue(metier: int, choice: ChoiceArrays) -> float:
    """What is kept of the revenue that is the same on every day of fishing."""
    return choice.kept_share[metier] * choice.other_revenue[metier] * (1 - choice.other_crowded[metier])


@kernel
def draw_by_weight(
    metier: int, preference: FloatArray, is_open: BoolArray, choice: ChoiceArrays, inputs: YearInputs, scratch: Scratch
) -> None:
    by_value = choice.model[metier] == PROPORTIONAL
    for cell in range(len(preference)):
        worth = maximum(load(scratch.value, (metier, cell)), LEAST_VALUE) if by_value else 1.0
        store(
            scratch.draw, (cell,), worth * (_weight(metier, cell, preference, choice, inputs) * (1.0 * is_open[cell]))
        )


@kernel
def draw_by_logit(
    metier: int,
    group: int,
    per_km: Lanes,
    preference: FloatArray,
    is_open: BoolArray,
    choice: ChoiceArrays,
    inputs: YearInputs,
    scratch: Scratch,
    draw: FloatArray,
) -> None:
    """With a cost `per_km` of 0, a group's nearness must be multiplied in."""
    km, expected, sharpness, best = choice.weighed_km[group], scratch.expected, 1 / choice.profit_scale[metier], -1e300
    for cell in range(len(km)):
        if is_open[cell]:
            profit = load(expected, (cell,)) - per_km * km[cell]
            best = maximum(best, where_above(_weight(metier, cell, preference, choice, inputs), 0.0, profit, -1e300))
    for cell in range(len(km)):
        if is_open[cell]:
            shortfall = maximum(best - (load(expected, (cell,)) - per_km * km[cell]), 0.0)
            store(draw, (cell,), _weight(metier, cell, preference, choice, inputs) * decay(shortfall * sharpness)[0])
        else:
            store(draw, (cell,), 0.0)


@kernel
def bound_guess(metier: int, usual_profit: Lanes, per_km: Lanes, choice: ChoiceArrays, scratch: Scratch) -> None:
    """The compiled form of `fleets.choice.bounded_guess`, on the expected revenue."""
    reach = WIDEST_GUESS * choice.profit_scale[metier]
    for cell in range(choice.distance_km.shape[1]):
        km = 1e300
        for group in range(choice.first_group[metier], choice.first_group[metier + 1]):
            km = min(km, load(choice.distance_km, (group, cell)))
        usual, alone = multiply_add(per_km, km, usual_profit), uncrowded_revenue(metier, cell, choice, scratch)
        guess = maximum(load(scratch.expected, (cell,)), where_above(alone, usual - reach, usual - reach, alone))
        store(scratch.expected, (cell,), where_above(guess, usual + reach, usual + reach, guess))


@kernel
def settle_crowding(
    period: int,
    metier: int,
    preference: FloatArray,
    is_open: BoolArray,
    stocks: StockArrays,
    choice: ChoiceArrays,
    state: State,
    inputs: YearInputs,
    scratch: Scratch,
) -> None:
    """Move the groups' own draws and the expected revenue to the crowding that the draws cause.

    The compiled form of `fleets.choice.equilibrium_revenue`. Each lane stops by itself.
    """
    if not (choice.sees_crowding[metier] and choice.interference[metier]):
        return
    area, scale, first = stocks.area_km2, choice.profit_scale[metier], choice.first_group[metier]
    groups, own_draw, choosing, misfit = (
        choice.first_group[metier + 1] - first,
        scratch.own_draw,
        scratch.choosing,
        scratch.misfit,
    )
    for group in range(groups):
        staying = 0.0
        for cell in range(len(area)):
            if is_open[cell]:
                staying += load(state.previous_share, (period, first + group, cell))
        free = pace_of(period, first + group, inputs) * (1.0 - choice.inertia[metier] * staying)
        store(scratch.free_days, (group,), free)
    going, interference = 1.0, room_of(period, metier, choice, inputs)[0]
    for _ in range(MOST_CROWDING_STEPS):
        _follow_the_draws(groups, is_open, scratch)
        level, responsive, days = 0.0, TINY, TINY
        for cell in range(len(area)):
            if is_open[cell]:
                own, per_day = load(choosing, (cell,)), interference * (1 / (area[cell] * preference[cell]))
                left = 1.0 / multiply_add(own + load(scratch.returning, (cell,)), per_day, 1.0)
                revenue = uncrowded_revenue(metier, cell, choice, scratch) * left
                damping = 1.0 / multiply_add(revenue * left * own, per_day * (1 / scale), 1.0)
                step = (revenue - load(scratch.expected, (cell,))) * damping * (1 / scale)
                level, responsive, days = (
                    multiply_add(own, step, level),
                    multiply_add(own, damping, responsive),
                    days + own,
                )
                store(misfit, (0, cell), step)
                store(misfit, (1, cell), damping)
        level, moved, anywhere, cells = level / responsive, 0.0, 0.0, TINY
        for cell in range(len(area)):
            if is_open[cell]:
                step = maximum(load(misfit, (0, cell)) - level * load(misfit, (1, cell)), -LONGEST_STEP)
                step = going * where_above(step, LONGEST_STEP, LONGEST_STEP, step)
                length = maximum(step, 0.0 - step)
                moved, anywhere, cells = (
                    multiply_add(load(choosing, (cell,)), length, moved),
                    anywhere + length,
                    cells + 1,
                )
                add(scratch.expected, (cell,), scale * multiply_add(going, level, step))
                factor = decay(0.0 - step)[0]
                for group in range(groups):
                    store(own_draw, (group, cell), load(own_draw, (group, cell)) * factor)
        going = maximum(multiply_add(anywhere, ANY_CELL / cells, moved / days) * (1 / SHORT_STEP) - 1.0, 0.0)
        going = where_above(going, 1.0, 1.0, going)
        if not any_above(going, 0.0):
            return


@kernel
def _follow_the_draws(groups: int, is_open: BoolArray, scratch: Scratch) -> None:
    own_draw, choosing = scratch.own_draw, scratch.choosing
    for group in range(groups):
        drawn = 0.0
        for cell in range(len(is_open)):
            if is_open[cell]:
                drawn += load(own_draw, (group, cell))
        per_draw = load(scratch.free_days, (group,)) / maximum(drawn, TINY)
        for cell in range(len(is_open)):
            if is_open[cell]:
                before = load(choosing, (cell,)) if group else 0.0
                store(choosing, (cell,), multiply_add(load(own_draw, (group, cell)), per_draw, before))


@kernel
def draw_by_equal_profit(
    period: int,
    metier: int,
    per_km: Lanes,
    preference: FloatArray,
    is_open: BoolArray,
    choice: ChoiceArrays,
    inputs: YearInputs,
    scratch: Scratch,
) -> None:
    """The ideal free distribution: every fished cell gives the same profit a day, and no other gives more.

    At a profit p, a cell holds area × (revenue / (p + cost) - 1) of the crowd. That falls convexly with p, so
    Newton's method rises to the answer from the profit that the whole métier would make in one cell.
    """
    km, draw, pace = choice.weighed_km[choice.first_group[metier]], scratch.draw, 0.0
    for group in range(choice.first_group[metier], choice.first_group[metier + 1]):
        pace += pace_of(period, group, inputs)
    crowd_km2, profit = maximum(room_of(period, metier, choice, inputs)[0] * pace, 1e-6), -1e300
    for cell in range(len(km)):
        store(draw, (cell,), 0.0)
        if is_open[cell]:
            room = _weight(metier, cell, preference, choice, inputs)
            revenue = maximum(uncrowded_revenue(metier, cell, choice, scratch), LEAST_VALUE)
            crowded = revenue / multiply_add(crowd_km2, 1.0 / maximum(room, TINY), 1.0)
            profit = maximum(profit, where_above(room, 0.0, crowded - per_km * km[cell], -1e300))
    for _ in range(_MOST_NEWTON_STEPS):
        held, slope = 0.0, TINY
        for cell in range(len(km)):
            if is_open[cell]:
                revenue = maximum(uncrowded_revenue(metier, cell, choice, scratch), LEAST_VALUE)
                needed = maximum(profit + per_km * km[cell], revenue * 1e-15)
                ratio, room = revenue / needed, _weight(metier, cell, preference, choice, inputs)
                holds = room * maximum(ratio - 1.0, 0.0)
                store(draw, (cell,), holds)
                held += holds
                slope += where_above(ratio, 1.0, room * ratio / needed, 0.0)
        # Each lane stops by itself, and only while it still holds part of the crowd.
        rise = where_above(held, crowd_km2 * (1 + 1e-13), (held - crowd_km2) / slope, 0.0)
        if not any_above(profit + rise, profit):
            break
        profit += rise
