"""The cohort analysis against stocks whose history is known."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spatialsim.assessment.vpa import Index, cohort_analysis, tuned_analysis
from spatialsim.conditioning import at_age
from spatialsim.conditioning.cohorts import analysed
from spatialsim.errors import InputError, InputWarning
from spatialsim.io.assessments import read_assessment, read_survey_indices

PATTERN = np.array([0.2, 0.6, 1, 1, 0.9, 0.9])


def history(random, mortality, natural):
    """Numbers [year + 1, age] and catches, by following each cohort forward."""
    years, ages = mortality.shape
    numbers, total = random.lognormal(7, 0.6, (years + 1, ages)), mortality + natural
    for year in range(years):
        survivors = numbers[year] * np.exp(-total[year])
        numbers[year + 1, 1:] = survivors[:-1]
        numbers[year + 1, -1] += survivors[-1]
    return numbers, numbers[:-1] * mortality / total * (1 - np.exp(-total))


def fishery(effort, seed=0):
    mortality = np.outer(effort, PATTERN)
    natural = np.broadcast_to([0.6, 0.3, 0.2, 0.2, 0.2, 0.2], mortality.shape)
    return mortality, natural, *history(np.random.default_rng(seed), mortality, natural)


def long_table(catch, natural):
    index = pd.MultiIndex.from_product(
        [2000 + np.arange(len(catch)), 1 + np.arange(catch.shape[1])], names=["year", "age"]
    )
    return at_age.completed(pd.DataFrame({"catch_n": catch.ravel(), "m": natural.ravel()}, index).reset_index())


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


def test_noisy_surveys_find_a_fall_in_f_that_the_catches_alone_cannot():
    mortality, natural, numbers, catch = fishery(np.r_[np.full(19, 0.8), np.linspace(0.7, 0.3, 6)])
    random, total = np.random.default_rng(1), np.vstack([mortality + natural, np.full(6, np.nan)])
    winter = Index(numbers * [3, 2, 1, 1, 1, np.nan] * random.lognormal(0, 0.15, numbers.shape), 0.0)
    autumn = Index(numbers * np.exp(-0.75 * total) * 0.01 * random.lognormal(0, 0.3, numbers.shape), 0.75)
    tuned, untuned = (tuned_analysis(catch, natural, indices) for indices in ([winter, autumn], []))
    assert tuned.mortality[-1].mean() == pytest.approx(mortality[-1].mean(), rel=0.15)
    assert tuned.numbers[-2] == pytest.approx(numbers[-2], rel=0.25)
    assert untuned.mortality[-1].mean() > 2 * mortality[-1].mean()


def test_without_surveys_a_steady_f_or_a_stated_one_is_recovered():
    mortality, natural, _, catch = fishery(np.full(15, 0.5))
    assert tuned_analysis(catch, natural).mortality == pytest.approx(mortality, rel=1e-3)
    mortality, natural, _, catch = fishery(np.linspace(0.9, 0.3, 15))
    assert tuned_analysis(catch, natural, fbar=(slice(2, 4), 0.3)).mortality == pytest.approx(mortality, rel=1e-3)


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


def test_plaice_come_out_as_in_the_ices_assessment(data_folder):
    """Its catches are its own fitted ones, so the early years test the arithmetic and the last the tuning."""
    ices = at_age.completed(read_assessment(data_folder / "stock" / "plaice_at_age_1957_2017.csv"))
    indices = read_survey_indices(data_folder / "stock" / "plaice_survey_indices.csv")
    ours, _ = analysed(ices.assign(stock_n=np.nan, f=np.nan), indices, None, [2, 6])
    ssb = (at_age.ssb_t(ours) / at_age.ssb_t(ices) - 1).abs()
    fbar = (
        ours.query("2 <= age <= 6").groupby("year")["f"].mean()
        / ices.query("2 <= age <= 6").groupby("year")["f"].mean()
    )
    assert ssb.mean() < 0.01
    assert ssb.max() < 0.06
    assert (fbar - 1).abs().tail(3).max() < 0.06
