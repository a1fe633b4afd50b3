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
from tests.assessment.reference_stocks import assessment
from tests.helpers import SIMPLE, write_toml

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
