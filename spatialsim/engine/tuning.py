"""Factors that give every draw the F at age, the landings, the other revenue and the maps of the central values.

The target is the central spin-up, whose passes have the base year's fish. The factors are found on the baseline and
applied to every compared scenario, so that a measure is never tuned away.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray, ratio
from spatialsim.engine.annual import fishing_mortality
from spatialsim.engine.building.fleets import FleetYear, preference_file
from spatialsim.engine.building.model import Model, together
from spatialsim.engine.ensemble import Mapper
from spatialsim.engine.fishing_year import FishedYear, caught_by_metier
from spatialsim.engine.map_tuning import MapTuner, effort_shares, exposure_on_map
from spatialsim.engine.spin_up import Retuned, Start, starting_state
from spatialsim.scenario.keys import leaves
from spatialsim.scenario.metiers import Metier, all_metiers

Item = TypeVar("Item")

_TOLERANCE = 0.005
_ROUNDING = 1e-9
_MOST_FACTOR, _MOST_ON_DISCARDS = 100.0, 3.0  # and their inverses are the least
_MOST_TRIALS = 20
_STEPS = 6  # on the arrays of one pass
_PATIENCE = 3  # a draw is given up when so many trials have not cut its miss by a tenth
_SMALL_F, _SMALL_LANDINGS = 0.05, 0.001  # of the stock's highest F and total landings: a miss is measured against these


class Factors(NamedTuple):
    """The first three are on catchability. Each array ends in the axis of draws."""

    by_class: FloatArray  # [class]
    by_metier: FloatArray  # [métier, stock]
    on_discards: FloatArray  # [stock]: for the fish that are too small to sell
    on_other_revenue: FloatArray  # [métier]
    on_preference: FloatArray  # [métier, cell]


class Fit(NamedTuple):
    """What is tuned, in one pass of the spin-up. Each array ends in the axis of draws."""

    fishing: FloatArray  # [class]: mortality
    landings_t: FloatArray  # [métier, stock]
    earned: FloatArray  # [métier]: the share of `other_revenue_per_day` that steaming and interference leave
    effort_shares: FloatArray  # [métier, cell]


class Tuning(NamedTuple):
    """Of some draws. Other scenarios spin up with the same factors in each pass, and so stay paired."""

    by_pass: list[Factors]  # the last are those of the run
    miss: FloatArray  # [draw]: the largest relative error with those


class Tuner:
    def __init__(self, baseline: Model) -> None:
        """`baseline` has the central values."""
        self._baseline, self._targets = baseline, list[Fit]()

        def noted(_: int, __: object, trial: Callable[[Model], FishedYear]) -> Model:
            self._targets.append(_fit_of(baseline, trial(baseline)))
            return baseline

        self._maps = MapTuner(baseline, starting_state(baseline, retuned=noted).last_year)

    def tune(self, model: Model, mapper: Mapper) -> tuple[Tuning, Start]:
        """Spin up some draws of the baseline.

        The factors follow each pass of the central spin-up, a pass behind. The last pass is tried until it hits, and
        so is one more, which stands for the base year. Each draw stops by itself, and one that changes nothing before
        the base year keeps factors of 1.
        """
        like, (metiers, stocks, _) = self._metiers_like(model), self._targets[0].landings_t.shape
        shapes = (model.stocks.numbers.shape, (metiers, stocks), (stocks,), (metiers,), (metiers, len(model.sea.cells)))
        factors = before = Factors(*(np.ones((*shape, len(model.each_draw))) for shape in shapes))
        by_pass, misses = list[Factors](), list[FloatArray]()

        def improve(year: FishedYear, target: Fit, going: BoolArray) -> None:
            nonlocal factors, before
            new = map(_damped, self._improved(model, factors, year, target), factors, before)
            before, factors = factors, Factors(*(np.where(going, *pair) for pair in zip(new, factors, strict=True)))

        def retuned(number: int, last: FishedYear | None, trial: Callable[[Model], FishedYear]) -> Model:
            if last:
                target = _at(self._targets, number - 1)
                improve(last, target, _miss(model, last, target) > _ROUNDING)
            target, going = _at(self._targets, number), np.ones(len(model.each_draw), bool)
            for tried in range(_MOST_TRIALS if number + 1 >= model.scenario.spin_up_years else 0):
                misses.append(_miss(model, year := trial(self._tuned(model, like, factors)), target))
                is_stuck = tried >= _PATIENCE and misses[-1] > 0.9 * np.max(misses[-1 - _PATIENCE : -1], axis=0)
                if not (going := going & (misses[-1] > _TOLERANCE) & np.logical_not(is_stuck)).any():
                    break
                improve(year, target, going)
            by_pass.append(factors)
            return self._tuned(model, like, factors)

        start = starting_state(model, mapper, retuned)
        return Tuning(by_pass, misses[-1]), start

    def applied(self, tuning: Tuning, model: Model) -> tuple[Model, Retuned]:
        """Any of the compared scenarios with the same draws: as it is run, and as it is spun up."""
        like = self._metiers_like(model)
        return (
            self._tuned(model, like, tuning.by_pass[-1]),
            lambda number, *_: self._tuned(model, like, _at(tuning.by_pass, number)),
        )

    def _improved(self, model: Model, factors: Factors, year: FishedYear, target: Fit) -> Factors:
        fit = _fit_of(model, year)
        return Factors(
            *_catchability_factors(model, factors, year, target),
            factors.on_other_revenue * ratio(target.earned, fit.earned * (target.earned > 0), 1.0),
            self._maps.improved(factors.on_preference, fit.effort_shares, target.effort_shares),
        )

    def _tuned(self, model: Model, like: list[int], factors: Factors) -> Model:
        """A stock that the baseline lacks, or has with other ages, is not tuned."""
        ours, theirs, names = model.stocks, self._baseline.stocks, list(self._baseline.scenario.stocks)
        on_catch = np.ones((len(like), len(ours.numbers), len(model.each_draw)))
        on_discards = np.ones(on_catch.shape[1:])
        for index, name in enumerate(model.scenario.stocks):
            if name in names:
                stock, classes = names.index(name), ours.classes(index)
                by_class = factors.by_class[theirs.classes(stock)]
                if len(by_class) == len(on_discards[classes]):
                    on_catch[:, classes] = factors.by_metier[like, stock, None] * by_class
                    on_discards[classes] = factors.on_discards[stock]

        def of_draw(draw: int, own: Model) -> Model:
            distinct = {id(year): year for year in own.fleets.values()}
            on_choice = factors.on_other_revenue[like, draw], factors.on_preference[like, :, draw]
            new = {
                key: _scaled(year, on_catch[..., [draw]], on_discards[:, [draw]], *on_choice)
                for key, year in distinct.items()
            }
            return replace(own, fleets={year: new[id(fleets)] for year, fleets in own.fleets.items()})

        return together([of_draw(*pair) for pair in enumerate(model.each_draw)])

    def _metiers_like(self, model: Model) -> list[int]:
        """Each métier's place in the baseline. If it lands nothing there, that of the one most like it in settings."""
        landed, metiers = self._targets[-1].landings_t.sum(axis=(1, 2)) > 0, all_metiers(self._baseline.scenario.fleets)
        is_fishing = landed | (self._targets[-1].earned[:, 0] > 0) & [not each.settings.target for each in metiers]
        theirs = {metier.key: list(leaves(metier.settings.model_dump())) for metier in metiers}

        def most_like(metier: Metier) -> int:
            if metier.key in theirs and is_fishing[own := list(theirs).index(metier.key)]:
                return own
            settings = list(leaves(metier.settings.model_dump()))
            return int(np.argmax(landed * [sum(leaf in settings for leaf in other) for other in theirs.values()]))

        return list(map(most_like, all_metiers(model.scenario.fleets)))


def _at(by_pass: Sequence[Item], number: int) -> Item:
    """Spin-ups can differ in length, and then the last pass stands for the later ones."""
    return by_pass[min(number, len(by_pass) - 1)]


def _scaled(
    year: FleetYear,
    on_catch: FloatArray,
    on_discards: FloatArray,
    on_other_revenue: FloatArray,
    on_preference: FloatArray,
) -> FleetYear:
    """The first two lots are the fish that are too small to sell, whether they are discarded or must be landed."""
    catch = year.catch.scaled(on_catch)
    for lots in (catch.thousands, catch.tonnes):
        lots[:2] *= on_discards
    has_preference = [[bool(preference_file(metier.settings))] for metier in year.metiers]
    choice = year.choice._replace(
        other_revenue=year.choice.other_revenue * on_other_revenue,
        preference=year.choice.preference * np.where(has_preference, on_preference, 1),
    )
    return replace(year, catch=catch, choice=choice)


def _fit_of(model: Model, year: FishedYear) -> Fit:
    tally, rates = year.outputs.tally, [own.fleets[year.plan.year].choice.other_revenue for own in model.each_draw]
    other_revenue, days = (model.groups.by_metier(each) for each in (tally.other_revenue, tally.days.sum(axis=0)))
    earned = ratio(other_revenue, days * np.transpose(rates))
    landings_t = caught_by_metier(model, tally, year.fate.landings_t)
    return Fit(fishing_mortality(model, year), landings_t, earned, effort_shares(year))


def _miss(model: Model, year: FishedYear, target: Fit) -> FloatArray:
    """[draw]: the largest relative error in F and landings. The rest follows them."""
    fit, stocks = _fit_of(model, year), model.stocks
    highest_f = np.maximum.reduceat(target.fishing, stocks.arrays.first_class[:-1])[stocks.stock_of_class]
    small = (_SMALL_F * highest_f, _SMALL_LANDINGS * target.landings_t.sum(axis=0))
    errors = (ratio(np.abs(own - aim), np.maximum(aim, low)) for own, aim, low in zip(fit, target, small, strict=False))
    return np.max([error.reshape(-1, error.shape[-1]).max(axis=0) for error in errors], axis=0)


def _catchability_factors(
    model: Model, factors: Factors, year: FishedYear, target: Fit
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The factors that would hit the target if fish and fleets stayed where they were.

    The factor by class sets F, and that by métier their shares of the landings. With F given, the total landings
    can change only through the share of the deaths that are discards.
    """
    stocks, exposure, fishing = model.stocks, year.outputs.tally.exposure, fishing_mortality(model, year)
    of_class = stocks.stock_of_class
    thinning = np.exp((fishing - target.fishing) / 2 * stocks.has_ages[of_class, None])  # of the mean numbers
    landed, discarded, landed_t = (
        (per_day * exposure).sum(axis=0)
        for per_day in (year.fate.landed_thousands, year.fate.dead_discards_thousands, year.fate.landings_t)
    )
    by_class, by_metier, on_discards = factors[:3]
    back_on_map = exposure_on_map(model, year, target.effort_shares)
    for _ in range(_STEPS):
        of_metier = (by_metier / factors.by_metier)[:, of_class] * back_on_map
        dead_discards = (discarded * of_metier).sum(axis=0) * (on_discards / factors.on_discards)[of_class]
        deaths = (landed * of_metier).sum(axis=0) + dead_discards
        expected_f = fishing * ratio(deaths, (landed + discarded).sum(axis=0), 1.0)
        by_class = _bounded(factors.by_class * ratio(target.fishing, expected_f, 1.0), _MOST_FACTOR)
        expected_t = landed_t * of_metier * (by_class / factors.by_class * thinning)
        by_stock_t = stocks.by_stock(expected_t, axis=1)
        short = np.maximum(ratio(target.landings_t.sum(axis=0), by_stock_t.sum(axis=0), 1.0), _ROUNDING)
        by_metier = _bounded(by_metier * ratio(target.landings_t, by_stock_t * short, 1.0), _MOST_FACTOR)
        # The percent by which 1% more discards lower the landings, at the same F.
        elasticity = ratio(
            stocks.by_stock(expected_t.sum(axis=0) * ratio(dead_discards, deaths)), by_stock_t.sum(axis=0)
        )
        step = np.clip(-ratio(np.log(short), elasticity), -0.5, 0.5)
        on_discards = _bounded(on_discards * np.exp(step), _MOST_ON_DISCARDS)
    return by_class, by_metier, on_discards


def _damped(new: FloatArray, now: FloatArray, before: FloatArray) -> FloatArray:
    """A step back goes at most half way. A fleet that moves toward what it catches better would overshoot."""
    step, last = np.log(new / now), np.log(now / before)
    return np.where(step * last < 0, now * np.exp(np.sign(step) * np.minimum(np.abs(step), np.abs(last) / 2)), new)


def _bounded(factor: FloatArray, most: float) -> FloatArray:
    return np.clip(factor, 1 / most, most)
