import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import spatialsim
from spatialsim import InputError
from spatialsim.assessment.year_classes import survival
from spatialsim.estimators import entry_shares_from_catches, recruitment_from_spawners


def test_exact_survival_gives_the_printed_line():
    fishing = np.linspace(0, 1, 11)
    rates = fishing / (fishing + 0.2) * (1 - np.exp(-fishing - 0.2))
    slope, intercept = np.polyfit(rates, [survival(rate, 0.2) for rate in rates], 1)
    assert_allclose([intercept, slope], [0.817, -0.889], atol=1.5e-3)


@given(st.lists(st.floats(0, 0.6), min_size=1, max_size=4), st.integers(0, 100))
def test_entry_shares_are_recovered_from_the_catches_that_they_give(shares, seed):
    random = np.random.default_rng(seed)
    year_classes, fishing = random.uniform(100, 1000, 12), random.uniform(0.1, 1, 12)
    numbers = np.zeros((12, len(shares)))
    for year, age in np.ndindex(numbers.shape):
        older = numbers[year - 1, age - 1] * np.exp(-0.2 - fishing[year - 1]) if year and age else 0
        numbers[year, age] = older + shares[age] * year_classes[year - age]
    rates = fishing / (fishing + 0.2) * (1 - np.exp(-fishing - 0.2))
    assert_allclose(entry_shares_from_catches(numbers * rates[:, None], rates, year_classes, 0.2), shares, atol=1e-9)


def spawners(count):
    random = np.random.default_rng(3)
    numbers = random.uniform(5000, 40_000, count)
    return numbers, numbers * random.uniform(1.5, 5, count), random.standard_normal(count)


@pytest.mark.parametrize("constant", [0, 4000])
def test_the_spawner_recruit_equation_is_recovered(constant):
    numbers, ssb_t, noise = spawners(400)
    fit = recruitment_from_spawners((constant - 0.2 * numbers + 0.3 * ssb_t) * np.exp(0.1 * noise), numbers, ssb_t)
    assert_allclose([fit["per_spawner"], fit["per_spawner_kg"], fit["log_sd"]], [-0.2, 0.3, 0.1], rtol=0.1)
    assert fit.get("level_thousands", 0) == pytest.approx(constant, rel=0.1)
    assert spatialsim.load("groundfish-quotas", set={"stocks.haddock.recruitment": fit}).stocks["haddock"].recruitment


def test_without_a_relation_the_fit_is_the_geometric_mean():
    numbers, ssb_t, noise = spawners(25)
    fit = recruitment_from_spawners(9000 * np.exp(0.6 * noise), numbers, ssb_t)
    level, spread = 9000 * np.exp(0.6 * noise.mean()), 0.6 * noise.std(ddof=1)
    assert fit == pytest.approx({"model": "linear", "level_thousands": level, "log_sd": spread, "centre": "median"})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: recruitment_from_spawners([1, 2, 3], [1, 2, 3], [1, 2, 3]), "at least 4 year classes"),
        (lambda: recruitment_from_spawners([1, 0, 3, 4], [1] * 4, [1] * 4), "year_classes_thousands: holds 0"),
        (lambda: recruitment_from_spawners([1, 2, 3, 4], [1] * 4, [1] * 3), "ssb_t: has 3 values for 4 years"),
        (lambda: entry_shares_from_catches([[1, 2, 3]] * 2, [0.3] * 2, [9] * 2, 0.2), "follow no cohort"),
        (lambda: entry_shares_from_catches([[1, 2]] * 2, [1.3] * 2, [9] * 2, 0.2), "more than fishing can take"),
        (lambda: entry_shares_from_catches([[50, 2]] * 2, [0.3] * 2, [9] * 2, 0.2), "year_classes_thousands: are"),
        (lambda: entry_shares_from_catches([[1, 2], [1]], [0.3] * 2, [9] * 2, 0.2), "must be a table of numbers"),
    ],
)
def test_unusable_series_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
