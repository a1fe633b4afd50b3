"""A grid of one cell is the textbook model."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

import spatialsim
from tests.helpers import one_cell

AGES = np.arange(1, 6)
START = np.array([1000, 700, 400, 200, 150])
MATURITY = np.array([0, 0.5, 1, 1, 1])
M = 0.2


def weight(age):
    return 0.01 * (40 * (1 - np.exp(-0.4 * age))) ** 3 / 1000


def run(settings=None):
    results = spatialsim.run(one_cell(settings))
    return results.data.squeeze(), 1000 / results.cells["area_km2"].item()


def per_recruit(mortality):
    survivors = np.exp(-mortality * np.arange(5))
    survivors[-1] /= 1 - np.exp(-mortality)
    return survivors


@pytest.mark.parametrize(("step", "steps"), [("year", 1), ("quarter", 4), ("month", 12)])
def test_baranov_catch_weighed_at_the_age_it_is_caught(step, steps):
    data, f = run({"step": step})
    z, times = f + M, np.arange(steps)[:, None] / steps
    caught = START * np.exp(-z * times) * f / z * (1 - np.exp(-z / steps))
    assert_allclose(data["landings_t"][0], (caught * weight(AGES + times + 0.5 / steps)).sum(), rtol=1e-12)
    assert_allclose(data["fbar"], f, rtol=1e-12)
    assert_allclose(data["catch_rate_t_per_day"][0], data["landings_t"][0] / 1000, rtol=1e-12)


def test_the_plus_group_gathers_the_two_oldest_ages():
    data, f = run()
    next_year = np.array([1000 * np.exp(f + M), 1000, 700, 400, 200 + 150]) * np.exp(-f - M)
    assert_allclose(data["biomass_t"][:2], [START @ weight(AGES), next_year @ weight(AGES)], rtol=1e-12)


@pytest.mark.parametrize(
    ("model", "equilibrium_ssb"),
    [
        ("mean", lambda most: most),
        ("segmented", lambda most: most),
        ("beverton-holt", lambda most: most - 100),
        ("ricker", lambda most: 100 * (1 + np.log(most / 100))),
    ],
)
def test_the_stock_settles_where_recruitment_meets_replacement(model, equilibrium_ssb):
    data, f = run({"years": 200, "stocks.plaice.recruitment": {"model": model, "ssb_t": 100}})
    most = 1000 * per_recruit(f + M) @ (MATURITY * weight(AGES))
    assert_allclose(data["ssb_t"][-1], equilibrium_ssb(most), rtol=1e-9)


@pytest.mark.parametrize("first_age", [0, 1, 3])
def test_recruits_come_from_the_spawners_of_their_birth_year(first_age):
    recruitment = {"model": "segmented", "ssb_t": 1000}
    data, _ = run({"years": 8, "stocks.plaice": {"first_age": first_age, "recruitment": recruitment}})
    parents = np.maximum(np.arange(1, 8) - first_age, 0)
    assert_allclose(data["recruits_thousands"][1:], data["ssb_t"][parents], rtol=1e-12)


def test_a_given_series_of_recruits_is_followed():
    series = {"2001": 5, "2002": 0, "2003": 7000}
    data, _ = run({"stocks.plaice.recruitment": {"model": "series", "series_thousands": series}})
    assert data["recruits_thousands"].values.tolist() == [1000, 5, 0, 7000]


def test_a_short_season_is_fished_when_it_is():
    data, f = run({"fleets.trawl.season": [0, 0, 1, 0]})
    z = f + M / 4
    caught = START * np.exp(-M / 2) * f / z * (1 - np.exp(-z))
    assert_allclose(data["landings_t"][0], caught @ weight(AGES + 0.625), rtol=1e-12)


def test_interference_halves_the_catch_rate_at_the_crowding_density():
    _, density = run()
    data, f = run({"fleets.trawl.choice.crowding_days_per_km2": density})
    assert_allclose(data["fbar"], f / 2, rtol=1e-12)
    assert_allclose(data["catch_rate_t_per_day"], data["landings_t"] / 1000, rtol=1e-12)


def test_retention_is_applied_to_the_lengths_within_an_age():
    """Of a lognormal age, the half above the median length holds the share Φ(3σ) of the weight."""
    sigma, mean = np.sqrt(np.log(1 + 0.2**2)), 40 * (1 - np.exp(-0.4 * 2.5))
    retention = {"l50_cm": mean * np.exp(-(sigma**2) / 2), "range_cm": 0.2}
    stock = {"numbers_thousands": [0, 700, 0, 0, 0], "growth": {"length_cv": 0.2}}
    data, _ = run({"step": "year", "stocks.plaice": stock, "fleets.trawl.selectivity.plaice.retention": retention})
    landed, discarded = data["landings_t"][0], data["discards_t"][0]
    assert_allclose(landed / (landed + discarded), norm.cdf(3 * sigma), rtol=1e-3)
