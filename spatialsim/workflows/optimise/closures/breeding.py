"""New designs from old ones: the sampling, crossover and mutation that NSGA-II is given."""

from collections.abc import Iterator, Mapping

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.workflows.optimise.closures.space import ClosureDesign, DesignSpace
from spatialsim.workflows.optimise.closures.surrogate import rectangle_effects
from spatialsim.workflows.optimise.front import front_of, ranges

_WEIGHTINGS = 7  # of two goals, for the greedy designs
_CANDIDATES = 10  # children, of which the surrogate model picks the one to run
_MOST_DRAWS = 60
# The chance of each step, and then of dropping or adding no rectangle, one, two or three.
_UNGUIDED, _CROSSING, _NEW_SEASON, _NEW_PLACE, _FILLING = 0.2, 0.25, 0.2, 0.05, 0.5
_DROPS, _ADDS = (0.4, 0.35, 0.15, 0.1), (0.2, 0.55, 0.2, 0.05)


class Breeder:
    """For one generation. `tried` gives each design's gains on the goals, and then how far it breaks constraints."""

    def __init__(
        self, space: DesignSpace, tried: Mapping[ClosureDesign, FloatArray], random: np.random.Generator
    ) -> None:
        self._space, self._tried, self._random = space, tried, random
        self._effects = rectangle_effects(space, tried)
        figures = np.array(list(tried.values()))
        gains = figures[figures[:, -1] == figures[:, -1].min(), :-1]
        self._front, self._ranges = gains[front_of(gains)], ranges(figures[:, :-1])
        self._born: set[ClosureDesign] = set()

    def greedy(self) -> Iterator[ClosureDesign]:
        """For each weighting of the goals and each season: grown from the best rectangle, then from others."""
        space, shares = self._space, np.linspace(0, 1, _WEIGHTINGS if len(self._ranges) > 1 else 1)
        growing = [self._grown(share, season) for season in range(len(space.seasons)) for share in shares]
        while growing:
            designs = [next(each, None) for each in growing]
            growing = [each for each, design in zip(growing, designs, strict=True) if design]
            for design in designs:
                if design and self._is_new(design):
                    self._born.add(design)
                    yield design

    def child(self, parent: ClosureDesign, mate: ClosureDesign) -> ClosureDesign | None:
        """One that has not been tried, or None if these parents seem to have no more."""
        candidates: list[ClosureDesign] = []
        size = 1 if self._random.random() < _UNGUIDED else _CANDIDATES
        for _ in range(_MOST_DRAWS):
            if len(candidates) < size and (design := self._varied(parent, mate)) and self._is_new(design):
                candidates.append(design)
        if not candidates:
            return None
        best = max(candidates, key=lambda design: self._predicted_rank(design, parent))
        self._born.add(best)
        return best

    def _grown(self, share: float, season: int) -> Iterator[ClosureDesign]:
        """Each from a rectangle that none before it has."""
        space, worth, covered = self._space, self._worth(share, season), set[int]()
        for first in np.argsort(-worth, kind="stable")[: (worth > 0).sum()].tolist():
            if first not in covered and (start := space.repaired(set(), worth, {first})):
                covered |= (grown := space.filled(start, worth))
                yield space.design(grown, season)

    def _varied(self, parent: ClosureDesign, mate: ClosureDesign) -> ClosureDesign | None:
        space, random = self._space, self._random
        season = random.integers(len(space.seasons)) if random.random() < _NEW_SEASON else parent.season
        worth = self._worth(random.random(), int(season))
        worth = worth + random.normal(size=len(worth)) * random.random() * (np.abs(worth).max() or 1.0) / 4
        chosen, added = set(parent.rectangles), set[int]()
        if random.random() < _CROSSING:
            chosen |= set(mate.rectangles)
        chosen -= set(random.permutation(sorted(chosen))[: random.choice(4, p=_DROPS)].tolist())
        chosen = (set() if random.random() < _NEW_PLACE else chosen) | space.locked
        for _ in range(random.choice(4, p=_ADDS)):
            if options := space.frontier(chosen | added):  # of a long list, the best of a few
                drawn = random.choice(options, 1 if space.contiguous and chosen else 1 + random.integers(8))
                added.add(int(drawn[worth[drawn].argmax()]))
        if (repaired := space.repaired(chosen, worth, added)) is None:
            return None
        return space.design(space.filled(repaired, worth) if random.random() < _FILLING else repaired, int(season))

    def _worth(self, share: float, season: int) -> FloatArray:
        """[rectangle], with that share of the weight on the first goal and the rest on the last."""
        effects = self._effects[season, :, :-1] / self._ranges
        return share * effects[:, 0] + (1 - share) * effects[:, -1]

    def _predicted_rank(self, design: ClosureDesign, parent: ClosureDesign) -> tuple[float, float]:
        """First, how nearly it should meet the constraints; then, how far beyond the front it should lie."""
        own, parents = (self._effects[each.season, list(each.rectangles)].sum(axis=0) for each in (design, parent))
        *gains, violation = self._tried[parent] + own - parents
        return -max(violation, 0), ((gains - self._front) / self._ranges).max(axis=1).min()

    def _is_new(self, design: ClosureDesign) -> bool:
        return design not in self._tried and design not in self._born
