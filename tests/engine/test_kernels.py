import numpy as np
import pytest
from numba import njit
from numpy.testing import assert_allclose

from spatialsim.engine.lanes import LANES, decay, load, store
from tests.helpers import busy, one_cell, years_of_run
from tests.oracle import Oracle


def assert_matches_oracle(scenario):
    sea, model, start, years = years_of_run(scenario)
    oracle, youngest = Oracle(model, sea), model.stocks.arrays.first_class[:-1]
    states = [[array.copy() for array in start] for _ in range(scenario.replicates)]
    for offset, (numbers, year) in enumerate(years):
        is_open, maps = model.closures.in_year(scenario.base_year + offset)[0], []
        for replicate, state in enumerate(states):
            days = model.fleets.days - year.lost_days[..., replicate]
            sums = oracle.year(*state, numbers[youngest, replicate], days, is_open)
            for name in ("exposure", "survivors", "day_km"):
                assert_allclose(getattr(year.tally, name)[..., replicate], sums[name], rtol=1e-10, err_msg=name)
            maps.append(sums)
        for name, values in year.maps[0]._asdict().items():
            expected = sum(sums[name] for sums in maps)
            assert_allclose(values, expected, rtol=1e-10, atol=1e-13 * expected.max(), err_msg=name)


@pytest.mark.parametrize("step", ["year", "quarter", "month"])
def test_kernels_match_the_oracle_with_everything_switched_on(step):
    assert_matches_oracle(busy({"step": step}))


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
