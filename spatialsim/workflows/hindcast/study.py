"""The whole hindcast: drive, fit, run and score, with space and without."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from spatialsim.errors import some_of
from spatialsim.scenario.schema import Scenario, aged_stocks
from spatialsim.workflows.hindcast.assessed import Assessed, AssessmentTable
from spatialsim.workflows.hindcast.catchability import Catchability
from spatialsim.workflows.hindcast.driving import driven
from spatialsim.workflows.hindcast.fitting import Fitter
from spatialsim.workflows.hindcast.fleet_tables import Effort, read_landings
from spatialsim.workflows.hindcast.non_spatial import well_mixed
from spatialsim.workflows.hindcast.periods import Periods, periods_of, shared_years
from spatialsim.workflows.hindcast.running import ModelledHistory
from spatialsim.workflows.hindcast.scores import scores, side_by_side

SPATIAL, NON_SPATIAL, WITH_TREND = "spatial", "non-spatial", "-trend"


class Run(NamedTuple):
    scenario: Scenario  # driven and fitted; its name is the model's
    periods: Periods
    catchability: Catchability
    history: ModelledHistory
    misses: list[str]  # what the fit could not reach


@dataclass(frozen=True)
class Hindcast:
    scenario: Scenario  # as it was given
    periods: Periods
    runs: dict[str, Run]  # by model
    days: pd.DataFrame  # observed: years by fleets
    series: pd.DataFrame
    scores: pd.DataFrame
    notices: list[str]

    def tables(self) -> dict[str, pd.DataFrame]:
        rows: list[tuple[str, str, str, str, float]] = []
        for model, run in self.runs.items():
            fitted = run.catchability
            for stock, values in fitted.availability.items():
                settings = aged_stocks(run.scenario)[stock]
                rows += [(stock, model, "age", str(age), each) for age, each in zip(settings.ages, values, strict=True)]
                rows += [
                    (stock, model, "fleet", key[0], each)
                    for key, each in fitted.by_fleet.items()
                    if key[1] == settings.species
                ]
                if fitted.yearly:
                    rows.append((stock, model, "year", f"from {run.periods.trend[0]}", fitted.yearly[settings.species]))
        factors = pd.DataFrame(rows, columns=["stock", "model", "by", "of", "factor"])
        return {"scores": self.scores, "series": self.series, "catchability": factors}


def hindcast(
    scenario: Scenario,
    assessments: Mapping[str, Path],
    effort: Path,
    scratch: Path,
    *,
    landings: Path | None = None,
    years: range | None = None,
    fit: range | None = None,
    trend: range | None = None,
) -> Hindcast:
    """The non-spatial scenarios name files in `scratch`, so it must last until they have been written."""
    sources = {
        name: AssessmentTable(assessments[name], scenario, name) for name in scenario.stocks if name in assessments
    }
    observed = Effort(effort, scenario)
    covered = [(source.name, source.years) for source in sources.values()] + [(observed.name, observed.years)]
    periods = periods_of(years or shared_years(covered), fit, trend)
    assessed = {name: source.of(periods.years) for name, source in sources.items()}
    days = observed.days(periods.years)
    landings_t = read_landings(landings, scenario, periods.fit) if landings else {}
    tree, set_aside = driven(scenario, assessed, days, periods.years)

    spatial = Fitter(f"the hindcast of {scenario.name}", tree, assessed, landings_t)
    runs = dict(_runs(SPATIAL, spatial, periods))
    fished = runs[SPATIAL].history.effort_days[: periods.fit[-1] - periods.years[0] + 1].sum(axis=0)
    mixed = Fitter(
        f"the non-spatial hindcast of {scenario.name}",
        well_mixed(tree, spatial.runner.sea, fished, scratch),
        assessed,
        landings_t,
    )
    runs |= _runs(NON_SPATIAL, mixed, periods)

    parts = {
        (name, model): side_by_side(aged_stocks(scenario)[name], own, run.history.stocks[name], run.periods)
        for name, own in assessed.items()
        for model, run in runs.items()
    }
    series = pd.concat(parts, names=["stock", "model"]).reset_index(["stock", "model"]).reset_index(drop=True)
    notices = [*_not_driven(scenario, assessed, days, set_aside), *_not_fished(runs[SPATIAL], days)]
    notices += [f"The {model} model cannot reach {miss}." for model, run in runs.items() for miss in run.misses]
    return Hindcast(scenario, periods, runs, days, series, scores(series), notices)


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


def _not_driven(
    scenario: Scenario, assessed: Mapping[str, Assessed], days: pd.DataFrame, set_aside: list[str]
) -> Iterator[str]:
    if stocks := [name for name in scenario.stocks if name not in assessed]:
        yield f"No assessment, so not scored, and left to the scenario's own numbers and dynamics: {some_of(stocks)}."
    if fleets := [name for name in scenario.fleets if name not in days]:
        yield f"No observed effort, so the scenario's vessels and days in every year: {some_of(fleets, 24)}."
    if set_aside:
        yield f"Set aside, as observed effort and fitted catchability take their place: {some_of(set_aside, 24)}."


def _not_fished(run: Run, days: pd.DataFrame) -> Iterator[str]:
    fished = pd.DataFrame(run.history.effort_days.sum(axis=-1), days.index, list(run.scenario.fleets))
    for fleet in days:
        if short := [str(year) for year in days.index[fished[fleet] < 0.99 * days[fleet]]]:
            yield f'Closures leave "{fleet}" nowhere to fish some of its observed effort in {some_of(short)}.'
