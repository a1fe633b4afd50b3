"""The quadratic programme and its rounds, against closed forms."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.special import ndtr

import spatialsim
from spatialsim.economy.prices import price_response
from spatialsim.scenario.schema import Price
from spatialsim.workflows.optimise.programme import Programme, linked_curvature
from spatialsim.workflows.optimise.study import find_optimum
from spatialsim.workflows.optimise.variables import Variables
from tests.helpers import POOL
from tests.workflows.optimise.cases import chosen, schaefer

#: A stock that does not grow, so that what is left is a straight line in the quotas.
MINE = {"stocks.turbot.production.msy_t": 0, "fleets.trawl.days_per_vessel": 100, "economy.goal": "gross-value"}
SEEDS = st.integers(0, 10_000)


@given(SEEDS)
def test_the_programme_gives_lagranges_solution(seed):
    random = np.random.default_rng(seed)
    root, slope, response = random.normal(size=(4, 4)), random.normal(size=4), random.normal(size=4)
    inverse = np.linalg.inv(bend := root @ root.T + np.eye(4))
    multiplier = max(-(0.1 + response @ inverse @ slope) / (response @ inverse @ response), 0)
    move = Programme(slope, -bend, np.array([0.1]), response[None]).solve(np.full(4, -9.0), np.full(4, 9.0))
    assert_allclose(move, inverse @ (slope + multiplier * response), atol=1e-5)


@given(SEEDS)
def test_the_curvature_is_that_of_the_engines_prices(seed):
    random, species = np.random.default_rng(seed), ["cod", "cod", "haddock"]
    names, landings_t = sorted(set(species)), random.uniform(50, 100, 3)
    prices = {
        name: Price(per_kg=[1], flexibility=dict(zip(names, random.uniform(-1, 0.3, 2), strict=True))) for name in names
    }
    akin, nudges = np.equal.outer(species, species), 0.05 * np.eye(3)

    def price(tonnes):
        totals = dict(zip(species, akin @ tonnes, strict=True))
        return np.array([price_response(prices[name], totals, dict.fromkeys(names, 90)) for name in species])

    def slopes(tonnes):
        return (
            np.array([price(tonnes + by) @ (tonnes + by) - price(tonnes - by) @ (tonnes - by) for by in nudges]) / 0.1
        )

    flexibility = np.array([[prices[own].flexibility[other] for other in species] for own in species])
    curvature = linked_curvature(price(landings_t), landings_t, akin @ landings_t, flexibility, akin)
    assert_allclose(curvature, [(slopes(landings_t + by) - slopes(landings_t - by)) / 0.1 for by in nudges], atol=1e-6)


def test_linked_prices_give_hotellings_plan():
    """Two like stocks earn Q^(1 - 0.4 - 0.1) a year, so equal discounted margins need Q to go as (1 + i)^(-2t)."""
    plan = {"from_year": 2000, "until_year": 2002, "block_years": 1, "tac_t": [50, 300]}
    scenario = schaefer(
        MINE
        | {
            "stocks.brill": POOL | {"species": "brill", "production": POOL["production"] | {"msy_t": 0}},
            "fleets.net": {"like": "trawl", "vessels": 10, "target": "brill"},
            "prices.turbot.flexibility": {"turbot": -0.4, "brill": -0.1},
            "prices.brill": {"per_kg": 9, "flexibility": {"brill": -0.4, "turbot": -0.1}},
            "economy.discount_rate": 0.1,
            "optimise.quotas": {"turbot": plan, "brill": plan},
            "optimise.goals.revenue.until_year": 2002,
            "optimise.constraints": {name: {"stocks": name, "at_least": 400} for name in ("turbot", "brill")},
        }
    )
    shares = 1.1 ** (-np.arange(3) / 0.5)
    assert_allclose(chosen(scenario)[0], np.tile(400 * shares / shares.sum(), 2), rtol=2e-3)


def test_the_limit_is_tightened_until_the_true_risk_is_met():
    search = {
        "quotas": {"turbot": {"from_year": 2000, "until_year": 2000, "tac_t": [0, 790]}},  # more than can be landed
        "goals": {"revenue": {"until_year": 2000}},
        "constraints": {"floor": {"at_least": 350, "probability": 0.9}},
    }
    noise = {"years": 2, "replicates": 400, "stocks.turbot.production.log_sd": 0.3}
    optimum = find_optimum(
        schaefer(MINE | noise | {"quotas.turbot": {"from_year": 2000, "tac_t": 700}, "optimise": search}), 1
    )
    (tac_t,), rounds = optimum.found.tables["decisions"]["value"], optimum.found.tables["rounds"]
    assert 0.9 <= ndtr(np.log((800 - tac_t) / 350) / 0.3 - 0.3 / 2) <= 0.95
    assert rounds["linear_limit"].iloc[-1] > 1.3 * 350
    assert not optimum.found.notices


def test_the_groundfish_plan_holds_its_risks_when_it_is_run():
    _, best = chosen(spatialsim.load("groundfish-best"))
    ssb_t = spatialsim.run(best.scenario).data["ssb_t"].isel(scenario=0)
    for stock, floor_t in (("cod", 40_000), ("haddock", 15_000)):
        assert (ssb_t.sel(stock=stock) >= floor_t).mean("replicate").min() >= 0.9
    assert 0.5 <= (ssb_t.sel(stock="cod", year=1985) >= 80_000).mean() <= 0.65


def test_the_scenarios_own_tacs_stay_outside_the_decided_years():
    own = {"from_year": 2000, "tac_t": {"1990": 50, "2002": 60, "2005": 70}, "when_reached": "discard"}
    plan = {"from_year": 2001, "until_year": 2003, "block_years": 2, "tac_t": [0, 9]}
    variables = Variables(schaefer({"years": 7, "quotas.turbot": own, "optimise.quotas.turbot": plan}))
    quota = variables.policy(np.array([1.0, 2.0]))["quotas"]["turbot"]
    assert quota.tac_t == {"2000": 50, "2001": 1, "2003": 2, "2004": 60, "2005": 70}
    assert quota.when_reached == "discard"
