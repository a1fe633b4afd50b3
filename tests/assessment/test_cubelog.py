import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from spatialsim.assessment.production.cubelog import (
    chosen_gradient,
    curve_from_catch,
    curve_through,
    production_from_catches,
    production_from_series,
    spawning_weight,
    time_weights,
)
from spatialsim.case_studies.uk_grounds.validation import table_9_against_ours
from spatialsim.errors import InputError
from spatialsim.io import shipped
from spatialsim.scenario.biomass import BiomassStock

FOLDER = shipped.SCENARIOS / "uk-grounds"
YEARS = np.arange(1963, 1983)


def produced(biomass, b_msy, msy):
    log = np.log(1 + 1.618 * biomass / b_msy)
    return 2.244 * msy * (1.444 * log**2 - log**3)


def history(start, rates, b_msy=500.0, msy=200.0):
    biomass = [start]
    for rate in rates[:-1]:
        biomass.append(biomass[-1] * (1 - rate) + produced(biomass[-1], b_msy, msy))
    return rates * biomass, np.array(biomass)


def test_the_weights_have_their_stated_properties():
    assert time_weights([0, 10]) == pytest.approx([1.35, 0.675])
    assert time_weights(np.arange(13)).mean() == pytest.approx(1, abs=0.02)
    assert time_weights(13) < 1.35 / 3


@pytest.mark.parametrize(
    ("total", "spawning", "printed"),
    [(0.2702, 0.3618, 0.572), (0.4869, -0.3298, 0), (0.1621, 0.1378, 0.459), (-0.1027, 0.2703, 1), (0, 0, 0)],
)
def test_the_spawning_weights_of_table_8(total, spawning, printed):
    assert spawning_weight(total, spawning) == pytest.approx(printed, abs=1e-3)


def test_the_gradients_of_table_8():
    table = pd.read_csv(FOLDER / "assessed-stocks.csv", comment="#", index_col="code")
    inputs = table[["biomass_trend", "correlation", "production_trend", "direct_slope"]].to_numpy()
    missed = np.abs([chosen_gradient(*row) for row in inputs] - table["gradient"]) > 0.003
    assert list(table.index[missed]) == ["her5"]


def test_table_9():
    table = table_9_against_ours(FOLDER)
    legible = table.dropna(subset="departure")
    assert legible["type"].value_counts().to_dict() == {1: 19, 2: 93}
    flat, slipped = ["cod4", "her1", "mac1"], ["qun4", "sqd1", "sqd2", "sqd3", "sqd4"]
    assert legible["departure"].drop(flat + slipped).max() < 0.0055
    assert legible["departure"][flat].max() < 0.02
    # The paper limits these stocks' corrections to a tenth of the next row's catch.
    catches = np.array([83, 362, 985, 190, 1330, 175])
    assert table["prp"][slipped].to_numpy() == pytest.approx(catches[:-1] + [-1, 1, 1, -1, 1] * catches[1:] / 10, 0.005)
    assert table["our_prq"][slipped].to_numpy() == pytest.approx(table["prq"][slipped].to_numpy(), 0.005)


@given(ratio=st.floats(-0.55, 1.95), b_msy=st.floats(10, 1e7), productivity=st.floats(0.01, 1))
def test_a_point_and_its_slope_give_back_the_curve(ratio, b_msy, productivity):
    assume(abs(ratio) > 0.01)
    msy, b_msy = productivity * b_msy, np.sign(ratio) * b_msy
    biomass, log = ratio * b_msy, np.log(1 + 1.618 * ratio)
    slope = 2.244 * msy * (2.888 * log - 3 * log**2) * 1.618 / (b_msy + 1.618 * biomass)
    curve = curve_through(biomass, produced(biomass, b_msy, msy), slope)
    assert (curve.b_msy_t, curve.msy_t) == pytest.approx((b_msy, msy), rel=1e-5)
    assert BiomassStock(species="cod", **curve.settings()).biomass_t == biomass


@pytest.mark.parametrize("drift", [0, 0.002])
@pytest.mark.parametrize(("start", "rate"), [(350, 0.5), (500, 0.4), (650, 0.275)])
def test_a_simulated_history_gives_back_its_curve(start, rate, drift):
    rates = rate + drift * (YEARS - 1972) + np.random.default_rng(1).normal(0, 0.004, len(YEARS))
    catches, biomass = history(start, rates)
    estimate = production_from_series(YEARS, catches, biomass, biomass)
    assert estimate.net_production_t == pytest.approx(produced(biomass[:-1], 500, 200))
    assert (estimate.b_msy_t, estimate.msy_t) == pytest.approx((500, 200), rel=0.04)


@given(weight=st.floats(0, 1), seed=st.integers(0, 99))
def test_catches_reveal_the_exploited_biomass(weight, seed):
    random = np.random.default_rng(seed)
    total, spawning = random.uniform(900, 1100, 20), random.uniform(400, 600, 20)
    exploited = (1 - weight) * total + weight * spawning
    estimate = production_from_series(YEARS, 0.3 * exploited, total, spawning)
    assert estimate.spawning_weight == pytest.approx(weight, abs=1e-9)
    assert estimate.exploited_biomass_t == pytest.approx(exploited)


@pytest.mark.parametrize("decline", [0, 25])
def test_the_gradient_is_that_of_weighted_regressions(decline):
    random = np.random.default_rng(2)
    biomass, catches = random.uniform(900, 1100, 20) - decline * np.arange(20), random.uniform(250, 350, 20)
    production, weights = catches[:-1] + np.diff(biomass), 2 ** -(((1982 - YEARS[:-1]) / 10) ** 2)

    def slope(x, y):
        return np.polyfit(x, y, 1, w=np.sqrt(weights))[0]

    trends = slope(YEARS[:-1], production) / slope(YEARS[:-1], biomass[:-1])
    estimate = production_from_series(YEARS, catches, biomass, biomass)
    assert estimate.gradient == pytest.approx(trends if decline else slope(biomass[:-1], production))
    assert estimate.biomass_t == pytest.approx(np.average(biomass[:-1], weights=weights))


def test_catches_at_constant_effort_give_back_the_curve():
    catches, biomass = history(520, np.full(6, 0.4))
    state = {"catch_over_biomass": 0.4, "biomass_over_b_msy": biomass.mean() / 500}
    estimate = production_from_catches(YEARS[-6:], catches, **state)
    assert (estimate.b_msy_t, estimate.msy_t) == pytest.approx((500, 200), rel=0.003)


def test_a_base_year_weights_the_catches():
    estimate = production_from_catches([1972, 1982], [100, 400], catch_over_biomass=0.5, base_year=1982)
    assert (estimate.biomass_t, estimate.production_t) == pytest.approx((600, 330))


@pytest.mark.parametrize(("ratio", "printed"), [(0.1, 0.0653), (0.25, 0.286), (0.5, 0.671)])
def test_production_ratios_of_table_9(ratio, printed):
    assert 100 / curve_from_catch(100, 0, 0.5, ratio).msy_t == pytest.approx(printed, rel=0.002)


SERIES = {
    "years": [1, 2, 3, 4],
    "catches_t": [5, 6, 5, 7],
    "total_biomass_t": [20, 22, 21, 23],
    "spawning_biomass_t": [9, 9, 8, 9],
}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"years": [1, 2, 3]}, "years: must be a list of at least 4"),
        ({"years": [1, 2, 4, 5]}, "years: 4 follows 2"),
        ({"years": [4, 3, 2, 1]}, "years: must rise"),
        ({"catches_t": [1] * 5}, "catches_t: has 5 values for 4 years"),
        ({"catches_t": [1, None, 1, 1]}, "catches_t: value 2 is nan"),
        ({"catches_t": "many"}, "catches_t: must be a list of numbers"),
        ({"spawning_biomass_t": [9, 9, 30, 9]}, "is above total_biomass_t in 3"),
        ({"total_biomass_t": [20] * 4, "spawning_biomass_t": [9] * 4}, "never changes"),
        ({"total_biomass_t": [90, 60, 30, 10], "catches_t": [4, 3, 2, 1]}, "would shrink without fishing"),
        ({"base_year": 1982}, "too far from the base year"),
    ],
)
def test_bad_series_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        production_from_series(**SERIES | change)


@pytest.mark.parametrize(
    ("catches", "state", "message"),
    [
        ([0, 0], (0.3, 1), "mean catch must be above zero"),
        ([5, 6], (0, 1), "catch_over_biomass: must be above zero"),
        ([5, 6], (0.3, 2), "biomass_over_b_msy: must lie between 0 and 2"),
    ],
)
def test_bad_catches_are_refused(catches, state, message):
    with pytest.raises(InputError, match=message):
        production_from_catches([1, 2], catches, catch_over_biomass=state[0], biomass_over_b_msy=state[1])
