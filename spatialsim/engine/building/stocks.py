"""From the stocks' settings to arrays by class and cell."""

from dataclasses import dataclass

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray, IntArray
from spatialsim.biology.growth import (
    FASTEST,
    LENGTH_SHARES,
    SLOWEST,
    growth_varies,
    lengths_cm,
    mid_step_ages,
    weight_kg,
)
from spatialsim.biology.habitat import HabitatMaps, habitat_at
from spatialsim.biology.movement import Sweep, implicit_step, movement_rates
from spatialsim.engine.building.map_tables import habitat_maps
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.kernels.layout import MovementArrays, StockArrays
from spatialsim.errors import located
from spatialsim.scenario.schema import Scenario, error_at, place_of, species_of, steps_per_year
from spatialsim.scenario.stocks import Stock, fbar_slice

_MOVEMENT_LEVELS = np.array([SLOWEST, 0.8, 0.9, 1.0, 1.25, FASTEST])


@dataclass(frozen=True)
class Stocks:
    arrays: StockArrays
    movement: MovementArrays
    numbers: FloatArray  # [class], on 1 January of the base year
    weight_kg: FloatArray  # [class], on 1 January
    weight_b: FloatArray  # [class]
    maturity: FloatArray  # [class]
    habitat: FloatArray  # [class, cell], on 1 January
    fbar_ages: list[slice]  # [stock], among its own ages
    levels: FloatArray  # the factors on length that movement is prepared for

    @property
    def stock_of_class(self) -> IntArray:
        return np.repeat(np.arange(len(self.arrays.species)), np.diff(self.arrays.first_class))

    def weight_kg_at(self, growth: FloatArray) -> FloatArray:
        """For the cohorts' factors on length [class, replicate]."""
        return self.weight_kg[:, None] * growth ** self.weight_b[:, None]

    def growth_mix(self, growth: FloatArray) -> FloatArray:
        """[class, level, replicate]: shares of the two levels around each factor."""
        return np.stack([np.interp(growth, self.levels, one) for one in np.eye(len(self.levels))], axis=1)

    def classes(self, stock: int) -> slice:
        return slice(*self.arrays.first_class[stock : stock + 2])

    def by_stock(self, values: FloatArray, axis: int = 0) -> FloatArray:
        """Sum the class axis within each stock."""
        return np.add.reduceat(values, self.arrays.first_class[:-1], axis=axis)


def by_age(stock: Stock, values: list[float]) -> FloatArray:
    return np.broadcast_to(np.array(values, float), len(stock.ages))


def build_stocks(scenario: Scenario, sea: Sea) -> Stocks:
    steps, stocks = steps_per_year(scenario), list(scenario.stocks.values())
    levels = _MOVEMENT_LEVELS if any(growth_varies(stock.growth) for stock in stocks) else np.ones(1)
    new_year, nurseries = [], []
    sweeps: list[list[Sweep]] = [[] for _ in range(steps)]
    for name, stock in scenario.stocks.items():
        held = _cells_held(scenario, name, sea)
        with located(place_of(scenario, "stocks", name, "habitat", "table")):
            maps = habitat_maps(stock.habitat, sea, held)
        new_year.append(habitat_at(maps, np.zeros(1), _new_year_lengths(stock)[None])[0])
        nurseries.append(_nursery(scenario, name, sea, maps))
        for step, of_step in enumerate(_sweeps(stock, steps, levels, maps, sea)):
            sweeps[step] += of_step

    arrays = StockArrays(
        area_km2=sea.area_km2,
        first_class=np.cumsum([0, *(len(stock.ages) for stock in stocks)], dtype=np.int64),
        species=np.array([species_of(scenario).index(stock.species) for stock in stocks], np.int64),
        natural_mortality=np.concatenate([by_age(stock, stock.natural_mortality_per_year) for stock in stocks]) / steps,
        nursery=np.array(nurseries),
    )
    return Stocks(
        arrays=arrays,
        movement=_end_to_end([sweep for of_step in sweeps for sweep in of_step]),
        numbers=np.concatenate([stock.numbers_thousands for stock in stocks]),
        weight_kg=np.concatenate([_stock_weight_kg(stock) for stock in stocks]),
        weight_b=np.concatenate([by_age(stock, [stock.growth.weight_b]) for stock in stocks]),
        maturity=np.concatenate([by_age(stock, stock.maturity) for stock in stocks]),
        habitat=np.concatenate(new_year),
        fbar_ages=[fbar_slice(stock) for stock in stocks],
        levels=levels,
    )


def _sweeps(stock: Stock, steps: int, levels: FloatArray, maps: HabitatMaps, sea: Sea) -> list[list[Sweep]]:
    """For each step, in the order [age, level]. A level that the stock never grows at is left empty."""
    times, lengths = (np.arange(steps) + 0.5) / steps, lengths_cm(stock.growth, mid_step_ages(stock.ages, steps))
    habitats = np.stack([habitat_at(maps, times, level * lengths) for level in levels], axis=2)
    spreads = np.outer(by_age(stock, stock.movement_km2_per_year) / steps, (levels == 1) | growth_varies(stock.growth))
    return [
        [
            implicit_step(movement_rates(*sea.edges, sea.area_km2, of_step[index]), float(spreads[index]))
            for index in np.ndindex(spreads.shape)
        ]
        for of_step in habitats
    ]


def _new_year_lengths(stock: Stock) -> FloatArray:
    return lengths_cm(stock.growth, np.array(stock.ages, float))


def _stock_weight_kg(stock: Stock) -> FloatArray:
    if stock.stock_weight_kg:
        return by_age(stock, stock.stock_weight_kg)
    return weight_kg(stock.growth, _new_year_lengths(stock)) @ LENGTH_SHARES


def _cells_held(scenario: Scenario, name: str, sea: Sea) -> BoolArray:
    """The stock table's row for the stock's species (KIE in Shalliker et al. 1985), cell by cell."""
    species = scenario.stocks[name].species
    if species not in scenario.stock_table:
        return np.ones(len(sea.cells), bool)
    held, others = np.zeros((2, len(sea.cells)), bool)
    for ground, holder in scenario.stock_table[species].items():
        with located(place_of(scenario, "stock_table", species, ground)):
            (held if holder == name else others)[sea.on_grounds([ground])] = True
    if not held.any():
        raise error_at(scenario, ("stock_table", species), f'gives the stock "{name}" no ground of the grid')
    if (held & others).any():
        ground = sea.cells["ground"][held & others].iloc[0]
        raise error_at(scenario, ("stock_table", species), f'gives the ground "{ground}" to two stocks')
    return held


def _nursery(scenario: Scenario, name: str, sea: Sea, maps: HabitatMaps) -> FloatArray:
    nursery, lengths = scenario.stocks[name].nursery, _new_year_lengths(scenario.stocks[name])[None, :1]
    if nursery.length_cm:
        lengths = np.full_like(lengths, nursery.length_cm)
    share = habitat_at(maps, np.zeros(1), lengths)[0, 0]
    if nursery.zone:
        share *= sea.in_zone(scenario.zones[nursery.zone])
    if nursery.coast_km:
        share *= sea.samples.mean(np.exp(-sea.coast_distance_km / nursery.coast_km))
    if not share.any():
        raise error_at(scenario, ("stocks", name, "nursery"), "holds none of the stock's cells")
    return share / share.sum()


def _end_to_end(sweeps: list[Sweep]) -> MovementArrays:
    joined = Sweep(*map(np.concatenate, zip(*sweeps, strict=True)))
    return MovementArrays(
        first_row=np.cumsum([0, *(len(sweep.target) for sweep in sweeps)], dtype=np.int64),
        target=joined.target.astype(np.uint32),
        scale=joined.scale,
        first_term=np.concatenate([[0], np.cumsum(joined.terms)]).astype(np.uint64),
        source=joined.source.astype(np.uint32),
        weight=joined.weight,
    )
