"""One year's fishing under its quotas and policies, and what was caught."""

from dataclasses import dataclass
from itertools import pairwise, starmap

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray
from spatialsim.engine.building.catch_rates import CatchRates, Fate
from spatialsim.engine.building.model import Model
from spatialsim.engine.ensemble import Ensemble, Plan, YearOutputs
from spatialsim.engine.kernels.layout import QUOTA_AIM, QUOTA_TOLERANCE, CatchArrays, Quotas, Tally
from spatialsim.engine.other_countries import OtherCountriesCatch
from spatialsim.management.quotas import dearest_first
from spatialsim.scenario.schema import error_at
from spatialsim.scenario.timing import in_force

#: Enough to show where a fleet without days would fish, and what it would catch.
TRACE_OF_DAYS = 1e-6

_MOST_REPLAYS = 200


@dataclass(frozen=True)
class FishedYear:
    plan: Plan
    outputs: YearOutputs
    unrestricted: Fate  # per day, had everything saleable been landed
    fate: Fate  # per day, as it was


def caught(model: Model, tally: Tally, per_day: FloatArray) -> FloatArray:
    """The year's total [fleet, stock, replicate] of one of the fields of a Fate."""
    return model.groups.metiers_by_fleet(caught_by_metier(model, tally, per_day))


def caught_by_metier(model: Model, tally: Tally, per_day: FloatArray) -> FloatArray:
    return model.stocks.by_stock((per_day * tally.exposure).sum(axis=0), axis=1)


def fish_year(
    ensemble: Ensemble,
    plan: Plan,
    rates: CatchRates,
    quota_t: FloatArray,
    price_factor: FloatArray,
    others_catch: OtherCountriesCatch | None = None,
    avoids: bool = True,
) -> FishedYear:
    """Quotas are [fleet, stock, replicate], infinite where there is none; price factors are [stock, replicate]."""
    model, settings = ensemble.model, ensemble.model.scenario.quotas
    if not model.catches_differ:
        fate = rates.unrestricted
        return FishedYear(plan, ensemble.advance(plan, _for_kernels(rates, fate, fate.value), None), fate, fate)

    modes = np.array(
        [
            settings[name].when_reached if name in settings and in_force(settings[name], plan.year) else "stop"
            for name in model.scenario.stocks
        ]
    )
    quota_t = np.where(others_catch.governed, np.inf, quota_t) if others_catch else quota_t
    grading = np.flatnonzero((modes == "high-grade") & np.isfinite(quota_t).any(axis=(0, 2)))
    limit_t = np.where((modes == "high-grade")[:, None], np.inf, quota_t)
    avoids = avoids and bool(np.isfinite(limit_t[:, modes == "stop"]).any())
    quotas = Quotas(limit_t, modes == "stop", modes == "stop-at-last", avoids)
    of_class, of_metier, kept = model.stocks.stock_of_class, model.groups.fleet_of_metier[:, None], None
    handling_per_t = 1000 * np.array([own.revenue_per_undersized_kg for own in model.fleets[plan.year].costs])

    # High-grading and other countries' policies go by the whole year's catch, so it is fished again until it fits.
    saved = ensemble.saved() if grading.size or others_catch else []
    for _ in range(_MOST_REPLAYS):
        scaled_rates = rates.scaled(others_catch.factor[of_metier, of_class] if others_catch else None)
        fate = scaled_rates.unrestricted if kept is None else scaled_rates.fate(kept)
        expected = scaled_rates.unrestricted.value * price_factor[of_class]
        expected -= scaled_rates.unrestricted.undersized_t * handling_per_t[:, None, None]
        outputs = ensemble.advance(plan, _for_kernels(scaled_rates, fate, expected), quotas)
        tally = outputs.tally
        misfits = _misfits(model, fate, tally, quota_t, grading, kept) if grading.size else np.zeros(1, bool)
        regrade = misfits.any()
        if tally.over_quota.any() and (others_catch or not regrade):
            fate = scaled_rates.fate((1 - tally.over_quota[:, of_metier, of_class]) * (1 if kept is None else kept))
        if not (others_catch and others_catch.revise(caught(model, tally, fate.landings_t))) and not regrade:
            return FishedYear(plan, outputs, scaled_rates.unrestricted, fate)
        if regrade:  # each replicate stops by itself
            kept = np.where(
                misfits, _high_graded(model, scaled_rates, tally, quota_t, grading), 1 if kept is None else kept
            )
        ensemble.restore(saved)

    names = list(model.scenario.stocks)
    if others_catch and others_catch.unsettled.any():
        cause = f"found no stable landings of {names[others_catch.unsettled.argmax()]} in {plan.year}"
        raise error_at(model.scenario, ("other_countries",), cause)
    raise error_at(
        model.scenario, ("quotas", names[grading[0]]), f"high-grading found no stable landings in {plan.year}"
    )


def trial_year(
    ensemble: Ensemble, plan: Plan, rates: CatchRates, price_factor: FloatArray, days: FloatArray
) -> FishedYear:
    """The year as it would be with these days and without quotas. The ensemble is left as it was."""
    no_quota_t = np.full((len(plan.days), *price_factor.shape), np.inf)
    with ensemble.trial():
        return fish_year(ensemble, plan._replace(days=np.maximum(days, TRACE_OF_DAYS)), rates, no_quota_t, price_factor)


def _for_kernels(rates: CatchRates, fate: Fate, expected_value: FloatArray) -> CatchArrays:
    spared = fate.landed_thousands * rates.survival
    return CatchArrays(fate.killed_thousands, fate.landings_t, fate.discards_t, fate.value, expected_value, spared)


def _high_graded(model: Model, rates: CatchRates, tally: Tally, quota_t: FloatArray, stocks: np.ndarray) -> FloatArray:
    """The share to land of each lot but the first, as [lot, step, métier, class, replicate]."""
    catch_t = rates.tonnes[1:] * tally.exposure
    kept = np.ones_like(catch_t)
    for stock in stocks:
        classes = model.stocks.classes(stock)
        lots_t, price = catch_t[..., classes, :].sum(axis=-2), rates.price_per_t[1:, :, :, classes.start, 0]
        for fleet, own in enumerate(starmap(slice, pairwise(model.groups.first_metier))):
            shares = dearest_first(lots_t[:, :, own], price[:, :, own], QUOTA_AIM * quota_t[fleet, stock])
            kept[:, :, own, classes] = shares[..., None, :]
    return kept


def _misfits(
    model: Model, fate: Fate, tally: Tally, quota_t: FloatArray, stocks: np.ndarray, kept: FloatArray | None
) -> BoolArray:
    """The replicates in which a fleet lands too much, or one that discards saleable fish lands too little."""
    landed_t = caught(model, tally, fate.landings_t)[:, stocks]
    limit_t = quota_t[:, stocks]
    discards = np.zeros(1, bool)
    if kept is not None:
        discards = (
            model.groups.metiers_by_fleet(model.stocks.by_stock((1 - kept).sum(axis=(0, 1)), axis=1))[:, stocks] > 0
        )
    wrong = (landed_t > limit_t) | (discards & (landed_t < limit_t * (QUOTA_AIM - QUOTA_TOLERANCE)))
    return np.asarray(wrong.any(axis=(0, 1)))
