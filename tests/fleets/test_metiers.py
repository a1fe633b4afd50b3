import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import spatialsim
from spatialsim.fleets.metiers import metier_factors
from spatialsim.scenario.load import tree_of
from spatialsim.scenario.metiers import metiers_of
from spatialsim.scenario.timeline import fleets_in
from spatialsim.workflows.optimise.variables import Variables
from tests.helpers import FLEET, OPEN_SEA, POOL, STOCK, pooled, simple

GEARS = {
    "beam": {
        "gear": "beam-trawl",
        "mesh_mm": 80,
        "selectivity": {"plaice": {"selection_factor": 2.2, "retention": {"l50_cm": 25, "range_cm": 3}}},
        "bycatch": {"cod": 0.1},
        "costs": {"fuel_litres_per_day": 90},
        "season": [2, 1, 1, 3],
        "swept_km2_per_day": 4,
    },
    "otter": {
        "gear": "otter-trawl",
        "target": "cod",
        "catchability_km2_per_day": 6,
        "bycatch": {"plaice": 0.3},
        "price_factor": {"cod": 1.3},
        "other_revenue_per_day": 40,
        "choice": {"crowding_days_per_km2": 0.05, "sees_crowding": True},
        "ports": {"east": 1},
    },
}
SHARES = {"beam": 0.7, "otter": 0.3}
SEA = {
    "stocks.cod": STOCK | {"species": "cod", "recruitment": {"model": "mean", "level_thousands": 800, "log_sd": 0.4}},
    "prices.cod.per_kg": 3,
    "economy.fuel_price_per_litre": 0.5,
    "ports": {"west": {"lon": 1.5, "lat": 54.5}, "east": {"lon": 5.5, "lat": 55}},
    "fleets.trawl.choice": {"model": "logit", "profit_scale_per_day": 30, "inertia": 0.4},
    "fleets.trawl.costs": {"crew_share": 0.3, "fixed_per_vessel": 900, "steaming_litres_per_day": 50},
    "fleets.trawl.ports": {"west": 2, "east": 1},
    "fleets.trawl.jobs_per_vessel": 3,
}
METIERS = SEA | {"fleets.trawl.metiers": {name: GEARS[name] | {"share": SHARES[name]} for name in GEARS}}
BY_PROFIT = {"fleets.trawl.metier_choice": {"model": "profit", "profit_scale_per_day": 60}}
NO_BEAMS = {"closures.all": {"rectangles": OPEN_SEA, "gears": "beam-trawl", "from_year": 2002, "months": [1, 2, 3, 4]}}


def run(settings):
    return spatialsim.run(simple(METIERS | settings)).data.isel(scenario=0)


def apart(settings):
    """The same vessels as two fleets, written out by hand."""
    tree = tree_of(simple(SEA))
    whole = tree.pop("fleets")["trawl"]
    fleets = {name: whole | {"vessels": 10 * SHARES[name]} for name in GEARS}
    changes = {f"fleets.{name}": GEARS[name] for name in GEARS} | {"remove": ["fleets.otter.ports.west"]}
    return spatialsim.run(spatialsim.load(tree | {"fleets": fleets}, set=changes | settings)).data.isel(scenario=0)


@pytest.mark.parametrize(
    "measure",
    [
        {"replicates": 5},
        {"closures.part": {"rectangles": OPEN_SEA[:4], "gears": "beam-trawl", "from_year": 2001, "effort_lost": 0.3}},
        {"harvest_rules.cod": {"from_year": 2001, "rule": "constant-f", "f_target": 0.02, "control": "effort"}},
        {
            "uncertainty.assumptions.a": {"settings": "stocks.*.movement_km2_per_year", "factors": [0.2, 5]},
            "replicates": 3,
        },
    ],
)
def test_metiers_in_fixed_shares_are_as_separate_fleets(measure):
    joined, separate = run(measure), apart(measure)
    assert_allclose(joined["ssb_t"], separate["ssb_t"], rtol=1e-9)
    for name in (
        *("landings_t", "discards_t", "value", "partial_f", "profit", "jobs", "vessels", "swept_km2", "lost_days"),
        *("cell_effort_days", "cell_revenue", "cell_landings_t"),
    ):
        assert_allclose(joined[name].sum("fleet"), separate[name].sum("fleet"), rtol=1e-8, atol=1e-9, err_msg=name)
    assert_allclose(joined["port_profit"], separate["port_profit"], rtol=1e-8)
    assert_allclose(joined["metier_revenue"], separate["revenue"], rtol=1e-8)


def test_a_closure_to_one_gear_idles_fixed_shares_and_moves_days_that_follow_profit():
    fixed, moved = (run(NO_BEAMS | choice).isel(replicate=0, fleet=0).sel(year=2002) for choice in ({}, BY_PROFIT))
    closed_days = 700 * (2 + 1 / 3) / 7
    assert fixed["days_in_port"] == pytest.approx(closed_days)
    assert fixed["metier_effort_days"].to_numpy() == pytest.approx([700 - closed_days, 300])
    assert (moved["effort_days"], moved["days_in_port"]) == pytest.approx((1000, 0))
    assert moved["metier_effort_days"].sel(metier="trawl/otter") > 300 + 0.8 * closed_days


def test_the_base_year_keeps_the_stated_shares_and_a_closure_of_part_of_the_grounds_lowers_one():
    part = {"closures.part": {"rectangles": OPEN_SEA[:7], "metiers": "otter", "from_year": 2001}}
    before, after = (run(BY_PROFIT | {"spin_up_years": 12} | each)["metier_effort_days"][0] for each in ({}, part))
    assert before[0].to_numpy() == pytest.approx([700, 300], rel=2e-3)
    assert after[1, 1] < 0.9 * before[1, 1]


def two_prices(factor, **choice):
    """On one cell, each métier lands 0.08 t a day of a stock of its own. From 2001 one price changes."""
    metiers = {"a": {"share": 0.6, "gear": "a"}, "b": {"share": 0.4, "gear": "b", "target": "brill"}}
    steady = {"production": {"model": "schaefer", "msy_t": 0, "b_msy_t": 500}, "catch_rate_sensitivity": 1e-9}
    settings = {
        "grid.rectangles": ["38F3"],
        "step": "year",
        "stocks": {"turbot": steady, "brill": POOL | steady | {"species": "brill"}},
        "prices.brill": {"per_kg": 5, "factor_by_year": {"2001": factor}},
        "fleets.trawl": {"metiers": metiers, "metier_choice": {"model": "profit", "profit_scale_per_day": 200}},
        "fleets.trawl.choice": choice,
    }
    return spatialsim.run(pooled(settings), years=2).data.isel(scenario=0, replicate=0)


@pytest.mark.parametrize("factor", [0.2, 1.5, 3])
def test_shares_follow_the_incremental_logit(factor):
    days = two_prices(factor)["metier_effort_days"][1]
    assert days[1] / days[0] == pytest.approx(0.4 / 0.6 * np.exp(0.08 * 5000 * (factor - 1) / 200), rel=1e-6)


def test_with_crowding_the_shares_agree_with_the_profits_that_they_cause():
    data = two_prices(2, crowding_days_per_km2=0.3)
    days = data["metier_effort_days"].to_numpy()
    revenue = data["metier_revenue"].to_numpy() / days
    assert np.diff(np.log(days[1] / days[0])) == pytest.approx(np.diff(revenue[1] - revenue[0]) / 200, rel=1e-6)
    left = 1 / (1 + days[0] / data["area_km2"].item() / 0.3)
    assert days[1] / days[0] == pytest.approx(metier_factors(days[0], revenue[0] * [1, 2], left, revenue[0], 200))


@given(scale=st.floats(1e-6, 1e5), share=st.floats(0.01, 0.99), fuel=st.floats(0, 20))
def test_days_are_moved_and_never_made(scale, share, fuel):
    settings = {
        "fleets.trawl.metier_choice": {"model": "profit", "profit_scale_per_day": scale},
        "fleets.trawl.metiers": {"beam": {"share": share}, "otter": {"share": 1 - share}},
        "economy.fuel_factor_by_year": {"2001": fuel},
    }
    data = spatialsim.run(spatialsim.load(simple(METIERS | NO_BEAMS), set=settings)).data
    assert_allclose(data["metier_effort_days"].sum("metier"), 1000)
    assert_allclose(data["metier_landings_t"].sum(), data["cell_landings_t"].sum())


@pytest.mark.parametrize("mode", ["stop", "stop-at-last", "discard", "high-grade"])
def test_metiers_share_their_fleets_quota(mode):
    data = run({"quotas.plaice": {"from_year": 2000, "tac_t": 20, "when_reached": mode}})
    assert_allclose(data["landings_t"].sel(stock="plaice"), 20, rtol=2e-6)


def test_results_do_not_depend_on_threads_or_lanes():
    scenario = simple(
        METIERS | BY_PROFIT | {"fleets.trawl.avoidance": 1, "quotas.cod": {"from_year": 2001, "tac_t": 6}}
    )
    one, two, few = (spatialsim.run(scenario, replicates=n, threads=t).data for n, t in ((20, 1), (20, 2), (2, 1)))
    xr.testing.assert_identical(one, two)
    assert_allclose(one["metier_effort_days"][:, :2], few["metier_effort_days"], rtol=1e-7)


def test_a_change_to_a_fleet_reaches_its_metiers_own_settings():
    change = {"fleets": "trawl", "from_year": 2001, "scale": {"catchability_km2_per_day": 2}, "set": {"mesh_mm": 120}}
    own = {"fleets": "trawl", "from_year": 2002, "scale": {"metiers": {"beam": {"catchability_km2_per_day": 3}}}}
    scenario = simple(METIERS | {"changes": {"all": change, "beam": own}, "fleets.trawl.creep_per_year": 0.1})
    beam, otter = (metier.settings for metier in metiers_of("trawl", fleets_in(scenario, 2002)["trawl"]))
    assert (beam.catchability("plaice"), otter.catchability("cod")) == pytest.approx((60 * 1.21, 12 * 1.21))
    assert beam.mesh_mm == otter.mesh_mm == 120


def test_saved_results_keep_the_metiers_beside_a_scenario_without_any(tmp_path):
    results = spatialsim.compare(simple(SEA, "plain"), simple(METIERS | NO_BEAMS, "gears"))
    results.save(tmp_path)
    table = spatialsim.open_results(tmp_path).table("metiers")
    assert set(zip(table["scenario"], table["fleet"], table["metier"], strict=True)) == {
        ("gears", "trawl", "beam"),
        ("gears", "trawl", "otter"),
    }
    again = spatialsim.run(tmp_path / "scenarios" / "gears.toml")
    assert_allclose(again.table("metiers")["revenue"], table["revenue"])


def test_a_fleet_outside_the_grid_gives_its_f_through_any_closure_and_is_on_no_map():
    outside = FLEET | {"background": True, "outside_grid": True, "choice": {"model": "fixed"}}
    closure = {"rectangles": OPEN_SEA, "from_year": 2001}
    data = spatialsim.run(simple({"fleets.outside": outside, "closures.all": closure})).data.sel(fleet="outside")
    assert_allclose(data["partial_f"], 1000 * 10 / data["area_km2"].sum().item(), rtol=1e-3)
    assert not (data["cell_effort_days"].any() or data["cell_landings_t"].any() or data["cell_revenue"].any())


def test_a_fleet_may_live_on_other_revenue_alone():
    shrimpers = {"vessels": 5, "days_per_vessel": 100, "other_revenue_per_day": 700}
    data = spatialsim.run(simple({"fleets.shrimp": shrimpers})).data.sel(fleet="shrimp")
    assert_allclose(data["revenue"], 350_000)
    assert not data["landings_t"].any()


A, B = {"share": 0.5, "gear": "beam"}, {"share": 0.5, "gear": "otter"}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"metiers": {"a": A, "b": {"share": 0.5}}}, "fleets.trawl.metiers.b: lacks gear"),
        ({"metiers": {"a": A, "b": B | {"share": 0.3}}}, "fleets.trawl: the shares .* add up to 0.8, .*: a 0.5, b 0.3"),
        ({"metiers": {"a": A, "b": B | {"target": "plaise"}}}, 'metiers.b.target: no species "plaise"'),
        ({"metiers": {"a": A, "b": B | {"choice": {"model": "logit"}}}}, "metiers.b.choice: .* needs profit_scale"),
        ({"metiers": {"a": A, "b": B | {"costs": {"crew_shar": 1}}}}, 'Did you mean "crew_share"'),
        ({"metiers": {"a": A, "b": B | {"vessels": 3}}}, 'metiers.b.vessels: no setting "vessels"'),
        ({"metier_choice": {"model": "profit"}}, "metier_choice: .* needs profit_scale_per_day"),
        ({"outside_grid": True}, "fleets.trawl.outside_grid: needs background = true"),
        ({"target": ""}, "fleets.trawl: lacks target"),
    ],
)
def test_bad_settings_are_refused_by_name(settings, message):
    with pytest.raises(spatialsim.InputError, match=message):
        simple({"fleets.trawl": settings})


def test_a_closure_or_change_must_name_a_metier_that_exists():
    with pytest.raises(spatialsim.InputError, match=r'closures.x.metiers: no métier "oter". Did you mean "otter"'):
        simple(METIERS | {"closures.x": {"rectangles": "38F3", "from_year": 2001, "metiers": "oter"}})
    with pytest.raises(spatialsim.InputError, match=r'changes.x.set.metiers.net: "trawl" has no métier "net"'):
        simple(METIERS | {"changes.x": {"fleets": "trawl", "from_year": 2001, "set": {"metiers": {"net": A}}}})


def test_a_fleets_setting_that_reaches_no_metier_gets_a_warning():
    own = {"fleets.trawl.metiers.otter.costs.fuel_litres_per_day": 70, "fleets.trawl.costs.fuel_litres_per_day": 5}
    with pytest.warns(spatialsim.InputWarning) as caught:
        run(own)
    (warning,) = (str(each.message) for each in caught if "each métier has its own" in str(each.message))
    assert "fleets.trawl.costs.fuel_litres_per_day: has no effect" in warning


def test_a_search_sets_the_mesh_of_one_metier_and_leaves_the_others():
    mesh = {"fleets": "trawl", "from_year": 2001, "mesh_mm": [90, 100], "in_steps_of": 10}
    search = METIERS | {"fleets.trawl.metiers.otter.mesh_mm": 120, "optimise": {"replicates": 1, "meshes": {"a": mesh}}}
    variables = Variables(simple(search | {"optimise.meshes.a.metier": "beam"}))
    chosen = variables.scenario.model_copy(update=variables.policy(np.array([100.0])))
    assert variables.baseline_values().tolist() == [80]
    assert [each.settings.mesh_mm for each in metiers_of("", fleets_in(chosen, 2001)["trawl"])] == [100, 120]
    with pytest.raises(spatialsim.InputError, match=r'meshes.a.metier: "trawl" has no métier "net"'):
        spatialsim.optimise(simple(search | {"optimise.meshes.a.metier": "net"}))
