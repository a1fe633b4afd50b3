"""Revenue by cell, and what is fished in the places that other scenarios close, at the prices paid."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray, IntArray, ratio
from spatialsim.economy.prices import NO_PRICE
from spatialsim.engine.building.model import Model
from spatialsim.engine.kernels.lanes import as_items, lane_zeros
from spatialsim.engine.kernels.layout import Takings
from spatialsim.fleets.effort import monthly_shares

#: The axes of the sums. The amounts are days, revenue, and the landings of each stock.
BY_CELL, BY_REGION, BY_GROUND = ("fleet", "cell"), ("month", "group", "region", "amount"), ("group", "cell")


class Season(NamedTuple):
    year: int
    months: tuple[int, ...]  # from 0


class Watch(NamedTuple):
    """What a run counts by port."""

    region: IntArray  # [cell], or -1
    years: Collection[int]  # in which the takings in each region are counted
    seasons: Collection[Season]  # in which the days in each cell are


class BlockTakings:
    """The Takings of an ensemble's blocks. Only a stock whose price responds needs a market of its own."""

    def __init__(self, model: Model, blocks: int, lanes: int) -> None:
        scenario, self._model = model.scenario, model
        responds = [
            bool(scenario.prices.get(stock.species, NO_PRICE).flexibility) for stock in scenario.stocks.values()
        ]
        self._market = np.append(np.cumsum(responds, dtype=np.int64) * responds, 0)
        self._fixed = np.zeros((blocks, len(model.sea.cells), len(scenario.fleets)))
        self._revenue = lane_zeros(*self._fixed.shape, sum(responds), lanes)
        self.count_in(None)

    def count_in(self, region: IntArray | None) -> None:
        """From now on. `region` is that of each cell."""
        (blocks, cells, _, markets, lanes), model = self._revenue.shape, self._model
        self._region = np.full(cells, -1, np.int64) if region is None else region
        shape = len(model.closures.first_month), len(model.groups.ports), self._region.max() + 1
        self._inside = lane_zeros(blocks, *shape, len(self._market) + 1 + markets, lanes)

    def emptied(self, block: int) -> Takings:
        self._fixed[block] = self._revenue[block] = self._inside[block] = 0
        in_lanes = as_items(self._revenue[block]), as_items(self._inside[block])
        return Takings(self._market, self._region, self._fixed[block], *in_lanes)

    def summed(
        self, year: int, price_factor: FloatArray, counted: FloatArray
    ) -> dict[tuple[str, ...], dict[str, FloatArray]]:
        """Over the counted lanes, which leave a last axis of one. `price_factor` is [block, stock, lane]."""
        paid = np.concatenate([counted, counted * price_factor[:, self._market[:-1] > 0]], axis=1)
        revenue = self._fixed.sum(axis=0) + np.einsum("bcfml,bml->cf", self._revenue, paid[:, 1:])
        by_cell = {"revenue": revenue.T[..., None]}
        if not self._inside.size:
            return {BY_CELL: by_cell}
        amounts, earned = np.split(self._inside, [len(self._market)], axis=-2)
        amounts = np.einsum("bpgral,bl->pgra", amounts, counted[:, 0])
        inside = np.insert(amounts, 1, np.einsum("bpgrml,bml->pgr", earned, paid), axis=-1)
        by_month = np.einsum("mpg,pgra->mgra", _month_shares(self._model, year), inside)
        return {BY_CELL: by_cell, BY_REGION: {str(year): by_month[..., None]}}


def days_by_ground(model: Model, season: Season, shares: FloatArray, days: FloatArray) -> FloatArray:
    """[group, cell, 1], from the blocks' shares [block, period, group, cell, lane] of their days."""
    in_season = _month_shares(model, season.year)[list(season.months)].sum(axis=0)
    return np.einsum("bpgcl,bpgl->gc", shares, days * in_season[..., None])[..., None]


def period_of_month(model: Model) -> IntArray:
    return np.searchsorted(model.closures.first_month, np.arange(12), side="right") - 1


def _month_shares(model: Model, year: int) -> FloatArray:
    """[month, period, group]: the month's share of the period's days. A day's catch is the same throughout a period."""
    months = np.array([monthly_shares(metier.settings) for metier in model.fleets[year].metiers]).T
    by_period = np.eye(len(model.closures.first_month))[period_of_month(model), :, None] * months[:, None]
    return ratio(by_period, by_period.sum(axis=0))[..., model.groups.metier]
