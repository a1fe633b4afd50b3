"""Design a closure: the best for one goal, or some of the trade-off front between two."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from spatialsim.arrays import FloatArray
from spatialsim.scenario.places import Closure, Zone
from spatialsim.workflows.optimise.closures.coverage import CoverageMeter, Designs
from spatialsim.workflows.optimise.closures.evolution import evolve
from spatialsim.workflows.optimise.closures.rules import Rules
from spatialsim.workflows.optimise.closures.space import ClosureDesign, DesignSpace
from spatialsim.workflows.optimise.closures.tables import designs_table, tried_table
from spatialsim.workflows.optimise.evaluator import Evaluator
from spatialsim.workflows.optimise.front import front_of, spread_over, surest_to_beat
from spatialsim.workflows.optimise.outcome import Candidate, SearchOutcome
from spatialsim.workflows.optimise.policies import Policy
from spatialsim.workflows.optimise.scores import Score

_WINNERS = 7
_METHOD = (
    "Rectangles were tried one by one, the most fished first. Greedy designs made of the best of them were then "
    "improved by NSGA-II. The engine scored every design, and better ones may exist."
)


def design_closure(evaluator: Evaluator) -> SearchOutcome:
    rules = Rules(evaluator.scenario, evaluator.sea)
    space, meter, drawn = rules.space(), CoverageMeter(evaluator, rules), rules.references()
    references = dict(zip(drawn, evaluator.scores([_policy(rules, each) for each in drawn.values()]), strict=True))
    tried: dict[ClosureDesign, Score] = {}

    def score(designs: Sequence[ClosureDesign]) -> Iterator[FloatArray]:
        policies = [_policy(rules, _closure(rules, space, design)) for design in designs]
        for design, own in zip(designs, evaluator.scores(policies), strict=True):
            tried[design] = own
            yield np.append(own.gains, own.violation)

    days = pd.Series(meter.usual_days).groupby(evaluator.sea.cells["rectangle"].to_numpy()).sum()[space.codes]
    interrupted = False
    try:
        evolve(space, score, np.argsort(-days.to_numpy(), kind="stable").tolist(), evaluator.left or 1, evaluator.seed)
    except KeyboardInterrupt:
        if not tried:
            raise
        interrupted = True

    designs, scores = list(tried), list(tried.values())
    front, challengers, picked = _choose(scores, references)
    names = {index: f"design-{number}" for number, index in enumerate(picked, start=1)}
    closures = drawn | {name: _closure(rules, space, designs[index]) for index, name in names.items()}
    policies = {name: _policy(rules, closure) for name, closure in closures.items()}
    coverage = {name: meter.measure(closures[name], policy) for name, policy in policies.items()}
    titles = {name: each.title or name for name, each in rules.decision.references.items()}
    return SearchOutcome(
        winners=[
            Candidate(name, name.replace("-", " "), policies[name], scores[index]) for index, name in names.items()
        ],
        method=_METHOD,
        references=[Candidate(name, titles[name], policies[name], own) for name, own in references.items()],
        tables={"designs": designs_table(coverage), "tried": tried_table(rules, space, tried, front, names)},
        interrupted=interrupted,
        details=Designs(rules, space.budget_km2, coverage, {name: names[index] for name, index in challengers.items()}),
    )


def _choose(scores: list[Score], references: dict[str, Score]) -> tuple[list[int], dict[str, int], list[int]]:
    """The front, each reference's best challenger on it, and the winners: all before any fresh seed is seen."""
    gains, violation = np.array([each.gains for each in scores]), np.array([each.violation for each in scores])
    if not len(allowed := np.flatnonzero(violation == 0)):
        nearest = int(violation.argmin())
        return [], dict.fromkeys(references, nearest), [nearest]
    front = allowed[front_of(gains[allowed])].tolist()
    challengers = {name: surest_to_beat(gains[front], own.gains) for name, own in references.items()}
    picked = spread_over(gains[front], _WINNERS, list(challengers.values()))
    return front, {name: front[place] for name, place in challengers.items()}, [front[place] for place in picked]


def _closure(rules: Rules, space: DesignSpace, design: ClosureDesign) -> Closure | None:
    codes = [space.codes[each] for each in design.rectangles]
    return rules.decision.closure(Zone(rectangles=codes), space.seasons[design.season]) if codes else None


def _policy(rules: Rules, closure: Closure | None) -> Policy:
    name = "designed"
    while name in rules.scenario.closures or name in rules.scenario.zones:
        name += "-again"
    return {"closures": {name: closure}}
