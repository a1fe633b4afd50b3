"""Kernels that find the predation mortality in one cell (Sparre 1980, eqs. 3.4, 3.7 and 3.8).

This is the compiled form of `biology.predation.predation_mortality`.
A predator's *appetite* is the mortality that it would cause in a step on prey of suitability 1: its ration, times its
mean number, over the food available to it. Mean numbers depend on that mortality, so they are found by iteration.
"""

from spatialsim.arrays import FloatArray
from spatialsim.engine.kernels.exponentials import survival
from spatialsim.engine.kernels.lanes import (
    TINY,
    add,
    any_above,
    kernel,
    load,
    maximum,
    multiply_add,
    store,
    where_above,
)
from spatialsim.engine.kernels.layout import Feeding, FoodWeb, Scratch, State, StockArrays

_TOLERANCE = 1e-11
_MOST_TRIALS = 1000  # about fifteen are usual; there is no answer where predators need more than there is


@kernel
def feed(
    step: int,
    cell: int,
    killed: FloatArray,
    stocks: StockArrays,
    web: FoodWeb,
    feeding: Feeding,
    state: State,
    scratch: Scratch,
) -> None:
    """Fill scratch.present and feeding.survivors, when a unit of each métier's pressure kills `killed`."""
    appetite, available, present = feeding.appetite, feeding.available_t, scratch.present
    for age in range(killed.shape[1]):
        fishing = 0.0
        for metier in range(killed.shape[0]):
            fishing = multiply_add(load(scratch.pressure, (metier, cell)), load(killed, (metier, age)), fishing)
        store(feeding.fishing, (age,), fishing)
    for predator in range(len(web.predator_class)):
        store(appetite, (predator,), 0.0)

    moved = 0.0
    for _ in range(_MOST_TRIALS):
        _live_through(step, cell, stocks, web, feeding, state, scratch)
        moved = 0.0
        for predator in range(len(web.predator_class)):
            food, before = load(available, (predator,)), load(appetite, (predator,))
            ration = web.ration_kg[predator] * load(present, (web.predator_class[predator],))
            after = where_above(food, TINY, ration / maximum(food, TINY), 0.0)
            moved += where_above(maximum(after - before, before - after), after * _TOLERANCE, 1.0, 0.0)
            store(feeding.next_appetite, (predator,), after)
        if not any_above(moved, 0.0):
            break
        for predator in range(len(web.predator_class)):  # each lane stops by itself
            revised = where_above(moved, 0.0, load(feeding.next_appetite, (predator,)), load(appetite, (predator,)))
            store(appetite, (predator,), revised)
    add(feeding.unsettled, (0,), moved)


@kernel
def _live_through(
    step: int, cell: int, stocks: StockArrays, web: FoodWeb, feeding: Feeding, state: State, scratch: Scratch
) -> None:
    """Every class's spells at the present appetites, and the food that this leaves available."""
    available, classes = feeding.available_t, len(stocks.biomass_index)
    for predator in range(len(web.predator_class)):
        store(available, (predator,), load(feeding.fixed_t_per_km2, (predator,)) * stocks.area_km2[cell])
    for age in range(classes):
        alive, present = load(state.numbers, (cell, age)), 0.0
        for spell in range(web.first_spell[step * classes + age], web.first_spell[step * classes + age + 1]):
            rate = load(feeding.fishing, (age,))
            for link in range(web.first_link[spell], web.first_link[spell + 1]):
                meal = web.meal[link]
                rate = multiply_add(load(feeding.appetite, (web.eater[meal],)), web.suitability[meal], rate)
            mortality = multiply_add(rate, web.length[spell], web.natural_mortality[spell])
            if stocks.biomass_index[age] < 0:
                surviving, on_average = survival(mortality)
                mean = alive * on_average * web.length[spell]
            else:
                surviving, mean = 1.0 - mortality, alive
            alive *= surviving
            present += mean
            store(feeding.in_spell, (spell,), mean)
            prey_t = mean * load(feeding.size, (age,)) * (web.weight_kg[spell] * web.prey_counts)
            for link in range(web.first_link[spell], web.first_link[spell + 1]):
                meal = web.meal[link]
                at = (web.eater[meal],)
                store(available, at, multiply_add(prey_t, web.suitability[meal], load(available, at)))
        store(scratch.present, (age,), present)
        store(feeding.survivors, (age,), alive)


@kernel
def count_meals(step: int, web: FoodWeb, feeding: Feeding) -> None:
    """Add what was eaten in the cell that `feed` last saw."""
    classes = feeding.size.shape[0]
    for age in range(classes):
        for spell in range(web.first_spell[step * classes + age], web.first_spell[step * classes + age + 1]):
            mean, weight = load(feeding.in_spell, (spell,)), load(feeding.size, (age,)) * web.weight_kg[spell]
            for link in range(web.first_link[spell], web.first_link[spell + 1]):
                meal = web.meal[link]
                eaten = mean * load(feeding.appetite, (web.eater[meal],)) * web.suitability[meal]
                add(feeding.eaten_thousands, (step, age), eaten)
                add(feeding.meals_thousands, (meal,), eaten)
                store(feeding.meals_t, (meal,), multiply_add(eaten, weight, load(feeding.meals_t, (meal,))))
