import numpy as np
import pytest
from numba import njit
from numpy.testing import assert_allclose

from spatialsim.engine.ensemble import Plan
from spatialsim.engine.kernels.lanes import LANES, decay, load, store
from tests.helpers import FOOD_WEB, MANAGED, busy, one_cell, years_of_run
from tests.oracle import Oracle


def assert_matches_oracle(scenario, rtol=1e-10):
    sea, model, start, years = years_of_run(scenario)
    oracle, usual_prices = Oracle(model, sea), np.ones_like(years[0].price_factor)
    states = [[array.copy() for array in start.state] for _ in range(scenario.replicates)]
    for end, prices in zip(years, [usual_prices, *(end.price_factor for end in years)], strict=False):
        plan, passage, maps = end.fished.plan, end.fished.passage, []
        for replicate, state in enumerate(states):
            own = [array[..., replicate] for array in (passage.lost_days, end.quota_t, prices)]
            sums = oracle.year(*state, Plan(plan.year, *(array[..., replicate] for array in plan[1:4])), *own)
            for name in ("exposure", "survivors", "days", "day_km", "value"):
                assert_allclose(
                    getattr(passage.tally, name)[..., replicate], sums[name], rtol=rtol, atol=1e-9 * rtol, err_msg=name
                )
            maps.append(sums)
        for name, values in passage.maps[0]._asdict().items():
            expected = sum(sums[name] for sums in maps)
            assert_allclose(values, expected, rtol=rtol, atol=1e-3 * rtol * expected.max(), err_msg=name)


@pytest.mark.parametrize("step", ["year", "quarter", "month"])
def test_kernels_match_the_oracle_with_everything_switched_on(step):
    assert_matches_oracle(busy({"step": step}))


def test_kernels_match_the_oracle_where_growth_and_prices_differ_between_replicates():
    assert_matches_oracle(busy({key: value for key, value in MANAGED.items() if "quotas" not in key}))


@pytest.mark.parametrize("step", ["year", "quarter"])
def test_kernels_match_the_oracle_under_quotas_as_closely_as_quotas_are_met(step):
    assert_matches_oracle(busy({"step": step, **MANAGED}), rtol=1e-5)


def test_kernels_match_the_oracle_with_a_biomass_stock():
    assert_matches_oracle(busy({key: value for key, value in FOOD_WEB.items() if "predation" not in key}))


def test_kernels_match_the_oracle_with_predation():
    assert_matches_oracle(busy({**FOOD_WEB, "predation.other_food": "constant-other"}))


def test_kernels_match_the_oracle_with_predation_under_quotas():
    settings = {"step": "year", "replicates": 1, "predation.other_food": "constant-other"}
    assert_matches_oracle(busy(FOOD_WEB | MANAGED | settings), rtol=1e-5)


@pytest.mark.parametrize("mortality", [0, 1e-9, 0.3, 50])
def test_kernels_match_the_oracle_from_no_mortality_to_extreme(mortality):
    settings = {
        "stocks.plaice.natural_mortality_per_year": 0,
        "fleets.trawl.catchability_km2_per_day": mortality * 3.584,
    }
    assert_matches_oracle(one_cell({"step": "year", **settings}))


def test_decay_is_accurate_over_its_whole_range():
    @njit
    def apply(rates, out):
        for row in range(len(rates)):
            surviving, dying = decay(load(rates, (row,)))
            store(out, (0, row), surviving)
            store(out, (1, row), dying)

    rates = np.concatenate([[0], np.geomspace(1e-200, 1, 799), np.linspace(0, 700, 8000)]).reshape(-1, LANES)
    out = np.empty((2, *rates.shape))
    apply(rates, out)
    assert_allclose(out[0], np.exp(-rates), rtol=1e-13)
    assert_allclose(out[1], -np.expm1(-rates), rtol=2e-15)
