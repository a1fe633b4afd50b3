"""Policies scored on common random numbers."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from spatialsim.scenario.optimisation import Measure
from spatialsim.studies.optimise.policies import Policy
from spatialsim.studies.optimise.scores import Score
from spatialsim.studies.optimise.trials import Trials

#: Told how many policies have been scored, and the score of the last.
Progress = Callable[[int, Score], None]


class Evaluator:
    """The search has the seed after the scenario's, which leaves the scenario's own fresh for scoring the winners."""

    def __init__(self, trials: Trials, threads: int = 1, progress: Progress | None = None) -> None:
        assert trials.scenario.optimise
        self.trials, self.scenario, self.sea = trials, trials.scenario, trials.sea
        self.settings = trials.scenario.optimise
        self.seed = (self.scenario.seed + 1) % 2**63
        self.replicates = self.settings.replicates or self.scenario.replicates
        self.count = 0
        self._threads, self._progress = threads, progress

    @property
    def left(self) -> int:
        """Of the budget, which the searches keep to by themselves."""
        return max(self.settings.evaluations - self.count, 0)

    def scores(
        self, policies: Sequence[Policy], *, replicates: int | None = None, extras: Sequence[Measure] = ()
    ) -> Iterator[Score]:
        """In order, as they are finished. Fewer `replicates` are the first of the same."""
        for score in self._run(policies, self.seed, replicates or self.replicates, extras):
            self.count += 1
            if self._progress:
                self._progress(self.count, score)
            yield score

    def fresh_scores(self, policies: Sequence[Policy], extras: Sequence[Measure] = ()) -> list[Score]:
        return list(self._run(policies, self.scenario.seed, self.scenario.replicates, extras))

    def _run(
        self, policies: Sequence[Policy], seed: int, replicates: int, extras: Sequence[Measure]
    ) -> Iterator[Score]:
        score = partial(self.trials.score, seed=seed, replicates=replicates, extras=extras)
        if self._threads == 1 or len(policies) == 1:
            yield from map(score, policies)
            return
        with ThreadPoolExecutor(self._threads) as pool:
            yield from pool.map(score, policies)
