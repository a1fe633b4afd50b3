"""Sparre's (1980, section 6) problem: the efforts, meshes and bycatch that give the most, within bounds and limits.

SciPy's SLSQP climbs from the scenario as it stands, differential evolution looks for a higher hill, and SLSQP
climbs that too. Each asks for whole batches of points, which the evaluator can share out.
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.optimize import NonlinearConstraint, differential_evolution
from scipy.stats import qmc

from spatialsim.arrays import FloatArray
from spatialsim.workflows.optimise.climbing import climb
from spatialsim.workflows.optimise.evaluator import Evaluator
from spatialsim.workflows.optimise.ledger import Ledger
from spatialsim.workflows.optimise.outcome import Found
from spatialsim.workflows.optimise.variables import Variables

_LISTED = "The search went through the allowed combinations in turn."
_FIRST_CLIMBS = 30  # that come before any evolution, however small the budget
_FEWEST, _MOST = 8, 40  # in the population
_GENERATIONS = 20  # that the population should have room for


def search_numbers(evaluator: Evaluator, variables: Variables) -> Found:
    ledger, steps = Ledger(evaluator, variables), variables.steps.tolist()
    can_list = all(steps) and math.prod(count + 1 for count in steps) <= evaluator.left
    search, interrupted, notices = _Search(ledger), False, []
    try:
        if can_list:
            ledger.entries(map(np.array, product(*(np.linspace(0, 1, count + 1) for count in steps))))
        elif not search.settle():
            notices = ["Too few evaluations were left for the search to settle. Raise optimise.evaluations."]
    except KeyboardInterrupt:
        interrupted = True
    method = _LISTED if can_list else _method(any(steps), all(steps), search.evolved)
    return ledger.found(method, interrupted=interrupted, notices=notices)


@dataclass
class _Search:
    ledger: Ledger
    evolved: bool = False  # a small budget leaves the evolution out

    def settle(self) -> bool:
        """False if the budget ended it."""
        ledger, evaluator, variables = self.ledger, self.ledger.evaluator, self.ledger.variables
        ledger.entries([np.nan_to_num(variables.point_of(variables.as_they_stand()), nan=0.5)])
        has_settled = climb(ledger, max(evaluator.left // 2, _FIRST_CLIMBS * (len(variables.all) + 1)))
        top = ledger.best_point
        if (budget := evaluator.left * 2 // 3) >= 2 * _FEWEST:
            self.evolved = True
            _evolve(ledger, budget)
        ledger.try_extremes()
        return _step(ledger) and (
            (has_settled and np.array_equal(top, ledger.best_point)) or climb(ledger, evaluator.left)
        )


def _method(any_stepped: bool, all_stepped: bool, evolved: bool) -> str:
    local = " and ".join(["by single steps"] * any_stepped + ["by SLSQP"] * (not all_stepped))
    if not evolved:
        return f"The search only climbed from the scenario as it stands, {local}. A better policy may lie further off."
    return f"The search was by differential evolution, refined {local}. It cannot prove that no policy is better."


def _evolve(ledger: Ledger, budget: int) -> None:
    steps, random = ledger.variables.steps, np.random.default_rng(ledger.evaluator.seed)
    size, widths = int(np.clip(min(budget // _GENERATIONS, 10 * len(steps)), _FEWEST, _MOST)), np.maximum(steps, 1)

    def column(name: str, population: FloatArray) -> FloatArray:
        entries = ledger.entries(population.reshape(len(steps), -1).T / widths)
        return np.array([getattr(entry, name) for entry in entries])

    def violations(population: FloatArray) -> FloatArray:
        return column("violation", population).reshape(1, *population.shape[1:])

    differential_evolution(
        lambda population: -column("gain", population),
        [(0, width) for width in widths],
        constraints=NonlinearConstraint(violations, -np.inf, 0),
        integrality=steps > 0,
        init=widths * np.vstack([ledger.best_point, qmc.LatinHypercube(len(steps), seed=random).random(size - 1)]),
        maxiter=budget // size - 1,
        tol=1e-4,
        seed=random,
        polish=False,
        vectorized=True,
        updating="deferred",
    )


def _step(ledger: Ledger) -> bool:
    """Move one stepped variable at a time for as long as that gains. False if the budget ended it."""
    steps, start = ledger.variables.steps, np.zeros(0)
    moves = np.diag(1 / np.maximum(steps, 1))[steps > 0]
    while len(moves) and not np.array_equal(start, ledger.best_point):
        if ledger.evaluator.left < 2 * len(moves):
            return False
        start = ledger.best_point
        ledger.entries([*(start + moves), *(start - moves)])
    return True
