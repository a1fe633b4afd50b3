"""`spatialsim.sweep`, against the command and against `compare`."""

import re
import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import spatialsim
from spatialsim.parallel import model_cache
from spatialsim.workflows.sweep.axes import parse_axes
from tests.helpers import simple
from tests.workflows.sweep.sweeping import contents, read, write_study

VESSELS = "fleets.trawl.vessels"


def test_the_function_saves_what_the_command_writes_after_its_inputs_are_gone(command, here, capsys, monkeypatch):
    (inputs := here / "inputs").mkdir()
    (scratch := here / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    write_study(inputs)
    options = f"--vary {VESSELS}=5,15 --vary stocks.*.movement_km2_per_year=x0.5:x2 --samples 4 --years 2 --no-report"
    assert command(f"sweep inputs/base.toml inputs/closed.toml {options} --out command")[0] == 0
    before, shares = contents(here), []
    vary = {VESSELS: np.array([5, 15]), "stocks.*.movement_km2_per_year": "x0.5:x2"}
    result = spatialsim.sweep(
        "inputs/base.toml", inputs / "closed.toml", vary=vary, samples=4, years=2, progress=shares.append
    )
    assert (contents(here), capsys.readouterr(), shares) == (before, ("", ""), [0.25, 0.5, 0.75, 1])

    shutil.rmtree(inputs)
    result.save("function", report=False)
    written = contents(here / "command")
    assert contents(here / "function") == {name: written[name] for name in written if not name.startswith(".parts")}
    assert {f"{name}.csv" for name in result.tables} == {
        name for name in written if name.endswith(".csv") and "/" not in name
    }
    for name in ("points", "drivers", "stocks", "quotas"):
        table = result.table(name)
        on_disk = read(f"command/{name}.csv", table.select_dtypes(float))
        pd.testing.assert_frame_equal(table.replace("", np.nan), on_disk, check_dtype=False, check_index_type=False)
    assert repr(result).startswith("<SweepResult: 4 points. ")
    widths = [bar.get_width() for bar in result.plot().axes[0].patches]
    assert np.reshape(widths, (3, -1)).sum(axis=0) == pytest.approx(1)


def test_a_named_folder_resumes_but_never_with_a_python_function(here, monkeypatch):
    runs, simulate = [], model_cache.simulate_all
    monkeypatch.setattr(model_cache, "simulate_all", lambda *arguments: runs.append(1) or simulate(*arguments))
    spatialsim.sweep(simple(), vary={VESSELS: [5]}, resume="kept")
    result = spatialsim.sweep(simple(), vary={VESSELS: [5, 10]}, resume="kept")
    shutil.rmtree("kept")
    assert len(runs) == 2
    assert result.table("fleets").groupby("point")["vessels"].first().tolist() == [5, 10]
    for f in (0.1, 0.2):
        rule = {"from_year": 2001, "rule": "python", "function": lambda state, f=f: f}
        result = spatialsim.sweep(simple({"harvest_rules.plaice": rule}), vary={VESSELS: [20]}, resume="kept")
        assert result.table("stocks")["fbar"].iloc[-1] == pytest.approx(f, rel=0.1)


def test_a_users_indicator_of_fleets_has_its_drivers():
    scenario = simple({"indicators.twice": {"function": lambda data: 2 * data["vessels"]}})
    result = spatialsim.sweep(scenario, vary={VESSELS: [5, 10]})
    (row,) = result.table("drivers").query("quantity == 'twice' and kind == 'fleet'").itertuples()
    assert (row.lowest, row.highest, row.shape) == (10, 20, "rises")
    assert result.table("fleets").groupby("point")["twice"].first().tolist() == [10, 20]


@pytest.mark.parametrize(
    ("values", "text"),
    [
        (range(2001, 2003), "2001,2002"),
        (["x0.5", "x2"], "x0.5,x2"),
        ([(1, 2), np.array([3])], "[1,2],[3]"),
        (["1", "a,b", Path("c.csv")], '"1","a,b",c.csv'),
        ([{2001: np.float64(0.5)}], "{2001=0.5}"),
        ("1:100:log", "1:100:log"),
    ],
)
def test_python_values_mean_what_the_text_means(values, text):
    assert parse_axes({"key": values}) == parse_axes([f"key={text}"]) == parse_axes(f"key={text}")


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"vary": {}}, "vary: must give settings and their values"),
        ({"vary": [VESSELS, [1, 2]]}, "vary: must give settings and their values"),
        ({"vary": {VESSELS: 5}}, f"vary: {VESSELS}: must be a list of values"),
        ({"vary": {VESSELS: []}}, f"vary: {VESSELS}: a value is missing"),
        ({"vary": {VESSELS: [5, 5.0]}}, f"vary: {VESSELS}: 5.0 is given twice"),
        ({"vary": {VESSELS: [object()]}}, f"vary: {VESSELS}: each value must be a number"),
        ({"vary": {VESSELS: [5, -1]}}, f"point 2 ({VESSELS}=-1): vary: {VESSELS}: "),
        ({"samples": 4.5}, "samples: must be from 3 to 10,000 for these settings, not 4.5"),
        ({"threads": 0}, "threads: must be a whole number from 1 to 1024, not 0"),
        ({"scheduler": 8786}, 'scheduler: must be "local" or an address'),
        ({"resume": True}, "resume: must be the path of a folder"),
        ({"years": 0}, "years: "),
    ],
)
def test_bad_keywords(keywords, message):
    with pytest.raises(spatialsim.InputError, match="^" + re.escape(message)):
        spatialsim.sweep(simple(), **{"vary": {VESSELS: [5, 10]}} | keywords)
