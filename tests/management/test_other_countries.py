"""Against eqs. 4 to 12 of Shalliker et al. (1985)."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import spatialsim
from spatialsim.report.notices import notices
from tests.helpers import FLEET, POOL, pooled, simple

THEIRS = {"vessels": 10, "days_per_vessel": 100, "target": "turbot", "f_per_day": 2e-4, "background": True}
HOME_HALVED = {"changes.cut": {"fleets": "trawl", "from_year": 2002, "scale": {"days_per_vessel": 0.5}}}


def run(policies, settings=None):
    """In the base year the home fleet lands 80 t and theirs 160 t."""
    usual = {"fleets.others": THEIRS, "stocks.turbot.catch_rate_sensitivity": 0.5, "other_countries": policies}
    results = spatialsim.run(pooled(usual | HOME_HALVED | (settings or {})))
    home_t, theirs_t = (results.data["landings_t"].sel(fleet=name)[0, 0].to_numpy() for name in ("trawl", "others"))
    ratio = results.data["biomass_t"][0, 0].to_numpy() / 800
    return home_t.squeeze(), theirs_t.squeeze(), (ratio / (0.5 + 0.5 * ratio)).squeeze(), results


@pytest.mark.parametrize("change_percent", [0, -20])
@pytest.mark.parametrize("policy", ["constant-share", "constant-effort", "constant-total", "constant-catch"])
def test_each_policy_gives_its_equation(policy, change_percent):
    home_t, theirs_t, multiplier, _ = run(
        {"all": {"from_year": 2000, "policy": policy, "change_percent": change_percent}}
    )
    change = 1 + change_percent / 100
    expected = {
        "constant-share": change * 160 / 80 * home_t,
        "constant-effort": change * 160 * multiplier,
        "constant-total": change * 240 - home_t,
        "constant-catch": np.full(4, change * 160),
    }
    assert_allclose(home_t, 80 * multiplier * [1, 1, 0.5, 0.5])
    assert_allclose(theirs_t, expected[policy], rtol=1e-7)


@pytest.mark.parametrize(("ratio", "is_low"), [(0.49, False), (0.51, True)])
def test_where_home_catches_are_low_a_constant_share_becomes_constant_effort(ratio, is_low):
    home_t, theirs_t, multiplier, _ = run(
        {"all": {"from_year": 2000, "policy": "constant-share", "low_catch_ratio": ratio}}
    )
    assert_allclose(theirs_t, 160 * multiplier if is_low else 2 * home_t, rtol=1e-7)


def test_a_constant_total_stops_at_zero():
    home_t, theirs_t, _, _ = run({"all": {"from_year": 2001, "policy": "constant-total", "change_percent": -75}})
    assert home_t[1] > 60
    assert_allclose(theirs_t[1:], [0, *60 - home_t[2:]], rtol=1e-7)


def test_policies_are_chosen_by_stock_and_by_year():
    policies = {
        "all": {"from_year": 2000, "policy": "constant-catch"},
        "deal": {
            "from_year": 2000,
            "until_year": 2001,
            "policy": "constant-catch",
            "stocks": "brill",
            "change_percent": -50,
        },
        "later": {"from_year": 2003, "policy": "constant-catch", "change_percent": -100},
    }
    brill = {"stocks.brill": POOL | {"species": "brill"}, "fleets.others.bycatch.brill": 0.5}
    assert_allclose(run(policies, brill)[1].T, [[160, 160, 160, 0], [40, 40, 80, 0]], rtol=1e-7)


def test_a_constant_catch_is_taken_in_full_until_the_stock_is_gone():
    policy = {"all": {"from_year": 2000, "policy": "constant-catch", "change_percent": 100}}
    _, theirs_t, multiplier, _ = run(policy, {"years": 6})
    assert 0 < (multiplier > 0).sum() < 6
    assert_allclose(theirs_t, 320 * (multiplier > 0), rtol=1e-7)


def test_a_quota_limits_their_catch_of_one_stock_and_stops_no_fleet():
    settings = {
        "stocks.brill": POOL | {"species": "brill"},
        "fleets.others.bycatch.brill": 0.5,
        "quotas.turbot": {"from_year": 2000, "tac_t": 30},
    }
    _, theirs_t, _, results = run({"all": {"from_year": 2000, "policy": "constant-catch"}}, settings)
    assert_allclose(theirs_t.T, [[20] * 4, [80] * 4], rtol=1e-6)
    assert (results.data["landings_t"].sel(stock="turbot").sum("fleet") <= 30).all()


def aged(policy):
    light = {"catchability_km2_per_day": 2}
    settings = {"fleets": {"trawl": light, "others": FLEET | light | {"background": True}}, "replicates": 5}
    settings |= {"stocks.plaice.recruitment.log_sd": 0.3}
    return spatialsim.run(simple(settings | HOME_HALVED | {"other_countries.all": {"from_year": 2000, **policy}}))


def test_a_policy_holds_for_a_stock_with_ages_in_every_replicate():
    totals_t = aged({"policy": "constant-total"}).data["landings_t"].sum(["fleet", "stock"])
    assert_allclose(totals_t, totals_t[0, 0, 0].item(), rtol=1e-6)


def test_what_a_stock_with_ages_cannot_supply_is_reported():
    results = aged({"policy": "constant-catch", "change_percent": 1000})
    (notice,) = notices(results, results.scenarios[0])
    assert notice.startswith("Other countries cannot land the plaice that their policy asks in 200")
