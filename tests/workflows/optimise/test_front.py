"""Fronts, against the definition."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from spatialsim.workflows.optimise.front import front_of, spread_over, surest_to_beat


@given(st.integers(1, 2).flatmap(lambda goals: st.lists(st.tuples(*[st.integers(0, 5)] * goals), min_size=1)))
def test_the_front_is_what_nothing_betters(points):
    unbettered = {
        own for own in points if not any(own != other and min(np.subtract(other, own)) >= 0 for other in points)
    }
    assert [points[index] for index in front_of(np.array(points, float))] == sorted(unbettered, reverse=True)


def test_the_challenger_leads_on_both_goals_whatever_their_units():
    gains = np.array([[10, 0], [7, 1.1e6], [6, 5e6], [0, 9e6]])
    assert surest_to_beat(gains, np.array([4, 1e6])) == 2


def test_a_spread_has_the_ends_what_was_kept_and_the_middle_of_the_widest_gap():
    gains = np.column_stack([np.arange(11.0)[::-1], 1000 * np.arange(11.0)])
    assert spread_over(gains, 4, [2]) == [0, 2, 6, 10]
    assert spread_over(gains[:2], 4, []) == [0, 1]
