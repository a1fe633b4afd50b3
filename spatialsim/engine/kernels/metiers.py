"""Kernels for what a fleet decides before it picks its grounds: the compiled form of `fleets.metiers`.

Both decisions go by the *usual day* of each métier: a day at sea on those of last year's grounds that are open.
"""

from spatialsim.engine.kernels.attraction import NO_HABIT, pace_of, room_of, steady_revenue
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
from spatialsim.engine.kernels.layout import (
    CatchArrays,
    ChoiceArrays,
    Quotas,
    Scratch,
    State,
    StockArrays,
    Tally,
    YearInputs,
)
from spatialsim.fleets.metiers import GREATEST_NEED, LONGEST_SHARING_STEP, SHARING_STEPS

#: The rows of scratch.usual_day.
_OTHER_REVENUE, _COSTS, _INTERFERENCE, _IS_OPEN, _REVENUE, _DAYS, _UTILITY, _FACTOR, _MISFIT, _DAMPING = range(10)
USUAL_DAY_ROWS = 10


@kernel
def plan_step(
    step: int,
    stocks: StockArrays,
    catch: CatchArrays,
    choice: ChoiceArrays,
    state: State,
    inputs: YearInputs,
    quotas: Quotas | None,
    tally: Tally,
    scratch: Scratch,
) -> None:
    """Take the shadow prices of quotas off the expected values, and move the step's days between métiers."""
    for fleet in range(len(choice.avoidance)):
        first, last, start = choice.first_metier[fleet], choice.first_metier[fleet + 1], choice.first_period[step]
        shares_days, avoids = choice.metier_scale[fleet] > 0 and last - first > 1, False
        if quotas is not None:
            avoids = quotas.avoids and choice.avoidance[fleet] > 0
        for period in range(start, choice.first_period[step + 1] if shares_days else start + avoids):
            for metier in range(first, last):
                _find_usual_day(step, period, metier, stocks, choice, state, inputs, scratch)
            if quotas is not None:  # noqa: SIM102 (numba drops a branch only for a bare test of None)
                if avoids and period == start:
                    _price_quotas(step, fleet, stocks, catch, choice, inputs, quotas, tally, scratch)
            if shares_days:
                _share_days(step, period, fleet, catch, choice, inputs, tally, scratch)


@kernel
def _find_usual_day(
    step: int,
    period: int,
    metier: int,
    stocks: StockArrays,
    choice: ChoiceArrays,
    state: State,
    inputs: YearInputs,
    scratch: Scratch,
) -> None:
    """Fill the métier's scratch.usual_day and scratch.exposure, as if all its stated days were fished there."""
    area, preference, is_open = stocks.area_km2, choice.preference[step, metier], inputs.is_open[period, metier]
    first, last, habit, exposure = (
        choice.first_group[metier],
        choice.first_group[metier + 1],
        scratch.draw,
        scratch.exposure,
    )
    pace, usual, day_km = 0.0, 0.0, 0.0
    for group in range(first, last):
        pace += pace_of(period, group, inputs)
    for cell in range(len(area)):
        days = 0.0
        for group in range(first, last if is_open[cell] else first):
            own = load(state.previous_share, (period, group, cell)) + NO_HABIT * area[cell] * preference[cell]
            own *= pace_of(period, group, inputs)
            days, day_km = days + own, multiply_add(own, choice.distance_km[group, cell], day_km)
        store(habit, (cell,), days)
        usual += days
    per_day, crowding, left = 1.0 / maximum(usual, TINY), room_of(period, metier, choice, inputs)[0] * pace, 0.0
    fishing = 1.0 / multiply_add(day_km * per_day, choice.days_per_km[metier], 1.0)
    for age in range(exposure.shape[1]):
        store(exposure, (metier, age), 0.0)
    for cell in range(len(area)):
        if is_open[cell]:
            share = load(habit, (cell,)) * per_day
            share = share / multiply_add(share, crowding * (1 / (area[cell] * preference[cell])), 1.0)
            left, pressure = left + share, share * fishing * (1 / area[cell])
            for age in range(exposure.shape[1]):
                at = (metier, age)
                store(exposure, at, multiply_add(load(state.numbers, (cell, age)), pressure, load(exposure, at)))
    day, has_grounds = scratch.usual_day, where_above(usual, 0.0, 1.0, 0.0)
    crowded_other = choice.kept_share[metier] * choice.other_revenue[metier] * choice.other_crowded[metier]
    costs = multiply_add(day_km * per_day, choice.cost_per_km[metier], 0.0 - steady_revenue(metier, choice))
    store(day, (_OTHER_REVENUE, metier), fishing * left * crowded_other)
    store(day, (_COSTS, metier), has_grounds * multiply_add(fishing, costs, choice.daily_cost[metier]))
    store(day, (_INTERFERENCE, metier), left + (1.0 - has_grounds))
    store(day, (_IS_OPEN, metier), has_grounds)


@kernel
def _revenue(step: int, metier: int, catch: CatchArrays, choice: ChoiceArrays, scratch: Scratch) -> Lanes:
    """What is kept of the usual day's revenue, as far as crowding lowers it."""
    value = 0.0
    for age in range(scratch.exposure.shape[1]):
        value = multiply_add(
            load(scratch.exposure, (metier, age)), load(catch.expected_value, (step, metier, age)), value
        )
    return multiply_add(value, choice.kept_share[metier], load(scratch.usual_day, (_OTHER_REVENUE, metier)))


@inlined
def _days_of(periods: tuple[int, int], metier: int, choice: ChoiceArrays, inputs: YearInputs) -> Lanes:
    days = 0.0
    for period in range(periods[0], periods[1]):
        for group in range(choice.first_group[metier], choice.first_group[metier + 1]):
            days += load(inputs.days, (period, group))
    return days


@kernel
def _price_quotas(
    step: int,
    fleet: int,
    stocks: StockArrays,
    catch: CatchArrays,
    choice: ChoiceArrays,
    inputs: YearInputs,
    quotas: Quotas,
    tally: Tally,
    scratch: Scratch,
) -> None:
    first, metiers = stocks.first_class, range(choice.first_metier[fleet], choice.first_metier[fleet + 1])
    day, profit, all_excess = scratch.usual_day, 0.0, 0.0
    for metier in metiers:
        days = _days_of((choice.first_period[step], choice.first_period[-1]), metier, choice, inputs)
        store(day, (_DAYS, metier), days)
        profit += days * (_revenue(step, metier, catch, choice, scratch) - load(day, (_COSTS, metier)))
    for stock in range(len(quotas.stops)):
        landings = 0.0
        for metier in metiers:
            for age in range(first[stock], first[stock + 1] if quotas.stops[stock] else first[stock]):
                per_day = load(scratch.exposure, (metier, age)) * load(catch.landings_t, (step, metier, age))
                landings = multiply_add(per_day, load(day, (_DAYS, metier)), landings)
        store(scratch.landable_t, (fleet, stock), landings)
        all_excess += _excess(landings, load(quotas.left_t, (fleet, stock)))
    at_stake = choice.avoidance[fleet] * maximum(profit, 0.0) / maximum(all_excess, 1.0)
    for stock in range(len(quotas.stops)):
        landings, left = load(scratch.landable_t, (fleet, stock)), load(quotas.left_t, (fleet, stock))
        price = at_stake * _excess(landings, left) / maximum(landings, TINY)
        if not any_above(price, 0.0):
            continue
        highest = maximum(load(tally.shadow_price, (fleet, stock)), where_above(left, 0.0, price, 0.0))
        store(tally.shadow_price, (fleet, stock), highest)
        for metier in metiers:
            before_shares = price * (-1 / max(choice.kept_share[metier], 1e-9))
            for age in range(first[stock], first[stock + 1]):
                at = (step, metier, age)
                add(catch.expected_value, at, before_shares * load(catch.landings_t, at))


@inlined
def _excess(landings: Lanes, left: Lanes) -> Lanes:
    need = landings / maximum(left, TINY)
    need = where_above(need, GREATEST_NEED, GREATEST_NEED, need)
    return maximum(multiply_add(need * need, need * need, -1.0), 0.0)


@kernel
def _share_days(
    step: int,
    period: int,
    fleet: int,
    catch: CatchArrays,
    choice: ChoiceArrays,
    inputs: YearInputs,
    tally: Tally,
    scratch: Scratch,
) -> None:
    """The days of a métier without open grounds go to the others. Without a base year's profit, no others move."""
    metiers, day = range(choice.first_metier[fleet], choice.first_metier[fleet + 1]), scratch.usual_day
    total, on_open_grounds, sharpness = 0.0, 0.0, 1 / choice.metier_scale[fleet]
    for metier in metiers:
        days, revenue = (
            _days_of((period, period + 1), metier, choice, inputs),
            _revenue(step, metier, catch, choice, scratch),
        )
        store(tally.profit_per_day, (period, metier), revenue - load(day, (_COSTS, metier)))
        store(day, (_REVENUE, metier), revenue)
        store(day, (_DAYS, metier), days * load(day, (_IS_OPEN, metier)))
        store(day, (_UTILITY, metier), 0.0)
        total, on_open_grounds = total + days, on_open_grounds + load(day, (_DAYS, metier))
    _set_factors(fleet, total, choice, scratch)
    for _ in range(SHARING_STEPS if len(inputs.base_profit_per_day) else 0):
        level, weights = 0.0, TINY
        for metier in metiers:
            factor, uncrowded = load(day, (_FACTOR, metier)), load(day, (_INTERFERENCE, metier))
            left = 1.0 / multiply_add(1.0 - uncrowded, factor, uncrowded)
            revenue = load(day, (_REVENUE, metier)) * left
            slope = maximum(revenue, 0.0 - revenue) * left * (1.0 - uncrowded) * factor
            threshold = load(day, (_COSTS, metier)) + load(inputs.base_profit_per_day, (period, metier))
            damping = 1.0 / multiply_add(slope, sharpness, 1.0)
            misfit = (revenue - threshold) * sharpness - load(day, (_UTILITY, metier))
            weight = load(day, (_DAYS, metier)) * factor * damping
            level, weights = multiply_add(weight, misfit, level), weights + weight
            store(day, (_MISFIT, metier), misfit)
            store(day, (_DAMPING, metier), damping)
        for metier in metiers:
            move = (load(day, (_MISFIT, metier)) - level / weights) * load(day, (_DAMPING, metier))
            move = where_above(move, LONGEST_SHARING_STEP, LONGEST_SHARING_STEP, maximum(move, -LONGEST_SHARING_STEP))
            add(day, (_UTILITY, metier), move)
        _set_factors(fleet, total, choice, scratch)
    for metier in metiers:
        factor = where_above(on_open_grounds, 0.0, load(day, (_FACTOR, metier)), 1.0)
        for group in range(choice.first_group[metier], choice.first_group[metier + 1]):
            store(inputs.days, (period, group), load(inputs.days, (period, group)) * factor)
            store(inputs.pace, (period, group), load(inputs.pace, (period, group)) * factor)


@kernel
def _set_factors(fleet: int, total: Lanes, choice: ChoiceArrays, scratch: Scratch) -> None:
    metiers, day, days = range(choice.first_metier[fleet], choice.first_metier[fleet + 1]), scratch.usual_day, TINY
    for metier in metiers:
        drawn = decay(SHARING_STEPS * LONGEST_SHARING_STEP - load(day, (_UTILITY, metier)))[0]
        store(day, (_FACTOR, metier), drawn * load(day, (_IS_OPEN, metier)))
        days = multiply_add(drawn, load(day, (_DAYS, metier)), days)
    for metier in metiers:
        store(day, (_FACTOR, metier), load(day, (_FACTOR, metier)) * where_above(days, TINY, total / days, 0.0))
