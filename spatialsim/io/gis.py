"""Polygons from GeoJSON, GeoPackage or shapefile, in any CRS, returned in longitude and latitude."""

import io
import json
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

import geopandas as gpd
import numpy as np
import pyogrio
import shapely
from pyproj.exceptions import ProjError

from spatialsim.errors import InputError, located, no_such, warn
from spatialsim.io.text import read_text, shown

WGS84 = "EPSG:4326"
_POLYGONS = ("Polygon", "MultiPolygon")


def read_polygons(
    path: Path, layer: str | None = None, where: Mapping[str, Sequence[str | float]] | None = None
) -> gpd.GeoDataFrame:
    """The valid polygons of a file, one row a feature, keeping those whose attributes match `where`."""
    source = path if path.suffix.lower() not in (".geojson", ".json") else read_text(path).encode()
    with located(shown(path)):
        features = _read(source, layer)
        for column, values in (where or {}).items():
            features = _matching(features, column, values)
        features = _to_lon_lat(_only_polygons(features, shown(path)))
        return _repaired(features, shown(path))


def column_of(features: gpd.GeoDataFrame, column: str) -> list[str]:
    """An attribute of every feature, as text; whole numbers lose their decimal point."""
    attributes = [name for name in features.columns if name != features.geometry.name]
    if column not in attributes:
        raise InputError(no_such("column", column, attributes))
    values = features[column]
    return ["" if missing else _as_text(value) for value, missing in zip(values, values.isna(), strict=True)]


def _as_text(value: object) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value).strip()


def _read(source: Path | bytes, layer: str | None) -> gpd.GeoDataFrame:
    """Read a file, or the text of a GeoJSON file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks repeat what our own checks report
            if isinstance(source, Path):
                return gpd.read_file(source, layer=_the_layer(source, layer), force_2d=True, on_invalid="fix")
            json.loads(source)
            return gpd.read_file(io.BytesIO(source), force_2d=True, on_invalid="fix")
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: is not valid JSON: {error.msg}") from None
    except (RuntimeError, ValueError, shapely.errors.ShapelyError) as error:
        cause = str(error).partition("; It might")[0] if isinstance(source, Path) else "it is JSON, but not GeoJSON"
        raise InputError(f"cannot be read as a GIS file: {cause}") from None


def _the_layer(path: Path, layer: str | None) -> str:
    if path.suffix.lower() == ".shp" and not any(path.with_suffix(suffix).exists() for suffix in (".shx", ".SHX")):
        raise InputError(f"needs {path.stem}.shx beside it. A shapefile is several files; copy them all.")
    layers = [name for name, kind in pyogrio.list_layers(path) if kind is not None]
    if not layers:
        raise InputError("holds no shapes")
    if layer is None and len(layers) > 1:
        raise InputError(f'has several layers ({", ".join(layers)}). Name one with layer = "...".')
    if layer is not None and layer not in layers:
        raise InputError(no_such("layer", layer, layers))
    return layer or layers[0]


def _matching(features: gpd.GeoDataFrame, column: str, values: Sequence[str | float]) -> gpd.GeoDataFrame:
    found = column_of(features, column)
    wanted = [_as_text(value) for value in values]
    for value in wanted:
        if value not in found:
            raise InputError(no_such(f"feature with {column}", value, sorted(set(found))))
    return features[np.isin(found, wanted)]


def _only_polygons(features: gpd.GeoDataFrame, name: str) -> gpd.GeoDataFrame:
    shapes = [_polygonal(shape) for shape in features.geometry]
    keep = ~shapely.is_empty(shapes) if shapes else np.zeros(0, bool)
    if not keep.any():
        kinds = ", ".join(sorted(set(features.geom_type.dropna())))
        raise InputError("holds no polygons" + (f", only {kinds}" if kinds else ""))
    if not keep.all():
        warn(f"{name}: {(~keep).sum()} of {keep.size} features are not polygons and were left out")
    return features.set_geometry(shapes, crs=features.crs)[keep]


def _polygonal(shape: shapely.Geometry | None) -> shapely.Geometry:
    if shape is not None and shape.geom_type in _POLYGONS:
        return shape
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"])


def _to_lon_lat(features: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    if features.crs is None:
        raise InputError("has no coordinate reference system. Save it with one (a shapefile needs its .prj).")
    if not np.isfinite(shapely.get_coordinates(features.geometry.array)).all():
        raise InputError("has a coordinate that is not a number")
    if features.crs.is_projected:
        # A line that is straight in a projection curves in degrees, so it is followed kilometre by kilometre.
        kilometre = 1000 / features.crs.axis_info[0].unit_conversion_factor
        step = np.maximum(kilometre, features.length.to_numpy() / 100_000)
        features = features.set_geometry(shapely.segmentize(features.geometry.array, step), crs=features.crs)
    try:
        features = features.to_crs(WGS84)
    except ProjError:
        raise InputError(f'its reference system "{features.crs.name}" has no longitude and latitude') from None
    west, south, east, north = features.total_bounds
    if not (-180.001 <= west <= east <= 180.001 and -90 <= south <= north <= 90):
        raise InputError(
            f"its coordinates reach ({east:g}, {north:g}), which is no longitude and latitude. "
            "If they are projected, save the file with its coordinate reference system."
        )
    return features


def _repaired(features: gpd.GeoDataFrame, name: str) -> gpd.GeoDataFrame:
    invalid = ~features.is_valid
    if invalid.any():
        reason = shapely.is_valid_reason(features.geometry[invalid].iloc[0])
        warn(f"{name}: {invalid.sum()} invalid polygon(s) were repaired; the first had: {reason}")
        mended = shapely.make_valid(features.geometry.array, method="structure", keep_collapsed=False)
        features = features.set_geometry(mended, crs=WGS84)
        features = features[~features.is_empty]
        if features.empty:
            raise InputError("holds no polygon with an area")
    return features.reset_index(drop=True)
