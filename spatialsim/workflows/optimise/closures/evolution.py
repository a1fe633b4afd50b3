"""The search over designs: single rectangles, then greedy designs, then pymoo's NSGA-II."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2, binary_tournament
from pymoo.config import Config
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.selection.tournament import TournamentSelection

from spatialsim.arrays import FloatArray
from spatialsim.workflows.optimise.closures.breeding import Breeder
from spatialsim.workflows.optimise.closures.space import ClosureDesign, DesignSpace

Config.warnings["not_compiled"] = False  # sorting so few designs takes no time either way

_POPULATION = 48
_SINGLES, _GREEDY = 0.2, 0.1  # the most that each takes of the evaluations
_GENERATIONS = 25  # the target, where the evaluations are too few for generations as large as the population
_FEWEST_CHILDREN = 4

#: Gives each design's gains on the goals, and then how far it breaks the constraints.
Scorer = Callable[[Sequence[ClosureDesign]], Iterable[FloatArray]]


def evolve(space: DesignSpace, score: Scorer, likeliest: Sequence[int], evaluations: int, seed: int) -> None:
    """Hand `score` at most so many designs, none twice. `likeliest` ranks the rectangles to try by themselves."""
    tried: dict[ClosureDesign, FloatArray] = {}
    random, even = np.random.default_rng(seed), np.ones(len(space.codes))

    def run(designs: Iterable[ClosureDesign], most: float = evaluations) -> None:
        new = (design for design in designs if design not in tried)
        batch = list(dict.fromkeys(islice(new, min(int(most), evaluations - len(tried)))))
        tried.update(zip(batch, score(batch), strict=True))

    season = max(range(len(space.seasons)), key=lambda index: len(space.seasons[index]))
    run([space.design(space.repaired(set(), even) or (), season)])
    singles = (space.repaired(set(), even, {each}) for each in likeliest)
    run((space.design(each, season) for each in singles if each), _SINGLES * evaluations)
    run(Breeder(space, tried, random).greedy(), _GREEDY * evaluations)

    children = int(np.clip(evaluations // _GENERATIONS, _FEWEST_CHILDREN, _POPULATION))
    algorithm = NSGA2(
        _POPULATION, _population(tried), n_offsprings=children, mating=_Mating(space, tried), eliminate_duplicates=False
    )
    goals = len(next(iter(tried.values()))) - 1
    algorithm.setup(Problem(n_var=1, n_obj=goals, n_ieq_constr=1), termination=NoTermination(), seed=seed)
    while len(tried) < evaluations and (population := algorithm.ask()) is not None:
        designs = _designs(population)
        run(designs)
        if all(design in tried for design in designs):
            figures = np.array([tried[design] for design in designs])
            algorithm.tell(infills=population.set(F=-figures[:, :-1], G=figures[:, -1:]))


class _Mating:
    """Parents by NSGA-II's own tournament. Where they have no untried child, at random from all that were tried."""

    def __init__(self, space: DesignSpace, tried: dict[ClosureDesign, FloatArray]) -> None:
        self._space, self._tried = space, tried

    def do(self, problem: Problem, population: Population, count: int, **context: Any) -> Population:
        random, known = context["random_state"], list(self._tried)
        breeder = Breeder(self._space, self._tried, random)
        pairs = TournamentSelection(binary_tournament).do(problem, population, count, 2, **context)
        children = (
            breeder.child(*_designs(pair)) or breeder.child(*(known[n] for n in random.integers(len(known), size=2)))
            for pair in pairs
        )
        return _population(child for child in children if child)


def _population(designs: Iterable[ClosureDesign]) -> Population:
    held = list(designs)
    variables = np.empty((len(held), 1), object)
    for row, design in zip(variables, held, strict=True):
        row[0] = design
    return Population.new(X=variables)


def _designs(individuals: Iterable[Any]) -> list[ClosureDesign]:
    return [each.X[0] for each in individuals]
