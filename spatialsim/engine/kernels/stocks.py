"""Kernels that recruit, fish and age the stocks."""

from spatialsim.engine.kernels.exponentials import survival
from spatialsim.engine.kernels.lanes import (
    TINY,
    add,
    kernel,
    load,
    maximum,
    multiply_add,
    store,
    total,
    where_above,
)
from spatialsim.engine.kernels.layout import (
    CatchArrays,
    ChoiceArrays,
    Feeding,
    FoodWeb,
    Maps,
    Scratch,
    State,
    StockArrays,
    Takings,
    Tally,
    YearInputs,
)
from spatialsim.engine.kernels.predation import count_meals, feed


@kernel
def settle(stocks: StockArrays, state: State, inputs: YearInputs, maps: Maps, scratch: Scratch) -> None:
    """Put the recruits on the nurseries, and map the biomass of 1 January."""
    numbers, first, weight, nursery = state.numbers, stocks.first_class, inputs.weight_kg, stocks.nursery
    species, recruits, biomass_map, counted = (
        stocks.species,
        inputs.recruits,
        maps.biomass_t,
        load(inputs.counted, (0,)),
    )
    for cell in range(numbers.shape[0]):
        for stock in range(len(species)):
            if stocks.biomass_index[first[stock]] < 0:
                store(numbers, (cell, first[stock]), load(recruits, (stock,)) * nursery[stock, cell])
            else:
                store(scratch.removed_t, (cell, stocks.biomass_index[first[stock]]), 0.0)
            biomass = 0.0
            for age in range(first[stock], first[stock + 1]):
                biomass = multiply_add(load(numbers, (cell, age)), load(weight, (age,)), biomass)
            biomass_map[species[stock], cell] += total(biomass * counted)


@kernel
def fish(
    step: int,
    stocks: StockArrays,
    catch: CatchArrays,
    choice: ChoiceArrays,
    web: FoodWeb | None,
    feeding: Feeding,
    state: State,
    inputs: YearInputs,
    tally: Tally,
    maps: Maps,
    takings: Takings,
    scratch: Scratch,
) -> None:
    """Baranov's equation in every cell, with the totals and the maps, in one pass over the numbers.

    The compiled form of `biology.mortality.baranov_catch`.
    A biomass stock is not thinned within the year: what it loses is only noted.
    """
    numbers, area, first, species = state.numbers, stocks.area_km2, stocks.first_class, stocks.species
    natural, killed = stocks.natural_mortality, catch.killed_thousands[step]
    landed, discarded, season = catch.landings_t[step], catch.discards_t[step], choice.season[step]
    days, pressure, present = scratch.days, scratch.pressure, scratch.present
    start_sum, present_sum, survivor_sum, exposure = (
        tally.start,
        tally.present,
        tally.survivors,
        tally.exposure,
    )
    _, effort_map, landings_map, discards_map, rate_map = maps
    metiers, classes = killed.shape[:2]
    worth, earnings, landings_inside = catch.value[step], scratch.earnings, scratch.landings_t
    market, region, fixed_revenue, revenue, _ = takings
    counted, biomass_index, removed = load(inputs.counted, (0,)), stocks.biomass_index, scratch.removed_t

    for cell in range(len(area)):
        if web is not None:
            feed(step, cell, killed, stocks, web, feeding, state, scratch)
            count_meals(step, web, feeding)
        for age in range(classes):
            start = load(numbers, (cell, age))
            if web is not None:
                mean, survivors = load(present, (age,)), load(feeding.survivors, (age,))
            else:
                mortality = natural[age]
                for metier in range(metiers):
                    mortality = multiply_add(load(pressure, (metier, cell)), load(killed, (metier, age)), mortality)
                if biomass_index[age] < 0:
                    surviving, on_average = survival(mortality)
                    mean, survivors = start * on_average, start * surviving
                else:
                    mean, survivors = start, start * (1.0 - mortality)
            if biomass_index[age] < 0:
                store(numbers, (cell, age), survivors)
            else:
                add(removed, (cell, biomass_index[age]), (start - survivors))
            store(present, (age,), mean)
            add(start_sum, (step, age), start)
            add(present_sum, (step, age), mean)
            add(survivor_sum, (step, age), survivors)

        for metier in range(metiers):
            fished, pressed = load(scratch.fishing_days, (metier, cell)), load(pressure, (metier, cell))
            fleet, mapped = choice.fleet[metier], counted * (1.0 * choice.on_grid[metier])
            add(scratch.year_fishing_days, (metier, cell), fished)
            # The pressure that one more day of fishing would exert, interference included.
            per_day = where_above(fished, TINY, pressed / maximum(fished, TINY), 1 / area[cell])
            effort_map[metier, cell] += total(load(days, (metier, cell)) * mapped)
            left = multiply_add(multiply_add(per_day, area[cell], -1.0), choice.other_crowded[metier], 1.0)
            store(earnings, (metier, len(species), cell), left * choice.other_revenue[metier])
            at_fixed_prices, is_inside = left * choice.other_revenue[metier] * fished, region[cell] >= 0
            for stock in range(len(species)):
                landings, discards, value = 0.0, 0.0, 0.0
                for age in range(first[stock], first[stock + 1]):
                    mean = load(present, (age,))
                    landings = multiply_add(mean, load(landed, (metier, age)), landings)
                    discards = multiply_add(mean, load(discarded, (metier, age)), discards)
                    value = multiply_add(mean, load(worth, (metier, age)), value)
                    at = (step, metier, age)
                    store(exposure, at, multiply_add(mean, pressed, load(exposure, at)))
                landings_map[fleet, species[stock], cell] += total(landings * (pressed * mapped))
                discards_map[fleet, species[stock], cell] += total(discards * (pressed * mapped))
                rate_map[fleet, species[stock], cell] += season[metier] * total(landings * (per_day * mapped))
                store(earnings, (metier, stock, cell), value * per_day)
                if market[stock]:
                    add(revenue, (cell, fleet, market[stock] - 1), value * pressed * (1.0 * choice.on_grid[metier]))
                else:
                    at_fixed_prices = multiply_add(value, pressed, at_fixed_prices)
                if is_inside:
                    store(landings_inside, (cell, metier, stock), landings * per_day)
            fixed_revenue[cell, fleet] += total(at_fixed_prices * mapped)


@kernel
def grow_older(stocks: StockArrays, state: State) -> None:
    numbers, first = state.numbers, stocks.first_class
    for cell in range(numbers.shape[0]):
        for stock in range(len(first) - 1):
            oldest = first[stock + 1] - 1
            if stocks.biomass_index[oldest] >= 0:
                continue
            add(numbers, (cell, oldest), load(numbers, (cell, oldest - 1)))
            for age in range(oldest - 1, first[stock], -1):
                store(numbers, (cell, age), load(numbers, (cell, age - 1)))
            store(numbers, (cell, first[stock]), 0.0)
