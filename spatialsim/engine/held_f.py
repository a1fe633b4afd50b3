"""A second run of an alternative, in which the fleets give each stock the baseline's F."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spatialsim.arrays import FloatArray, ratio
from spatialsim.engine.annual import Figures
from spatialsim.engine.building.catch_rates import CatchRates
from spatialsim.engine.building.model import Model
from spatialsim.engine.ensemble import Plan
from spatialsim.engine.kernels.layout import Tally
from spatialsim.management.held_f import held_fishing
from spatialsim.management.quotas import DAYS_IN_A_YEAR


class HeldF(NamedTuple):
    """What the first runs showed. Arrays are [replicate, year, ...], with the alternative's fleets and stocks.

    The species that are not simulated are a last stock, whose partial F is measured by the revenue from them.
    """

    vessels: FloatArray  # [fleet], in the alternative's free run
    partial_f: FloatArray  # [fleet, stock], likewise
    value: FloatArray  # [fleet, stock]: of the landings, likewise
    claim: FloatArray  # [fleet, stock]: the baseline's partial F, for those vessels
    total_f: FloatArray  # [stock]: the baseline's


class HeldFishing:
    """The days and catchabilities of one batch, year after year.

    A partial F is predicted as the free run's, times the factors on days and catchability, times the ratio of last
    year's outcome to the same product. That ratio takes up crowding, which makes F less than proportional to days.
    """

    def __init__(self, model: Model, held: HeldF, replicates: ArrayLike) -> None:
        """`replicates` has the replicate of each lane. Lanes that only fill a block may have any number."""
        self._model, self._held, self._replicates = model, held, np.asarray(replicates) % len(held.vessels)
        self._correction = np.ones(1)

    def begin(self, plan: Plan, rates: CatchRates, vessels: FloatArray) -> tuple[Plan, CatchRates]:
        model = self._model
        now = HeldF(*(values[self._replicates, plan.year - model.scenario.base_year] for values in self._held))
        free_days = plan.days.T * ratio(now.vessels, vessels.T)  # with entry and exit, the two runs' vessels differ
        most = ratio(DAYS_IN_A_YEAR * vessels.T, free_days, 1.0)
        expected = self._correction * (free_days > 0)[..., None]
        days, targeting = held_fishing(now.partial_f * expected, now.value * expected, now.claim, now.total_f, most)
        if not model.catches_differ:  # the kernels then take one catchability for all the replicates of a draw
            targeting = np.resize(targeting[: len(model.each_draw)], targeting.shape)
        self._proportional = now.partial_f * days[..., None] * targeting
        self._targeting = np.moveaxis(targeting, 0, -1)
        factors = self._targeting[model.groups.fleet_of_metier[:, None], model.stocks.stock_of_class]
        return plan._replace(days=(free_days * days).T), rates.scaled(factors)

    def target_other_species(self, tally: Tally) -> None:
        tally.other_revenue[...] *= self._targeting[self._model.groups.fleet, -1]

    def learn(self, figures: Figures) -> None:
        """Take in the year that has ended."""
        parts = figures["fleet", "stock"]["partial_f"], figures["fleet",]["other_revenue"][:, None]
        partial_f = np.moveaxis(np.concatenate(parts, axis=1), -1, 0)
        self._correction = np.where(partial_f > 0, ratio(partial_f, self._proportional, 1.0), self._correction)
