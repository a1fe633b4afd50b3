"""The contract of a stock-recruit curve, for every entry of the list and for users' functions."""

import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import spatialsim
from spatialsim.assessment.stock_recruit import ERROR_MODELS, Pairs, fit_curve
from spatialsim.extensions.recruitment_curves import RECRUITMENT_CURVES, RecruitmentCurve
from tests.helpers import ROOT, one_cell
from tests.workflows.refpoints.test_against_the_engine import points_of, settled


def shepherd(x, power=1.5):
    return x / (1 + x**power)


def depensatory(x):
    return x**2 / (1 + x**2)


def cushing(x):
    return x**0.4


USERS = {function.__name__: function for function in (shepherd, depensatory, cushing)}
EVERY = [*RECRUITMENT_CURVES, *USERS]


def scenario_with(name, **more):
    model = {"model": "python", "function": USERS[name]} if name in USERS else {"model": name}
    settings = model | {"level_thousands": 1000, "ssb_t": 100} | more
    return one_cell({"step": "year", "stocks.plaice.recruitment": settings})


@pytest.mark.parametrize("name", EVERY)
def test_the_engine_settles_where_the_reference_points_say(name):
    scenario = scenario_with(name)
    points = points_of(scenario)
    for point in ("f_current", "f_40_percent"):
        f = points.loc[point, "value"]
        expected = [*points.loc[point, ["yield_t", "ssb_t"]], f]
        assert_allclose(settled(scenario, f / points.loc["f_current", "value"], years=200), expected, 1e-4)


@pytest.mark.parametrize("name", [name for name in EVERY if name != "depensatory"])
def test_the_stock_survives_just_below_fcrash_and_not_above(name):
    scenario = scenario_with(name, ssb_t=400)
    value = points_of(scenario)["value"]
    if name == "cushing":  # infinitely steep at the origin, and without a top
        assert value[["f_crash", "b_50"]].isna().all()
        return
    below, above = (settled(scenario, k * value["f_crash"] / value["f_current"], years=400)[1] for k in (0.9, 1.1))
    assert below > 10 > 1 > above


def test_depensation_against_its_closed_form():
    """x = s x² / (1 + x²) has the roots (s ± √(s² - 4)) / 2, of which the larger is stable."""
    curve, s = RecruitmentCurve(depensatory), np.array([1.99, 2.01, 3, 500, np.nan])
    assert_allclose(curve.equilibrium(s), [0, *(s[1:] + np.sqrt(s[1:] ** 2 - 4)) / 2], 1e-10)
    assert_allclose([curve.steepest_slope, curve.half_way], [0.5, 1], 1e-8)


@pytest.mark.parametrize("name", RECRUITMENT_CURVES)
def test_a_closed_form_agrees_with_the_shape(name):
    entry, s = RECRUITMENT_CURVES[name], np.random.default_rng(1).lognormal(0.5, 1.5, 200)
    assert_allclose(RecruitmentCurve(entry.shape).equilibrium(s), np.maximum(entry.equilibrium(s), 0), 1e-9)


@pytest.mark.parametrize("errors", ERROR_MODELS)
@pytest.mark.parametrize("name", [name for name in EVERY if name != "cushing"])
def test_a_fit_recovers_the_curve(name, errors):
    form, random = RECRUITMENT_CURVES.get(name) or RecruitmentCurve(USERS[name]), np.random.default_rng(1)
    ssb_t = random.uniform(10, 400, (2000, 1))
    recruits = 500 * form.shape(ssb_t / 100) * random.lognormal(0, 0.3, ssb_t.shape)
    fit = fit_curve(name, Pairs(ssb_t, recruits), errors, own=form)
    assert_allclose(np.ravel([fit.level_thousands, fit.ssb_t, fit.log_sd]), [500, 100, 0.3], 0.05)


def test_a_file_with_parameters_is_saved_with_the_results_and_repeats_them(here):
    Path("curves.py").write_text("def shepherd(x, power):\n    return x / (1 + x**power)\n")
    own = scenario_with("shepherd", function="curves.py:shepherd", parameters={"power": 1})
    results = spatialsim.run(own)
    assert_allclose(results.data["ssb_t"], spatialsim.run(scenario_with("beverton-holt")).data["ssb_t"], 1e-12)
    assert pickle.loads(pickle.dumps(points := spatialsim.reference_points(own))).to_dict() == points.to_dict()
    Path("curves.py").write_text("edited after the run")
    spatialsim.save(results, "out", report=False)
    assert_allclose(spatialsim.run(*spatialsim.open_results("out").scenarios).data["ssb_t"], results.data["ssb_t"])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"function": lambda x: 1e6 * x}, "must return recruits / level_thousands"),
        ({"function": lambda x: -x}, "returned -1.0; it must be 0 or more"),
        ({"function": lambda x: [1, 2]}, "an array as long as its argument"),
        ({"parameters": {"powr": 2}}, "unexpected keyword argument 'powr'"),
        ({"model": "ricker"}, 'need model = "python"'),
    ],
)
def test_a_faulty_curve_is_named(settings, message):
    with pytest.raises(spatialsim.InputError, match=f"stocks.plaice.recruitment.*{message}"):
        spatialsim.run(scenario_with("shepherd", **settings))


def test_a_curve_in_tonnes_needs_scales_of_one_and_a_child_can_drop_it():
    def in_tonnes(ssb_t):
        return 10 * ssb_t / (1 + ssb_t / 1000)

    with pytest.warns(spatialsim.InputWarning, match="needs both settings to be 1"):
        spatialsim.run(scenario_with("shepherd", function=in_tonnes))
    own = scenario_with("shepherd", function=in_tonnes, level_thousands=1, ssb_t=1)
    child = {"model": "beverton-holt", "level_thousands": 10_000, "ssb_t": 1000}
    built_in = spatialsim.load(own, set={"stocks.plaice.recruitment": child})
    assert_allclose(points_of(own)["value"], points_of(built_in)["value"], 1e-5)


def test_one_entry_in_each_list_is_all_that_a_new_part_needs():
    done = subprocess.run([sys.executable, "-m", "tests.extensions.new_entries"], cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
