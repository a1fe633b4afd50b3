"""The ordinary engine, run at a scenario's Fmsy, settles on its MSY."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import spatialsim
from spatialsim.workflows.refpoints.points import Choices
from spatialsim.workflows.refpoints.simulated import scenario_points
from tests.helpers import one_cell, pooled

CURVE = {"model": "beverton-holt", "level_thousands": 1000, "ssb_t": 100}
DISCARDS = {"fleets.trawl.selectivity.plaice": {"retention": {"l50_cm": 24, "range_cm": 4}, "discard_survival": 0.3}}
SEASONS = {"stocks.plaice.spawning_time": 0.3, "fleets.trawl.season": [0.4, 0.3, 0.2, 0.1]}
LINE = {
    "model": "linear",
    "level_thousands": 600,
    "per_spawner": 0.1,
    "per_spawner_kg": 0.1,
    "entry_shares": [0.5, 0.3],
}


def points_of(scenario):
    return scenario_points(scenario, list(scenario.stocks), Choices())[0].points


def settled(scenario, factor, years=70):
    """Landings, SSB and F after a long time at so many times the effort."""
    data = spatialsim.run(spatialsim.load(scenario, set={"fleets.trawl.vessels": 10 * factor, "years": years})).data
    return [data[name].isel(year=-1).sum().item() for name in ("landings_t", "ssb_t", "fbar")]


@pytest.mark.parametrize(
    "settings",
    [
        {"step": "year"},
        {"step": "quarter"},
        {"step": "year", **DISCARDS, "stocks.plaice.recruitment": CURVE | {"model": "ricker", "ssb_t": 300}},
        {"step": "quarter", **DISCARDS, **SEASONS},
        {"stocks.plaice.recruitment": LINE, "stocks.plaice.numbers_thousands": [1000, 0, 400, 0, 0]},
    ],
)
def test_fishing_at_fmsy_settles_on_msy(settings):
    scenario = one_cell({"stocks.plaice.recruitment": CURVE} | settings)
    value = points_of(scenario)["value"]
    factor = value["f_msy"] / value["f_current"]
    assert_allclose(settled(scenario, factor), value[["msy", "b_msy", "f_msy"]], 1e-4)


def test_other_fs_yield_less_and_beyond_fcrash_nothing():
    scenario = one_cell({"stocks.plaice.recruitment": CURVE})
    value = points_of(scenario)["value"]
    rates = [0.95 * value["f_msy"], 1.05 * value["f_msy"], 1.3 * value["f_crash"]]
    lower, higher, crashed = (settled(scenario, f / value["f_current"])[0] for f in rates)
    assert max(lower, higher) < value["msy"]
    assert crashed < 1e-3 * value["msy"]


def test_a_biomass_stock_settles_on_its_landed_msy():
    scenario = pooled({"stocks.turbot.discard_allowance": 0.25, "grid.rectangles": ["38F3"], "step": "year"})
    value = points_of(scenario)["value"]
    assert_allclose(value[["f_msy", "b_msy", "msy", "f_crash"]], [0.2, 500, 80, 0.4])
    assert_allclose(settled(scenario, 0.2 / value["f_current"]), [80, 500, 0.2], 1e-4)


def test_a_biomass_stocks_draws_give_its_errors():
    factors = np.array([0.8, 1.0, 1.3])
    points = points_of(pooled({"stocks.turbot.draws": {"msy": factors.tolist(), "biomass": [0.5, 1, 1]}}))
    assert_allclose(points.loc["f_msy", ["value", "bootstrap_se"]].tolist(), [0.2, (0.2 * factors).std(ddof=1)])


def test_an_unfished_stock_has_no_selection_pattern():
    points = points_of(one_cell({"stocks.plaice.availability": 0, "stocks.plaice.recruitment": CURVE}))
    assert "F is 0 in 2000" in points.loc["f_msy", "reason"]
    assert points["value"].dropna().index.tolist() == ["b_50", "b_lim", "b_pa", "f_current", "ser"]
