"""The true stock times an error: a PO experiment or, without the error, a P experiment."""

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.biology.recruitment import correlated
from spatialsim.engine.knowledge.facts import Biology, Facts, ratio
from spatialsim.engine.knowledge.sampling import errors, yearly_draws
from spatialsim.engine.knowledge.views import RECENT_YEARS, Past, View
from spatialsim.scenario.knowledge import Assessment
from spatialsim.scenario.schema import Scenario, class_count, years_of


class Noisy:
    def __init__(
        self, scenario: Scenario, name: str, settings: Assessment, biology: Biology, replicates: range
    ) -> None:
        self._biology, self._first_year = biology, scenario.base_year - settings.history_years
        self._facts: list[Facts] = []
        past, future = range(self._first_year, scenario.base_year), years_of(scenario)
        common, by_age = (
            yearly_draws(scenario, replicates, f"{stream}/{name}", len(past), count)
            for stream, count in (("perception", 1), ("perception-by-age", class_count(scenario.stocks[name])))
        )
        # The correlation runs both ways from the base year, so that the length of the past leaves the future alone.
        back, ahead = (
            correlated(np.array([common(year) for year in years]), settings.autocorrelation)
            for years in ([future[0], *reversed(past)], future)
        )
        self._error = errors([settings.log_sd], settings.residuals, np.concatenate([back[:0:-1], ahead]))
        self._error = self._error * errors(settings.age_log_sd, None, np.array([by_age(y) for y in (*past, *future)]))

    def learn(self, facts: Facts) -> None:
        self._facts.append(facts)

    def view(self, year: int, numbers: FloatArray, weight_kg: FloatArray) -> View:
        """From the truth [age, replicate]. Catches are known, so a stock that seems larger seems less fished."""
        error, biology = self._error[year - self._first_year], self._biology
        biomass_t, last_f = numbers * error * weight_kg, biology.fbar(self._facts[-1].fishing / error)
        ssb_t = (biomass_t * biology.maturity).sum(axis=0)
        return View(numbers * error, ssb_t, biomass_t.sum(axis=0), last_f, np.zeros(len(ssb_t), bool))

    def past(self) -> Past:
        error, recent = self._error[: len(self._facts)], self._facts[-RECENT_YEARS:]
        numbers, fishing, weight_kg = (
            np.array([np.broadcast_to(values, error.shape[1:]) for values in each])
            for each in zip(*((facts.start[0], facts.fishing, facts.weight_kg) for facts in self._facts), strict=True)
        )
        landed_t = np.sum([facts.landings_t.sum(axis=0) for facts in recent], axis=0)
        killed = np.sum([facts.killed_thousands.sum(axis=0) for facts in recent], axis=0)
        return Past(numbers * error, fishing, weight_kg, ratio(landed_t, killed))
