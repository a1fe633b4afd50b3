"""`reference_points`: what it shares with the command, and what it takes only in Python."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import spatialsim
from spatialsim import InputError, InputWarning
from spatialsim.biology.recruitment import correlated
from tests.assessment.reference_stocks import assessment
from tests.helpers import SIMPLE, one_cell, write_toml

pytestmark = pytest.mark.filterwarnings("ignore::spatialsim.InputWarning")
TABLE = assessment(12)


def test_a_dataframe_gives_what_the_command_writes_from_its_file(command, here, capsys):
    spans = {"years": (1995, 2000), "year_classes": range(1990, 2000), "fbar_ages": "3-4"}
    with pytest.warns(InputWarning, match="stock: Only 10 year classes"):
        found = spatialsim.reference_points(TABLE, percent=35, plus_group=False, model="ricker", draws=50, **spans)
    assert (list(here.iterdir()), capsys.readouterr().out) == ([], "")
    found.save("ours", report=False)
    TABLE.to_csv("stock.csv", index=False)
    _, out, _ = command(
        "refpoints stock.csv --years 1995-2000 --year-classes 1990-1999 --fbar-ages 3-4 --percent 35 --no-plus-group "
        "--model ricker --draws 50 --json --out theirs"
    )
    assert found.to_dict() == json.loads(out)
    assert list(found.tables) == ["points", "curves", "fits", "years", "bootstrap"]
    for name in found.tables:
        assert Path(f"ours/{name}.csv").read_bytes() == Path(f"theirs/{name}.csv").read_bytes(), name
    assert_allclose(found.plot().axes[0].lines[0].get_xydata(), found.table("curves")[["f", "yield_per_recruit_kg"]])
    assert repr(found).startswith("<ReferencePointsResult: stock: Current F 0.500, F0.1 ")
    assert [name for name in dir(found) if name[0] != "_"] == ["plot", "save", "table", "tables", "to_dict"]


def test_the_results_of_fit_vpa_and_import_stock_give_what_their_files_give(here):
    vpa = spatialsim.fit_vpa(TABLE.assign(stock_n=np.nan), terminal_f=0.5, fbar_ages=(1, 2))
    vpa.save("stock", report=False)
    ours, theirs = (spatialsim.reference_points(source, draws=50).to_dict() for source in (vpa, "stock"))
    assert ours == theirs
    assert "mean over ages 1–2" in ours["stocks"]["stock"]["basis"][0]
    imported = spatialsim.reference_points(spatialsim.import_stock("stock"), fbar_ages=(1, 2), draws=50)
    assert imported.to_dict() == theirs


def test_a_scenario_gives_what_its_file_gives(here):
    write_toml("simple.toml", SIMPLE)
    theirs = spatialsim.reference_points(Path("simple.toml")).table("points")
    scenario = spatialsim.load("simple.toml")
    pd.testing.assert_frame_equal(spatialsim.reference_points(scenario, stock="Plaice").table("points"), theirs)
    pd.testing.assert_frame_equal(spatialsim.reference_points(SIMPLE).table("points"), theirs)
    with pytest.raises(InputError, match=r"^plus_group: applies only to an assessment"):
        spatialsim.reference_points(scenario, plus_group=False)


@pytest.mark.parametrize(
    ("source", "keywords", "message"),
    [
        (TABLE, {"percent": [30, 100]}, "percent: must be above 0 and below 100"),
        (TABLE, {"blim": [1]}, "blim: must be a number, not [1]"),
        (TABLE, {"assessment_sd": 3}, "assessment_sd: must be from 0 to 2"),
        (TABLE, {"years": (2000, 1995)}, 'years: "(2000, 1995)" is not a first and a last'),
        (TABLE, {"year_classes": range(0)}, 'year_classes: "range(0, 0)" is not a first and a last'),
        (TABLE, {"fbar_ages": (2, 9)}, "source (DataFrame): fbar_ages: the ages run from 1 to 5"),
        (TABLE, {"plus_group": 10}, "plus_group: must be True or False, not 10"),
        (TABLE, {"model": "riker"}, 'model: no model "riker". Did you mean "ricker"?'),
        (TABLE, {"resample": "years"}, 'resample: no resample "years". Choose from: pairs, residuals'),
        (TABLE, {"draws": 10}, "draws: must be a whole number from 50 to 100,000, not 10"),
        (TABLE, {"stock": "dab"}, "stock: applies only to a scenario"),
        (TABLE.drop(columns="f"), {}, "source (DataFrame): has no F at age"),
        ([1, 2], {}, "source: must be an assessment or a scenario, not a list"),
    ],
)
def test_refusals_name_the_keyword(source, keywords, message):
    with pytest.raises(InputError, match=f"^{re.escape(message)}"):
        spatialsim.reference_points(source, **keywords)


def with_runs_of_good_years():
    """Recruits that do not depend on SSB, but are autocorrelated, and so raise the SSB that follows them."""
    noise = np.exp(0.5 * correlated(np.random.default_rng(1).standard_normal(40), 0.8))
    numbers, rows = np.array([1000.0, 600, 700]), []
    for year, factor in enumerate(noise, start=1981):
        rows += [(year, age, n, 0.3, 0.2, float(age > 1), 0.5) for age, n in enumerate(numbers, start=1)]
        left = numbers * np.exp(-0.5)
        numbers = np.array([1000 * factor, left[0], left[1:].sum()])
    return pd.DataFrame(rows, columns=["year", "age", "stock_n", "f", "m", "mat", "stock_wt"])


@pytest.mark.filterwarnings("ignore::spatialsim.InputWarning")
@pytest.mark.parametrize(("errors", "method"), [("ar1", "b-loss"), ("independent", "highest")])
def test_refpoints_and_condition_agree_when_given_the_same_options(errors, method):
    data = with_runs_of_good_years()
    recipe = {
        "base_year": 2020,
        "grid": {"rectangles": ["41F0"]},
        "stocks": {"cod": {}},
        "fleets": {"trawl": {}},
        "data": {"assessment": {"file": data, "errors": errors, "blim_method": method}},
    }
    stock = spatialsim.condition(recipe).scenario.stocks["cod"]
    result = spatialsim.reference_points(data, errors=errors, blim_method=method, draws=50)
    (fit,) = result.table("fits").query("chosen").itertuples()
    assert fit.model == stock.recruitment.model
    assert (fit.ssb_t, fit.log_sd) == pytest.approx((stock.recruitment.ssb_t, stock.recruitment.log_sd), rel=1e-3)
    assert result.table("points").set_index("point").loc["b_lim", "value"] == pytest.approx(stock.b_lim_t, rel=1e-3)


@pytest.mark.filterwarnings("ignore::spatialsim.InputWarning")
def test_each_method_of_blim_gives_its_point():
    recruitment = {"model": "beverton-holt", "level_thousands": 1000, "ssb_t": 100}
    scenario = one_cell({"stocks.plaice.recruitment": recruitment, "stocks.plaice.b_lim_t": 77})

    def points(method):
        return spatialsim.reference_points(scenario, blim_method=method).table("points").set_index("point")["value"]

    assert [points(method)["b_lim"] for method in (None, "b-50", "highest")] == pytest.approx([77, 100, 100])
    assert points("half-b-msy")["b_lim"] == points(None)["b_msy"] / 2
    assert np.isnan(points("b-loss")["b_lim"])
    with pytest.raises(spatialsim.InputError, match="not both"):
        spatialsim.reference_points(scenario, blim=5, blim_method="b-50")


@pytest.mark.filterwarnings("ignore::spatialsim.InputWarning")
def test_a_users_curve_is_fitted_and_gives_the_points_of_the_same_curve_built_in():
    options = {"source": with_runs_of_good_years(), "draws": 50}
    own = spatialsim.reference_points(model=lambda x: x * np.exp(1 - x), **options)
    built_in = spatialsim.reference_points(model="ricker", **options)
    recipe = {
        "base_year": 2020,
        "grid": {"rectangles": ["41F0"]},
        "stocks": {"cod": {"recruitment": {"model": "python", "function": lambda x: x * np.exp(1 - x)}}},
        "fleets": {"trawl": {}},
        "data": {"assessment": {"file": options["source"], "errors": "independent"}},
    }
    conditioned = spatialsim.condition(recipe).scenario.stocks["cod"].recruitment
    assert conditioned.ssb_t == pytest.approx(own.table("fits").query("chosen")["ssb_t"].item(), rel=1e-3)
    columns = ["value", "delta_se", "bootstrap_median"]
    pd.testing.assert_frame_equal(own.table("points")[columns], built_in.table("points")[columns], rtol=1e-3)
    assert "python (used)" in own.plot("stock-1-history").axes[0].get_legend_handles_labels()[1]
