"""Replicates held in blocks of lanes, and handed to the kernel a year at a time.

A block holds replicates of one draw. Along the replicate axis the draws take turns: place i has draw i % draws.
"""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.engine.building.catch_rates import CatchRates
from spatialsim.engine.building.diets import Food
from spatialsim.engine.building.model import Model
from spatialsim.engine.kernels.lanes import FEW_LANES, LANES, as_items, lane_zeros
from spatialsim.engine.kernels.layout import TILE, CatchArrays, Feeding, Maps, Quotas, Scratch, State, Tally, YearInputs
from spatialsim.engine.kernels.metiers import USUAL_DAY_ROWS
from spatialsim.engine.kernels.year import advance_year
from spatialsim.engine.takings import BY_GROUND, BlockTakings, Watch, days_by_ground
from spatialsim.scenario.schema import error_at, species_of, steps_per_year

_MOST_ONE_BY_ONE, _MOST_IN_FEW_LANES = 3, 12

#: The built-in `map`, or a thread pool's.
Mapper = Callable[[Callable[[int], Any], range], Iterable[Any]]


class Plan(NamedTuple):
    """What was decided on 1 January. Here and below, arrays have all the replicates where the kernels have lanes."""

    year: int
    recruits: FloatArray  # [stock, replicate]
    growth: FloatArray  # [class, replicate]: factors on length
    days: FloatArray  # [fleet, replicate]
    food: Food | None = None
    ground_weights: FloatArray | None = None  # [métier, cell, replicate]
    base_profit_per_day: FloatArray | None = None  # [period, métier, replicate]; None in the spin-up, which finds it


class Meals(NamedTuple):
    """The sums of a Feeding."""

    eaten_thousands: FloatArray
    meals_thousands: FloatArray
    meals_t: FloatArray


class YearOutputs(NamedTuple):
    """What the kernels made of it."""

    tally: Tally
    lost_days: FloatArray  # [period, group, replicate]
    maps: list[Maps]  # one for each block
    meals: Meals | None
    fishing_days: FloatArray  # [block, métier, cell, lane]: without the steaming


def lanes_for(replicates: int, draws: int = 1) -> int:
    """A few replicates run quicker one by one, or in a narrow block, than in a block whose other lanes idle.

    A run without draws does without narrow blocks, which spares compiling them.
    """
    if draws == 1:
        return 1 if replicates <= _MOST_ONE_BY_ONE else LANES
    return 1 if replicates <= draws else FEW_LANES if replicates <= _MOST_IN_FEW_LANES * draws else LANES


def of_each_draw(values: FloatArray, draws: int) -> list[FloatArray]:
    """[..., replicate], parted into each draw's own replicates."""
    return [values[..., draw::draws] for draw in range(draws)]


def interleaved(parts: Sequence[FloatArray], size: int | None = None) -> FloatArray:
    """The inverse of `of_each_draw`. Given the whole's `size`, a part may have one value for all its replicates."""
    if len(parts) == 1:
        return parts[0]
    leading, stacked = parts[0].shape[:-1], np.stack(parts, axis=-1)
    if size:
        stacked = np.broadcast_to(stacked, (*leading, size // len(parts), len(parts)))
    return stacked.reshape(*leading, -1)


class Ensemble:
    """`count` replicates, filled up to whole blocks of `lanes`. Each draw starts from a state without a lane axis."""

    #: False spares the value of the landings and the maps of catches, which a spin-up does not need.
    keeps_accounts = True

    def __init__(self, model: Model, starts: Sequence[State], count: int, lanes: int, mapper: Mapper = map) -> None:
        self.model, self._lanes, self._mapper, start = model, lanes, mapper, starts[0]
        self._draws = len(starts)
        self._blocks = -(-count // (lanes * self._draws)) * self._draws
        self.size = self._blocks * lanes
        self.state = State(*(lane_zeros(self._blocks, *array.shape, lanes) for array in start))
        for blocks, by_draw in zip(self.state, zip(*starts, strict=True), strict=True):
            for draw, array in enumerate(by_draw):
                blocks[draw :: self._draws] = array[..., None]
        self._rates: tuple[list[CatchRates], CatchRates] | None = None  # the last tables, and what they gave
        self._counted = self.in_blocks((np.arange(self.size) < count)[None])

        fleets, stocks, (cells, classes) = len(model.scenario.fleets), len(model.scenario.stocks), start.numbers.shape
        metiers = len(model.groups.fleet_of_metier)
        steps, (periods, groups) = steps_per_year(model.scenario), start.previous_share.shape[:2]
        #: [block, cell, biomass stock, lane]: what the biomass stocks lost in the year.
        self.removed_t = lane_zeros(self._blocks, cells, len(model.stocks.biomass_classes), lanes)
        self.takings = BlockTakings(model, self._blocks, lanes)
        self._spare_scratch: list[Scratch] = []  # as many as blocks ever ran at once, so that it stays in the cache
        most_ports = np.diff(model.groups.first).max()
        self._scratch_shapes = (
            dict.fromkeys(("value", "days", "fishing_days", "pressure"), (metiers, cells))
            | dict.fromkeys(
                ("expected", "draw", "period_days", "period_fishing_days", "returning", "choosing"), (cells,)
            )
            | {"own_draw": (most_ports, cells), "free_days": (most_ports,), "misfit": (2, cells)}
            | dict.fromkeys(("killing", "exposure"), (metiers, classes))
            | {"earnings": (metiers, stocks + 1, cells), "present": (classes,), "unsettled": (1,)}
            | {"landings_t": (cells, metiers, stocks), "usual_day": (USUAL_DAY_ROWS, metiers)}
            | dict.fromkeys(("moving", "arrived"), model.stocks.movement.scale.shape[1:])
            | {"tile": (TILE, classes), "fishing": (fleets,), "landable_t": (fleets, stocks)}
        )
        self._tally_shapes = (
            dict.fromkeys(("start", "present", "survivors"), (steps, classes))
            | dict.fromkeys(("days", "idle_days", "cut_days", "stopped_days", "day_km"), (periods, groups))
            | {"exposure": (steps, metiers, classes), "value": (groups, stocks), "other_revenue": (groups,)}
            | {"over_quota": (steps, fleets, stocks), "profit_per_day": (periods, metiers)}
            | dict.fromkeys(("choked", "shadow_price"), (fleets, stocks))
        )
        # The share of the planned days that each cell had when it was last open, which a closure displaces.
        loses_effort = any(closure.effort_lost for closure in model.closures.settings)
        self._when_open = self.state.previous_share.copy() if loses_effort else None
        self._memory = [*self.state, *([] if self._when_open is None else [self._when_open])]

    def sums_by_place(
        self, year: int, watch: Watch, tally: Tally, price_factor: FloatArray
    ) -> dict[tuple[str, ...], dict[str, FloatArray]]:
        """Of the year that was fished last: its takings at the prices paid, and its days in the watched seasons."""
        sums = self.takings.summed(year, self.in_blocks(price_factor), self._counted)
        if seasons := [season for season in watch.seasons if season.year == year]:
            shares, days = self.state.previous_share, self.in_blocks(tally.days) * self._counted[:, None]
            sums[BY_GROUND] = {str(each): days_by_ground(self.model, each, shares, days) for each in seasons}
        return sums

    @property
    def block_models(self) -> list[Model]:
        return list(self.model.each_draw) * (self._blocks // self._draws)

    def catch_rates(self, year: int, growth: FloatArray) -> CatchRates:
        """Each replicate's own. Unless growth varies, they are made again only when the fleets change."""
        tables = [draw.fleets[year].catch for draw in self.model.each_draw]
        if self._draws == 1:
            return tables[0].at_growth(growth)
        if not (self._rates and all(map(operator.is_, self._rates[0], tables)) and tables[0].tonnes.shape[-1] == 1):
            own = list(map(CatchRates.at_growth, tables, of_each_draw(growth, self._draws)))
            names = ("thousands", "tonnes", "survival")
            joined = {name: interleaved([getattr(each, name) for each in own], self.size) for name in names}
            self._rates = tables, replace(own[0], **joined)
        return self._rates[1]

    def saved(self) -> list[FloatArray]:
        """A copy of all that `advance` changes, with which `restore` takes a year back."""
        return [array.copy() for array in self._memory]

    def restore(self, saved: list[FloatArray]) -> None:
        for array, before in zip(self._memory, saved, strict=True):
            array[...] = before

    @contextmanager
    def trial(self) -> Iterator[None]:
        """Whatever is fished within it is taken back."""
        saved = self.saved()
        yield
        self.restore(saved)

    def advance(self, plan: Plan, catch: CatchArrays, quotas: Quotas | None) -> YearOutputs:
        """The arrays of `catch` end in an axis of replicates, along which they differ without `quotas` only by draw."""
        model, fleets, of_group = self.model, self.model.fleets[plan.year], self.model.groups.metier
        is_open, lost_share = model.closures.in_year(plan.year, fleets.metiers)
        on_grounds, season, fleet_days = fleets.choice.weight > 0, fleets.choice.season, plan.days[model.groups.fleet]
        planned = self.in_blocks(fleets.day_shares[..., None] * fleet_days)
        of_step = np.repeat(season, np.diff(fleets.choice.first_period), axis=0)[:, of_group] * model.groups.shares
        pace = self.in_blocks(len(season) * of_step[..., None] * fleet_days)
        kept = np.ones_like(planned)
        if self._when_open is not None:
            kept = np.maximum(1 - (self._when_open * (lost_share * on_grounds)[:, of_group, :, None]).sum(axis=-2), 0)
        days, tally = planned * kept, Tally(**self._zeros(self._tally_shapes))
        by_class = (plan.recruits, model.stocks.weight_kg_at(plan.growth), model.stocks.growth_mix(plan.growth))
        weights = np.ones((1, 1, 1)) if plan.ground_weights is None else plan.ground_weights
        pace *= kept
        base_profit = np.ones((0, 1, 1)) if plan.base_profit_per_day is None else plan.base_profit_per_day
        inputs = (
            *map(self.in_blocks, by_class),
            days,
            pace,
            self._counted,
            *map(self.in_blocks, (weights, base_profit)),
        )
        lost_days, fishing_days = planned - days, lane_zeros(self._blocks, *on_grounds.shape, self._lanes)
        if quotas is None:
            shared = [np.ascontiguousarray(np.moveaxis(array[..., : self._draws], -1, 0)) for array in catch]
        else:
            catch, left_t = CatchArrays(*map(self.in_blocks, catch)), self.in_blocks(quotas.left_t)

        feeding, models, allowed = (
            plan.food and self._feeding(plan.food, plan.growth),
            self.block_models,
            is_open & on_grounds,
        )
        items = [
            _as_items(arrays) for arrays in (self.state, inputs, tally, feeding, None if quotas is None else catch)
        ]

        def advance_block(block: int) -> Maps:
            state, own_inputs, own_tally, own_feeding, own_catch = (
                each and [item[block] for item in each] for each in items
            )
            maps, scratch = empty_maps(model), self._take_scratch()
            advance_year(
                models[block].stocks.arrays,
                models[block].stocks.movement,
                CatchArrays(*own_catch or (array[block % self._draws] for array in shared)),
                models[block].fleets[plan.year].choice,
                State(*state),
                YearInputs._make([*own_inputs, allowed, self.keeps_accounts]),
                quotas and quotas._replace(left_t=as_items(left_t[block])),
                plan.food and plan.food.web,
                own_feeding and Feeding(*own_feeding),
                Tally(*own_tally),
                maps,
                self.takings.emptied(block),
                scratch._replace(
                    removed_t=as_items(self.removed_t[block]), year_fishing_days=as_items(fishing_days[block])
                ),
            )
            self._spare_scratch.append(scratch)
            return maps

        maps = list(self._mapper(advance_block, range(self._blocks)))
        if self._when_open is not None:
            np.copyto(
                self._when_open, self.state.previous_share * kept[..., None, :], where=is_open[:, of_group, :, None]
            )
        return YearOutputs(
            Tally(*map(self.by_replicate, tally)),
            self.by_replicate(lost_days),
            maps,
            feeding and self._meals(feeding, plan.year),
            fishing_days,
        )

    def _take_scratch(self) -> Scratch:
        with suppress(IndexError):
            return self._spare_scratch.pop()
        arrays = {name: as_items(lane_zeros(*shape, self._lanes)) for name, shape in self._scratch_shapes.items()}
        cells, metiers, stocks = arrays["landings_t"].shape
        lists = {"in_cell": np.zeros((cells, 1 + metiers), np.int64), "at_stake": np.zeros(stocks, bool)}
        return Scratch(**arrays, **lists, year_fishing_days=np.zeros(0), removed_t=np.zeros(0))

    def _feeding(self, food: Food, growth: FloatArray) -> Feeding:
        web, (steps, classes) = food.web, self._tally_shapes["start"]
        return Feeding(
            fixed_t_per_km2=self.in_blocks(food.fixed_t_per_km2),
            size=self.in_blocks(self.model.stocks.size_at(growth)),
            **self._zeros(
                dict.fromkeys(("meals_thousands", "meals_t"), web.eater.shape)
                | dict.fromkeys(("appetite", "next_appetite", "available_t"), web.predator_class.shape)
                | dict.fromkeys(("fishing", "survivors"), (classes,))
                | {"eaten_thousands": (steps, classes), "unsettled": (1,), "in_spell": web.length.shape}
            ),
        )

    def _meals(self, feeding: Feeding, year: int) -> Meals:
        if (feeding.unsettled * self._counted).any():
            scenario = self.model.scenario
            cause = (
                f"the predation mortality of {max(year, scenario.base_year)} did not converge: in some cell the "
                "predators need about as much as their prey weigh, or more. Lower the rations, or give them more "
                'other food and a treatment of it other than "constant-share".'
            )
            raise error_at(scenario, ("predation",), cause)
        return Meals(*(self.by_replicate(getattr(feeding, name)) for name in Meals._fields))

    def _zeros(self, shapes: Mapping[str, tuple[int, ...]]) -> dict[str, FloatArray]:
        return {name: lane_zeros(self._blocks, *shape, self._lanes) for name, shape in shapes.items()}

    def in_blocks(self, values: np.ndarray) -> FloatArray:
        """A copy of [..., replicate], or of [..., 1] for them all, as [block, ..., lane]."""
        blocks, leading = lane_zeros(self._blocks, *values.shape[:-1], self._lanes), values.shape[:-1]
        if values.shape[-1] > 1:
            values = np.moveaxis(
                values.reshape(*leading, self._blocks // self._draws, self._lanes, self._draws), (-3, -1), (0, 1)
            )
        blocks.reshape(self._blocks // self._draws, self._draws, *blocks.shape[1:])[...] = values
        return blocks

    def by_replicate(self, blocks: FloatArray) -> FloatArray:
        """The inverse of `in_blocks`."""
        by_draw = blocks.reshape(self._blocks // self._draws, self._draws, *blocks.shape[1:])
        return np.moveaxis(by_draw, (0, 1), (-3, -1)).reshape(*blocks.shape[1:-1], self.size)


def empty_maps(model: Model, *leading: int) -> Maps:
    fleets, species = len(model.scenario.fleets), len(species_of(model.scenario))
    shapes = [(species,), model.groups.fleet_of_metier.shape] + [(fleets, species)] * 3
    return Maps(*(np.zeros((*leading, *shape, len(model.stocks.arrays.area_km2))) for shape in shapes))


def _as_items(arrays: Iterable[FloatArray] | None) -> Any:
    return arrays and [as_items(array) for array in arrays]
