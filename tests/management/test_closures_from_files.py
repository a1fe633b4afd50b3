"""Closures whose features have their own years, from one file or several."""

import re

import geopandas as gpd
import numpy as np
import pytest
import shapely
import xarray as xr
from hypothesis import example, given, settings
from hypothesis import strategies as st

import spatialsim
from spatialsim.engine.prepare import prepare
from spatialsim.parallel.input_bundle import InputBundle
from spatialsim.report.terms import measures
from spatialsim.scenario.load import tree_of, with_files
from spatialsim.space.geodesy import area_km2
from tests.helpers import simple, write_toml

EARLY, LATE, UNDATED = (
    shapely.box(2.2, 54.2, 2.8, 54.7),
    shapely.box(2.5, 54.4, 3.4, 54.9),
    shapely.box(3.2, 54.8, 4, 55),
)
FARMS = gpd.GeoDataFrame({"year": [2003, 2001, 0], "mw": [9, 5, 1]}, geometry=[LATE, EARLY, UNDATED], crs=4326)
STAGED = {"from_year": "year", "blank_year": 2002}


def closed(area, **more):
    return simple({"closures.farms": {"area": area, **STAGED, **more}}, name="wind")


def closed_km2(scenario, years=range(1999, 2004)):
    sea, (model,) = prepare([scenario])
    return [sea.area_km2[~model.closures.in_year(year, model.fleets[year].metiers)[0][0, 0]].sum() for year in years]


EXPECTED_KM2 = pytest.approx([0, 0, *area_km2([EARLY, EARLY | UNDATED, EARLY | UNDATED | LATE])])


@pytest.fixture
def folder(here):
    """The farms in files of different formats, reference systems and columns."""
    (here / "farms").mkdir()
    FARMS[:1].rename(columns={"year": "YEAR"}).to_file("farms/late.shp")
    early = gpd.GeoDataFrame({"year": ["30/06/2001"]}, geometry=[shapely.segmentize(EARLY, 0.001)], crs=4326)
    early.to_crs(3035).to_file("farms/early.gpkg")
    FARMS[2:][["geometry"]].to_file("farms/undated.geojson")
    (here / "farms/readme.txt").write_text("Made up.")
    return here / "farms"


@settings(max_examples=8)
@example([(4.0, 54.875, 1999), (4.0625, 55.0, 1998)])  # the second cut along one edge leaves a hairline
@given(st.lists(st.tuples(st.floats(2.4, 4.6), st.floats(54.4, 55.1), st.integers(1998, 2003)), min_size=1, max_size=6))
def test_the_water_closed_in_a_year_is_that_of_the_features_begun_by_then(sites):
    lon, lat, years = np.transpose(sites)
    farms = gpd.GeoDataFrame(
        {"year": years}, geometry=shapely.buffer(shapely.points(lon, lat), 0.35, quad_segs=3), crs=4326
    )
    expected = [area_km2(farms[years <= year].union_all()) for year in range(2000, 2004)]
    assert closed_km2(closed(farms)) == pytest.approx([0, *expected], rel=1e-5)  # none of it closes in the spin-up


def test_a_column_of_years_gives_what_a_closure_for_each_year_gives(here):
    FARMS.to_file("farms.gpkg")
    lost = {"area": "farms.gpkg", "effort_lost": 0.5}
    each = {f"closures.y{year}": lost | {"where": {"year": year}, "from_year": year or 2002} for year in FARMS["year"]}
    data = spatialsim.compare(simple(each), closed(**lost)).data
    for name in ("landings_t", "ssb_t", "lost_days"):
        np.testing.assert_allclose(data[name][1], data[name][0], rtol=1e-12)
    assert (np.diff(data["lost_days"][1].squeeze()) > 0).all()


def test_a_folder_a_list_and_a_frame_close_the_same_water(folder):
    for area in ("farms/", folder, ["farms"], ["farms/undated.geojson", "farms/late.shp", "farms/early.gpkg"], FARMS):
        assert closed_km2(closed(area)) == EXPECTED_KM2


def test_a_frames_settings_may_come_later_or_through_a_zone():
    later = {"zones.z.area": FARMS, "zones.z.where.mw": "> 1", "closures.c": {"area": "z", "from_year": "year"}}
    assert closed_km2(simple(later), [2002, 2003]) == pytest.approx(area_km2([EARLY, EARLY | LATE]))


def test_compared_scenarios_keep_one_zone_and_each_saved_one_repeats_its_numbers(folder):
    at_once = simple({"closures.farms": {"area": "farms/", "from_year": 2001}}, name="once")
    frame = simple({"closures.frame": {"area": FARMS.set_geometry(FARMS.translate(0.3, 0.3)), **STAGED}}, name="frame")
    results = spatialsim.compare(simple(), at_once, closed("farms/"), frame, hold_f=False)
    assert {name for label in results.cells["zones"] for name in label.split(";")} == {"", "farms", "frame"}
    results.save("out", report=False)
    folder.rename("gone")
    for name in results.data["scenario"].to_numpy():
        alone = spatialsim.run(f"out/scenarios/{name}.toml").data
        xr.testing.assert_equal(alone["cell_revenue"], results.data["cell_revenue"].sel(scenario=[name]))


def test_a_list_is_inherited_set_checked_and_bundled(folder, command):
    closure = {"area": ["late.shp", "early.gpkg", "undated.geojson"], **STAGED}
    write_toml(folder / "parent.toml", tree_of(simple()) | {"closures": {"farms": closure}})
    write_toml("child.toml", {"format": 1, "extends": "farms/parent.toml"})
    status, out, _ = command("check child.toml --set closures.farms.blank_year=2010")
    assert status == 0
    assert "3 taken from 3 files, 3 of them on the grid; 2 with a year, 2001–2003; 1 blank, given 2010" in " ".join(
        out.split()
    )
    child = spatialsim.load("child.toml")
    digests = {name: file.digest for name, file in InputBundle().of([child]).items()}
    assert with_files(child, digests).closures["farms"].area == list(digests.values())


def test_a_sweep_does_not_take_a_grid_without_the_years_for_one_with_them(folder):
    swept = spatialsim.sweep(closed("farms/"), vary={"closures.farms.from_year": [2001, "year"]}, years=2)
    ssb_t = swept.tables["stocks"].query("point == 2")["ssb_t"]
    assert ssb_t.tolist() == spatialsim.run(closed("farms/"), years=2).table("stocks")["ssb_t"].tolist()


def test_a_buffer_makes_areas_of_points_and_lines_and_widens_a_zone():
    mast, cable = shapely.Point(3, 54.5), shapely.LineString([(4, 54.2), (4, 55.2)])  # 111.32 km
    both = gpd.GeoDataFrame({"year": [2001, 2002]}, geometry=[mast, cable], crs=4326).to_crs(32631)
    assert closed_km2(closed(both, buffer_km=2), [2001, 2002]) == pytest.approx(
        [4 * np.pi, 8 * np.pi + 4 * 111.32], rel=0.002
    )
    ring = {"zones.z": {"area": mast, "buffer_km": 2}, "closures.c": {"area": "z", "buffer_km": 3, "from_year": 2001}}
    assert closed_km2(simple(ring), [2001]) == pytest.approx([25 * np.pi], rel=0.002)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"blank_year": None}, 'from_year: the column "year" is blank or 0 in 1 of the 3 features of f.geojson. Give'),
        ({"from_year": "yaer"}, 'f.geojson: no column "yaer". Did you mean "year"?'),
        ({"from_year": "2020"}, "from_year: must be a year without quotes"),
        ({"area": "plaice-box"}, 'from_year: must be a year, as 2030. "year" can name a column only if'),
        ({"area": ["f.geojson", "g.geojson"]}, "area: no file g.geojson"),
        ({"area": ["f.geojson", "plaice-box"]}, 'area: "plaice-box" is neither a folder nor a file'),
        ({"area": []}, "area: is empty"),
        ({"area": "empty/"}, "area: the folder empty holds no file that ends in"),
        ({"area": "nowhere/"}, "area: no folder nowhere"),
        ({"area": "empty"}, 'For a folder, write "empty/".'),
        ({"area": "empty", "from_year": 2001}, 'For a folder, write "empty/".'),
        ({"where": {"mw": {"above": 1}}}, "where.mw: must be a value or a comparison"),
        ({"buffer_km": 500}, "buffer_km: must be at most 400"),
    ],
)
def test_mistakes_are_named(here, more, message):
    FARMS.to_file("f.geojson")
    (here / "empty").mkdir()
    with pytest.raises(spatialsim.InputError, match=re.escape(message)):
        prepare([closed(**{"area": "f.geojson"} | more)])


def test_the_sentence_gives_the_terms_and_the_fleets_titles():
    scenario = closed(FARMS, buffer_km=0.5, fleets="trawl", until_year=2020)
    assert measures(scenario, {"farms": 1200}, {"trawl": "Large trawlers"})["closures.farms"] == (
        "farms, 1,200 km² with its buffer of 0.5 km, is closed all year to Large trawlers, each part from its own year "
        "(2000 at the earliest), or from 2002 if it has none, until the end of 2020"
    )


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"blank_year": 2040}, rf"{area_km2(UNDATED - LATE) / area_km2(FARMS.union_all()):.0%} of its area stays open"),
        ({"from_year": 2002}, "blank_year: has no effect: from_year is a year"),
        ({"where": {"year": "=< 2002"}}, r"farms.gpkg: where keeps 1 feature\(s\) whose year is 0"),
        ({"area": ["farms.gpkg", "swapped.gpkg"]}, "swapped.gpkg: lies off the grid. Are longitude and latitude"),
    ],
)
def test_likely_mistakes_are_warned_of(here, more, message):
    FARMS.to_file("farms.gpkg")
    FARMS.set_geometry(shapely.transform(FARMS.geometry.array, lambda xy: xy[:, ::-1]), crs=4326).to_file(
        "swapped.gpkg"
    )
    with pytest.warns(spatialsim.InputWarning, match=message):
        prepare([closed(**{"area": "farms.gpkg"} | more)])


def test_a_blank_year_must_be_written_in_full():
    with pytest.raises(spatialsim.InputError, match="blank_year: must be at least 1900, not 30"):
        closed(FARMS, blank_year=30)
