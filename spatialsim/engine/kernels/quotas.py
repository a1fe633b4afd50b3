"""Kernels that hold each fleet to its quotas, with Baranov's equation still true in every cell.

A fleet that would pass a quota in a step either fishes only part of the step, or discards part of what it would
land. Both shares change the mortality and so every fleet's catch, so they are found together by iteration. It starts
from fish that do not die, and so rises to the answer from below. A fleet's métiers share its quotas, and stop together.
"""

import math

from spatialsim.arrays import FloatArray
from spatialsim.engine.kernels.catches import list_metiers, total_mortality
from spatialsim.engine.kernels.exponentials import survival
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
    QUOTA_AIM,
    QUOTA_TOLERANCE,
    CatchArrays,
    ChoiceArrays,
    Feeding,
    FoodWeb,
    Quotas,
    Scratch,
    State,
    StockArrays,
    Tally,
)
from spatialsim.engine.kernels.predation import feed

_SETTLED = QUOTA_TOLERANCE / 4
_MOST_TRIALS = 10_000  # five or six are usual; thousands only for a quota of nearly all the fish there are


@kernel
def forget_spent_quotas(
    step: int, stocks: StockArrays, catch: CatchArrays, choice: ChoiceArrays, quotas: Quotas
) -> None:
    """A stock that can no longer be landed no longer draws a fleet."""
    for metier, fleet in enumerate(choice.fleet):
        for stock in range(len(quotas.stops)):
            for age in range(stocks.first_class[stock], stocks.first_class[stock + 1]):
                worth = load(catch.expected_value, (step, metier, age))
                store(
                    catch.expected_value,
                    (step, metier, age),
                    where_above(load(quotas.left_t, (fleet, stock)), 0.0, worth, 0.0),
                )


@kernel
def keep_within_quotas(
    step: int,
    stocks: StockArrays,
    catch: CatchArrays,
    choice: ChoiceArrays,
    web: FoodWeb | None,
    feeding: Feeding,
    state: State,
    quotas: Quotas,
    tally: Tally,
    scratch: Scratch,
) -> None:
    """Cut the step's effort and landings in `scratch` and `catch` to what the quotas allow."""
    if not _has_quotas(quotas):
        return
    store(scratch.unsettled, (0,), 1.0)
    _try_shares(step, 0, stocks, catch, choice, web, feeding, state, tally, scratch)
    if not _revise_shares(step, quotas, tally, scratch):
        return  # no quota would be reached even if no fish died
    _find_stakes(quotas, scratch)
    list_metiers(choice, scratch)
    for trial in range(1, _MOST_TRIALS):
        _try_shares(step, trial, stocks, catch, choice, web, feeding, state, tally, scratch)
        if not _revise_shares(step, quotas, tally, scratch):
            break
    _stop_fishing(step, choice, tally, scratch)
    _note_chokes(quotas, tally, scratch)
    _discard_the_rest(step, stocks, catch, choice, tally)


@kernel
def use_quotas(
    step: int, stocks: StockArrays, catch: CatchArrays, choice: ChoiceArrays, quotas: Quotas, tally: Tally
) -> None:
    """Take the step's landings off the quotas. One that was reached is spent."""
    for fleet in range(quotas.left_t.shape[0]):
        for stock in range(len(quotas.stops)):
            landed = _landings(step, fleet, stock, tally.exposure[step], stocks, catch, choice)
            left = load(quotas.left_t, (fleet, stock))
            store(
                quotas.left_t,
                (fleet, stock),
                where_above(landed, left * (QUOTA_AIM - QUOTA_TOLERANCE), 0.0, left - landed),
            )


@inlined
def _landings(
    step: int,
    fleet: int,
    stock: int,
    exposure: FloatArray,
    stocks: StockArrays,
    catch: CatchArrays,
    choice: ChoiceArrays,
) -> Lanes:
    landed = 0.0
    for metier in range(choice.first_metier[fleet], choice.first_metier[fleet + 1]):
        for age in range(stocks.first_class[stock], stocks.first_class[stock + 1]):
            landed = multiply_add(load(exposure, (metier, age)), load(catch.landings_t, (step, metier, age)), landed)
    return landed


@kernel
def _try_shares(
    step: int,
    trial: int,
    stocks: StockArrays,
    catch: CatchArrays,
    choice: ChoiceArrays,
    web: FoodWeb | None,
    feeding: Feeding,
    state: State,
    tally: Tally,
    scratch: Scratch,
) -> None:
    """What each fleet could land in the whole step, at the mortality that the present shares cause.

    In trial 0 no fish die. A later one passes over the stocks that it cannot change, or whose quotas all last anyway.
    """
    first, killing, unsettled = stocks.first_class, scratch.killing, load(scratch.unsettled, (0,))
    for stock in range(len(first) - 1):
        is_new = _set_killing(step, stock, stocks, catch, choice, tally, scratch) or trial == 1
        is_thinned = stocks.biomass_index[first[stock]] < 0
        if web is None and (trial == 0 or (is_new and is_thinned and scratch.at_stake[stock])):
            _expose(step, trial > 0, first[stock], first[stock + 1], stocks, web, feeding, state, scratch)
    if web is not None:
        _expose(step, trial > 0, 0, killing.shape[1], stocks, web, feeding, state, scratch)
    for fleet in range(len(choice.avoidance)):
        # A lane that has settled or stopped keeps its figures, whatever the others still need.
        is_open = unsettled * where_above(load(scratch.fishing, (fleet,)), 0.0, 1.0, 0.0)
        for stock in range(len(first) - 1):
            landable, at = _landings(step, fleet, stock, scratch.exposure, stocks, catch, choice), (fleet, stock)
            store(scratch.landable_t, at, where_above(is_open, 0.0, landable, load(scratch.landable_t, at)))


@kernel
def _set_killing(
    step: int, stock: int, stocks: StockArrays, catch: CatchArrays, choice: ChoiceArrays, tally: Tally, scratch: Scratch
) -> bool:
    """Says whether it changed."""
    change = 0.0
    for metier, fleet in enumerate(choice.fleet):
        over, fishing = load(tally.over_quota, (step, fleet, stock)), load(scratch.fishing, (fleet,))
        for age in range(stocks.first_class[stock], stocks.first_class[stock + 1]):
            at, before = (step, metier, age), load(scratch.killing, (metier, age))
            killing = (load(catch.killed_thousands, at) - over * load(catch.spared_thousands, at)) * fishing
            store(scratch.killing, (metier, age), killing)
            change = maximum(change, maximum(killing - before, before - killing))
    return any_above(change, 0.0)


@kernel
def _expose(
    step: int,
    dying: bool,
    youngest: int,
    end: int,
    stocks: StockArrays,
    web: FoodWeb | None,
    feeding: Feeding,
    state: State,
    scratch: Scratch,
) -> None:
    """Fill scratch.exposure for these classes."""
    exposure, in_cell, present = scratch.exposure, scratch.in_cell, scratch.present
    for metier in range(len(exposure)):
        for age in range(youngest, end):
            store(exposure, (metier, age), 0.0)
    for cell in range(len(in_cell)):
        if web is not None:  # noqa: SIM102 (numba drops a branch only for a bare test of None)
            if dying:
                feed(step, cell, scratch.killing, stocks, web, feeding, state, scratch)
        for age in range(youngest, youngest if dying and web is not None else end):
            mean = load(state.numbers, (cell, age))
            if dying:
                mean *= survival(total_mortality(cell, age, scratch.killing, stocks, scratch))[1]
            store(present, (age,), mean)
        for place in range(1, 1 + in_cell[cell, 0]):
            metier = in_cell[cell, place]
            pressure = load(scratch.pressure, (metier, cell))
            for age in range(youngest, end):
                at = (metier, age)
                store(exposure, at, multiply_add(pressure, load(present, (age,)), load(exposure, at)))


@kernel
def _has_quotas(quotas: Quotas) -> bool:
    for fleet in range(quotas.left_t.shape[0]):
        for stock in range(len(quotas.stops)):
            if any_above(math.inf, load(quotas.left_t, (fleet, stock))):
                return True
    return False


@kernel
def _find_stakes(quotas: Quotas, scratch: Scratch) -> None:
    for stock in range(len(quotas.stops)):
        scratch.at_stake[stock] = False
        for fleet in range(quotas.left_t.shape[0]):
            landable = where_above(load(scratch.fishing, (fleet,)), 0.0, load(scratch.landable_t, (fleet, stock)), 0.0)
            scratch.at_stake[stock] |= any_above(landable, QUOTA_AIM * load(quotas.left_t, (fleet, stock)))


@kernel
def _revise_shares(step: int, quotas: Quotas, tally: Tally, scratch: Scratch) -> bool:
    """Set the shares that the last trial allows, and say whether any moved by more than the tolerance."""
    moved = 0.0
    for fleet in range(quotas.left_t.shape[0]):
        fishing = _until_the_last(fleet, quotas, scratch)
        for stock in range(len(quotas.stops)):
            if quotas.stops[stock]:
                allowed, landable = (
                    QUOTA_AIM * load(quotas.left_t, (fleet, stock)),
                    load(scratch.landable_t, (fleet, stock)),
                )
                fishing = where_above(landable * fishing, allowed, allowed / maximum(landable, TINY), fishing)
        moved += _has_moved(load(scratch.fishing, (fleet,)), fishing)
        store(scratch.fishing, (fleet,), fishing)
        for stock in range(len(quotas.stops)):
            if not quotas.stops[stock]:
                allowed = QUOTA_AIM * load(quotas.left_t, (fleet, stock))
                caught = fishing * load(scratch.landable_t, (fleet, stock))
                landed = where_above(caught, allowed, allowed / maximum(caught, TINY), 1.0)
                moved += _has_moved(1.0 - load(tally.over_quota, (step, fleet, stock)), landed)
                store(tally.over_quota, (step, fleet, stock), 1.0 - landed)
    store(scratch.unsettled, (0,), moved)
    return any_above(moved, 0.0)


@kernel
def _until_the_last(fleet: int, quotas: Quotas, scratch: Scratch) -> Lanes:
    """The share of the step in which the fleet lands the last of the `stops_last` quotas that it catches."""
    longest = -1.0
    for stock in range(len(quotas.stops)):
        if quotas.stops_last[stock]:
            landable = load(scratch.landable_t, (fleet, stock))
            lasts = QUOTA_AIM * load(quotas.left_t, (fleet, stock)) / maximum(landable, TINY)
            longest = maximum(longest, where_above(landable, 0.0, lasts, -1.0))
    return where_above(0.0, longest, 1.0, where_above(longest, 1.0, 1.0, longest))


@kernel
def _has_moved(before: Lanes, after: Lanes) -> Lanes:
    return where_above(maximum(after - before, before - after), multiply_add(after, _SETTLED, 1e-15), 1.0, 0.0)


@kernel
def _stop_fishing(step: int, choice: ChoiceArrays, tally: Tally, scratch: Scratch) -> None:
    """A fleet that stops early was as crowded as planned while it fished."""
    days, fishing_days, pressure = scratch.days, scratch.fishing_days, scratch.pressure
    for metier, fleet in enumerate(choice.fleet):
        fishing = load(scratch.fishing, (fleet,))
        for cell in range(days.shape[1]):
            store(days, (metier, cell), load(days, (metier, cell)) * fishing)
            store(fishing_days, (metier, cell), load(fishing_days, (metier, cell)) * fishing)
            store(pressure, (metier, cell), load(pressure, (metier, cell)) * fishing)
        for period in range(choice.first_period[step], choice.first_period[step + 1]):
            for group in range(choice.first_group[metier], choice.first_group[metier + 1]):
                at = (period, group)
                store(tally.stopped_days, at, load(tally.days, at) * (1.0 - fishing))
                store(tally.days, at, load(tally.days, at) * fishing)
                store(tally.day_km, at, load(tally.day_km, at) * fishing)


@kernel
def _note_chokes(quotas: Quotas, tally: Tally, scratch: Scratch) -> None:
    """The choke is the first stock to set a fleet's share of the step; later steps find it already noted."""
    for fleet in range(quotas.left_t.shape[0]):
        fishing = load(scratch.fishing, (fleet,))
        unexplained = where_above(1.0, fishing, 1.0, 0.0)
        for stock in range(len(quotas.stops)):
            unexplained *= 1.0 - load(tally.choked, (fleet, stock))
        for stock in range(len(quotas.stops)):
            if quotas.stops[stock] or quotas.stops_last[stock]:
                landable = load(scratch.landable_t, (fleet, stock))
                allowed = QUOTA_AIM * load(quotas.left_t, (fleet, stock))
                choked = where_above(landable * multiply_add(fishing, 1 + 1e-12, TINY), allowed, unexplained, 0.0)
                if quotas.stops_last[stock]:  # but not one that ran out earlier
                    choked = where_above(landable * fishing * (1 - 1e-12), allowed, 0.0, choked)
                add(tally.choked, (fleet, stock), choked)
                unexplained -= choked


@kernel
def _discard_the_rest(step: int, stocks: StockArrays, catch: CatchArrays, choice: ChoiceArrays, tally: Tally) -> None:
    for metier, fleet in enumerate(choice.fleet):
        for stock in range(len(stocks.species)):
            over = load(tally.over_quota, (step, fleet, stock))
            for age in range(stocks.first_class[stock], stocks.first_class[stock + 1]):
                at = (step, metier, age)
                landings = load(catch.landings_t, at)
                store(
                    catch.killed_thousands,
                    at,
                    load(catch.killed_thousands, at) - over * load(catch.spared_thousands, at),
                )
                store(catch.discards_t, at, multiply_add(over, landings, load(catch.discards_t, at)))
                store(catch.landings_t, at, landings * (1.0 - over))
                store(catch.value, at, load(catch.value, at) * (1.0 - over))
