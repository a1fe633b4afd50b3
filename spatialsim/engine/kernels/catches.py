"""Kernels that fish the stocks: deaths in every cell, and each métier's catch of them.

Cells are taken in *tiles*, so that their mean numbers stay in the processor's cache while the métiers take turns.
"""

from spatialsim.arrays import FloatArray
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
    total,
    where_above,
)
from spatialsim.engine.kernels.layout import (
    TILE,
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
def list_metiers(choice: ChoiceArrays, scratch: Scratch) -> None:
    """Fill scratch.in_cell. Most métiers are absent from most cells, or have stopped."""
    in_cell = scratch.in_cell
    for cell in range(len(in_cell)):
        in_cell[cell, 0] = 0
    for metier, fleet in enumerate(choice.fleet):
        for cell in range(len(in_cell) * any_above(load(scratch.fishing, (fleet,)), 0.0)):
            in_cell[cell, 1 + in_cell[cell, 0]] = metier
            in_cell[cell, 0] += any_above(load(scratch.pressure, (metier, cell)), 0.0)


@inlined
def total_mortality(cell: int, age: int, killed: FloatArray, stocks: StockArrays, scratch: Scratch) -> Lanes:
    mortality = stocks.natural_mortality[age]
    for place in range(1, 1 + scratch.in_cell[cell, 0]):
        metier = scratch.in_cell[cell, place]
        mortality = multiply_add(load(scratch.pressure, (metier, cell)), load(killed, (metier, age)), mortality)
    return mortality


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
    numbers, biomass_index, killed = state.numbers, stocks.biomass_index, catch.killed_thousands[step]
    for first in range(0, len(numbers), TILE):
        last = min(first + TILE, len(numbers))
        for cell in range(first, last):
            if web is not None:
                feed(step, cell, killed, stocks, web, feeding, state, scratch)
                count_meals(step, web, feeding)
            for age in range(numbers.shape[1]):
                start = load(numbers, (cell, age))
                if web is not None:
                    mean, survivors = load(scratch.present, (age,)), load(feeding.survivors, (age,))
                elif biomass_index[age] < 0:
                    surviving, on_average = survival(total_mortality(cell, age, killed, stocks, scratch))
                    mean, survivors = start * on_average, start * surviving
                else:
                    mean, survivors = start, start * (1.0 - total_mortality(cell, age, killed, stocks, scratch))
                if biomass_index[age] < 0:
                    store(numbers, (cell, age), survivors)
                else:
                    add(scratch.removed_t, (cell, biomass_index[age]), (start - survivors))
                store(scratch.tile, (cell - first, age), mean)
                add(tally.start, (step, age), start)
                add(tally.present, (step, age), mean)
                add(tally.survivors, (step, age), survivors)
        for metier in range(len(choice.fleet)):
            _count_catch(step, metier, first, last, stocks, catch, choice, inputs, tally, maps, takings, scratch)


@inlined
def _count_catch(
    step: int,
    metier: int,
    first: int,
    last: int,
    stocks: StockArrays,
    catch: CatchArrays,
    choice: ChoiceArrays,
    inputs: YearInputs,
    tally: Tally,
    maps: Maps,
    takings: Takings,
    scratch: Scratch,
) -> None:
    """In one tile. Earnings are left as they were where nobody fishes, as no days will multiply them."""
    area, species, first_class, tile = stocks.area_km2, stocks.species, stocks.first_class, scratch.tile
    landed, discarded, worth = catch.landings_t[step, metier], catch.discards_t[step, metier], catch.value[step, metier]
    exposure, earnings, fleet = tally.exposure[step, metier], scratch.earnings[metier], choice.fleet[metier]
    on_grid, season, market = 1.0 * choice.on_grid[metier], choice.season[step, metier], takings.market
    mapped = load(inputs.counted, (0,)) * on_grid
    for cell in range(first, last):
        fished, pressed = load(scratch.fishing_days, (metier, cell)), load(scratch.pressure, (metier, cell))
        add(scratch.year_fishing_days, (metier, cell), fished)
        maps.effort_days[metier, cell] += total(load(scratch.days, (metier, cell)) * mapped)
        # The pressure that one more day of fishing would exert, interference included.
        per_day = where_above(fished, TINY, pressed / maximum(fished, TINY), 1 / area[cell])
        left = multiply_add(multiply_add(per_day, area[cell], -1.0), choice.other_crowded[metier], 1.0)
        other_revenue = left * choice.other_revenue[metier]
        store(earnings, (len(species), cell), other_revenue)
        at_fixed_prices, is_fished = other_revenue * fished, any_above(pressed, 0.0)
        for age in range(len(exposure) * is_fished):
            store(exposure, (age,), multiply_add(load(tile, (cell - first, age)), pressed, load(exposure, (age,))))
        for stock in range(len(species) * inputs.keeps_accounts):
            if not (choice.catches[metier, stock] and stocks.holds[cell, stock]):
                continue
            landings, discards, value = 0.0, 0.0, 0.0
            if is_fished:
                for age in range(first_class[stock], first_class[stock + 1]):
                    mean = load(tile, (cell - first, age))
                    landings = multiply_add(mean, load(landed, (age,)), landings)
                    discards = multiply_add(mean, load(discarded, (age,)), discards)
                    value = multiply_add(mean, load(worth, (age,)), value)
                maps.landings_t[fleet, species[stock], cell] += total(landings * (pressed * mapped))
                maps.discards_t[fleet, species[stock], cell] += total(discards * (pressed * mapped))
                store(earnings, (stock, cell), value * per_day)
                if market[stock]:
                    add(takings.revenue, (cell, fleet, market[stock] - 1), value * pressed * on_grid)
                else:
                    at_fixed_prices = multiply_add(value, pressed, at_fixed_prices)
                if takings.region[cell] >= 0:
                    store(scratch.landings_t, (cell, metier, stock), landings * per_day)
            else:
                for age in range(first_class[stock], first_class[stock + 1]):
                    landings = multiply_add(load(tile, (cell - first, age)), load(landed, (age,)), landings)
            maps.catch_rate_t_per_day[fleet, species[stock], cell] += season * total(landings * (per_day * mapped))
        takings.fixed_revenue[cell, fleet] += total(at_fixed_prices * mapped)
