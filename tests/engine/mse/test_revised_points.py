import runpy

import numpy as np
import pytest
from numpy.testing import assert_allclose

import spatialsim
from spatialsim.scenario.layers import Layer
from spatialsim.scenario.load import from_layers
from tests.helpers import ROOT
from tests.management.strategies import EXACT_XSA, LUCK, NOISY_XSA, SLIDING, assessed, run, scenario


def test_estimated_points_are_those_of_the_stock_and_change_only_when_due():
    """Yield per recruit is summed here over 200 ages, with the catch weighed at mid-year."""
    f, ages = np.linspace(0, 1, 10_001)[:, None], np.arange(200)
    weight = (1 - np.exp(-0.4 * (np.minimum(ages, 7) + 1.5))) ** 3
    gain = np.diff((np.exp(-(f + 0.2) * ages) * f / (f + 0.2) * -np.expm1(-f - 0.2)) @ weight)
    f_01 = f[(gain < gain[0] / 10).argmax(), 0]
    points = {"from_year": 2002, "reference_points": {"f_target": ["f_01", "given"], "f_factor": 0.9, "every_years": 3}}
    data = run(SLIDING, {"harvest_rules.plaice": points})
    assert_allclose(data["f_target"][0], [0.25] * 2 + [0.9 * f_01] * 8, rtol=3e-3)
    assert_allclose(data["f_aim"][0, 2:], 0.9 * f_01 * np.interp(data["ssb_t"][0, 2:], [100, 450], [0, 1]), rtol=3e-3)
    noisy = run(SLIDING, LUCK, {"harvest_rules.plaice": points}, assessed(NOISY_XSA))["f_target"].to_numpy()
    assert (2001 + np.flatnonzero(np.diff(noisy).any(axis=0))).tolist() == [2002, 2005, 2008]


def test_f_med_replaces_the_stock():
    """A stock that has settled under a steady F has that F as its Fmed."""
    data = run(SLIDING, {"harvest_rules.plaice.reference_points.f_target": "f_med", "years": 1})
    assert_allclose(data["f_target"], run({"years": 1})["fbar"], rtol=0.03)


def test_a_point_that_does_not_exist_leaves_the_given_one_and_is_counted():
    """Fish that do not grow give the most yield at an endless F."""
    flat = {"stocks.plaice.mid_year_weight_kg": [0.3] * 8, "harvest_rules.plaice.reference_points.f_target": "f_max"}
    results = spatialsim.run(scenario(SLIDING, flat))
    assert_allclose(results.data["f_target"], 0.25)
    assert results.table("performance").loc[0, ["revisions_incomplete", "revisions"]].tolist() == [2, 2]


def test_fixed_points_with_error_differ_by_replicate_only():
    points = {
        "harvest_rules.plaice.reference_points": {"f_log_sd": 0.4, "b_log_sd": 0.2},
        "replicates": 128,
        "years": 3,
    }
    data = run(SLIDING, points)
    f, b_pa, ssb = (data[key].to_numpy() for key in ("f_target", "b_pa_t", "ssb_t"))
    assert not np.diff(f).any() and not np.diff(b_pa).any()
    assert_allclose([np.log(f / 0.25).std(), np.log(b_pa / 450).std()], [0.4, 0.2], rtol=0.2)
    assert_allclose(data["f_aim"], f * np.clip((ssb / b_pa - 100 / 450) / (1 - 100 / 450), 0, 1))


@pytest.mark.parametrize("assessment", [{"method": "true"}, EXACT_XSA])
def test_a_recovery_teaches_the_true_f_msy_and_b_msy(assessment):
    """The working group's stock 15 has an Fmsy of 0.185. Its settled past cannot show that, but its recovery does."""
    script = runpy.run_path(str(ROOT / "benchmarks" / "harvest_rules.py"))
    tree, levels = script["stock_of"](script["DESIGNS"][14])
    points = {"f_target": "f_msy", "b_pa": "b_msy", "every_years": 12}
    rule = {"from_year": 2000, "rule": "sliding", "f_target": 0.1, "b_pa_t": 60_000, "reference_points": points}
    tree |= {"years": 13, "replicates": 1, "assessments": {"fish": assessment}, "harvest_rules": {"fish": rule}}
    calm = {"stocks.fish": {"numbers_log_sd": 0, "b_lim_t": 0, "recruitment": {"log_sd": 0}}}
    data = spatialsim.run(from_layers("stock", [Layer("stock.toml", tree)]), set=calm).data.isel(year=-1)
    assert_allclose([data["f_target"].item(), data["b_pa_t"].item()], [0.185, levels.b_msy_t], rtol=0.02)
