"""Replicates held in blocks of lanes, and advanced a year at a time."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.engine.lanes import LANES, lane_zeros
from spatialsim.engine.layout import Maps, Orders, Scratch, State, Tally
from spatialsim.engine.model import Model
from spatialsim.engine.year_kernel import advance_year
from spatialsim.scenario.schema import species_of

#: The built-in `map`, or a thread pool's.
Mapper = Callable[[Callable[[int], Maps], range], Iterable[Maps]]


class Year(NamedTuple):
    """What happened in a year. Where the kernels have a lane axis, these arrays have all the replicates."""

    tally: Tally
    lost_days: FloatArray  # [period, group, replicate]
    maps: list[Maps]  # one for each block


class Ensemble:
    """`count` replicates, filled up to whole blocks, all starting from one state without a lane axis."""

    def __init__(self, model: Model, start: State, count: int, mapper: Mapper = map) -> None:
        self._model, self._mapper = model, mapper
        self._blocks = -(-count // LANES)
        self.size = self._blocks * LANES
        self.state = State(*(lane_zeros(self._blocks, *array.shape) for array in start))
        for array, values in zip(self.state, start, strict=True):
            array[...] = values[..., None]
        self._counted = self._in_blocks((np.arange(self.size) < count)[None].astype(float))

        fleets, (cells, classes) = len(model.scenario.fleets), start.numbers.shape
        shapes = [(fleets, cells)] * 3 + [(cells,)] * 3 + [(classes,)]
        self._scratch = Scratch(*(lane_zeros(self._blocks, *shape) for shape in shapes))

        # The share of the planned days that each cell had when it was last open, which a closure displaces.
        loses_effort = any(closure.effort_lost for closure in model.closures.settings)
        self._when_open = self.state.habit.copy() if loses_effort else None

    def advance(self, year: int, recruits: FloatArray) -> Year:
        """Simulate `year`, whose recruits are given in thousands as [stock, replicate]."""
        model, group_fleet = self._model, self._model.fleets.fleet_of_group
        is_open, lost_share = model.closures.in_year(year)
        planned = model.fleets.days[..., None]
        kept = np.ones((self._blocks, *model.fleets.days.shape, LANES))
        if self._when_open is not None:
            kept = np.maximum(1 - (self._when_open * lost_share[:, group_fleet, :, None]).sum(axis=-2), 0)
        days, recruits = planned * kept, self._in_blocks(recruits)
        tally = self._empty_tally()

        def advance_block(block: int) -> Maps:
            def own(arrays: Any) -> Any:
                return type(arrays)(*(array[block] for array in arrays))

            maps = empty_maps(model)
            orders = Orders(recruits[block], days[block], is_open, self._counted[block])
            arrays = (model.stocks.arrays, model.stocks.movement, model.fleets.catch, model.fleets.choice)
            advance_year(*arrays, own(self.state), orders, own(tally), maps, own(self._scratch))
            return maps

        maps = list(self._mapper(advance_block, range(self._blocks)))
        if self._when_open is not None:
            np.copyto(self._when_open, self.state.habit * kept[..., None, :], where=is_open[:, group_fleet, :, None])
        return Year(Tally(*map(_by_replicate, tally)), _by_replicate(planned - days), maps)

    def _empty_tally(self) -> Tally:
        steps, fleets, classes = self._model.fleets.catch.value.shape
        shapes = [(steps, classes)] * 3 + [(steps, fleets, classes)] + [self._model.fleets.days.shape] * 3
        return Tally(*(lane_zeros(self._blocks, *shape) for shape in shapes))

    def _in_blocks(self, values: FloatArray) -> FloatArray:
        """From [..., replicate] to [block, ..., lane]."""
        return np.moveaxis(values.reshape(*values.shape[:-1], self._blocks, LANES), -2, 0).copy()


def empty_maps(model: Model, *leading: int) -> Maps:
    fleets, species = len(model.scenario.fleets), len(species_of(model.scenario))
    shapes = [(species,), (fleets,)] + [(fleets, species)] * 3
    return Maps(*(np.zeros((*leading, *shape, len(model.stocks.arrays.area_km2))) for shape in shapes))


def _by_replicate(values: FloatArray) -> FloatArray:
    return np.moveaxis(values, 0, -2).reshape(*values.shape[1:-1], -1)
