"""The settings that name files."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from spatialsim.errors import InputError
from spatialsim.io.text import reading, shown
from spatialsim.scenario.keys import Key, Tree, covers, leaves, table_of

GIS_SUFFIXES = (".geojson", ".json", ".gpkg", ".shp", ".zip", ".kml", ".kmz")

BATHYMETRY = ("grid", "bathymetry")
_GIS_FILES = (("grid", "polygons"), ("grid", "land"))
_FLEETS = (("fleets", "*"), ("fleets", "*", "metiers", "*"))
_TABLES = (
    ("stocks", "*", "habitat", "table"),
    ("seabed", "longevity"),
    *((*table, "choice", key) for table in _FLEETS for key in ("map", "preference")),
)
_FUNCTIONS = (
    *((table, "*", "function") for table in ("harvest_rules", "cost_items", "ground_rules", "indicators")),
    ("stocks", "*", "recruitment", "function"),
)
_AREAS = (("zones", "*", "area"), ("closures", "*", "area"), ("optimise", "closure", "references", "*", "area"))


def is_gis_file(area: str) -> bool:
    return Path(area.strip()).suffix.lower() in GIS_SUFFIXES


def gis_files(area: Any) -> list[str]:
    """The files that an area names, if any."""
    names = area if isinstance(area, list) else [area]
    return [name for name in names if isinstance(name, str) and is_gis_file(name)]


def gis_files_in(folder: Path) -> list[str]:
    """Without hidden files, and those in the folders below."""
    with reading(folder):
        paths = [path for path in sorted(folder.iterdir()) if not path.name.startswith(".") and path.is_file()]
    if names := gis_files([str(path.absolute()) for path in paths]):
        return names
    raise InputError(f"the folder {shown(folder)} holds no file that ends in {', '.join(GIS_SUFFIXES)}")


def is_area(key: Key) -> bool:
    return _among(key, _AREAS)


def file_settings(tree: Tree) -> Iterator[tuple[Key, str]]:
    """Each such key, with each file that it names."""
    for key, value in list(leaves(tree)):
        if isinstance(value, str | list) and is_area(key):
            yield from ((key, name) for name in gis_files(value))
        elif not isinstance(value, str):
            continue
        elif _among(key, (BATHYMETRY, *_GIS_FILES, *_TABLES)):
            yield key, value
        elif _among(key, _FUNCTIONS) and (name := value.rpartition(":")[0]):
            yield key, name


def rename_files(tree: Tree, new_name: Callable[[Key, str], str]) -> list[Key]:
    """Returns the keys that name files."""
    renamed: dict[Key, dict[str, str]] = {}
    for key, name in file_settings(tree):
        renamed.setdefault(key, {})[name] = new_name(key, name)
    for key, names in renamed.items():
        table = table_of(tree, key)
        if isinstance(old := table[key[-1]], list):
            table[key[-1]] = [names.get(name, name) if isinstance(name, str) else name for name in old]
        else:
            ((name, new),) = names.items()
            table[key[-1]] = new + old.removeprefix(name)  # a function's name follows its file's
    return list(renamed)


def parts_of(path: Path) -> list[Path]:
    """The file itself, and after it those that a shapefile needs beside it."""
    if path.suffix.lower() != ".shp" or not path.is_file():
        return [path]
    namesakes = (part for part in sorted(path.parent.iterdir()) if part.stem == path.stem)
    return [path, *(part for part in namesakes if part.suffix.lower() in (".shx", ".dbf", ".prj", ".cpg"))]


@lru_cache(maxsize=4096)
def _among(key: Key, patterns: tuple[Key, ...]) -> bool:
    return any(len(pattern) == len(key) and covers(pattern, key) for pattern in patterns)
