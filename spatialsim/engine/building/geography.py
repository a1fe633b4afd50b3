"""From the grid and zone settings to shapes: the shipped geography and the user's files."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from spatialsim.arrays import BoolArray
from spatialsim.errors import InputError, located, no_such, some_of, warn
from spatialsim.io import shipped
from spatialsim.io.gis import checked_polygons, column_of, read_polygons
from spatialsim.io.gis_shapes import read_wkt
from spatialsim.scenario.files import GIS_SUFFIXES, is_gis_file
from spatialsim.scenario.places import Zone
from spatialsim.scenario.schema import Scenario, place_of
from spatialsim.scenario.shapes import is_wkt
from spatialsim.space.cells import box_units, polygon_units, rectangle_units
from spatialsim.space.divisions import grounds_named, standard_division
from spatialsim.space.rectangles import bounds_of, rectangles_within, tidy_code

_SHIPPED_LAND_EXTENT = shapely.box(-20, 45, 35, 82)
_RANGE_OF_DIVISIONS = re.compile(r"(.*[a-k])[-+]([a-k])", re.IGNORECASE)


@cache
def divisions() -> dict[str, shapely.Geometry]:
    features = read_polygons(shipped.GRIDS / "divisions.geojson")
    return dict(zip(features["name"], features.geometry, strict=True))


@cache
def _uk_grounds() -> gpd.GeoDataFrame:
    return read_polygons(shipped.GRIDS / "uk-grounds.geojson")


@cache
def shipped_land() -> shapely.Geometry:
    return read_polygons(shipped.GRIDS / "land.geojson").geometry.iloc[0]


def land_of(scenario: Scenario) -> shapely.Geometry:
    if scenario.grid.land is None:
        return shipped_land() if scenario.grid.coastline else shapely.MultiPolygon()
    with located(place_of(scenario, "grid", "land")):
        return read_polygons(Path(scenario.grid.land)).union_all()


def units_of(scenario: Scenario, land: shapely.Geometry) -> gpd.GeoDataFrame:
    """The grid before zones split it."""
    grid = scenario.grid
    place = place_of(scenario, "grid", *grid.given("divisions", "rectangles", "box", "polygons"))
    with located(place):
        if grid.polygons:
            units = _from_polygons(scenario, Path(grid.polygons), land)
        elif grid.box:
            west, south, east, north = grid.box
            units = box_units((west, south, east, north), grid.parts, land, divisions())
        elif grid.divisions:
            names = _division_names(grid.divisions)
            codes = rectangles_within(tuple(shapely.total_bounds([divisions()[name] for name in names])))
            units = rectangle_units(codes, grid.parts, land, divisions(), names)
        else:
            codes = sorted({tidy_code(code) for code in grid.rectangles or ()})
            if parts := [code for code in codes if code[4:]]:
                raise InputError(f'"{parts[0]}" is a sub-rectangle. List whole rectangles, and set subdivide = 3.')
            units = rectangle_units(codes, grid.parts, land, divisions())
            if (dry := sorted(set(codes) - set(units["rectangle"]))) and len(units):
                warn(f"{place}: no sea in {some_of(dry)}")
        if units.empty:
            raise InputError("holds no sea: all of it is land")
    if grid.coastline and grid.land is None and not _coast_is_known(units):
        warn(f"{place}: reaches beyond the shipped coastline, where all counts as sea. grid.land names another.")
    return units


def shape_of(zone: Zone, units: gpd.GeoDataFrame, place: str) -> shapely.Geometry:
    """The zone's outline. Errors and warnings begin with `place`."""
    with located(place):
        if not (zone.area and is_wkt(zone.area)):
            return _named_shape(zone, units, place)
        features = read_wkt(zone.area)
    return checked_polygons(features, place).union_all()


def _named_shape(zone: Zone, units: gpd.GeoDataFrame, place: str) -> shapely.Geometry:
    if zone.area is None:
        boxes = {code: shapely.box(*bounds_of(code)) for code in zone.rectangles or ()}
        missed = [code for code, box in boxes.items() if not units.intersects(box.buffer(-1e-6)).any()]
        if 0 < len(missed) < len(boxes):
            warn(f"{place}: no sea of the grid lies in {some_of(missed)}")
        return shapely.union_all(list(boxes.values()))
    if is_gis_file(zone.area):
        return read_polygons(Path(zone.area), zone.layer, zone.where).union_all()
    if zone.area in shipped.zone_files():
        return read_polygons(shipped.zone_files()[zone.area]).union_all()
    if names := grounds_named(zone.area, divisions()):
        return _shape_of_divisions(zone.area, names, units, place)
    if (named := _on_ground(zone.area, units)).any():
        return units[named].union_all()
    grounds = sorted({*divisions(), *units["ground"]} - {"other"})
    if standard_division(zone.area) or _range_of_divisions(zone.area):
        kind = "built-in division" if len(grounds) == len(divisions()) else "division or ground"
        raise InputError(f'no {kind} "{zone.area}". Choose from: {some_of(grounds, 24)}')
    if Path(zone.area).suffix:
        raise InputError(f'"{zone.area}" is not a GIS file that ends in {", ".join(GIS_SUFFIXES)}')
    raise InputError(no_such("zone", zone.area, [*shipped.zone_files(), *grounds]))


def _shape_of_divisions(text: str, names: list[str], units: gpd.GeoDataFrame, place: str) -> shapely.Geometry:
    """Built-in divisions. On the UK grounds a subarea takes in its other grounds too."""
    codes = units["rectangle"][units["ground"].isin(names)].unique()
    if len(codes) and (units["rectangle"] != "").all():
        # Whole rectangles belong to a division, so closing one must not leave corners of them open.
        shapes = [shapely.box(*bounds_of(code)) for code in codes]
    else:
        shapes = [divisions()[name] for name in names]
    further = units[units["ground"].isin(set(grounds_named(text, units["ground"])) - {text, *names})]
    if len(further) and set(units["ground"]) == set(_uk_grounds()["ground"]):
        shapes += list(further.geometry)
    elif not further.empty and not further.intersects(shapely.union_all(shapes).buffer(-1e-6)).all():
        left_out = some_of(further["ground"].unique())
        warn(f'{place}: "{text}" means the built-in {some_of(names)}, and leaves out {left_out}. Name each ground.')
    return shapely.union_all(shapes)


def _on_ground(text: str, units: gpd.GeoDataFrame) -> BoolArray:
    """The units of the grid's own ground in any spelling, or else the polygon of that name."""
    named = units["ground"].isin([*grounds_named(text, units["ground"]), _range_of_divisions(text)])
    if not named.any() and not standard_division(text):
        named = (units["name"] == text) & (units["rectangle"] == "")
    return named.to_numpy()


def _range_of_divisions(text: str) -> str | None:
    """The full name, 27.7.g-k, of VIIg-k and the like; None for other text."""
    match = _RANGE_OF_DIVISIONS.fullmatch(text.strip())
    first = standard_division(match[1]) if match else None
    return f"{first}-{match[2].lower()}" if match and first else None


def _coast_is_known(units: gpd.GeoDataFrame) -> bool:
    """Beyond the shipped coastline, the outlines of the UK grounds tell sea from land."""
    if _SHIPPED_LAND_EXTENT.covers(shapely.box(*units.total_bounds)):
        return True
    known = shapely.union_all([_SHIPPED_LAND_EXTENT, *_uk_grounds().geometry]).buffer(1e-6)
    return bool(units.covered_by(known).all())


def _division_names(texts: Iterable[str]) -> list[str]:
    names = []
    for text in texts:
        if not (found := grounds_named(text, divisions())):
            raise InputError(f'no built-in division "{text}". Choose from: {", ".join(divisions())}')
        names += found
    return names


def _from_polygons(scenario: Scenario, path: Path, land: shapely.Geometry) -> gpd.GeoDataFrame:
    grid = scenario.grid
    features = read_polygons(path, grid.layer)
    names = column_of(features, grid.name_column) if grid.name_column else [str(n + 1) for n in range(len(features))]
    if repeated := [f'"{name}"' for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"more than one polygon is named {some_of(repeated)}")
    grounds = column_of(features, grid.ground_column) if grid.ground_column else None
    return polygon_units(np.array(features.geometry), names, grounds, land, divisions())
