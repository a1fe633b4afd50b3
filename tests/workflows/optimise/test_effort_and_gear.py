"""The search over efforts, meshes and bycatch, against closed forms, enumeration and Sparre's strategy."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

import spatialsim
from spatialsim.workflows.optimise.study import find_optimum
from tests.workflows.optimise.cases import EFFORT, chosen, schaefer

#: The year is discrete: B' = B + r B (1 - B / K) - h B. It settles on B = K (1 - h / r), by half the gap a year.
SETTLED = {
    "years": 14,
    "optimise": {"evaluations": 24, "efforts": {"trawl": EFFORT}, "goals": {"g": {"from_year": 2013}}},
}


def test_a_schaefer_stock_gives_msy():
    (days,), best = chosen(schaefer(SETTLED | {"economy.goal": "biomass"}))
    assert_allclose([days * 0.005, best.fresh.values.item()], [1 / 2, 1000 / 4], rtol=2e-3)


def test_with_costs_it_gives_maximum_economic_yield():
    (days,), best = chosen(schaefer(SETTLED | {"fleets.trawl.costs.other_per_day": 900}))
    break_even = 900 / (9000 * 5e-4 * 1000)  # c / (p q K)
    assert_allclose(days * 0.005, (1 - break_even) / 2, rtol=3e-3)
    assert_allclose(best.fresh.values.item(), 9000 * 250 * (1 - break_even) ** 2, rtol=2e-3)


def test_a_goal_that_no_decision_moves_is_pointed_out():
    search = {"years": 2, "optimise": {"evaluations": 16, "efforts": {"trawl": EFFORT}}}
    for price, is_flat in ((0, True), (9, False)):
        notices = find_optimum(schaefer(search | {"prices.turbot.per_kg": price}), threads=1).found.notices
        assert any("Every policy scored the same" in notice for notice in notices) == is_flat


def test_a_small_search_says_that_it_was_local_and_fleets_that_differ_have_no_one_value():
    second = {"fleets.nets": {"like": "trawl", "days_per_vessel": 20}, "years": 2}
    search = {"optimise": {"evaluations": 12, "efforts": {"both": EFFORT | {"fleets": ["trawl", "nets"]}}}}
    found = find_optimum(schaefer(second | search), threads=1).found
    assert "only local" in found.method and "evolution" not in found.method
    assert found.tables["decisions"]["baseline"].isna().all()


def test_a_goal_of_discards_must_state_its_direction():
    with pytest.raises(spatialsim.InputError, match='needs direction = "minimise"'):
        schaefer({"optimise": {"efforts": {"trawl": EFFORT}, "goals": {"waste": {"quantity": "discards_t"}}}})


def test_a_floor_above_b_msy_binds_and_a_goal_can_be_minimised():
    floor = {"optimise.constraints.floor": {"at_least": 700}}
    (days,), _ = chosen(schaefer(SETTLED | floor))
    assert_allclose(days * 0.005, 1 - 700 / 1000, rtol=2e-3)

    least_effort = {
        "years": 1,
        "optimise.efforts.trawl": EFFORT,
        "optimise.evaluations": 15,
        "optimise.goals.days": {"quantity": "effort_days", "direction": "minimise"},
        "optimise.constraints.supply": {"quantity": "landings_t", "at_least": 300},
    }
    assert_allclose(chosen(schaefer(least_effort))[0] * 0.005, 300 / 800, rtol=1e-5)


@pytest.mark.parametrize("evaluations", [125, 70], ids=["listed", "searched"])
def test_an_enumerable_case_gives_the_enumerated_optimum(evaluations):
    def outcome(plan):
        biomass_t, profit = 800.0, 0.0
        for year, days in enumerate(plan, start=1):
            catch_t = 0.005 * days * biomass_t
            profit += (9000 * catch_t - 10 * 1100 * days) / 1.1**year
            biomass_t += biomass_t * (1 - biomass_t / 1000) - catch_t
        return biomass_t >= 430, profit

    best = max(product(range(10, 191, 45), repeat=3), key=outcome)
    assert max(product(range(10, 191, 45), repeat=3), key=lambda plan: outcome(plan)[1]) != best  # the floor matters
    search = {
        "evaluations": evaluations,
        "efforts": {"trawl": EFFORT | {"until_year": 2002, "block_years": 1, "in_steps_of": 45}},
        "goals": {"profit": {"until_year": 2002}},
        "constraints": {"left": {"at_least": 430, "from_year": 2003}},
    }
    money = {"fleets.trawl.costs.other_per_day": 1100, "economy.discount_rate": 0.1}
    plan, winner = chosen(schaefer(money | {"optimise": search}))
    assert plan.tolist() == list(best)
    assert_allclose(winner.fresh.values.item(), outcome(best)[1])


def test_the_optimum_beats_sparres_strategy_within_its_constraints():
    scenario = spatialsim.load("legion-best", set={"optimise.evaluations": 120})
    _, best = chosen(scenario)
    printed, found = (spatialsim.run(each, years=4).table("stocks") for each in ("legion-1980", best.scenario))
    landed_t = [table.query("year <= 1981")["landings_t"].sum() for table in (printed, found)]
    assert_allclose(landed_t, [1_138_401, best.fresh.values.item()], rtol=1e-6)
    assert landed_t[1] > 1_167_778  # even the printed value, which the 1980 program's error inflated
    lowest = [table.groupby("stock")["ssb_t"].min().to_numpy() for table in (printed, found)]
    floors = np.array([scenario.optimise.constraints[name].at_least for name in ("cod", "herring", "plaice")])
    assert_allclose(floors, lowest[0], rtol=2e-3)
    assert (lowest[1] >= floors).all()
    for change in best.scenario.changes.values():
        assert 5 <= change.set.get("days_per_vessel", 5) <= 120
        assert 70 <= change.set.get("mesh_mm", 70) <= 160
