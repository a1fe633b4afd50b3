"""Shapely and GeoPandas shapes as WKT text, and back. They get the same checks as the polygons of a file."""

import json
from typing import Any

import geopandas as gpd
import shapely

from spatialsim.errors import InputError
from spatialsim.io.gis import WGS84, Where, checked_polygons

_DECIMALS = 25  # enough to keep every bit of a coordinate


def wkt_of(shapes: Any, name: str, where: Where) -> str:
    """The polygons in longitude and latitude. Several features become a collection. Messages begin with `name`."""
    if not isinstance(shapes, gpd.GeoSeries | gpd.GeoDataFrame):
        if not isinstance(shapes, shapely.Geometry):
            raise InputError(f"{name}: a shape is a shapely geometry, a GeoSeries or a GeoDataFrame")
        shapes = gpd.GeoSeries([shapes], crs=WGS84)
    features = gpd.GeoDataFrame(geometry=shapes.array) if isinstance(shapes, gpd.GeoSeries) else shapes
    if features.active_geometry_name not in features:
        raise InputError(f"{name}: has no geometry column. Choose one with set_geometry.")
    if features.crs is None:
        raise InputError(f"{name}: has no coordinate reference system. Give it one with set_crs.")
    polygons = list(checked_polygons(features.set_geometry(features.force_2d()), name, where).geometry)
    return shapely.to_wkt(shapely.GeometryCollection(polygons) if polygons[1:] else polygons[0], _DECIMALS)


def read_wkt(text: str) -> gpd.GeoDataFrame:
    """A row for each member of a collection, not yet checked."""
    try:
        shape = shapely.force_2d(shapely.from_wkt(text.strip(), on_invalid="raise"))
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        raise InputError(f"is not valid WKT: {str(error).strip()}") from None
    members = shapely.get_parts(shape) if shape.geom_type == "GeometryCollection" else [shape]
    return gpd.GeoDataFrame(geometry=members, crs=WGS84)


def geojson_of(wkt: str) -> str:
    """With every digit of the coordinates, which GDAL would round."""
    return json.dumps(read_wkt(wkt).to_geo_dict(drop_id=True))
