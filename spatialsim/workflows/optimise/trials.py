"""Runs of one scenario under many policies, which share all that the policies leave alone."""

from collections.abc import Sequence

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.engine.building.model import Model, build_model
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.building.stocks import Stocks
from spatialsim.engine.memory import batch_size
from spatialsim.engine.prepare import prepare
from spatialsim.engine.spin_up import SpinUps
from spatialsim.engine.years import run_years
from spatialsim.scenario.optimisation import Measure
from spatialsim.scenario.schema import Scenario
from spatialsim.workflows.optimise.policies import Policy, under
from spatialsim.workflows.optimise.scores import Score, measured, measured_zones, score_of


class Trials:
    """The grid, the stocks' arrays and the spin-up are made once. No policy may reach back before the base year."""

    def __init__(self, scenario: Scenario, built: tuple[Sea, Stocks] | None = None) -> None:
        if built is None:
            sea, (model,) = prepare([scenario])
            built = sea, model.stocks
        self.scenario, self.sea, self._stocks = scenario, built[0], built[1]
        self.seabed_zones, self._spin_ups = measured_zones(scenario, self.sea), SpinUps()

    def model(self, policy: Policy, seed: int, replicates: int) -> Model:
        """With the central values of any uncertain settings."""
        terms = {"seed": seed, "replicates": replicates, "uncertainty": None}
        return self.built(under(self.scenario, policy).model_copy(update=terms))

    def built(self, scenario: Scenario) -> Model:
        return build_model(scenario, self.sea, self._stocks)

    def score(
        self, policy: Policy, seed: int, replicates: int, extras: Sequence[Measure] = (), *, cautious: bool = False
    ) -> Score:
        search = self.scenario.optimise
        assert search
        measures = [*search.objectives.values(), *search.constraints.values(), *extras]
        return score_of(self.scenario, list(self._series(self.model(policy, seed, replicates), measures)), cautious)

    def _series(self, model: Model, measures: Sequence[Measure]) -> FloatArray:
        """[measure, year, replicate]"""
        scenario, start = model.scenario, self._spin_ups.of(model)
        series, size = (
            np.empty((len(measures), scenario.years, scenario.replicates)),
            batch_size(scenario, len(self.sea.cells)),
        )
        for first in range(0, scenario.replicates, size):
            batch = range(first, min(first + size, scenario.replicates))
            for year, (_, figures) in enumerate(run_years(model, start, batch, zones=self.seabed_zones)):
                for index, measure in enumerate(measures):
                    series[index, year, batch] = measured(scenario, measure, figures)[: len(batch)]
        return series
