"""What a forecast expects of the fleets' days: how many are fished, and how hard they press on each class."""

from collections.abc import Callable

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray, ratio
from spatialsim.engine.annual import fbar, is_empty, pressure_felt
from spatialsim.engine.building.model import Model
from spatialsim.engine.fishing_year import TRACE_OF_DAYS, FishedYear
from spatialsim.fleets.capacity import vessels_before
from spatialsim.scenario.timeline import terms_may_ease

_MORE_DAYS, _MORE_TAKEN = 1.01, 1.1  # the factors by which a trial must pass the last year, to replace it
_TRIALS = 3
_OTHER_CROWDING = 0.05  # the share by which a fleet's days must change, for its crowding to be tried again
_SETTLED = 0.02  # trials end when they change the expected F and landings by less than this share


class ExpectedFishing:
    """Each fleet is expected to fish as it last did. Arrays end in the replicate axis.

    A year in port or on other grounds is no guide to the year in which a fleet comes back. That year is first
    fished as a trial, without quotas. So is a year in which a fleet that `sees_crowding` gets many more or fewer days.
    """

    _stayed_in_port: BoolArray  # [replicate]: whether any fleet did last year, for lack of grounds or of profit

    def __init__(self, model: Model, last_year: FishedYear, replicates: int) -> None:
        """`last_year` is the one before the base year."""
        self._model, shape = model, (*last_year.outputs.tally.exposure.shape[:-1], replicates)
        # [step, métier, class]: the pressure that a class felt from a day of the fleet; at first, as if all were even.
        self._fleet, shares = model.groups.fleet_of_metier, model.fleets[last_year.plan.year].metier_shares
        self._reach = np.ones(shape) * shares[:, None, None] / model.stocks.range_km2[:, None]
        # [step, fleet]: of the days for which there was quota, the share not lost to closures or to losses.
        self._fished_share = np.ones((shape[0], len(model.scenario.fleets), replicates))
        self._fished_share[:, (vessels_before(model.scenario) > 0) & (last_year.plan.days[:, 0] == 0)] = 0
        self._returning = np.zeros(replicates, bool)  # with inertia, a fleet takes some years to come back
        self.learn(last_year)

    def learn(self, year: FishedYear) -> None:
        self._reach, self._fished_share = self._seen_in(year)
        tally, self._last_days = year.outputs.tally, year.plan.days
        self._stayed_in_port = (tally.idle_days + tally.cut_days).sum(axis=(0, 1)) > 0

    def look_ahead(
        self,
        year: int,
        fish_trial: Callable[[FloatArray], FishedYear],
        usual_days: FloatArray,
        ruled_days: Callable[[], FloatArray],
    ) -> FishedYear | None:
        """Where fleets are back, learn from trials of the year. Gives the first, if there was one.

        Crowding makes a day's catch depend on the days, so each trial takes those that the rules then allow.
        """
        in_doubt = self._stayed_in_port | self._returning | terms_may_ease(self._model.scenario, year)
        in_doubt |= ((self._last_days == 0) & (usual_days > 0)).any(axis=0)
        if (sees := self._model.fleets[year].choice.sees_crowding).any():
            is_changed = (np.abs(ruled_days() - self._last_days) > _OTHER_CROWDING * self._last_days)[
                self._fleet[sees]
            ].any(axis=0)
            self._returning, in_doubt = self._returning | is_changed, in_doubt | is_changed
        if not in_doubt.any():
            return None
        days, before = ruled_days(), (self._reach, self._fished_share)
        trial = fish_trial(np.where(days > 0, days, usual_days))
        seen = self._seen_in(trial)
        more_days = (seen[1] > _MORE_DAYS * self._fished_share).any(axis=(0, 1))
        more_taken = (self._take_in(trial, *seen) > _MORE_TAKEN * self._take_in(trial, *before)).any(axis=0)
        is_back = self._returning | (in_doubt & (more_days | more_taken))
        for done in range(_TRIALS if is_back.any() else 0):
            reach, share = self._seen_in(fish_trial(ruled_days())) if done else seen
            self._reach = np.where(is_back, reach, self._reach)
            self._fished_share = np.where(is_back, share, self._fished_share)
        new, old = self._take_in(trial, self._reach, self._fished_share), self._take_in(trial, *before)
        self._returning = (np.abs(new - old) > _SETTLED * old).sum(axis=0) > 0
        return trial

    def days_fished(self, year: int, days: FloatArray) -> FloatArray:
        """[step, fleet], from the days [fleet] that are allowed."""
        return self._planned(year, days) * self._fished_share

    def with_trace(self, year: int, fished: FloatArray) -> FloatArray:
        """Fleets that fish no days at all still give the pattern of a fishery."""
        return fished + self._planned(year, np.full(fished.shape[1:], TRACE_OF_DAYS))

    def pressure(self, fished: FloatArray, classes: slice) -> FloatArray:
        """[step, métier, class], from the days [step, fleet] that are fished."""
        return fished[:, self._fleet, None] * self._reach[:, :, classes]

    def _planned(self, year: int, days: FloatArray) -> FloatArray:
        return self._model.fleets[year].season[..., None] * days

    def _seen_in(self, year: FishedYear) -> tuple[FloatArray, FloatArray]:
        """The reach and the fished share. What the year does not show stays as it was."""
        model, tally, stocks = self._model, year.outputs.tally, self._model.stocks
        first_period = model.fleets[year.plan.year].choice.first_period[:-1]
        fished, stopped, missed = (
            np.add.reduceat(model.groups.by_fleet(days, axis=1), first_period)
            for days in (tally.days, tally.stopped_days, year.outputs.lost_days + tally.idle_days + tally.cut_days)
        )
        has_fish = (stocks.by_stock(np.where(is_empty(tally), 0.0, 1.0)) > 0)[stocks.stock_of_class]
        reach = ratio(pressure_felt(model, tally), fished[:, self._fleet, None] * has_fish, self._reach)
        return reach, ratio(fished + stopped, fished + stopped + missed, self._fished_share)

    def _take_in(self, trial: FishedYear, reach: FloatArray, fished_share: FloatArray) -> FloatArray:
        """The mean F of each stock that these expect of the trial's days, and then its landings if no fish died."""
        fished, fate = self._planned(trial.plan.year, trial.plan.days) * fished_share, trial.unrestricted
        fishing, landed_t = (
            (fished[:, self._fleet, None] * reach * each).sum(axis=(0, 1))
            for each in (fate.killed_thousands, fate.landings_t)
        )
        landed_t = self._model.stocks.by_stock(landed_t * trial.outputs.tally.start[0])
        return np.concatenate([fbar(self._model, fishing), landed_t])
