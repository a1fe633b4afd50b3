import numpy as np
import pytest
from numpy.testing import assert_allclose

import spatialsim
from tests.helpers import simple
from tests.management.strategies import EXACT_XSA, SLIDING, assessed, run, scenario


def hiding(from_year=2000, **settings):
    return {"misreporting.hidden": {"from_year": from_year, **settings}}


@pytest.mark.parametrize("mode", ["stop", "discard", "high-grade"])
def test_a_fleet_lands_more_than_its_quota_and_reports_the_quota(mode):
    quota = {"quotas.plaice": {"from_year": 2000, "tac_t": 40, "when_reached": mode}, "years": 3}
    data = run(quota, hiding(catch_reported={"2001": 0.8, "2002": 0.5}))
    assert_allclose(data["landings_t"][0], [40, 50, 80], rtol=1e-5)
    assert_allclose(data["reported_landings_t"], 40, rtol=1e-5)


def test_the_hidden_fish_really_leave_the_sea():
    honest = run({"quotas.plaice": {"from_year": 2000, "tac_t": 50}})
    cheating = run({"quotas.plaice": {"from_year": 2000, "tac_t": 40}}, hiding(catch_reported=0.8))
    assert_allclose(cheating["ssb_t"], honest["ssb_t"], rtol=1e-9)


def test_half_of_a_cut_in_the_quota_is_ignored():
    """ICES (1997), section 6.7.2.2: the catch is the mean of the quota and last year's catch."""
    quota = {"quotas.plaice": {"from_year": 2000, "tac_t": {"2000": 80, "2002": 40, "2005": 60}}, "years": 6}
    data = run(quota, hiding(2001, catch_cut_ignored=0.5))
    assert_allclose(data["landings_t"][0], [80, 80, 60, 50, 45, 60], rtol=1e-5)
    assert_allclose(data["reported_landings_t"][0], [80, 80, 40, 40, 40, 60], rtol=1e-5)


def test_effort_is_hidden_likewise_but_a_buy_out_is_no_cut():
    limit = {"effort_limits.cap": {"from_year": 2002, "fleets": "trawl", "days": 100}, "years": 5}
    buyout = {"decommissioning.half": {"fleet": "trawl", "year": 2001, "share": 0.5}}
    data = run(limit, buyout, hiding(effort_cut_ignored=0.5))
    assert_allclose(data["effort_days"][0], [1000, 500, 300, 200, 150])
    assert_allclose(data["reported_effort_days"][0], [1000, 500, 100, 100, 100])
    data = run(limit, hiding(effort_reported=0.8))
    assert_allclose(data["effort_days"][0], [1000, 1000, 125, 125, 125])
    assert_allclose(data["reported_effort_days"][0], [800, 800, 100, 100, 100])


def test_only_the_named_fleet_hides_anything():
    settings = {"fleets.honest": {"like": "trawl", "vessels": 10}, "quotas.plaice": {"from_year": 2000, "tac_t": 50}}
    catches = spatialsim.run(scenario(settings, hiding(fleets="trawl", catch_reported=0.5))).table("catches")
    means = catches.groupby("fleet")[["landings_t", "reported_landings_t"]].mean()
    assert_allclose(means.loc[["trawl", "honest"]], [[80, 40], [10, 10]], rtol=1e-5)


@pytest.mark.parametrize("survey", [{}, {"fleet": "trawl"}])
def test_steady_under_reporting_shrinks_the_perceived_stock_by_its_share_and_leaves_f(survey):
    """ICES (1997), equations 19 and 29."""
    data = run(
        SLIDING,
        hiding(1900, catch_reported=0.7),
        assessed(EXACT_XSA, lag_years=1, surveys={"spring": {"time": 0} | survey}),
    )
    assert_allclose(data["perceived_ssb_t"] / data["ssb_t"], 0.7, rtol=0.01)
    assert_allclose(data["perceived_last_f"][0, 1:], data["fbar"][0, :-1], rtol=0.01)
    assert_allclose(data["fbar"], data["f_aim"], rtol=0.01)  # the two errors cancel


def test_hidden_effort_makes_a_commercial_index_flatter_the_stock():
    def bias(survey):
        data = run(hiding(2003, effort_reported=0.6), assessed(EXACT_XSA, lag_years=1, surveys={"one": survey}))
        return (data["perceived_ssb_t"] / data["ssb_t"])[0, [3, 6]].to_numpy()

    before, after = bias({"fleet": "trawl"})
    assert before == pytest.approx(1, abs=0.01) and after > 1.3
    assert_allclose(bias({}), 1, atol=0.01)


def test_a_rule_hears_only_of_reported_landings():
    heard = []
    rule = {"from_year": 2001, "rule": "python", "function": lambda state: heard.append(state.last_landings_t) or 0.1}
    data = run({"harvest_rules.plaice": rule, "step": "quarter"}, hiding(catch_reported=0.6), base=simple)
    assert_allclose(np.ravel(heard), 0.6 * data["landings_t"][0, :-1], rtol=1e-9)
