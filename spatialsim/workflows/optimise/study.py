"""A search from start to finish: search on the central values, and score the winners on fresh replicates with draws."""

from contextlib import ExitStack

import numpy as np

from spatialsim.engine.drawn_values import draw_count, samples_of
from spatialsim.engine.simulate import Outcome, simulate_all
from spatialsim.errors import warn
from spatialsim.io.machine import cores
from spatialsim.parallel.workers import open_workers
from spatialsim.report.missed_aims import missed_aims
from spatialsim.results.dataset import dataset_of
from spatialsim.scenario.assumptions import with_common_uncertainty
from spatialsim.scenario.load import renamed
from spatialsim.scenario.schema import Scenario
from spatialsim.scenario.zones import with_zones
from spatialsim.workflows.optimise.checks import with_decisions_held, with_reference_zones
from spatialsim.workflows.optimise.conflicts import conflicts_in
from spatialsim.workflows.optimise.evaluator import Evaluator, Progress
from spatialsim.workflows.optimise.numeric_search import search_numbers
from spatialsim.workflows.optimise.outcome import BASELINE, Candidate, Optimum, ScoredPolicy, SearchOutcome
from spatialsim.workflows.optimise.policies import under
from spatialsim.workflows.optimise.quota_search import search_quotas
from spatialsim.workflows.optimise.scores import Score, measured, score_of
from spatialsim.workflows.optimise.trials import Trials
from spatialsim.workflows.optimise.variables import Variables


def find_optimum(
    scenario: Scenario, threads: int | None = None, scheduler: str | None = None, progress: Progress | None = None
) -> Optimum:
    """The scenario must have passed `check_search`."""
    trials = Trials(with_decisions_held(with_reference_zones(scenario)))
    with ExitStack() as stack:
        workers = None if scheduler is None else stack.enter_context(open_workers(scheduler, threads))
        evaluator = Evaluator(trials, threads or cores(), progress, workers)
        baseline = Candidate(
            BASELINE,
            "The scenario as it stands",
            {},
            trials.score({}, evaluator.seed, evaluator.replicates, cautious=True),
        )
        found = _search(evaluator)
    candidates = [baseline, *found.references, *found.winners]
    scenarios = with_common_uncertainty([_written_out(trials, candidate) for candidate in candidates])
    # Never on a cluster, which an interrupt may have stopped.
    models = list(map(trials.built, scenarios))
    outcomes = simulate_all(models, threads, None, by_place=bool(scenario.harvest_rules), zones=trials.seabed_zones)
    if scenario.harvest_rules and not found.interrupted:
        for each, outcome in list(zip(scenarios, outcomes, strict=True))[-len(found.winners) :]:
            _warn_of_missed_aims(trials, each, outcome)
    scored = [
        ScoredPolicy(candidate.name, candidate.title, each, candidate.searched, _score(trials.scenario, outcome))
        for candidate, each, outcome in zip(candidates, scenarios, outcomes, strict=True)
    ]
    is_met = any(not winner.searched.broken for winner in found.winners)
    return Optimum(
        scenario=trials.scenario,
        sea=trials.sea,
        found=found,
        baseline=scored[0],
        references=scored[1 : 1 + len(found.references)],
        winners=scored[1 + len(found.references) :],
        evaluations=evaluator.count,
        search_replicates=evaluator.replicates,
        draws=draw_count(samples_of(scenarios)),
        conflicts=[] if is_met else conflicts_in(evaluator.breaches) or [found.winners[0].searched.broken],
    )


def _score(scenario: Scenario, outcome: Outcome) -> Score:
    search = scenario.optimise
    assert search
    figures = {
        axes: {name: np.moveaxis(values, (0, 1), (-1, -2)) for name, values in named.items()}
        for axes, named in outcome.figures.items()
    }
    measures = [*search.objectives.values(), *search.constraints.values()]
    return score_of(scenario, [measured(scenario, measure, figures) for measure in measures])


def _warn_of_missed_aims(trials: Trials, winner: Scenario, outcome: Outcome) -> None:
    """A policy may win by keeping the fleets from what a harvest control rule asks of them."""
    data = dataset_of([winner], [outcome], trials.sea.cells).isel(scenario=0)
    for stock in winner.harvest_rules:
        for notice in missed_aims(data, winner, stock):
            warn(f"{winner.name}: {notice}")


def _search(evaluator: Evaluator) -> SearchOutcome:
    if evaluator.settings.closure:
        from spatialsim.workflows.optimise.closures.search import design_closure  # its library is slow to import

        return design_closure(evaluator)
    variables = Variables(evaluator.scenario)
    only_quotas = all(variable.table == "quotas" for variable in variables.all)
    return (search_quotas if only_quotas else search_numbers)(evaluator, variables)


def _written_out(trials: Trials, candidate: Candidate) -> Scenario:
    scenario = with_zones(under(trials.scenario, candidate.policy), trials.sea.zones)
    description = f"From the search of {trials.scenario.name}."
    return renamed(scenario.model_copy(update={"title": candidate.title, "description": description}), candidate.name)
