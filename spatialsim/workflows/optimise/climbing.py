"""SciPy's SLSQP from the best point so far, with its slopes from batches of runs."""

import numpy as np
from scipy.optimize import minimize

from spatialsim.arrays import FloatArray
from spatialsim.workflows.optimise.ledger import Ledger
from spatialsim.workflows.optimise.programme import Programme

_DIFFERENCE = 1e-4  # of a variable's range; well above the 1e-6 to which the engine meets quotas
_INSIDE = 1e-6  # the slack aimed at, as SLSQP nears a limit from either side
_MOST_STEPS, _MOST_RETURNS = 100, 5


class _OutOfEvaluationsError(Exception):
    pass


def climb(ledger: Ledger, budget: int) -> bool:
    """Along the variables without steps. False if the budget ended it."""
    if ledger.variables.steps.all():
        return True
    hill = _Hill(ledger, min(budget, ledger.evaluator.left) - _MOST_RETURNS)
    try:
        hill.ascend()
        has_settled = True
    except _OutOfEvaluationsError:
        has_settled = False
    except KeyboardInterrupt:
        hill.return_within_limits()  # or all the climb would be lost
        raise
    hill.return_within_limits()
    return has_settled


class _Hill:
    """A part is the free coordinates of a point."""

    def __init__(self, ledger: Ledger, budget: int) -> None:
        self._ledger, self._start, self._free = ledger, ledger.best_point, ledger.variables.steps == 0
        self._last_count = ledger.evaluator.count + budget
        self._last: tuple[FloatArray, FloatArray] | None = None  # a part, and its slopes

    def ascend(self) -> None:
        start = self._start[self._free]
        slopes, offset = self._slopes(start), self._figures(start)[0, 0]
        scale = np.abs(slopes[0]).max() or 1.0
        # A limit that no variable can move, as in the years before any decision, would only stall the climb.
        movable = 1 + np.flatnonzero(slopes[1:].any(axis=1))
        limits = {
            "type": "ineq",
            "fun": lambda part: self._figures(part)[0, movable] - _INSIDE,
            "jac": lambda part: self._slopes(part)[movable],
        }
        minimize(
            lambda part: (offset - self._within_budget(part)[0, 0]) / scale,
            start,
            jac=lambda part: -self._slopes(part)[0] / scale,
            method="SLSQP",
            bounds=[(0, 1)] * len(start),
            constraints=[limits] if len(movable) else [],
            options={"maxiter": _MOST_STEPS, "ftol": 1e-5},
        )

    def return_within_limits(self) -> None:
        """SLSQP's path runs just outside curved limits. If it stops there, take the shortest way back."""
        if self._last is None:
            return
        part, slopes = self._last
        movable = 1 + np.flatnonzero(slopes[1:].any(axis=1))
        slack = self._figures(part)[0, movable]
        for _ in range(_MOST_RETURNS):
            if (slack >= 0).all():
                return
            margin = _INSIDE - slack.min() / 10
            way_back = Programme(np.zeros_like(part), -np.eye(len(part)), slack - margin, slopes[movable])
            part = part + way_back.solve(-part, 1 - part)
            slack = self._figures(part)[0, movable]

    def _figures(self, *parts: FloatArray) -> FloatArray:
        """For each, its gain and then its slack."""
        points = np.tile(self._start, (len(parts), 1))
        points[:, self._free] = parts
        return np.array([[entry.gain, *entry.slack] for entry in self._ledger.entries(points)])

    def _within_budget(self, *parts: FloatArray) -> FloatArray:
        if self._ledger.evaluator.count + len(parts) > self._last_count:
            raise _OutOfEvaluationsError
        return self._figures(*parts)

    def _slopes(self, part: FloatArray) -> FloatArray:
        """[figure, variable]"""
        if self._last is None or not np.array_equal(part, self._last[0]):
            nudges = np.where(part + _DIFFERENCE <= 1, _DIFFERENCE, -_DIFFERENCE)
            beside = self._within_budget(*(part + np.diag(nudges)))
            self._last = np.clip(part, 0, 1), np.ascontiguousarray((beside - self._figures(part)).T / nudges)
        return self._last[1]
