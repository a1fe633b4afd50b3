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
    """A scenario with a policy attached but not applied, so that a worker builds no new grid for a new closure."""

    _policy: Policy = PrivateAttr()


def can_be_sent(policy: Policy) -> bool:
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


def _score(scoring: Scoring, built: BuiltVariant) -> Score:
    (model,) = built.models
    assert isinstance(model.scenario, _WithPolicy)
    if built.sea not in _TRIALS:
        _TRIALS[built.sea] = Trials(model.scenario, (built.sea, model.stocks))
    return scoring(_TRIALS[built.sea], model.scenario._policy)
