"""Goals and constraints against the ordinary run's tables, and the naming of conflicts."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.stats import binomtest

import spatialsim
from spatialsim.scenario.optimisation import OF_CATCH, OF_FLEET, OF_STOCK, Measure
from spatialsim.scenario.restructuring import Change
from spatialsim.workflows.optimise.conflicts import conflicts_in
from spatialsim.workflows.optimise.policies import under
from spatialsim.workflows.optimise.scores import must_hold
from spatialsim.workflows.optimise.trials import Trials
from tests.helpers import FLEET, simple


def test_every_measure_is_what_an_ordinary_run_of_the_policy_reports():
    search = {
        "efforts": {"all": {"fleets": "trawl", "from_year": 2001, "days_per_vessel": [1, 2]}},
        "constraints": {"cap": {"quantity": "landings_t", "at_most": 130, "probability": 0.75, "from_year": 2002}},
    }
    costs = {"costs": {"fuel_litres_per_day": 9}, "jobs_per_vessel": 2, "swept_km2_per_day": 1}
    settings = {"replicates": 20, "stocks.plaice.recruitment.log_sd": 0.5, "economy.discount_rate": 0.1}
    scenario = simple(settings | {"fleets.net": FLEET | costs, "optimise": search})
    policy = {"changes": {"cut": Change(fleets=["net"], from_year=2001, set={"days_per_vessel": 60})}}
    measures = [Measure(quantity=name, fleets=["net"]) for name in OF_FLEET[1:] + OF_CATCH]
    measures += [Measure(quantity=name) for name in OF_STOCK]
    trials = Trials(scenario)
    trials.score({}, 1, 1)  # leaves its spin-up for the next
    score, data = trials.score(policy, scenario.seed, 20, measures), spatialsim.run(under(scenario, policy)).data
    for measure, series in zip(measures, score.extras, strict=True):
        own = data[measure.quantity].sel({"fleet": "net"} if measure.fleets else {})
        assert_allclose(series, own.squeeze().transpose("year", "replicate"), err_msg=measure.quantity)
    assert_allclose(score.values, data["goal_value"].sum("fleet"))
    landed = data["landings_t"].sum(["scenario", "fleet", "stock"]).sel(year=[2002, 2003])
    assert_allclose(score.constraints["cap"].chance, (landed <= 130).mean("replicate"))
    assert_allclose(score.constraints["cap"].held, landed.quantile(0.75, "replicate", method="inverted_cdf"))


@pytest.mark.parametrize(("probability", "replicates"), [(0.5, 16), (0.9, 300), (0.95, 1000), (0.1, 40)])
def test_the_search_asks_for_the_fewest_replicates_that_prove_a_probability(probability, replicates):
    count = must_hold(probability, replicates, True)
    enough, too_few = (binomtest(each, replicates, probability, "greater").pvalue for each in (count, count - 1))
    assert enough <= 0.05 < too_few
    assert must_hold(1.0, replicates, True) == must_hold(1.0, replicates, False) == replicates


@given(st.sets(st.frozensets(st.sampled_from("abcde")), min_size=1))
def test_conflicts_are_never_met_have_no_idle_member_and_are_all_that_stands_in_the_way(breaches):
    groups = [set(group) for group in conflicts_in(breaches)]
    for group in groups:
        assert all(broken & group for broken in breaches)
        assert all(any(broken & group == {name} for broken in breaches) for name in group)
    assert any(broken <= set().union(*groups) for broken in breaches)
