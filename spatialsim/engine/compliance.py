"""From what fleets are allowed to what they do, and from that to what they report. Arrays end in the replicates."""

import numpy as np

from spatialsim.arrays import FloatArray, ratio
from spatialsim.engine.annual import Figures, landings_t
from spatialsim.engine.building.model import Model
from spatialsim.engine.fishing_year import FishedYear
from spatialsim.management.misreporting import Reported, hiding_in, really_taken
from spatialsim.management.quotas import DAYS_IN_A_YEAR


class Compliance:
    """In a scenario without misreporting, everything passes through as it is."""

    def __init__(self, model: Model, last_year: FishedYear) -> None:
        self._model, self._hides = model, bool(model.scenario.misreporting)
        self._hiding = hiding_in(model.scenario, last_year.plan.year)
        self.reported = self._hiding.reported  # of the last year that was fished
        self._last_t = landings_t(model, last_year)
        self._last_days_per_vessel = model.fleets[last_year.plan.year].days_per_vessel[:, None]

    def begin(self, year: int) -> FloatArray:
        """Gives the share of its days that each fleet means to report, as [fleet, 1]."""
        if self._hides:
            self._hiding = hiding_in(self._model.scenario, year)
        return self._hiding.reported.days

    def days(self, year: int, allowed: FloatArray, vessels: FloatArray) -> FloatArray:
        """[fleet, replicate]. Only a cut by a rule or a limit is ignored, not one of the fleet's own making."""
        if not self._hides:
            return allowed
        hiding, usual = self._hiding, vessels * self._model.fleets[year].days_per_vessel[:, None]
        ignored = hiding.effort_cut_ignored * ~np.isclose(allowed, usual * hiding.reported.days, rtol=1e-12, atol=0)
        days = really_taken(allowed, hiding.reported.days, self._last_days_per_vessel * vessels, ignored)
        days = np.minimum(days, DAYS_IN_A_YEAR * vessels)
        self._days_reported = ratio(allowed, days, 1.0)
        self._last_days_per_vessel = ratio(days, vessels)
        return days

    def limits_t(self, quota_t: FloatArray) -> FloatArray:
        """The landings [fleet, stock, replicate] at which fleets act as if their quotas were reached."""
        if not self._hides:
            return quota_t
        return really_taken(quota_t, self._hiding.reported.catch, self._last_t, self._hiding.catch_cut_ignored)

    def report(self, year: FishedYear, quota_t: FloatArray) -> Figures:
        """No fleet reports more than its quota. Gives the figures that misreporting adds to the year's."""
        if not self._hides:
            return {}
        self._last_t = landed_t = landings_t(self._model, year)
        within = np.divide(quota_t, landed_t, out=np.ones_like(landed_t), where=landed_t > quota_t)
        self.reported = Reported(np.minimum(self._hiding.reported.catch, within), self._days_reported)
        days = self._model.groups.by_fleet(year.outputs.tally.days.sum(axis=0))
        return {
            ("fleet", "stock"): {"reported_landings_t": self.reported.catch * landed_t},
            ("fleet",): {"reported_effort_days": self.reported.days * days},
        }
