"""Sparre's (1980, section 6) problem: the efforts, meshes and bycatch that give the most, within bounds and limits.

SciPy's SLSQP finds a local optimum near the unchanged scenario. Differential evolution then searches globally, and
SLSQP refines its best point. Each asks for batches of points, which the evaluator runs in parallel.
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.optimize import NonlinearConstraint, differential_evolution
from scipy.stats import qmc

from spatialsim.arrays import FloatArray
from spatialsim.workflows.optimise.evaluator import Evaluator
from spatialsim.workflows.optimise.history import SearchHistory
from spatialsim.workflows.optimise.local_search import search_locally
from spatialsim.workflows.optimise.outcome import SearchOutcome
from spatialsim.workflows.optimise.variables import Variables

_LISTED = "The search tried every allowed combination."
_FIRST_ITERATIONS = 30  # of SLSQP before any evolution, however small the budget
_FEWEST, _MOST = 8, 40  # in the population
_GENERATIONS = 20  # that the population should have room for


def search_numbers(evaluator: Evaluator, variables: Variables) -> SearchOutcome:
    history, steps = SearchHistory(evaluator, variables), variables.steps.tolist()
    can_list = all(steps) and math.prod(count + 1 for count in steps) <= evaluator.left
    search, interrupted, notices = _Search(history), False, []
    try:
        if can_list:
            history.entries(map(np.array, product(*(np.linspace(0, 1, count + 1) for count in steps))))
        elif not search.converge():
            notices = ["Too few evaluations were left for the search to converge. Raise optimise.evaluations."]
    except KeyboardInterrupt:
        interrupted = True
    method = _LISTED if can_list else _method(any(steps), all(steps), search.evolved)
    return history.outcome(method, interrupted=interrupted, notices=notices)


@dataclass
class _Search:
    history: SearchHistory
    evolved: bool = False  # a small budget leaves the evolution out

    def converge(self) -> bool:
        """False if the budget ended it."""
        history, evaluator, variables = self.history, self.history.evaluator, self.history.variables
        history.entries([np.nan_to_num(variables.point_of(variables.baseline_values()), nan=0.5)])
        converged = search_locally(history, max(evaluator.left // 2, _FIRST_ITERATIONS * (len(variables.all) + 1)))
        top = history.best_point
        if (budget := evaluator.left * 2 // 3) >= 2 * _FEWEST:
            self.evolved = True
            _evolve(history, budget)
        history.try_extremes()
        return _step(history) and (
            (converged and np.array_equal(top, history.best_point)) or search_locally(history, evaluator.left)
        )


def _method(any_stepped: bool, all_stepped: bool, evolved: bool) -> str:
    local = " and ".join(["by single steps"] * any_stepped + ["by SLSQP"] * (not all_stepped))
    if not evolved:
        return f"The search was only local, {local} from the unchanged scenario. A better policy may lie further away."
    return f"The search was by differential evolution, refined {local}. It cannot prove that no policy is better."


def _evolve(history: SearchHistory, budget: int) -> None:
    steps, random = history.variables.steps, np.random.default_rng(history.evaluator.seed)
    size, widths = int(np.clip(min(budget // _GENERATIONS, 10 * len(steps)), _FEWEST, _MOST)), np.maximum(steps, 1)

    def column(name: str, population: FloatArray) -> FloatArray:
        entries = history.entries(population.reshape(len(steps), -1).T / widths)
        return np.array([getattr(entry, name) for entry in entries])

    def violations(population: FloatArray) -> FloatArray:
        return column("violation", population).reshape(1, *population.shape[1:])

    differential_evolution(
        lambda population: -column("gain", population),
        [(0, width) for width in widths],
        constraints=NonlinearConstraint(violations, -np.inf, 0),
        integrality=steps > 0,
        init=widths * np.vstack([history.best_point, qmc.LatinHypercube(len(steps), seed=random).random(size - 1)]),
        maxiter=budget // size - 1,
        tol=1e-4,
        seed=random,
        polish=False,
        vectorized=True,
        updating="deferred",
    )


def _step(history: SearchHistory) -> bool:
    """Move one stepped variable at a time for as long as that gains. False if the budget ended it."""
    steps, start = history.variables.steps, np.zeros(0)
    moves = np.diag(1 / np.maximum(steps, 1))[steps > 0]
    while len(moves) and not np.array_equal(start, history.best_point):
        if history.evaluator.left < 2 * len(moves):
            return False
        start = history.best_point
        history.entries([*(start + moves), *(start - moves)])
    return True
