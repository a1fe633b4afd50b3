"""From the grid and zone settings to shapes: the shipped geography and the user's files."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from spatialsim.errors import InputError, located, no_such, some_of, warn
from spatialsim.io import shipped
from spatialsim.io.gis import column_of, read_polygons
from spatialsim.scenario.files import GIS_SUFFIXES, is_gis_file
from spatialsim.scenario.places import Zone
from spatialsim.scenario.schema import Scenario, place_of
from spatialsim.space.cells import polygon_units, rectangle_units
from spatialsim.space.divisions import grounds_named, standard_division
from spatialsim.space.rectangles import bounds_of, rectangles_within, tidy_code

_SHIPPED_LAND_EXTENT = shapely.box(-20, 45, 35, 82)


@cache
def divisions() -> dict[str, shapely.Geometry]:
    features = read_polygons(shipped.GRIDS / "divisions.geojson")
    return dict(zip(features["name"], features.geometry, strict=True))


@cache
def shipped_land() -> shapely.Geometry:
    return read_polygons(shipped.GRIDS / "land.geojson").geometry.iloc[0]


def land_of(scenario: Scenario) -> shapely.Geometry:
    if scenario.grid.land is None:
        return shipped_land()
    with located(place_of(scenario, "grid", "land")):
        return read_polygons(Path(scenario.grid.land)).union_all()


def units_of(scenario: Scenario, land: shapely.Geometry) -> gpd.GeoDataFrame:
    """The grid before zones split it."""
    grid = scenario.grid
    place = place_of(scenario, "grid", *grid.given("divisions", "rectangles", "polygons"))
    with located(place):
        if grid.polygons:
            units = _from_polygons(scenario, Path(grid.polygons), land)
        elif grid.divisions:
            names = _division_names(grid.divisions)
            codes = rectangles_within(tuple(shapely.total_bounds([divisions()[name] for name in names])))
            units = rectangle_units(codes, grid.subdivide, land, divisions())
            units = units[units["ground"].isin(names)].reset_index(drop=True)
        else:
            codes = sorted({tidy_code(code) for code in grid.rectangles or ()})
            if parts := [code for code in codes if code[4:]]:
                raise InputError(f'"{parts[0]}" is a sub-rectangle. List whole rectangles, and set subdivide = 3.')
            units = rectangle_units(codes, grid.subdivide, land, divisions())
            if (dry := sorted(set(codes) - set(units["rectangle"]))) and len(units):
                warn(f"{place}: no sea in {some_of(dry)}")
        if units.empty:
            raise InputError("holds no sea: all of it is land")
    if grid.land is None and not _SHIPPED_LAND_EXTENT.covers(shapely.box(*units.total_bounds)):
        warn(f"{place}: reaches beyond the shipped coastline, where all counts as sea. grid.land names another.")
    return units


def shape_of(zone: Zone, units: gpd.GeoDataFrame, place: str) -> shapely.Geometry:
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
    if standard_division(zone.area):
        # Whole rectangles belong to a division, so closing one must not leave corners of them open.
        names = _division_names([zone.area])
        codes = units["rectangle"][units["ground"].isin(names)].unique()
        if len(codes) and (units["rectangle"] != "").all():
            return shapely.union_all([shapely.box(*bounds_of(code)) for code in codes])
        return shapely.union_all([divisions()[name] for name in names])
    if Path(zone.area).suffix:
        raise InputError(f'"{zone.area}" is not a GIS file that ends in {", ".join(GIS_SUFFIXES)}')
    raise InputError(no_such("zone", zone.area, [*shipped.zone_files(), *divisions()]))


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
