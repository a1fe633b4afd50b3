"""Sparre's (1980, section 6) problem: the efforts, meshes and bycatch that give the most, within bounds and limits.

SciPy's SLSQP climbs from the scenario as it stands, differential evolution looks for a higher hill, and SLSQP
climbs that too. Each asks for whole batches of points, which the evaluator can share out.
"""

import math
from itertools import product

import numpy as np
from scipy.optimize import NonlinearConstraint, differential_evolution, minimize
from scipy.stats import qmc

from spatialsim.arrays import FloatArray
from spatialsim.studies.optimise.evaluator import Evaluator
from spatialsim.studies.optimise.ledger import Ledger
from spatialsim.studies.optimise.outcome import Found
from spatialsim.studies.optimise.variables import Variables

_DIFFERENCE = 1e-4  # of a variable's range; well above the 1e-6 to which the engine meets quotas
_INSIDE = 1e-6  # the slack aimed at, as SLSQP nears a limit from either side
_MOST_CLIMBS = 100
_FEWEST, _MOST = 8, 40  # in the population
_GENERATIONS = 20  # that the population should have room for


class _OutOfEvaluationsError(Exception):
    pass


def search_numbers(evaluator: Evaluator, variables: Variables) -> Found:
    ledger, steps = Ledger(evaluator, variables), variables.steps.tolist()
    can_list = all(steps) and math.prod(count + 1 for count in steps) <= evaluator.left
    method = "Every allowed combination was tried." if can_list else _method(any(steps), all(steps))
    try:
        if can_list:
            ledger.entries(map(np.array, product(*(np.linspace(0, 1, count + 1) for count in steps))))
        else:
            ledger.entries([np.nan_to_num(variables.point_of(variables.as_they_stand()), nan=0.5)])
            _climb(ledger, evaluator.left // 3)
            _evolve(ledger, evaluator.left * 2 // 3)
            if not (_step(ledger) and _climb(ledger, evaluator.left)):
                notice = "The search was still climbing when its evaluations ran out. Raise optimise.evaluations."
                return ledger.found(method, interrupted=False, notices=[notice])
    except KeyboardInterrupt:
        return ledger.found(method, interrupted=True)
    return ledger.found(method, interrupted=False)


def _method(any_stepped: bool, all_stepped: bool) -> str:
    local = " and ".join(["by single steps"] * any_stepped + ["by SLSQP"] * (not all_stepped))
    return f"The search was by differential evolution, refined {local}. It cannot prove that no policy is better."


def _climb(ledger: Ledger, budget: int) -> bool:
    """From the best point, along the variables without steps. False if the budget ended it."""
    start, free = ledger.best_point, np.flatnonzero(ledger.variables.steps == 0)
    if not len(free):
        return True
    (first,), last_count = ledger.entries([start]), ledger.evaluator.count + budget

    def figures(*parts: FloatArray) -> FloatArray:
        """[point, 1 + slack]: the loss, and then the slack."""
        if ledger.evaluator.count + len(parts) - 1 >= last_count:
            raise _OutOfEvaluationsError
        points = np.tile(start, (len(parts), 1))
        points[:, free] = parts
        return np.array([[first.gain - entry.gain, *(entry.slack - inside)] for entry in ledger.entries(points)])

    def slopes(part: FloatArray) -> FloatArray:
        nudges = np.where(part + _DIFFERENCE <= 1, _DIFFERENCE, -_DIFFERENCE)
        here, *beside = figures(part, *(part + np.diag(nudges)))
        return np.ascontiguousarray((np.array(beside) - here).T / nudges)

    try:
        inside = np.zeros_like(first.slack)
        at_start = slopes(start[free])
        scale, movable = np.abs(at_start[0]).max() or 1.0, at_start[1:].any(axis=1)
        inside += _INSIDE
        # A limit that no variable can move, as in the years before any decision, would only stall the climb.
        limits = {
            "type": "ineq",
            "fun": lambda part: figures(part)[0, 1:][movable],
            "jac": lambda part: slopes(part)[1:][movable],
        }
        minimize(
            lambda part: figures(part)[0, 0] / scale,
            start[free],
            jac=lambda part: slopes(part)[0] / scale,
            method="SLSQP",
            bounds=[(0, 1)] * len(free),
            constraints=[limits] if movable.any() else [],
            options={"maxiter": _MOST_CLIMBS, "ftol": 1e-7},
        )
    except _OutOfEvaluationsError:
        return False
    return True


def _evolve(ledger: Ledger, budget: int) -> None:
    steps, random = ledger.variables.steps, np.random.default_rng(ledger.evaluator.seed)
    size, widths = int(np.clip(min(budget // _GENERATIONS, 10 * len(steps)), _FEWEST, _MOST)), np.maximum(steps, 1)
    if budget < 2 * size:
        return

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
