"""The factors on other countries' fishing of each stock that make their landings those of their policy."""

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray
from spatialsim.engine.building.model import Model
from spatialsim.engine.kernels.layout import QUOTA_AIM
from spatialsim.management.other_countries import claim_of, policy_for
from spatialsim.scenario.stocks import Stock

_TOLERANCE = 1e-7
#: The largest factors. A biomass stock gives whatever is asked of it for one year, and is then extinct.
_MOST_WITH_AGES, _MOST_OF_BIOMASS = 20.0, 1e12


class OtherCountriesCatch:
    """One year's. Arrays are [fleet, stock, replicate].

    Other countries fish each stock by itself, so a quota lowers their fishing of that stock and stops no fleet.
    """

    def __init__(self, model: Model, year: int, usual_t: FloatArray, quota_t: FloatArray) -> None:
        """`usual_t` is the base year's landings [fleet, stock]."""
        scenario = model.scenario
        self._theirs = theirs = np.array([fleet.background for fleet in scenario.fleets.values()])
        self.governed: BoolArray = np.zeros((*usual_t.shape, 1), bool)
        self._tonnes, self._per_home_t = np.full(self.governed.shape, np.inf), np.zeros(self.governed.shape)
        self._most, self.factor = np.ones(self.governed.shape), np.ones_like(quota_t)
        for index, (name, stock) in enumerate(scenario.stocks.items()):
            if policy := policy_for(scenario.other_countries.values(), name, stock.species, year):
                claim, at = claim_of(policy, usual_t[~theirs, index].sum(), usual_t[theirs, index]), (theirs, index, 0)
                self.governed[at], self._tonnes[at], self._per_home_t[at] = True, claim.tonnes, claim.per_home_t
                self._most[at] = min(claim.effort, _MOST_WITH_AGES if isinstance(stock, Stock) else _MOST_OF_BIOMASS)
                self.factor[theirs, index] = claim.effort if np.isfinite(claim.effort) else 1
        self._limit_t = np.where(self.governed, QUOTA_AIM * quota_t, np.inf)
        self._last_trial = np.full((2, *quota_t.shape), np.nan)
        self.shortfall_t = np.zeros(quota_t.shape[1:])  # [stock, replicate]: what the stock could not supply
        self.unsettled: BoolArray = np.zeros(len(scenario.stocks), bool)

    def revise(self, landed_t: FloatArray) -> bool:
        """Whether these landings call for other factors; if so, take a secant step in the logarithms."""
        claimed_t = np.maximum(self._tonnes + self._per_home_t * landed_t[~self._theirs].sum(axis=0), 0)
        target_t = np.minimum(claimed_t, self._limit_t)
        short, over = landed_t < target_t * (1 - _TOLERANCE), landed_t > target_t * (1 + _TOLERANCE)
        self.shortfall_t = np.where(short & np.isfinite(claimed_t), target_t - landed_t, 0).sum(axis=0)
        wrong = over | (short & (self.factor < self._most))
        self.unsettled = wrong.any(axis=(0, 2))
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            trial = np.log([self.factor, landed_t / target_t])
            rise, gain = trial - self._last_trial
            slope = np.clip(np.where(np.isfinite(gain / rise), gain / rise, 1), 0.1, 2)
            revised = np.where(self.factor > 0, np.exp(trial[0] - trial[1] / slope), 1)
        self._last_trial = trial
        self.factor = np.where(wrong, np.minimum(np.where(target_t > 0, revised, 0), self._most), self.factor)
        return bool(wrong.any())
