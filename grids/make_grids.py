"""Write divisions.geojson and zones/ from boundary coordinates and the coastline: python grids/make_grids.py

Outlines run over land wherever the coast is the boundary; cells are clipped to the coast when a grid is built.
"""

import json
from pathlib import Path

import geopandas as gpd
import shapely

HERE = Path(__file__).parent

# ICES division boundaries, as (lon, lat). The Skagerrak lies between the lines Hanstholm to Lindesnes and
# Skagen to Tistlarna.
LINDESNES, HANSTHOLM, SKAGEN, TISTLARNA = (7.05, 57.98), (8.6, 57.12), (10.63, 57.735), (11.73, 57.51)
SKAGERRAK_MOUTH = (7.915, 57.5)
LIMFJORD = (9, 57.05)  # parted at 9°E between the North Sea and the Kattegat
DIVISIONS = {
    "27.4.a": [(-4, 62), (5.3, 62), (8, 61.7), (8, 60), (7.05, 58.3), LINDESNES, SKAGERRAK_MOUTH,
               (-2.5, 57.5), (-4.5, 57.3), (-4.8, 57.9), (-4, 58.4)],
    "27.4.b": [(-2.5, 57.5), SKAGERRAK_MOUTH, HANSTHOLM, (8.7, 57.07), LIMFJORD, (9, 56),
               (9.2, 54.5), (10.2, 53.6), (10, 53.3), (7.8, 53.3), (7.5, 53.5), (-1, 53.5), (-2, 55),
               (-4, 55.9), (-4, 56.5)],
    "27.4.c": [(-1, 53.5), (7.5, 53.5), (7.8, 53.3), (5, 51), (0, 51)],
    "27.7.d": [(-2, 51), (2.5, 51), (2, 49.2), (-1.3, 49.1), (-1.94, 49.72), (-2, 50.59)],
    "27.3.a.20": [LINDESNES, (7.05, 58.3), (10, 60.1), (11.2, 60.1), (12.3, 58), (12.2, 57.5), TISTLARNA,
                  SKAGEN, (10.4, 57.6), (9.9, 57.15), LIMFJORD, (8.7, 57.07), HANSTHOLM, SKAGERRAK_MOUTH],
    "27.3.a.21": [SKAGEN, TISTLARNA, (12.2, 57.5), (13.2, 56.5), (12.9, 56.15), (12.45, 56.3), (12.3, 56.12),
                  (12.3, 55.6), (11.6, 55.6), (11.6, 55.9), (11.28, 56.01), (10.72, 56.14), (10.6, 56.35),
                  (9, 56.4), LIMFJORD, (9.9, 57.15), (10.4, 57.6)],
}  # fmt: skip

# Council Regulation (EC) 850/98, article 29(1)(b): the twelve offshore corners, then back over land.
PLAICE_BOX = [
    (7.25, 57), (7.25, 55), (7, 55), (7, 54.5), (7.5, 54.5), (7.5, 54), (6, 54), (6, 53 + 50 / 60),
    (5, 53 + 50 / 60), (5, 53.5), (4.25, 53.5), (4.25, 53),
    (10, 53), (10, 53.7), (9.2, 54.5), (9, 56), (9, 57),
]  # fmt: skip

# The coasts whose 12-mile zones the beam fleets meet: the continent from 51°N to Hirtshals, and England.
TWELVE_MILE_COASTS = [
    (-2.5, 51),
    (10, 51),
    (10, 53.7),
    (9.2, 54.5),
    (9, 56),
    (9.96, 57.2),
    (9.96, 57.85),
    (8.5, 57.4),
    (-2.5, 55.6),
]
TWELVE_MILES_M = 12 * 1852
EQUAL_AREA = "EPSG:3035"


def twelve_mile_zone() -> shapely.Geometry:
    """Measured from the coastline, which lies a little inside the legal baselines."""
    window = shapely.Polygon(TWELVE_MILE_COASTS)
    land = gpd.read_file(HERE / "land.geojson").clip(window.buffer(0.5)).to_crs(EQUAL_AREA)
    zone = land.buffer(TWELVE_MILES_M).simplify(500).to_crs("EPSG:4326").union_all()
    return shapely.set_precision(zone.intersection(window), 1e-4)


def write(path: Path, shapes: dict[str, shapely.Geometry], **attributes: list[str]) -> None:
    columns = {"name": list(shapes), **attributes}
    rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    features = [
        json.dumps({"type": "Feature", "properties": row, "geometry": shape.__geo_interface__})
        for row, shape in zip(rows, shapes.values(), strict=True)
    ]
    path.parent.mkdir(exist_ok=True)
    body = ",\n".join(features)
    path.write_text(f'{{"type": "FeatureCollection", "features": [\n{body}\n]}}\n', encoding="utf-8")


if __name__ == "__main__":
    write(HERE / "divisions.geojson", {name: shapely.Polygon(ring) for name, ring in DIVISIONS.items()})
    for name, zone in {"plaice-box": shapely.Polygon(PLAICE_BOX), "twelve-mile": twelve_mile_zone()}.items():
        write(HERE / "zones" / f"{name}.geojson", {name: zone})
