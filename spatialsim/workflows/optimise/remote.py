"""Policies scored by Dask's workers."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from weakref import WeakKeyDictionary

from pydantic import PrivateAttr

from spatialsim.engine.building.sea import Sea
from spatialsim.parallel.model_cache import BuiltVariant
from spatialsim.parallel.workers import Workers
from spatialsim.scenario.files import is_gis_file
from spatialsim.scenario.schema import Scenario
from spatialsim.workflows.optimise.policies import Policy
from spatialsim.workflows.optimise.scores import Score
from spatialsim.workflows.optimise.trials import Trials

Scoring = Callable[[Trials, Policy], Score]

#: On a worker: the trials of each search, for as long as the worker keeps its grid.
_TRIALS: WeakKeyDictionary[Sea, Trials] = WeakKeyDictionary()


class _WithPolicy(Scenario):
    """The policy travels beside the settings, not in them, so that a new closure does not cost a new grid."""

    _policy: Policy = PrivateAttr()


def can_travel(policy: Policy) -> bool:
    """Only the scenario's own files are sent to the workers."""
    return not any(is_gis_file(getattr(closure, "area", None) or "") for closure in policy.get("closures", {}).values())


def remote_scores(
    workers: Workers, scenario: Scenario, policies: Sequence[Policy], scoring: Scoring
) -> Iterator[Score]:
    """In order, whichever finishes first."""
    finished, given = dict[int, Score](), 0
    for index, score in workers.map(partial(_score, scoring), ([_carrying(scenario, policy)] for policy in policies)):
        finished[index] = score
        while given in finished:
            yield finished.pop(given)
            given += 1


def _carrying(scenario: Scenario, policy: Policy) -> _WithPolicy:
    carrier = _WithPolicy.model_construct(scenario.model_fields_set, **dict(scenario))
    carrier._name, carrier._origins, carrier._policy = scenario._name, scenario._origins, policy
    return carrier


def _score(scoring: Scoring, trial: BuiltVariant) -> Score:
    (model,) = trial.models
    assert isinstance(model.scenario, _WithPolicy)
    if trial.sea not in _TRIALS:
        _TRIALS[trial.sea] = Trials(model.scenario, (trial.sea, model.stocks))
    return scoring(_TRIALS[trial.sea], model.scenario._policy)
