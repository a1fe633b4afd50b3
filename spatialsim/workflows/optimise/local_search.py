"""Local search by SciPy's SLSQP from the best point so far, with finite-difference gradients."""

import numpy as np
from scipy.optimize import minimize

from spatialsim.arrays import FloatArray
from spatialsim.workflows.optimise.history import SearchHistory
from spatialsim.workflows.optimise.programme import Programme

_DIFFERENCE = 1e-4  # of a variable's range; well above the 1e-6 to which the engine meets quotas
_INSIDE = 1e-6  # the target slack, as SLSQP may approach a limit from either side
_MOST_STEPS, _MOST_RETURNS = 100, 5


class _OutOfEvaluationsError(Exception):
    pass


def search_locally(history: SearchHistory, budget: int) -> bool:
    """Optimise the continuous variables. False if the budget ended it."""
    if history.variables.steps.all():
        return True
    search = _LocalSearch(history, min(budget, history.evaluator.left) - _MOST_RETURNS)
    try:
        search.run()
        converged = True
    except _OutOfEvaluationsError:
        converged = False
    except KeyboardInterrupt:
        search.return_within_limits()  # or the progress would be lost
        raise
    search.return_within_limits()
    return converged


class _LocalSearch:
    """A part is the free coordinates of a point."""

    def __init__(self, history: SearchHistory, budget: int) -> None:
        self._history, self._start, self._free = history, history.best_point, history.variables.steps == 0
        self._last_count = history.evaluator.count + budget
        self._last: tuple[FloatArray, FloatArray] | None = None  # a part, and its gradients

    def run(self) -> None:
        start = self._start[self._free]
        gradients, offset = self._gradients(start), self._figures(start)[0, 0]
        scale = np.abs(gradients[0]).max() or 1.0
        # A limit that no variable can move, as in the years before any decision, would only stall the search.
        movable = 1 + np.flatnonzero(gradients[1:].any(axis=1))
        limits = {
            "type": "ineq",
            "fun": lambda part: self._figures(part)[0, movable] - _INSIDE,
            "jac": lambda part: self._gradients(part)[movable],
        }
        minimize(
            lambda part: (offset - self._within_budget(part)[0, 0]) / scale,
            start,
            jac=lambda part: -self._gradients(part)[0] / scale,
            method="SLSQP",
            bounds=[(0, 1)] * len(start),
            constraints=[limits] if len(movable) else [],
            options={"maxiter": _MOST_STEPS, "ftol": 1e-5},
        )

    def return_within_limits(self) -> None:
        """SLSQP's path runs just outside curved limits. If it stops there, take the shortest way back."""
        if self._last is None:
            return
        part, gradients = self._last
        movable = 1 + np.flatnonzero(gradients[1:].any(axis=1))
        slack = self._figures(part)[0, movable]
        for _ in range(_MOST_RETURNS):
            if (slack >= 0).all():
                return
            margin = _INSIDE - slack.min() / 10
            way_back = Programme(np.zeros_like(part), -np.eye(len(part)), slack - margin, gradients[movable])
            part = part + way_back.solve(-part, 1 - part)
            slack = self._figures(part)[0, movable]

    def _figures(self, *parts: FloatArray) -> FloatArray:
        """For each, its gain and then its slack."""
        points = np.tile(self._start, (len(parts), 1))
        points[:, self._free] = parts
        return np.array([[entry.gain, *entry.slack] for entry in self._history.entries(points)])

    def _within_budget(self, *parts: FloatArray) -> FloatArray:
        if self._history.evaluator.count + len(parts) > self._last_count:
            raise _OutOfEvaluationsError
        return self._figures(*parts)

    def _gradients(self, part: FloatArray) -> FloatArray:
        """[figure, variable]"""
        if self._last is None or not np.array_equal(part, self._last[0]):
            nudges = np.where(part + _DIFFERENCE <= 1, _DIFFERENCE, -_DIFFERENCE)
            beside = self._within_budget(*(part + np.diag(nudges)))
            self._last = np.clip(part, 0, 1), np.ascontiguousarray((beside - self._figures(part)).T / nudges)
        return self._last[1]
