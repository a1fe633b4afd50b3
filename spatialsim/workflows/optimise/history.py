"""Every point that a search over numbers has tried, and the best of them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from spatialsim.arrays import FloatArray
from spatialsim.scenario.optimisation import Measure
from spatialsim.workflows.optimise.evaluator import Evaluator
from spatialsim.workflows.optimise.outcome import Candidate, SearchOutcome
from spatialsim.workflows.optimise.scores import Score
from spatialsim.workflows.optimise.variables import Variables

_FLAT = (
    "Every policy scored the same, so none is better than another. Check that the decisions affect the goal, and "
    'that a goal in money has [prices]; economy.goal = "biomass" counts tonnes.'
)


class Entry(NamedTuple):
    evaluation: int
    gain: float
    violation: float
    slack: FloatArray


class SearchHistory:
    """No point is run twice. The best breaks the constraints least, and of those gains most."""

    def __init__(self, evaluator: Evaluator, variables: Variables, extras: Sequence[Measure] = ()) -> None:
        self.evaluator, self.variables, self._extras = evaluator, variables, extras
        self._entries: dict[tuple[float, ...], Entry] = {}
        self._best: tuple[FloatArray, Score] | None = None

    def entries(self, points: Iterable[FloatArray]) -> list[Entry]:
        keys = [tuple(self.variables.values_at(point)) for point in points]
        self._score([np.array(key) for key in dict.fromkeys(keys) if key not in self._entries])
        return [self._entries[key] for key in keys]

    def score(self, point: FloatArray) -> Score:
        """The full score. This runs the point again even if it is known."""
        return self._score([self.variables.values_at(point)])[0]

    def try_extremes(self) -> None:
        """If nothing has met the constraints: the ends of the ranges show which of them can be met singly."""
        if self._best and self._best[1].broken:
            self.entries(np.outer([0, 1], np.ones(len(self.variables.all))))

    @property
    def best_point(self) -> FloatArray:
        assert self._best
        return self.variables.point_of(self._best[0])

    def outcome(
        self, method: str, *, interrupted: bool, notices: Sequence[str] = (), **tables: pd.DataFrame
    ) -> SearchOutcome:
        if self._best is None:
            raise KeyboardInterrupt
        (values, score), (goal,) = self._best, self.evaluator.settings.objectives.values()
        name, title = ("nearest", "The nearest policy found") if score.broken else ("best", "The best policy found")
        decisions = pd.DataFrame(
            [
                (
                    each.table,
                    each.name,
                    ".".join(each.decision.setting),
                    each.years[0],
                    each.years[-1],
                    *each.decision.bounds,
                )
                for each in self.variables.all
            ],
            columns=["kind", "decision", "setting", "from_year", "until_year", "lowest", "highest"],
        ).assign(baseline=self.variables.baseline_values(), value=values)
        search = pd.DataFrame(
            [(entry.evaluation, goal.sign * entry.gain, entry.violation) for entry in self._entries.values()],
            columns=["evaluation", "goal", "violation"],
        )
        if len(search) > 1 and search["goal"].nunique() == 1:
            notices = [_FLAT, *notices]
        winner = Candidate(name, title, self.variables.policy(values), score)
        tables = {"decisions": decisions, "search": search, **tables}
        return SearchOutcome([winner], method, notices=list(notices), tables=tables, interrupted=interrupted)

    def _score(self, batch: Sequence[FloatArray]) -> list[Score]:
        scores, policies = [], [self.variables.policy(values) for values in batch]
        for values, score in zip(batch, self.evaluator.scores(policies, extras=self._extras), strict=True):
            self._entries.setdefault(
                tuple(values), Entry(self.evaluator.count, score.gains[0], score.violation, score.slack)
            )
            if self._best is None or _rank(score) < _rank(self._best[1]):
                self._best = values, score
            scores.append(score)
        return scores


def _rank(score: Score) -> tuple[float, float]:
    return score.violation, -score.gains[0]
