"""What is drawn equals what pandas makes of the tables."""

import re
import subprocess
import sys

import numpy as np
import pytest
import shapely
from matplotlib import pyplot
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import spatialsim
from tests.helpers import FLEET, ROOT, simple

OPEN = "plaice-box-open"


@pytest.fixture
def ax():
    return Figure().subplots()


def yearly(rows, column):
    """By scenario, replicate and year."""
    return rows.groupby(["scenario", "replicate", "year"], sort=False)[column].sum()


def test_a_series_is_the_median_and_band_of_each_scenario(demo, ax):
    assert demo.plot("ssb_t", stock="plaice", ax=ax) is ax
    ssb = yearly(demo.table("stocks").query("stock == 'plaice'"), "ssb_t")
    for scenario, line, band in zip(demo.scenarios, ax.lines, ax.collections, strict=True):
        by_year = ssb[scenario.name].groupby("year")
        assert_allclose(line.get_xydata(), by_year.median().reset_index())
        edge = band.get_paths()[0].vertices
        assert_allclose(np.unique(edge[edge[:, 0] == 2020, 1]), by_year.get_group(2020).quantile([0.05, 0.95]))
    assert [text.get_text() for text in ax.get_legend().texts] == [scenario.title for scenario in demo.scenarios]
    assert (ax.get_title(), ax.get_ylabel()) == ("Spawning biomass: plaice", "t")


@pytest.mark.parametrize(
    ("variable", "select", "table", "query"),
    [
        ("landings_t", {"species": "sole"}, "catches", "stock == 'sole'"),
        ("profit", {"fleet": ["otter", "Beam large"]}, "fleets", "fleet in ('otter', 'beam-large')"),
        ("jobs", {"port": "ijmuiden"}, "ports", "port == 'ijmuiden'"),
        ("fbar", {"stock": "sole", "year": range(2018, 2021)}, "stocks", "stock == 'sole' and 2018 <= year <= 2020"),
    ],
)
def test_a_change_is_summed_and_then_paired(demo, ax, variable, select, table, query):
    demo.plot.series(variable, scenario=OPEN, change=True, ax=ax, **select)
    values = yearly(demo.table(table).query(query), variable)
    expected = (values[OPEN] - values["north-sea"]).groupby("year").median()
    assert_allclose(ax.lines[0].get_xydata(), expected.reset_index(), atol=1e-6)


def test_a_fleet_that_the_baseline_lacks_has_no_line_there_and_all_its_days_are_a_change(ax):
    results = spatialsim.compare(simple(), simple({"fleets": {"$\\new{$": FLEET}, "title": "$\\frac{$"}))
    (line,) = results.plot("effort_days", fleet="$\\new{$", ax=ax).lines
    change = results.plot("effort_days", fleet="$\\new{$", change=True, ax=Figure().subplots()).lines[0]
    assert_allclose([line.get_ydata(), change.get_ydata()], 1000)
    ax.figure.draw_without_rendering()
    assert ax.get_legend().texts[0].get_text() == "$\\frac{$"


def test_a_map_holds_each_cells_value_in_its_place(demo, ax):
    demo.plot("cell_effort_days", fleet="beam-large", scenario=OPEN, year=2022, change=True, ax=ax)
    days = demo.table("cells").query("fleet == 'beam-large' and year == 2022").set_index(["scenario", "cell"])
    change = days["effort_days"][OPEN] - days["effort_days"]["north-sea"]
    cells = ax.collections[0]
    assert_allclose(cells.get_array(), 1000 * change / demo.cells["area_km2"], atol=1e-6)
    assert cells.norm.vmin == -cells.norm.vmax
    assert cells.colorbar.ax.get_ylabel() == "days per 1,000 km²"
    path = cells.get_paths()[demo.cells.query("rectangle == '38F3'").index[0]]
    outline = shapely.MultiPoint((cells.get_transform() - ax.transData).transform(path.vertices))
    assert outline.bounds == pytest.approx((3, 54.5, 4, 55))


def test_a_map_takes_the_plain_name_and_shows_the_baselines_final_years(demo, ax):
    demo.plot("landings_t", kind="map", stock="sole", ax=ax)
    rows = demo.table("catch_rates").query("scenario == 'north-sea' and species == 'sole' and year >= 2020")
    landings_t = rows.groupby("cell")["landings_t"].sum() / 5
    assert_allclose(ax.collections[0].get_array(), 1000 * landings_t / demo.cells["area_km2"])
    assert ax.get_title().endswith("2020–2024")


def test_results_of_an_earlier_release_plot_on_a_new_figure():
    results = spatialsim.open_results(ROOT / "tests" / "stored" / "format-1-parts")
    ax = results.plot()
    assert pyplot.gcf() is ax.figure
    pyplot.close(ax.figure)
    assert_allclose(ax.lines[0].get_ydata(), yearly(results.table("stocks"), "ssb_t").groupby("year").median())
    assert ax.get_title() == "Spawning biomass: all stocks"


@pytest.mark.parametrize(
    ("variable", "options", "message"),
    [
        ("ssb", {}, 'no variable "ssb". Did you mean "ssb_t"?'),
        ("ssb_t", {"stock": "plaise"}, 'no stock "plaise". Did you mean "plaice"?'),
        ("ssb_t", {"stok": "sole"}, 'no option "stok". Did you mean "stock"?'),
        ("ssb_t", {"scenario": "plaice-box-opn"}, f'Did you mean "{OPEN}"?'),
        ("ssb_t", {"kind": "maps"}, 'Did you mean "map"?'),
        ("ssb_t", {"fleet": "otter"}, "ssb_t is not recorded by fleet. Select with stock=."),
        ("ssb_t", {"kind": "map"}, "ssb_t is not recorded by cell"),
        ("fbar", {}, "fbar cannot be summed. Choose one stock with stock=, from: plaice, sole"),
        ("catch_rate_t_per_day", {"species": "sole"}, "cannot be summed. Choose one fleet"),
        ("net_present_value", {}, "is not recorded by year"),
        ("tac_t", {}, "tac_t has no values"),
        ("cell_effort_days", {"year": 1999}, "no year 1999. Choose from 2015 to 2024"),
        ("cell_effort_days", {"scenario": ["north-sea", OPEN]}, "a map shows one scenario"),
    ],
)
def test_a_wrong_choice_says_what_to_choose_and_opens_no_figure(demo, variable, options, message):
    before = pyplot.get_fignums()
    with pytest.raises(spatialsim.InputError, match=re.escape(message)):
        demo.plot(variable, **options)
    assert pyplot.get_fignums() == before


def test_matplotlib_is_not_imported_for_a_run():
    code = "import sys, spatialsim.cli.run; print({'matplotlib', 'h5py'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
