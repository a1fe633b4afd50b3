"""Kernels that recruit and age the stocks."""

from spatialsim.engine.kernels.lanes import (
    add,
    kernel,
    load,
    multiply_add,
    store,
    total,
)
from spatialsim.engine.kernels.layout import (
    Maps,
    Scratch,
    State,
    StockArrays,
    YearInputs,
)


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
