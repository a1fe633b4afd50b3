"""The search by itself, on boards whose rules and scores are written out here."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import ndimage

from spatialsim.workflows.optimise.closures.evolution import evolve
from spatialsim.workflows.optimise.closures.space import ClosureDesign, DesignSpace

SIDE = 4
SQUARES = range(SIDE * SIDE)


def board(area, budget, locked=(), contiguous=True, seasons=((1, 2, 3, 4),)):
    def touching(one):
        return frozenset(
            each for each in SQUARES if np.abs(np.subtract(divmod(one, SIDE), divmod(each, SIDE))).sum() == 1
        )

    neighbours = [touching(one) for one in SQUARES]
    codes = list(map(str, SQUARES))
    return DesignSpace(codes, np.array(area), np.array(budget), neighbours, frozenset(locked), contiguous, [*seasons])


def obeys(space, squares):
    closed = np.isin(SQUARES, list(squares))
    pieces = ndimage.label(closed.reshape(SIDE, SIDE))[1]
    within = (space.area_km2 @ closed <= space.budget_km2 + 1e-6).all()
    return within and space.locked <= set(squares) and (pieces <= 1 or not space.contiguous)


def searched(space, figures, evaluations, seed=1):
    tried = []

    def score(designs):
        tried.extend(designs)
        return map(figures, designs)

    evolve(space, score, SQUARES, evaluations, seed)
    return tried


def landscape(seed, goals=2):
    """Squares help or harm by season, and pairs of them interact, which the search's guide cannot represent."""
    random = np.random.default_rng(seed)
    alone, together = random.normal(0.3, 1, (2, 16, goals)), random.normal(0, 0.15, (16, 16, goals))

    def figures(design):
        squares = list(design.rectangles)
        return np.append(alone[design.season, squares].sum(axis=0) + together[squares][:, squares].sum(axis=(0, 1)), 0)

    return figures


def unbettered(designs, figures):
    gains = np.array([figures(design)[:-1] for design in designs])
    return {
        one for one, own in zip(designs, gains, strict=True) if not ((gains >= own).all(1) & (gains > own).any(1)).any()
    }


areas = st.lists(st.floats(0.1, 3), min_size=16, max_size=16)
squares = st.integers(0, 15)
boards = st.builds(
    board,
    st.tuples(areas, areas),
    st.tuples(st.floats(3, 14), st.floats(3, 14)),
    st.sets(squares, max_size=3),
    st.booleans(),
)


@given(boards, st.sets(squares), st.sets(squares, max_size=2), areas)
def test_a_repaired_design_obeys_the_rules_and_one_that_obeys_them_is_left_alone(space, chosen, keep, worth):
    repaired = space.repaired(chosen, np.array(worth) - 1, keep)
    if repaired is None:
        held = space.locked | keep
        assert not obeys(space, held)
    else:
        assert obeys(space, repaired) and keep <= repaired
        assert space.repaired(repaired, np.ones(16)) == repaired
        assert obeys(space, space.filled(repaired, np.array(worth) - 1))


@settings(max_examples=10)
@given(boards, st.integers(1, 25), st.integers(0, 99))
def test_every_design_tried_obeys_the_rules_and_none_is_tried_twice(space, evaluations, seed):
    assume(space.repaired(set(), np.ones(16)) is not None)
    tried = searched(space, landscape(seed), evaluations, seed)
    assert 1 <= len(set(tried)) == len(tried) <= evaluations
    assert all(obeys(space, design.rectangles) for design in tried)


@pytest.mark.parametrize(("contiguous", "budget", "goals"), [(True, 5, 2), (False, 2, 1)])
def test_a_quarter_of_the_designs_is_enough_to_find_the_enumerated_front(contiguous, budget, goals):
    space = board([[1.0] * 16], [budget], contiguous=contiguous, seasons=[(1, 2), (3, 4)])
    shapes = (each for size in range(1, budget + 1) for each in combinations(SQUARES, size) if obeys(space, each))
    every, figures = (
        [ClosureDesign((), 0), *(ClosureDesign(each, season) for each in shapes for season in (0, 1))],
        landscape(7, goals),
    )
    assert unbettered(searched(space, figures, len(every) // 4), figures) == unbettered(every, figures)


def test_the_same_seed_tries_the_same_designs():
    space = board([[1.0] * 16], [5])
    first, again, other = (searched(space, landscape(1), 24, seed) for seed in (1, 1, 2))
    assert first == again != other


def test_the_search_ends_when_no_design_is_left():
    tried = searched(board([[1.0] * 16], [2], locked=[0]), landscape(1), 1000)
    assert sorted(design.rectangles for design in tried) == [(0,), (0, 1), (0, 4)]
