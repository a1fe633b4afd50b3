"""Plans of quotas, by the rounds of the groundfish model's section 4.

Each round linearises the limits about the plan, solves the quadratic programme, and checks the new plan in all the
replicates. The paper derives the slopes from its equations; here they are measured from the engine, as means of a
few replicates, so they hold for any kind of stock. A limit is tightened by the gap between that mean and the level
which the check found to be held with the stated probability.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from spatialsim.arrays import FloatArray
from spatialsim.economy.prices import NO_PRICE
from spatialsim.engine.kernels.lanes import LANES
from spatialsim.report.words import count
from spatialsim.scenario.optimisation import Measure
from spatialsim.scenario.schema import Scenario, years_of
from spatialsim.workflows.optimise.evaluator import Evaluator
from spatialsim.workflows.optimise.history import SearchHistory
from spatialsim.workflows.optimise.outcome import SearchOutcome
from spatialsim.workflows.optimise.programme import Programme, linked_curvature
from spatialsim.workflows.optimise.scores import Score, quantity_of, year_weights, years_counted
from spatialsim.workflows.optimise.variables import Variables

_DIFFERENCE = 1e-3  # of a quota's range
_INSIDE = 1e-4  # the target slack, so that the check passes although the linearisation is not exact
_CONVERGED = 1e-3  # a move this small, of every range, is the last
_FIRST_RADIUS, _MOST_ROUNDS = 0.5, 60
_PRICED = ("value", "revenue", "profit", "gross_value_added")
_METHOD = (
    "The quotas solve a quadratic programme on linearised limits. It was checked in every replicate, tightened "
    "and solved again, in {rounds}."
)


class _Catches(NamedTuple):
    """Each [stock, year, replicate], for the stocks whose quotas are to be chosen."""

    landings_t: FloatArray
    value: FloatArray
    species_t: FloatArray


def search_quotas(evaluator: Evaluator, variables: Variables) -> SearchOutcome:
    planner, interrupted, notices = _Planner(evaluator, variables), False, []
    try:
        if not planner.converge():
            notices = ["The plan had not converged when the rounds ended. It is the best that was checked."]
        planner.history.try_extremes()
    except KeyboardInterrupt:
        interrupted = True
    columns = ["round", "constraint", "year", "linear_limit", "held", "chance"]
    method = _METHOD.format(rounds=count(planner.rounds, "round"))
    return planner.history.outcome(
        method, interrupted=interrupted, notices=notices, rounds=pd.DataFrame(planner.rows, columns=columns)
    )


class _Planner:
    def __init__(self, evaluator: Evaluator, variables: Variables) -> None:
        self._evaluator, self._variables, self._scenario = evaluator, variables, evaluator.scenario
        self._stocks, years = list(evaluator.settings.quotas), years_of(evaluator.scenario)
        self._extras = _catch_measures(self._scenario, self._stocks)
        #: [stock, year, variable]: 1 where that variable is the TAC.
        self._sets = np.array(
            [
                [[each.name == stock and year in each.years for each in variables.all] for year in years]
                for stock in self._stocks
            ],
            float,
        )
        self.history, self.rounds, self.rows = SearchHistory(evaluator, variables, self._extras), 0, list[tuple]()

    def converge(self) -> bool:
        """Each quota has a trust radius, which shrinks when the quota changes direction."""
        point = np.nan_to_num(self._variables.point_of(self._variables.baseline_values()), nan=0.5)
        checked, radius, last_move = self.history.score(point), np.full_like(point, _FIRST_RADIUS), np.zeros_like(point)
        while self.rounds < _MOST_ROUNDS and self._evaluator.left >= len(point) + 2:
            programme, here, is_idle = self._linearised(point, checked)
            move = programme.solve(np.maximum(-point, -radius), np.minimum(1 - point, radius))
            # A TAC that binds nowhere has no slope to follow. Bring it down to where it begins to bind.
            move[is_idle] = np.minimum(self._most_landed(here) - point, 0)[is_idle]
            limits = self._linear_limits(here, checked)
            shorter = np.clip(np.abs(last_move) / 2, radius / 4, radius / 2)
            radius = np.where(move * last_move < -(_CONVERGED**2) / 100, shorter, np.minimum(1.2 * radius, 1))
            point, last_move, before = point + move, move, checked
            checked = self.history.score(point)
            self._note(limits, checked)
            if np.abs(move).max() < _CONVERGED and not 0 < checked.violation < 0.99 * before.violation:
                return True
        return False

    def _linearised(self, point: FloatArray, checked: Score) -> tuple[Programme, Score, np.ndarray]:
        """The slopes are toward lower quotas, as a higher one may be more than the fleets can land."""
        nudges = np.where(point >= _DIFFERENCE, -_DIFFERENCE, _DIFFERENCE)
        policies = [
            self._variables.policy(self._variables.values_at(each)) for each in (point, *(point + np.diag(nudges)))
        ]
        few = min(LANES, self._evaluator.replicates)
        scores = list(self._evaluator.scores(policies, replicates=few, extras=self._extras))
        figures = np.array([[score.gains[0], *self._mean_slack(score)] for score in scores])
        slopes = (figures[1:] - figures[0]).T / nudges
        movable = slopes[1:].any(axis=1)
        programme = Programme(
            slopes[0], self._curvature(scores[0]), checked.slack[movable] - _INSIDE, slopes[1:][movable]
        )
        return programme, scores[0], ~slopes.any(axis=0)

    def _mean_slack(self, score: Score) -> list[float]:
        limits = self._evaluator.settings.constraints
        return [slack for name, status in score.constraints.items() for slack in limits[name].slack(status.mean)]

    def _curvature(self, score: Score) -> FloatArray:
        """Of the goal, between the variables. It comes from the prices alone: all else enters by its slope."""
        scenario, (goal,), size = self._scenario, self._evaluator.settings.objectives.values(), len(self._variables.all)
        if quantity_of(scenario, goal) not in _PRICED:
            return np.zeros((size, size))
        species = [scenario.stocks[name].species for name in self._stocks]
        flexibility = np.array(
            [[scenario.prices.get(own, NO_PRICE).flexibility.get(other, 0.0) for other in species] for own in species]
        )
        landings_t, value, species_t = (figure.mean(axis=-1) for figure in self._catches(score))
        price, akin = value / np.maximum(landings_t, 1e-200), np.equal.outer(species, species)
        curvature = np.zeros((size, size))
        for year, weight in enumerate(year_weights(scenario, goal)):
            tonnes = self._sets[:, year] * self._variables.span
            own = linked_curvature(price[:, year], landings_t[:, year], species_t[:, year], flexibility, akin)
            curvature += goal.sign * weight * tonnes.T @ own @ tonnes
        return curvature

    def _catches(self, score: Score) -> _Catches:
        return _Catches(*np.reshape(score.extras, (3, len(self._stocks), self._scenario.years, -1)))

    def _most_landed(self, score: Score) -> FloatArray:
        most_t = self._catches(score).landings_t.max(axis=-1)
        return self._variables.point_of((self._sets * most_t[..., None]).max(axis=(0, 1)))

    def _linear_limits(self, here: Score, checked: Score) -> dict[str, FloatArray]:
        """The paper's BMIN: what the programme asks of the mean, by constraint and year."""
        return {
            name: limit.level + here.constraints[name].mean - checked.constraints[name].held
            for name, limit in self._evaluator.settings.constraints.items()
        }

    def _note(self, limits: dict[str, FloatArray], checked: Score) -> None:
        self.rounds += 1
        for name, status in checked.constraints.items():
            years = years_counted(self._scenario, self._evaluator.settings.constraints[name])
            rows = zip(years, limits[name], status.held, status.chance, strict=True)
            self.rows += [(self.rounds, name, *row) for row in rows]


def _catch_measures(scenario: Scenario, stocks: list[str]) -> list[Measure]:
    """In the order of _Catches."""
    kin = [
        [name for name, other in scenario.stocks.items() if other.species == scenario.stocks[own].species]
        for own in stocks
    ]
    return [
        *(Measure(quantity="landings_t", stocks=[name]) for name in stocks),
        *(Measure(quantity="value", stocks=[name]) for name in stocks),
        *(Measure(quantity="landings_t", stocks=names) for names in kin),
    ]
