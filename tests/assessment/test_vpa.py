"""The cohort analysis against stocks whose history is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spatialsim.assessment.vpa import cohort_analysis, steady_analysis
from spatialsim.errors import InputError, InputWarning
from spatialsim.workflows.condition.stocks.vpa import analysed
from tests.assessment.cohort_truth import fishery, history, long_table


@given(st.integers(0, 10_000), st.integers(1, 12), st.integers(3, 9), st.sampled_from([0.01, 0.5, 2.5]))
def test_any_history_comes_back_exactly_from_its_last_f(seed, years, ages, most):
    random = np.random.default_rng(seed)
    mortality, natural = random.uniform(most / 50, most, (years, ages)), random.uniform(0, 1.3, (years, ages))
    mortality[:-1, :-2] *= random.random((years - 1, ages - 2)) > 0.2  # some ages are not fished in some years
    mortality[:, -1] = mortality[:, -2]
    numbers, catch = history(random, mortality, natural)
    fit = cohort_analysis(catch, natural, mortality[-1, :-1])
    assert fit.mortality == pytest.approx(mortality, rel=1e-7)
    assert fit.numbers[:-1] == pytest.approx(numbers[:-1], rel=1e-7)
    assert fit.numbers[-1, 1:] == pytest.approx(numbers[-1, 1:], rel=1e-7)


def test_a_wrong_last_f_is_forgotten_back_in_time():
    mortality, natural, numbers, catch = fishery(np.full(20, 0.7))
    errors = np.abs(cohort_analysis(catch, natural, 2 * mortality[-1, :-1]).numbers / numbers - 1)[:-1].max(axis=1)
    assert errors[-1] > 0.3
    assert errors[:8].max() < 0.005


def test_without_surveys_a_steady_f_or_a_stated_one_is_recovered():
    mortality, natural, _, catch = fishery(np.full(15, 0.5))
    assert steady_analysis(catch, natural).mortality == pytest.approx(mortality, rel=1e-3)
    mortality, natural, _, catch = fishery(np.linspace(0.9, 0.3, 15))
    assert steady_analysis(catch, natural, fbar=(slice(2, 4), 0.3)).mortality == pytest.approx(mortality, rel=1e-3)


def test_ages_with_catches_of_zero_join_the_plus_group():
    mortality, natural, numbers, catch = fishery(np.full(15, 0.5))
    sparse = np.column_stack([catch[:, :-1], 0 * catch[:, 0], catch[:, -1]])
    with pytest.warns(InputWarning, match=r"uses ages 1 to 6\+"):
        table, how = analysed(long_table(sparse, np.column_stack([natural, natural[:, -1]])), None, 0.5, [3, 4])
    assert table["stock_n"].to_numpy() == pytest.approx(numbers[:-1].ravel(), rel=1e-3)
    assert table["f"].to_numpy() == pytest.approx(mortality.ravel(), rel=1e-3)
    assert "stated as 0.5" in how


def test_too_short_a_series_is_refused():
    _, natural, _, catch = fishery(np.full(3, 0.5))
    with pytest.raises(InputError, match="4 years running"):
        analysed(long_table(catch, natural), None, None, None)
