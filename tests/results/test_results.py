import csv

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr

import spatialsim
from spatialsim.results.seabed import closure_sides
from tests.helpers import FLEET, POOL, ROOT, simple

COLUMNS = {
    "stocks": "scenario replicate year stock species | biomass_t ssb_t fbar landings_t discards_t",
    "catches": "scenario replicate year fleet stock | landings_t discards_t value",
    "fleets": "scenario replicate year fleet | vessels effort_days effort_kw_days "
    "revenue variable_costs fixed_costs profit",
    "ports": "scenario replicate year port | vessels",
    "risk": "scenario year stock | b_lim_t chance_below_b_lim",
    "goal": "scenario replicate fleet | value",
    "cells": "scenario year cell rectangle zones fleet | effort_days effort_kw_days",
    "catch_rates": "scenario year cell rectangle fleet species | landings_t catch_rate_t_per_day",
}


@pytest.fixture(scope="module")
def saved(demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    spatialsim.save(demo, folder, report=False)
    return folder


@pytest.mark.parametrize("name", COLUMNS)
def test_each_table_has_its_promised_columns_and_exact_numbers(demo, saved, name):
    keys, values = (part.split() for part in COLUMNS[name].split("|"))
    table = pd.read_csv(saved / f"{name}.csv", keep_default_na=False)
    assert table.columns[: len(keys + values)].tolist() == keys + values
    assert not table.duplicated(keys).any()
    pd.testing.assert_frame_equal(table, demo.table(name), check_dtype=False, rtol=1e-12, atol=0)


def test_the_cells_join_to_the_tables(saved):
    cells, table = (
        gpd.read_file(saved / "cells.gpkg"),
        pd.read_csv(saved / "cells.csv", keep_default_na=False),
    )
    assert cells.crs == "EPSG:4326"
    assert cells.is_valid.all()
    assert len(table.merge(cells, on=["cell", "rectangle", "zones"])) == len(table)


def test_saved_results_open_whole(demo, saved):
    opened = spatialsim.open_results(saved)
    xr.testing.assert_equal(opened.data, demo.data)
    pd.testing.assert_frame_equal(opened.summary(), demo.summary())
    assert [scenario.title for scenario in opened.scenarios] == [scenario.title for scenario in demo.scenarios]


def test_a_resolved_scenario_alone_repeats_its_part_of_a_comparison(tmp_path):
    """Even when moved, without the user's files, and though the other scenario's zone had split the grid."""
    gpd.GeoSeries([shapely.Point(2.5, 54.8).buffer(0.3)], crs=4326).to_file(tmp_path / "bank.shp")
    child = spatialsim.load("north-sea", set={"closures.bank": {"area": str(tmp_path / "bank.shp"), "from_year": 2016}})
    results = spatialsim.compare("north-sea", child, years=3, replicates=2, seed=9, hold_f=False)
    spatialsim.save(results, tmp_path / "out", report=False)
    (tmp_path / "bank.shp").unlink()
    moved = (tmp_path / "out").rename(tmp_path / "moved")
    for name in results.data["scenario"].values:
        again = spatialsim.run(moved / "scenarios" / f"{name}.toml")
        assert again.scenarios[0].spatialsim_version == spatialsim.__version__
        own = results.data.sel(scenario=[name]).drop_dims("closure_part")  # displacement belongs to the pair
        xr.testing.assert_equal(again.data, own.drop_sel(zone=list(closure_sides(results.data))))


def test_the_summary_pairs_the_replicates(demo):
    table = demo.table("stocks").query("stock == 'sole' and year >= 2020")
    ssb = table.groupby(["scenario", "replicate"])["ssb_t"].mean()
    percent = 100 * (ssb["plaice-box-open"] / ssb["north-sea"] - 1)
    row = demo.summary().set_index(["scenario", "subject", "quantity"]).loc["plaice-box-open", "sole", "ssb_t"]
    assert row[["percent_p05", "percent", "percent_p95"]].tolist() == pytest.approx(np.percentile(percent, [5, 50, 95]))
    assert row["chance_of_rise"] == (percent > 0).mean()


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    names = ["=1+1", "@SUM(A1)", 'a, "b"', "Thyborøn"]
    spatialsim.save(spatialsim.run(simple({"fleets": dict.fromkeys(names, FLEET)})), tmp_path, report=False)
    with (tmp_path / "goal.csv").open(encoding="utf-8-sig") as file:
        assert [row["fleet"] for row in csv.DictReader(file)][1:] == [
            "'=1+1",
            "'@SUM(A1)",
            'a, "b"',
            "Thyborøn",
        ]
    assert spatialsim.open_results(tmp_path).data["fleet"].values.tolist()[1:] == names


def test_a_folder_without_results_is_refused(tmp_path):
    with pytest.raises(spatialsim.InputError, match="not a folder of results"):
        spatialsim.open_results(tmp_path)


def test_results_stored_in_format_1_still_open_and_run(tmp_path):
    """The stored folder is never rewritten: later releases must read it as it is."""
    stored = ROOT / "tests" / "stored" / "format-1"
    results = spatialsim.open_results(stored)
    for name in (*COLUMNS, "quotas"):
        table = pd.read_csv(stored / f"{name}.csv", keep_default_na=False)
        pd.testing.assert_frame_equal(results.table(name)[table.columns], table, check_dtype=False)
    again = spatialsim.compare(*results.scenarios)
    xr.testing.assert_allclose(again.data[list(results.data)], results.data, rtol=1e-6)
    for name, variable in results.data.variables.items():
        assert variable.attrs == again.data[name].attrs
    assert results.cells.contains(gpd.GeoSeries.from_xy(results.data["lon"], results.data["lat"], crs=4326)).all()
    spatialsim.save(results, tmp_path)
    assert (tmp_path / "report.html").is_file()


def test_stored_results_with_biomass_stocks_predation_and_an_assessment_still_open_and_run():
    """This folder is never rewritten either."""
    stored = ROOT / "tests" / "stored" / "format-1-parts"
    results = spatialsim.open_results(stored)
    for name in ("stocks", "ages", "predation", "distributions", "stock_goals", "performance", "assessments"):
        table = pd.read_csv(stored / f"{name}.csv").select_dtypes("number")
        assert len(table)
        pd.testing.assert_frame_equal(results.table(name)[table.columns].astype(float), table.astype(float))
    xr.testing.assert_allclose(spatialsim.run(*results.scenarios).data[list(results.data)], results.data, rtol=1e-6)


def test_scenarios_with_other_stocks_and_diets_are_joined_by_name_and_survive_a_round_trip(tmp_path):
    fasting = spatialsim.load("legion-1980", set={"remove": "predation", "stocks.turbot": POOL}, name="fasting")
    results = spatialsim.compare(fasting, "legion-1980")
    spatialsim.save(results, tmp_path, report=False)
    again, alone = spatialsim.open_results(tmp_path), spatialsim.run("legion-1980")
    for name in ("ages", "predation"):
        own = again.table(name).query("scenario == 'legion-1980'").reset_index(drop=True)
        pd.testing.assert_frame_equal(own, alone.table(name), check_dtype=False)
    assert "turbot" not in set(again.table("ages")["stock"])
    assert "legion-1980,1979,cod,1,(other food),," in (tmp_path / "predation.csv").read_text()


def test_the_tables_are_the_saved_files(demo, saved):
    assert set(demo.tables) == {path.stem for path in saved.glob("*.csv")}
    pd.testing.assert_frame_equal(demo.tables["summary"], pd.read_csv(saved / "summary.csv"), check_dtype=False)
    assert demo.tables.get("stock") is None


def test_a_notebook_shows_a_short_summary_with_users_text_escaped(demo):
    row = demo.summary().set_index(["scenario", "subject", "quantity"]).loc["plaice-box-open", "sole", "ssb_t"]
    assert f"<td>−{-row['percent']:.1f}%</td>" in demo._repr_html_()
    assert len(demo._repr_html_()) < 5000
    html = spatialsim.run(simple({"fleets": {"<b>x": FLEET}, "currency": "<i>"}))._repr_html_()
    assert "&lt;b&gt;x profit" in html
    assert "<b>" not in html and "<i>" not in html
