"""The biomass stocks' year end, which follows the kernels' year of fishing."""

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.biology.production import next_biomass_t
from spatialsim.engine.ensemble import Ensemble
from spatialsim.scenario.schema import biomass_stocks


def renew_pools(ensemble: Ensemble, noise: FloatArray) -> FloatArray:
    """Take off the year's catch and add its production. The noise and the new totals are [pool, replicate]."""
    stocks, numbers, totals_t = ensemble.model.stocks, ensemble.state.numbers, np.empty_like(noise)
    for pool, (own, stock) in enumerate(
        zip(stocks.pools, biomass_stocks(ensemble.model.scenario).values(), strict=True)
    ):
        cells = np.flatnonzero(stocks.habitat[own])
        habitat, luck = stocks.habitat[own, cells, None], noise[pool].reshape(len(numbers), 1, -1)
        before_t, removed_t = numbers[:, cells, own], ensemble.removed_t[:, cells, pool]
        after_t = next_biomass_t(stock.production, before_t, removed_t, habitat, luck)
        total_t = after_t.sum(axis=1, keepdims=True)
        numbers[:, cells, own] = total_t * habitat if stock.movement_km2_per_year is None else after_t
        totals_t[pool] = total_t.ravel()
    return totals_t
