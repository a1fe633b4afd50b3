"""Against Shalliker et al. (1985), section 3, and the closed forms of surplus production."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import spatialsim
from spatialsim.biology.production import catch_rate_multiplier, next_biomass_t, production_t
from spatialsim.report.notices import notices
from spatialsim.scenario.biomass import Production
from tests.helpers import OPEN_SEA, POOL, pooled, simple


def stocks_of(scenario):
    return spatialsim.run(scenario).table("stocks")


@pytest.mark.parametrize(
    ("curve", "virgin_t"),
    [
        ({"model": "schaefer"}, 1000),
        ({"model": "fox"}, 500 * np.e),
        ({"model": "pella-tomlinson", "shape": 3}, 500 * np.sqrt(3)),
        ({"model": "pella-tomlinson", "shape": 0.5}, 2000),
        ({"model": "cubelog"}, 1000),
    ],
)
def test_each_curve_peaks_at_msy_and_ends_at_the_virgin_stock(curve, virgin_t):
    biomass_t = np.linspace(0, virgin_t, 20_001)
    produced_t = production_t(Production(msy_t=100, b_msy_t=500, **curve), biomass_t)
    assert_allclose([biomass_t[produced_t.argmax()], produced_t.max()], [500, 100], rtol=1.1e-3)
    assert_allclose(produced_t[[0, -1]], 0, atol=0.2)  # the cubelog's constants are printed to four figures


def test_the_cubelog_gives_the_papers_productions():
    produced = production_t(Production(model="cubelog", msy_t=1, b_msy_t=1), np.array([0.1, 0.25, 0.5]))
    assert_allclose(produced, [0.0653, 0.286, 0.671], rtol=2e-3)


@given(st.floats(0.01, 1))
def test_the_catch_rate_passes_through_the_base_year_with_the_stated_slope(sensitivity):
    none, below, same, above = catch_rate_multiplier(np.array([0, 1 - 1e-6, 1, 1 + 1e-6]), sensitivity)
    assert_allclose([none, same, (above - below) / 2e-6], [0, 1, sensitivity], rtol=1e-6)


@pytest.mark.parametrize(("catch_t", "left_t"), [(12, 3), (17, 0)])
def test_the_papers_two_worked_updates(catch_t, left_t):
    settings = {"biomass_t": 10, "production": {"msy_t": 5, "b_msy_t": 10}}
    results = spatialsim.run(pooled({"stocks.turbot": settings, "fleets.trawl.f_per_day": catch_t / 10 / 1000}))
    stocks = results.table("stocks")
    assert_allclose([stocks["landings_t"][0], stocks["biomass_t"][1]], [catch_t, left_t])
    if not left_t:
        assert not stocks[["biomass_t", "landings_t"]][1:].to_numpy().any()
        assert notices(results, results.scenarios[0]) == ["Extinct: turbot (by 2001)."]


@given(
    step=st.sampled_from(["year", "quarter", "month"]),
    harvest=st.floats(0, 0.6),
    sensitivity=st.floats(0.1, 1),
    allowance=st.floats(0, 0.5),
    survival=st.floats(0, 1),
)
def test_any_step_and_grid_give_the_papers_recursion(step, harvest, sensitivity, allowance, survival):
    settings = {
        "step": step,
        "stocks.turbot": {"catch_rate_sensitivity": sensitivity, "discard_allowance": allowance},
        "stocks.turbot.production.model": "cubelog",
        "fleets.trawl": {"f_per_day": harvest / 1000, "selectivity": {"turbot": {"discard_survival": survival}}},
        "grid.rectangles": OPEN_SEA[:2],
    }
    expected, biomass = [], 800
    for _ in range(4):
        ratio, log = biomass / 800, np.log(1 + 1.618 * biomass / 500)
        landed = harvest * 800 * ratio / (sensitivity + (1 - sensitivity) * ratio)
        expected.append([biomass, landed, allowance * landed])
        biomass = max(biomass - landed * (1 + allowance * (1 - survival)) + 224.4 * (1.444 * log**2 - log**3), 0)
    found = stocks_of(pooled(settings))[["biomass_t", "landings_t", "discards_t"]]
    assert_allclose(found, expected, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("model", ["schaefer", "fox"])
def test_fishing_at_fmsy_settles_on_msy(model):
    settings = {"years": 120, "fleets.trawl.f_per_day": 0.2 / 1000, "stocks.turbot.production.model": model}
    last = stocks_of(pooled(settings)).iloc[-1]
    assert_allclose(last[["biomass_t", "landings_t", "fbar"]].astype(float), [500, 100, 0.2], rtol=1e-8)


def test_a_closure_shelters_a_stock_that_stays_and_not_one_that_mixes():
    closed = {"years": 90, "closures.reserve": {"rectangles": OPEN_SEA[:3], "from_year": 2001}}
    staying = spatialsim.run(pooled({**closed, "stocks.turbot.movement_km2_per_year": 0}))
    share = (staying.cells["area_km2"] / staying.cells["area_km2"].sum()).to_numpy()
    inside = (staying.cells["zones"] == "reserve").to_numpy()
    harvest = np.where(inside, 0, 0.1 / share[~inside].sum())
    assert_allclose(staying.data["cell_biomass_t"][0, -1, 0], 1000 * share * (1 - harvest / 0.4), rtol=1e-8)
    assert_allclose(stocks_of(pooled(closed))["biomass_t"], stocks_of(pooled({"years": 90}))["biomass_t"])


@given(st.lists(st.tuples(st.floats(0, 900), st.floats(0, 900), st.floats(0.1, 1)), min_size=1, max_size=5))
def test_cells_never_go_below_zero_and_the_total_keeps_its_books(cells):
    biomass_t, removed_t, habitat = np.transpose(cells)[..., None]
    habitat, curve = habitat / habitat.sum(), Production(**POOL["production"])
    after_t = next_biomass_t(curve, biomass_t, removed_t, habitat, np.ones(1))
    grown_t = 0.4 * biomass_t * (1 - biomass_t / (1000 * habitat))
    assert after_t.min() >= 0
    assert_allclose(after_t.sum(), max((biomass_t - removed_t + grown_t).sum(), 0), atol=1e-7)


def test_a_curve_without_a_peak_stops_at_its_ceiling():
    mackerel = {"model": "cubelog", "msy_t": 17_670, "b_msy_t": -2_768_000, "ceiling_t": 1.4e6}
    settings = {"years": 30, "fleets.trawl.f_per_day": 0, "stocks.turbot": {"biomass_t": 901e3, "production": mackerel}}
    biomass_t = stocks_of(pooled(settings))["biomass_t"]
    assert biomass_t[1] - biomass_t[0] == pytest.approx(47_400, rel=0.03)  # Table 8's mean production
    assert biomass_t.max() == biomass_t.iloc[-1] == pytest.approx(1.4e6)


def test_noise_has_mean_one_and_the_stated_spread():
    noisy = stocks_of(pooled({"years": 2, "replicates": 2000, "stocks.turbot.production.log_sd": 0.2}))
    factors = noisy.query("year == 2001")["biomass_t"] / (800 - 80 + 0.4 * 800 * 0.2)
    assert_allclose([factors.mean(), np.log(factors).std()], [1, 0.2], atol=0.012)


@pytest.mark.parametrize("control", ["tac", "effort"])
def test_a_harvest_rule_holds_a_shoaling_stock_at_its_f(control):
    rule = {"from_year": 2001, "rule": "constant-f", "f_target": 0.06, "control": control}
    stocks = stocks_of(pooled({"harvest_rules.turbot": rule, "stocks.turbot.catch_rate_sensitivity": 0.3}))[1:]
    assert_allclose(stocks["landings_t"], 0.06 * stocks["biomass_t"], rtol=1e-5)


def test_a_landing_obligation_lands_the_discard_allowance():
    settings = {
        "stocks.turbot.discard_allowance": 0.25,
        "quotas.turbot": {"from_year": 2001, "landing_obligation": True},
    }
    stocks = stocks_of(pooled(settings))
    assert_allclose(stocks["landings_t"][:2] / stocks["biomass_t"][:2], [0.1, 0.125])
    assert_allclose(stocks["discards_t"][:2], [20, 0])


def test_the_two_kinds_of_stock_share_a_scenario_without_disturbing_each_other():
    even = {"fleets.trawl.choice.model": "fixed", "stocks.plaice.recruitment.log_sd": 0.5, "replicates": 3}
    alone = spatialsim.run(simple(even))
    shared = simple({"remove": "stocks", "stocks": {"turbot": POOL, "plaice": alone.scenarios[0].stocks["plaice"]}})
    both = stocks_of(spatialsim.load(shared, set=even | {"fleets.trawl.bycatch.turbot": 0.5})).set_index("stock")
    columns = ["biomass_t", "ssb_t", "fbar", "landings_t", "recruits_thousands"]
    assert_allclose(both.loc["plaice", columns], alone.table("stocks")[columns], rtol=1e-12)
    assert_allclose(both.loc["turbot", "fbar"], 0.5 * 10 * 1000 / alone.cells["area_km2"].sum())
    assert both.loc["turbot", "recruits_thousands"].isna().all()


def test_a_habitat_by_ground_and_catchability_by_stock_set_where_and_what_is_caught():
    settings = {
        "grid.rectangles": ["34F3", "38F3", "39F3", "46F1"],
        "stocks.northern": POOL,
        "stocks.turbot.habitat.by_ground": {"IVc": 3, "IVb": 1},
        "stock_table.turbot": {"4a": "northern", "4b": "turbot", "4c": "turbot"},
        "fleets.trawl.bycatch.northern": 0,
    }
    results = spatialsim.run(pooled(settings))
    by_ground = results.data["cell_biomass_t"][0, 0, 0].to_pandas().groupby(results.cells["ground"]).sum()
    assert by_ground.to_dict() == pytest.approx({"27.4.a": 800, "27.4.b": 200, "27.4.c": 600})
    assert not results.data["landings_t"].sel(stock="northern").any()
