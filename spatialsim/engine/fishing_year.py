"""One year's fishing under its quotas, and what was caught."""

from dataclasses import dataclass

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.engine.building.catch_rates import CatchRates, Fate
from spatialsim.engine.building.model import Model
from spatialsim.engine.ensemble import Ensemble, Passage, Plan
from spatialsim.engine.kernels.layout import QUOTA_AIM, QUOTA_TOLERANCE, CatchArrays, Quotas, Tally
from spatialsim.management.quotas import dearest_first
from spatialsim.scenario.schema import error_at
from spatialsim.scenario.timing import in_force

_MOST_REPLAYS = 200


@dataclass(frozen=True)
class FishedYear:
    plan: Plan
    passage: Passage
    unrestricted: Fate  # per day, had everything saleable been landed
    fate: Fate  # per day, as it was


def caught(model: Model, tally: Tally, per_day: FloatArray) -> FloatArray:
    """The year's total [fleet, stock, replicate] of one of the fields of a Fate."""
    return model.stocks.by_stock((per_day * tally.exposure).sum(axis=0), axis=1)


def fish_year(
    ensemble: Ensemble, plan: Plan, rates: CatchRates, quota_t: FloatArray | None, price_factor: FloatArray | None
) -> FishedYear:
    """Quotas are [fleet, stock, replicate], infinite where there is none; the prices' factors are [stock, replicate].

    Both are None for a model whose catches do not differ between replicates.
    """
    model, unrestricted = ensemble.model, rates.unrestricted
    if quota_t is None or price_factor is None:
        passage = ensemble.advance(plan, _for_kernels(rates, unrestricted, unrestricted.value), None)
        return FishedYear(plan, passage, unrestricted, unrestricted)

    of_class, settings = model.stocks.stock_of_class, model.scenario.quotas
    modes = np.array(
        [
            settings[name].when_reached if name in settings and in_force(settings[name], plan.year) else "stop"
            for name in model.scenario.stocks
        ]
    )
    grading = np.flatnonzero((modes == "high-grade") & np.isfinite(quota_t).any(axis=(0, 2)))
    quotas = Quotas(np.where((modes == "high-grade")[:, None], np.inf, quota_t), modes == "stop")
    expected, kept, fate = unrestricted.value * price_factor[of_class], None, unrestricted

    # A fleet that high-grades needs to know its whole year's catch, so that year is fished again until it fits.
    saved = [array.copy() for array in ensemble.memory] if grading.size else []
    for _ in range(_MOST_REPLAYS):
        passage = ensemble.advance(plan, _for_kernels(rates, fate, expected), quotas)
        if not grading.size or _fits(model, fate, passage.tally, quota_t, grading, kept):
            break
        kept = _high_graded(model, rates, passage.tally, quota_t, grading)
        fate = rates.fate(kept)
        for array, before in zip(ensemble.memory, saved, strict=True):
            array[...] = before
    else:
        name = list(model.scenario.stocks)[grading[0]]
        raise error_at(model.scenario, ("quotas", name), f"high-grading found no stable landings in {plan.year}")

    if passage.tally.over_quota.any():
        fate = rates.fate((1 - passage.tally.over_quota[:, :, of_class]) * (1 if kept is None else kept))
    return FishedYear(plan, passage, unrestricted, fate)


def _for_kernels(rates: CatchRates, fate: Fate, expected_value: FloatArray) -> CatchArrays:
    spared = fate.landed_thousands * rates.survival
    return CatchArrays(fate.killed_thousands, fate.landings_t, fate.discards_t, fate.value, expected_value, spared)


def _high_graded(model: Model, rates: CatchRates, tally: Tally, quota_t: FloatArray, stocks: np.ndarray) -> FloatArray:
    """The share to land of each lot but the first, as [lot, step, fleet, class, replicate]."""
    catch_t = rates.tonnes[1:] * tally.exposure
    kept = np.ones_like(catch_t)
    for stock in stocks:
        classes = model.stocks.classes(stock)
        lots_t, price = catch_t[..., classes, :].sum(axis=-2), rates.price_per_t[1:, :, 0, classes.start, 0]
        kept[..., classes, :] = dearest_first(lots_t, price, QUOTA_AIM * quota_t[:, stock])[..., None, :]
    return kept


def _fits(
    model: Model, fate: Fate, tally: Tally, quota_t: FloatArray, stocks: np.ndarray, kept: FloatArray | None
) -> bool:
    """Whether no fleet lands too much, and none that discards saleable fish lands too little."""
    landed_t = caught(model, tally, fate.landings_t)[:, stocks]
    limit_t = quota_t[:, stocks]
    discards = False if kept is None else model.stocks.by_stock((1 - kept).sum(axis=(0, 1)), axis=1)[:, stocks] > 0
    return not ((landed_t > limit_t) | (discards & (landed_t < limit_t * (QUOTA_AIM - QUOTA_TOLERANCE)))).any()
