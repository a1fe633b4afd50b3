import warnings

import numpy as np
import pytest
import shapely

from spatialsim.case_studies.uk_grounds.validation import grounds_against_ices
from spatialsim.engine.building.geography import divisions, shape_of, shipped_land
from spatialsim.engine.building.sea import Sea
from spatialsim.errors import InputError, InputWarning
from spatialsim.io import shipped
from spatialsim.scenario.places import Zone
from tests.helpers import simple, write_geojson

GROUNDS = {"polygons": str(shipped.GRIDS / "uk-grounds.geojson"), "name_column": "name", "ground_column": "ground"}


def on_grid(grid, **closures):
    closures = {name: {"area": area, "from_year": 2001} for name, area in closures.items()}
    return Sea([simple({"remove": ["grid.rectangles"], "grid": grid, "closures": closures})])


@pytest.fixture(scope="module")
def cells():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return on_grid(GROUNDS).cells


def test_the_grounds_match_the_ices_areas(data_folder):
    table = grounds_against_ices(data_folder)
    assert len(table) == 15
    # The IJsselmeer is sea to ICES, and land to the coastline.
    table.loc["27.4.c", "ices_km2"] -= 1800
    assert (table["area_km2"] / table["ices_km2"]).between(0.99, 1.01).all()
    assert table["overlap"].min() > 0.94
    assert table["overlap"].drop(["27.1", "27.4.c"]).min() > 0.975


@pytest.mark.parametrize(
    ("lon", "lat", "ground"),
    [
        (38, 65.5, "27.1"),  # the White Sea
        (13.5, 67.7, "27.2.a"),  # Vestfjord
        (19, 74.1, "27.2.b"),  # off Bear Island
        (-8.5, 61, "27.5.b"),  # Faroe Bank
        (-4.9, 55.5, "27.6.a"),  # the Firth of Clyde
        (-13.7, 57.6, "27.6.b"),  # Rockall
        (-3.3, 53.5, "27.7.a"),  # Liverpool Bay
        (-13.7, 53.4, "27.7.b-c"),  # Porcupine Bank
        (-3, 50.6, "27.7.e"),  # Lyme Bay
        (-4.5, 51.6, "27.7.f"),  # Carmarthen Bay
        (-8, 51.5, "27.7.g-k"),  # off Cork
        (39, 67.2, None),  # the Kola Peninsula
        (49, 69.1, None),  # Kolguyev
        (62, 73, None),  # the Kara Sea
        (21, 64, None),  # the Gulf of Bothnia
    ],
)
def test_known_places_lie_on_their_grounds(cells, lon, lat, ground):
    assert list(cells["ground"][cells.contains(shapely.Point(lon, lat))]) == ([ground] if ground else [])


def test_the_grounds_leave_no_gap_around_the_british_isles(cells):
    sea = shapely.box(-15, 48, 1.9, 63).difference(shipped_land())
    assert sea.difference(cells.union_all()).area < 1e-6
    assert shapely.area(np.array(cells.geometry)).sum() == pytest.approx(cells.union_all().area, rel=1e-9)


@pytest.mark.parametrize(
    ("area", "grounds"),
    [
        *((name, ["27.7.a"]) for name in ("27.7.a", "VIIa", "7a", "Irish Sea")),
        *((name, ["27.7.g-k"]) for name in ("27.7.g-k", "VIIg-k")),
        ("VIIb+c", ["27.7.b-c"]),
        ("I", ["27.1"]),
        ("VI", ["27.6.a", "27.6.b"]),
        ("IVb", ["27.4.b"]),
        ("VII", ["27.7.a", "27.7.b-c", "27.7.d", "27.7.e", "27.7.f", "27.7.g-k"]),
    ],
)
def test_a_zone_names_whole_grounds(cells, area, grounds):
    shape = shape_of(Zone(area=area), cells, "here")
    inside = shapely.area(shapely.intersection(np.array(cells.geometry), shape)) / shapely.area(cells.geometry.array)
    assert inside == pytest.approx(cells["ground"].isin(grounds).to_numpy(float), abs=1e-9)


def test_closing_grounds_splits_none():
    cells = on_grid(GROUNDS, one="27.7.g-k", two="IVa").cells
    assert len(cells) == 15
    assert cells[cells["zones"] != ""].set_index("ground")["zones"].to_dict() == {
        "27.4.a": "IVa",
        "27.7.g-k": "27.7.g-k",
    }


@pytest.mark.parametrize("area", ["VIIg", "27.7.g-j", "Va"])
def test_a_division_that_is_no_ground_is_refused(cells, area):
    with pytest.raises(InputError, match=rf'no division or ground "{area}". Choose from: 27.1, .*27.7.g-k'):
        shape_of(Zone(area=area), cells, "here")


def test_on_other_grids_a_subarea_means_its_built_in_divisions(tmp_path):
    boxes = [shapely.box(-1, 50, 1, 50.5), shapely.box(-5, 53.5, -4, 54)]
    path = write_geojson(tmp_path / "grid.geojson", boxes, ground=["27.7.d", "27.7.a"])
    cells = on_grid({"polygons": path, "ground_column": "ground"}).cells
    with pytest.warns(InputWarning, match='"VII" means the built-in 27.7.d, and leaves out 27.7.a'):
        assert shape_of(Zone(area="VII"), cells, "here").equals(divisions()["27.7.d"])


def test_other_polygons_beyond_the_coastline_are_still_doubted(tmp_path):
    path = write_geojson(tmp_path / "kola.geojson", [shapely.box(36, 66, 42, 70)])
    with pytest.warns(InputWarning, match="beyond the shipped coastline"):
        on_grid({"polygons": path})
