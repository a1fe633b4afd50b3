"""Scenarios run on one grid with common random numbers, so that their differences are paired."""

from collections.abc import Callable, Sequence

from spatialsim.engine.prepare import prepare
from spatialsim.engine.simulate import simulate_all
from spatialsim.results.dataset import dataset_of
from spatialsim.results.results import Results
from spatialsim.scenario.schema import Scenario
from spatialsim.scenario.zones import with_zones

#: Told the share of the work that is done, from 0 to 1.
Progress = Callable[[float], None]


def run_together(scenarios: Sequence[Scenario], threads: int | None, progress: Progress | None) -> Results:
    sea, models = prepare(scenarios, threads)
    outcomes = simulate_all(models, threads, progress)
    resolved = tuple(with_zones(model.scenario, sea.zones) for model in models)
    return Results(dataset_of(resolved, outcomes, sea.cells), sea.cells, resolved)
