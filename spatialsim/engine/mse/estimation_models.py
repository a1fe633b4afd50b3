"""The two models that are fitted in the loop. Each keeps what it needs to carry its last accepted fit a year on."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray, ratio
from spatialsim.assessment.production.quick import QuickFit, fit_schaefer
from spatialsim.assessment.survivors import Tuning
from spatialsim.assessment.xsa import Index, xsa
from spatialsim.biology.mortality import survivors
from spatialsim.biology.production import schaefer_rate
from spatialsim.engine.mse.observation_model import Sample
from spatialsim.engine.mse.operating_model import Biology
from spatialsim.scenario.mse import Assessment

_RECRUIT_YEARS = 10  # unseen year classes are the geometric mean of so many
_LEAST_LEFT = 0.01  # of a biomass, after a year of a forecast


class StockEstimate(NamedTuple):
    """Where it is not accepted the rest means nothing."""

    numbers: FloatArray  # [year + 1, age, replicate]
    fishing: FloatArray  # [year, age, replicate]
    accepted: BoolArray  # [replicate]


def _sound(numbers: FloatArray, fishing: FloatArray) -> BoolArray:
    return np.asarray(np.isfinite(numbers[1:] + fishing).all(axis=(0, 1)) & (numbers[-1].sum(axis=0) > 0))


class CohortModel:
    thins = True

    def __init__(self, settings: Assessment, biology: Biology, recruits: FloatArray) -> None:
        """`recruits` stand until a fit is accepted."""
        self.biology, self._recruits = biology, recruits
        self._timing = [0.5 if survey.fleet else survey.time for survey in settings.surveys.values()]
        self._tuning = Tuning(shrinkage_sd=settings.shrinkage_sd)
        self._start: FloatArray | None = None

    def fit(self, samples: Sequence[Sample]) -> StockEstimate:
        catch = np.array([sample.catch_thousands.sum(axis=0) for sample in samples])
        values = np.stack([sample.indices for sample in samples], axis=1)
        indices = [Index(*each) for each in zip(values, self._timing, strict=True)]
        found = xsa(catch, self.biology.natural_mortality, indices, self._tuning, self._start)
        self._start = np.where(found.converged, found.mortality, np.nan)
        numbers, recent = np.concatenate([found.numbers, found.survivors[None]]), found.numbers[-_RECRUIT_YEARS:, 0]
        logs = np.log(recent, out=np.zeros_like(recent), where=recent > 0)
        numbers[-1, 0] = np.exp(ratio(logs.sum(axis=0), (recent > 0).sum(axis=0), np.nan))
        accepted = found.converged & _sound(numbers, found.mortality)
        self._recruits = np.where(accepted, numbers[-1, 0], self._recruits)
        return StockEstimate(numbers, found.mortality, accepted)

    def year_on(self, numbers: FloatArray, fishing: FloatArray) -> FloatArray:
        left = survivors(numbers, fishing + self.biology.natural_mortality)
        return np.concatenate([self._recruits[None], left[:-2], left[-2:].sum(axis=0, keepdims=True)])


class ProductionModel:
    """Schaefer's. Its F is the catch over the biomass of 1 January, and all of that counts as spawners."""

    thins = False
    biology = Biology(np.zeros((1, 1)), np.ones((1, 1)), slice(1))

    def __init__(self, replicates: int, *, at_start: bool) -> None:
        """`at_start` is whether the index follows the biomass of 1 January, rather than the year's mean."""
        self._at_start = at_start
        self._start: QuickFit | None = None
        self.r, self.capacity_t = np.full((2, replicates), np.nan)  # of the last accepted fit

    def fit(self, samples: Sequence[Sample]) -> StockEstimate:
        catch_t = np.array([sample.catch_thousands.sum(axis=(0, 1)) for sample in samples])
        index = np.array([sample.indices[0, 0] for sample in samples])
        self._start = found = fit_schaefer(catch_t, index, self._start, at_start=self._at_start)
        biomass_t, fishing = found.biomass[:, None], ratio(catch_t, found.biomass[:-1], np.nan)[:, None]
        accepted = found.converged & _sound(biomass_t, fishing)
        self.r, self.capacity_t = np.where(accepted, [found.r, found.capacity], [self.r, self.capacity_t])
        return StockEstimate(biomass_t, fishing, accepted)

    def year_on(self, numbers: FloatArray, fishing: FloatArray) -> FloatArray:
        """Until a fit is accepted, the stock is taken to replace its catch."""
        left = np.maximum(1 + schaefer_rate(numbers, self.r, self.capacity_t) - fishing, _LEAST_LEFT)
        return numbers * np.nan_to_num(left, nan=1)
