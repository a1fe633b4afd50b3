"""The models of a hindcast: spatial and non-spatial, each with constant catchability and perhaps with a trend."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from spatialsim.errors import some_of
from spatialsim.scenario.keys import Tree
from spatialsim.scenario.schema import Scenario
from spatialsim.workflows.hindcast.assessed import Assessed
from spatialsim.workflows.hindcast.catchability import Catchability
from spatialsim.workflows.hindcast.fitting import Fitter
from spatialsim.workflows.hindcast.non_spatial import well_mixed
from spatialsim.workflows.hindcast.periods import Periods
from spatialsim.workflows.hindcast.running import ModelledHistory

SPATIAL, NON_SPATIAL, WITH_TREND = "spatial", "non-spatial", "-trend"


class Run(NamedTuple):
    scenario: Scenario  # driven and fitted; its name is the model's
    periods: Periods
    catchability: Catchability
    history: ModelledHistory
    misses: list[str]  # what the fit could not reach


def fit_models(
    scenario: Scenario,
    tree: Tree,
    assessed: Mapping[str, Assessed],
    landings_t: Mapping[tuple[str, str], float],
    periods: Periods,
    scratch: Path,
) -> Iterator[tuple[str, Run]]:
    """Fit and run each model of `tree`, the driven scenario. The non-spatial ones name files written in `scratch`."""
    spatial = Fitter(f"the hindcast of {scenario.name}", tree, assessed, landings_t)
    for model, run in _runs(SPATIAL, spatial, periods):
        if model == SPATIAL:
            fished = run.history.effort_days[: periods.fit[-1] - periods.years[0] + 1].sum(axis=0)
        yield model, run
    mixed = well_mixed(tree, spatial.runner.sea, fished, scratch)
    name = f"the non-spatial hindcast of {scenario.name}"
    yield from _runs(NON_SPATIAL, Fitter(name, mixed, assessed, landings_t), periods)


def notices_of(
    scenario: Scenario, assessed: Mapping[str, Assessed], days: pd.DataFrame, set_aside: list[str], runs: dict[str, Run]
) -> Iterator[str]:
    """What was not driven by the observations, and what the models could not reproduce."""
    if stocks := [name for name in scenario.stocks if name not in assessed]:
        yield f"No assessment, so not scored, and left to the scenario's own numbers and dynamics: {some_of(stocks)}."
    if fleets := [name for name in scenario.fleets if name not in days]:
        yield f"No observed effort, so the scenario's vessels and days in every year: {some_of(fleets, 24)}."
    if set_aside:
        yield f"Set aside, as observed effort and fitted catchability take their place: {some_of(set_aside, 24)}."
    fished = pd.DataFrame(
        runs[SPATIAL].history.effort_days.sum(axis=-1), days.index, list(runs[SPATIAL].scenario.fleets)
    )
    for fleet in days:
        if short := [str(year) for year in days.index[fished[fleet] < 0.99 * days[fleet]]]:
            yield f'Closures leave "{fleet}" nowhere to fish some of its observed effort in {some_of(short)}.'
    for model, run in runs.items():
        yield from (f"The {model} model cannot reach {miss}." for miss in run.misses)


def _runs(model: str, fitter: Fitter, periods: Periods) -> Iterator[tuple[str, Run]]:
    """With constant catchability, and then with any trend."""
    variants = {model: Periods(periods.years, periods.fit, range(0))}
    if periods.trend:
        variants[model + WITH_TREND] = periods
    fitted = None
    for name, own in variants.items():
        fitted = fitter.fit(own, fitted)
        scenario = fitter.scenario(name, fitted, own)
        history = fitter.runner.run(scenario)
        yield name, Run(scenario, own, fitted, history, list(fitter.misses(history, own)))
