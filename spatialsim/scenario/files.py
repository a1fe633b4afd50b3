"""The settings that name files."""

from collections.abc import Iterator
from pathlib import Path

from spatialsim.scenario.keys import Key, Tree, covers, leaves

GIS_SUFFIXES = (".geojson", ".json", ".gpkg", ".shp")

_GIS_FILES = (("grid", "polygons"), ("grid", "land"))
_TABLES = (("stocks", "*", "habitat", "table"), ("fleets", "*", "choice", "map"))
_AREAS = (("zones", "*", "area"), ("closures", "*", "area"))


def is_gis_file(area: str) -> bool:
    return Path(area).suffix.lower() in GIS_SUFFIXES


def file_settings(tree: Tree) -> Iterator[tuple[Key, str]]:
    for key, value in list(leaves(tree)):
        if isinstance(value, str) and (
            _among(key, _GIS_FILES + _TABLES) or (_among(key, _AREAS) and is_gis_file(value))
        ):
            yield key, value


def _among(key: Key, patterns: tuple[Key, ...]) -> bool:
    return any(len(pattern) == len(key) and covers(pattern, key) for pattern in patterns)
