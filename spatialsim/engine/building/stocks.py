"""From the stocks' settings to arrays by class and cell."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray, IntArray
from spatialsim.biology.growth import (
    FASTEST,
    LENGTH_SHARES,
    SLOWEST,
    class_ages,
    growth_varies,
    lengths_cm,
    mid_step_ages,
)
from spatialsim.biology.habitat import HabitatMaps, habitat_at
from spatialsim.engine.building.classes import Classes, by_age, classes_of
from spatialsim.engine.building.depths import range_text
from spatialsim.engine.building.functions import recruitment_curve
from spatialsim.engine.building.map_tables import habitat_maps
from spatialsim.engine.building.movement import Movements
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.kernels.layout import MovementArrays, StockArrays
from spatialsim.errors import inform, located, some_of
from spatialsim.extensions.recruitment_curves import RecruitmentCurve
from spatialsim.scenario.places import Zone
from spatialsim.scenario.schema import (
    AnyStock,
    Scenario,
    aged_stocks,
    class_count,
    error_at,
    place_of,
    species_of,
    steps_per_year,
)
from spatialsim.scenario.stocks import Stock, fbar_slice

_MOVEMENT_LEVELS = np.array([SLOWEST, 0.8, 0.9, 1.0, 1.25, FASTEST])


@dataclass(frozen=True)
class Stocks:
    arrays: StockArrays
    movement: MovementArrays
    numbers: FloatArray  # [class], on 1 January of the base year
    weight_kg: FloatArray  # [class], on 1 January
    spawning_weight_kg: FloatArray  # [class]
    mid_step_weight_kg: FloatArray  # [step, class]
    weight_b: FloatArray  # [class]
    maturity: FloatArray  # [class]
    habitat: FloatArray  # [class, cell], on 1 January; for a biomass stock, the mean of its seasons
    range_km2: FloatArray  # [class]: the area that its stock lives in
    fbar_ages: list[slice]  # [stock], among its own ages
    levels: FloatArray  # the factors on length that movement is prepared for
    curves: dict[str, RecruitmentCurve | None]  # by stock
    maps: dict[
        str, tuple[BoolArray, FloatArray | float, HabitatMaps]
    ]  # the cells held, their suitable shares, the habitat

    @property
    def stock_of_class(self) -> IntArray:
        return np.repeat(np.arange(len(self.arrays.species)), np.diff(self.arrays.first_class))

    @property
    def biomass_classes(self) -> IntArray:
        """The classes that are biomass stocks."""
        return np.flatnonzero(self.arrays.biomass_index >= 0)

    @property
    def has_ages(self) -> BoolArray:
        """[stock]: false for a biomass stock."""
        return self.arrays.biomass_index[self.arrays.first_class[:-1]] < 0

    def range_of(self, stock: int) -> BoolArray:
        """[cell]: whether the stock holds it."""
        return self.habitat[self.arrays.first_class[stock]] > 0

    def size_at(self, growth: FloatArray) -> FloatArray:
        """Factors on weight, from the cohorts' factors on length [class, replicate]."""
        return growth ** self.weight_b[:, None]

    def weight_kg_at(self, growth: FloatArray) -> FloatArray:
        return self.weight_kg[:, None] * self.size_at(growth)

    def growth_mix(self, growth: FloatArray) -> FloatArray:
        """[class, level, replicate]: shares of the two levels around each factor."""
        return np.stack([np.interp(growth, self.levels, one) for one in np.eye(len(self.levels))], axis=1)

    def classes(self, stock: int) -> slice:
        return slice(*self.arrays.first_class[stock : stock + 2])

    def by_stock(self, values: FloatArray, axis: int = 0) -> FloatArray:
        """Sum the class axis within each stock."""
        return np.add.reduceat(values, self.arrays.first_class[:-1], axis=axis)


def build_stocks(scenario: Scenario, sea: Sea, like: Stocks | None = None) -> Stocks:
    """Habitats that are the same in `like` are not read again."""
    steps, stocks = steps_per_year(scenario), list(scenario.stocks.values())
    levels = _MOVEMENT_LEVELS if any_growth_varies(scenario) else np.ones(1)
    habitats, nurseries, factors, shares, movements = [], [], [], [], Movements(sea)
    known = dict(like.maps) if like else {}
    for name, stock in scenario.stocks.items():
        if (
            key := repr((name, stock.habitat, scenario.stock_table, _zones_held(scenario, stock.species, sea)))
        ) not in known:
            held = _cells_held(scenario, name, sea)
            suitable = _share_at_its_depths(scenario, name, sea, held)
            with located(place_of(scenario, "stocks", name, "habitat", *_habitat_key(stock))):
                known[key] = held, suitable, habitat_maps(stock.habitat, sea, held, suitable)
        held, suitable, maps = known[key]
        if isinstance(stock, Stock):
            habitats.append(habitat_at(maps, np.zeros(1), _new_year_lengths(stock)[None])[0])
            nurseries.append(_nursery(scenario, name, stock, sea, maps))
        else:
            maps = HabitatMaps(maps.quarters, np.zeros(1), maps.share.mean(axis=1, keepdims=True))
            habitats.append(maps.share.mean(axis=0))
            nurseries.append(np.zeros(len(held)))
        shares.append(held * suitable)
        factors.append(_factors(stock, steps, levels, maps, movements))

    curves = {name: recruitment_curve(scenario, name) for name in scenario.stocks}
    parts = (classes_of(stock, curves[name], scenario.base_year, steps) for name, stock in scenario.stocks.items())
    classes = Classes(*(np.concatenate(values, axis=-1) for values in zip(*parts, strict=True)))
    counts = [class_count(stock) for stock in stocks]
    is_biomass = np.repeat([not isinstance(stock, Stock) for stock in stocks], counts)
    species = {name: index for index, name in enumerate(species_of(scenario))}
    arrays = StockArrays(
        area_km2=sea.area_km2,
        first_class=np.cumsum([0, *counts], dtype=np.int64),
        species=np.array([species[stock.species] for stock in stocks], np.int64),
        natural_mortality=classes.natural_mortality_per_year / steps,
        nursery=np.array(nurseries),
        holds=np.ascontiguousarray(np.transpose(shares) > 0),
        biomass_index=np.where(is_biomass, np.cumsum(is_biomass) - 1, -1).astype(np.int64),
    )
    return Stocks(
        arrays=arrays,
        movement=movements.arrays(np.concatenate(factors, axis=1)),
        numbers=classes.numbers,
        weight_kg=classes.weight_kg,
        spawning_weight_kg=classes.spawning_weight_kg,
        mid_step_weight_kg=classes.mid_step_weight_kg,
        weight_b=classes.weight_b,
        maturity=classes.maturity,
        habitat=np.concatenate(habitats),
        range_km2=np.repeat(shares, counts, axis=0) @ sea.area_km2,
        fbar_ages=[fbar_slice(stock) if isinstance(stock, Stock) else slice(1) for stock in stocks],
        levels=levels,
        curves=curves,
        maps=known,
    )


def any_growth_varies(scenario: Scenario) -> bool:
    return any(growth_varies(stock.growth) for stock in aged_stocks(scenario).values())


def _habitat_key(stock: AnyStock) -> list[str]:
    return stock.habitat.given("table", "by_ground") if stock.habitat else []


def _factors(stock: AnyStock, steps: int, levels: FloatArray, maps: HabitatMaps, movements: Movements) -> IntArray:
    """[step, age, level]. A level that the stock never grows at has no movement."""
    if isinstance(stock, Stock):
        lengths = lengths_cm(stock.growth, mid_step_ages(class_ages(stock), steps))
        rates, used = by_age(stock, stock.movement_km2_per_year), (levels == 1) | growth_varies(stock.growth)
    else:
        lengths = np.zeros((steps, 1, len(LENGTH_SHARES)))
        rates, used = np.array([stock.movement_km2_per_year or 0.0]), levels == 1
    spreads, times = np.outer(rates / steps, used), (np.arange(steps) + 0.5) / steps
    factors = np.full((steps, *spreads.shape), -1, np.int64)
    for level in np.flatnonzero(spreads.any(axis=0)):
        habitats = habitat_at(maps, times, levels[level] * lengths)
        for step, age in np.ndindex(habitats.shape[:2]):
            factors[step, age, level] = movements.factor_for(habitats[step, age], spreads.item(age, level))
    return factors


def _new_year_lengths(stock: Stock) -> FloatArray:
    return lengths_cm(stock.growth, class_ages(stock))


def _cells_held(scenario: Scenario, name: str, sea: Sea) -> BoolArray:
    """The stock table's row for the stock's species (KIE in Shalliker et al. 1985), cell by cell."""
    species = scenario.stocks[name].species
    if species not in scenario.stock_table:
        return np.ones(len(sea.cells), bool)
    held, others = np.zeros((2, len(sea.cells)), bool)
    for holder, cells in stock_grounds(scenario, species, sea):
        (held if holder == name else others)[cells] = True
    if not held.any():
        raise error_at(scenario, ("stock_table", species), f'gives the stock "{name}" no ground of the grid')
    if (held & others).any():
        twice, zones = held & others, _zones_held(scenario, species, sea)
        names = [key for key, zone in zones.items() if sea.in_zone(zone)[twice].any()]
        ground = sea.cells["ground"][twice].iloc[0]
        what = f"the overlap of {some_of(names)}" if names else f'the ground "{ground}"'
        raise error_at(scenario, ("stock_table", species), f"gives {what} to two stocks")
    return held


def stock_grounds(scenario: Scenario, species: str, sea: Sea) -> Iterator[tuple[str, BoolArray]]:
    """For each entry in a species' row of the stock table, its stock and cells. A zone is taken out of its grounds."""
    zones = {name: sea.in_zone(zone) for name, zone in _zones_held(scenario, species, sea).items()}
    row, elsewhere = scenario.stock_table[species], ~np.any([np.zeros(len(sea.cells)), *zones.values()], axis=0)
    for name, holder in row.items():
        with located(place_of(scenario, "stock_table", species, name)):
            cells = zones[name] if name in zones else sea.on_grounds([name], row) & elsewhere
        yield holder, cells


def _zones_held(scenario: Scenario, species: str, sea: Sea) -> dict[str, Zone]:
    """A name that is both a ground and a zone means the ground."""
    names = scenario.stock_table.get(species, ())
    return {name: scenario.zones[name] for name in names if name in scenario.zones and not sea.grounds.named(name)}


def _share_at_its_depths(scenario: Scenario, name: str, sea: Sea, held: BoolArray) -> FloatArray | float:
    """Of each cell, within the stock's range of depths."""
    habitat, key = scenario.stocks[name].habitat, ("stocks", name, "habitat", "depth_m")
    if not (habitat and habitat.depth_m and sea.depths):
        return 1.0
    share, depths = sea.depths.share_within(habitat.depth_m) * held, range_text(habitat.depth_m)
    if not share.any():
        raise error_at(scenario, key, f"none of the stock's sea is {depths}")
    suitable_km2, held_km2 = share @ sea.area_km2, held @ sea.area_km2
    inform(f"{place_of(scenario, *key)}: the stock's area is {suitable_km2:,.0f} of {held_km2:,.0f} km², {depths}")
    return share


def _nursery(scenario: Scenario, name: str, stock: Stock, sea: Sea, maps: HabitatMaps) -> FloatArray:
    nursery, lengths = stock.nursery, _new_year_lengths(stock)[None, :1]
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
