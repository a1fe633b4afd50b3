"""Inheritance: a scenario is a stack of layers, each overriding those below it by name."""

import copy
import os
from dataclasses import dataclass
from pathlib import Path

from spatialsim.errors import InputError, located, no_such
from spatialsim.io import shipped
from spatialsim.io.text import existing, shown
from spatialsim.names import spelled
from spatialsim.scenario.files import gis_files_in, is_area, rename_files
from spatialsim.scenario.holding import hold_given_settings
from spatialsim.scenario.keys import Key, Tree, covers, dotted, leaves, parse_key, table_of
from spatialsim.scenario.mse import ANY_METHODS_SETTINGS, METHOD_SETTINGS
from spatialsim.scenario.references import matched
from spatialsim.scenario.rules import ANY_RULES_SETTINGS, RULE_SETTINGS
from spatialsim.scenario.shapes import is_shape_text, shapes_to_text
from spatialsim.scenario.sources import is_parameter, most_specific, specificity
from spatialsim.scenario.spelling import respelled
from spatialsim.scenario.toml_text import read_toml
from spatialsim.version import SCENARIO_FORMAT

NOT_INHERITED = ("title", "description", "spatialsim_version")

_OF_FILES = ("layer", "where", "year_columns")
#: Setting the key on the left drops the inherited keys on the right, which would contradict it.
_DISPLACES = {
    "box": ("divisions", "rectangles", "polygons", "layer", "name_column", "ground_column"),
    "divisions": ("rectangles", "box", "polygons", "layer", "name_column", "ground_column"),
    "rectangles": ("divisions", "box", "polygons", "area", *_OF_FILES, "name_column", "ground_column"),
    "polygons": ("divisions", "rectangles", "box", "subdivide"),
    "bathymetry": ("bathymetry_variable", "bathymetry_positive"),
    "area": ("rectangles", *_OF_FILES),
    "quarters": ("months",),
    "months": ("quarters",),
    "vessels": ("share",),
    "share": ("vessels",),
    "days": ("days_per_vessel", "kw_days"),
    "days_per_vessel": ("days", "kw_days"),
    "kw_days": ("days", "days_per_vessel"),
}
_NOISE: dict[str, tuple[str, ...]] = {"residuals": ("log_sd",), "log_sd": ("residuals", "low_residuals", "low_ssb_t")}
_CATCHABILITY: dict[str, tuple[str, ...]] = {
    "f_per_day": ("catchability_km2_per_day",),
    "catchability_km2_per_day": ("f_per_day",),
}
#: The tables that have such keys.
_ALTERNATIVES: dict[Key, dict[str, tuple[str, ...]]] = {
    ("grid",): _DISPLACES,
    **{(table, "*"): _DISPLACES for table in ("zones", "closures", "decommissioning", "transfers", "effort_limits")},
    **dict.fromkeys([("fleets", "*"), ("fleets", "*", "metiers", "*")], _CATCHABILITY),
    ("stocks", "*", "habitat"): {"by_ground": ("table", "smoothing_km"), "table": ("by_ground",)},
    **dict.fromkeys(
        [("stocks", "*", "recruitment"), ("assessments", "*"), ("assessments", "*", "surveys", "*")], _NOISE
    ),
    ("ground_rules", "*"): {"rule": ("function",), "function": ("rule",)},
    ("predation",): {"total_biomass_t": ("other_food_t",), "other_food_t": ("total_biomass_t",)},
    ("predation", "predators", "*"): {
        "stomach_contents": ("suitability", "other_food_suitability"),
        "suitability": ("stomach_contents",),
    },
}


@dataclass(frozen=True)
class Layer:
    label: str
    tree: Tree


def find_scenario(source: str | os.PathLike[str], folder: Path) -> Path:
    """A built-in name wins over a file without a suffix, so a folder of the same name does no harm."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a scenario is a name, a path, a dict or a Scenario, not a {type(source).__name__}")
    built_in = shipped.scenario_files()
    if isinstance(source, str) and source in built_in:
        return built_in[source]
    path = path_beside(folder, os.fspath(source))
    for candidate in (path, path_beside(folder, f"{os.fspath(source)}.toml")):
        if os.path.isfile(candidate):  # noqa: PTH113 (never raises, whatever the name)
            return candidate
    if isinstance(source, str) and (name := spelled(source, built_in)) in built_in:
        return built_in[name]
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"{shown(path)}: is a folder. Name the .toml file in it.")
    if path.suffix:
        raise InputError(f"{shown(path)}: no such file")
    raise InputError(no_such("file or built-in scenario", os.fspath(source), built_in))


def read_layers(path: Path) -> list[Layer]:
    """The file and all that it extends, the furthest ancestor first."""
    layers: list[Layer] = []
    seen: list[Path] = []
    while True:
        seen.append(path.resolve())
        layer = make_layer(shown(path), read_toml(path), path.parent)
        check_format(layer)
        layers.insert(0, layer)
        if (parent := layer.tree.pop("extends", None)) is None:
            return layers
        with located(f"{layer.label}: extends"):
            if not isinstance(parent, str):
                raise InputError("must be the name of one scenario, in quotes")
            path = find_scenario(parent, path.parent)
            if path.resolve() in seen:
                raise InputError(f"forms a cycle: {' -> '.join(step.name for step in (*seen, path))}")


def make_layer(label: str, tree: Tree, folder: Path) -> Layer:
    """File names become absolute, starting from `folder`, and shapes become text, so that both can be inherited."""
    with located(label):
        tree = respelled(tree)
    shapes_to_text(tree, label)
    for key, area in list(leaves(tree)):
        if is_area(key) and not is_shape_text(area):
            with located(f"{label}: {dotted(key)}"):
                table_of(tree, key)[key[-1]] = _with_folders_listed(area, folder)
    rename_files(tree, lambda _, name: str(path_beside(folder, name).absolute()))
    return Layer(label, tree)


def _with_folders_listed(area: object, folder: Path) -> object:
    """The files of each folder take its place. Alone, a folder needs a slash, or it would be the name of a zone."""
    if isinstance(area, str) and not {"/", "\\"} & set(area):
        return area
    names: list[object] = []
    for name in area if isinstance(area, list) else [area]:
        if isinstance(name, str) and name and os.path.isdir(path := path_beside(folder, name)):  # noqa: PTH112
            names += gis_files_in(path)
        elif isinstance(name, str) and name.endswith(("/", "\\")):
            raise InputError(f"no folder {shown(path)}")
        else:
            names.append(name)
    return names[0] if len(names) == 1 else names


def fitted(base: Tree, layer: Layer) -> Layer:
    """The layer with its names spelled as they are in `base`, ready to be merged into it."""
    with located(layer.label):
        return Layer(layer.label, matched(layer.tree, base, layer.label))


def merge(base: Tree, layer: Layer) -> Tree:
    """Tables merge key by key; any other value replaces the inherited one."""
    merged, own = copy.deepcopy(base), copy.deepcopy(layer.tree)
    with located(f"{layer.label}: remove"):
        _remove(merged, own.pop("remove", []))
    if merged:
        _relabel(merged, own, layer.label)
    _override(merged, own, ())
    _copy_like_fleets(merged, layer.label)
    hold_given_settings(base, layer.tree, merged)
    return merged


def path_beside(folder: Path, name: str) -> Path:
    def path(text: str) -> Path:
        return folder / os.path.expanduser(text.replace("\\", "/"))  # noqa: PTH111 (never raises)

    return path(name) if os.path.lexists(path(name)) else existing(path(name.strip()))


def check_format(layer: Layer) -> None:
    version, place = layer.tree.get("format"), f"{layer.label}: format"
    if version is None:
        raise InputError(f'{place}: is missing. Begin the file with "format = {SCENARIO_FORMAT}".')
    if type(version) is not int:
        raise InputError(f"{place}: must be a whole number without quotes, such as {SCENARIO_FORMAT}")
    if version != SCENARIO_FORMAT:
        newer = ". Upgrade spatialsim." if version > SCENARIO_FORMAT else ""
        raise InputError(f"{place}: is {version!r}, but this release reads {SCENARIO_FORMAT}{newer}")


def _remove(tree: Tree, keys: object) -> None:
    for text in keys if isinstance(keys, list) else [keys]:
        key = parse_key(str(text))
        table = table_of(tree, key)
        if key[-1] not in table:
            raise InputError(no_such("inherited key", dotted(key), (dotted((*key[:-1], name)) for name in table)))
        del table[key[-1]]


def _override(base: Tree, own: Tree, above: Key) -> None:
    for table, displaces in _ALTERNATIVES.items():
        for name in own if len(table) == len(above) and covers(table, above) else ():
            for displaced in displaces.get(name, ()):
                base.pop(displaced, None)
    if above[:-1] == ("harvest_rules",) and str(own.get("rule")) in RULE_SETTINGS:
        for displaced in ANY_RULES_SETTINGS.difference(*RULE_SETTINGS[own["rule"]]):
            base.pop(displaced, None)
    if above[:1] + above[2:] == ("stocks", "recruitment") and own.get("model", "python") != "python":
        for displaced in ("function", "parameters"):
            base.pop(displaced, None)
    if above[:-1] == ("assessments",) and own.get("method") is True:  # --set takes words without their quotes
        own["method"] = "true"
    if above[:-1] == ("assessments",) and str(own.get("method")) in METHOD_SETTINGS:
        for displaced in ANY_METHODS_SETTINGS.difference(METHOD_SETTINGS[own["method"]]):
            base.pop(displaced, None)
    for name, value in own.items():
        if isinstance(value, dict) and isinstance(base.get(name), dict):
            _override(base[name], value, (*above, name))
        else:
            base[name] = value


def _copy_like_fleets(tree: Tree, label: str) -> None:
    """Fill in each fleet that is `like` another. The title, note, vessels, arrival, entry and exit are not copied."""
    fleets = table_of(tree, ("fleets", ""))
    for name, fleet in fleets.items():
        if isinstance(fleet, dict) and "like" in fleet:
            model = str(fleet.pop("like"))
            complete = [
                key for key, other in fleets.items() if key != name and isinstance(other, dict) and "like" not in other
            ]
            if model not in complete:
                raise InputError(
                    f"{label}: {dotted(('fleets', name, 'like'))}: {no_such('earlier fleet', model, complete)}"
                )
            kept = {
                key: value
                for key, value in fleets[model].items()
                if key not in ("title", "note", "from_year", "entry_exit")
            }
            fleets[name] = copy.deepcopy(kept) | {"vessels": 0} | ({"ports": {}} if "ports" in fleet else {})
            _override(fleets[name], fleet, ("fleets", name))


def _relabel(base: Tree, own: Tree, label: str) -> None:
    """An overridden value must not keep its parent's source: it takes the layer's own, or is marked as given."""
    sources, own_sources = base.get("sources"), own.get("sources", {})
    if not sources or not isinstance(sources, dict) or not isinstance(own_sources, dict):
        return
    with located(f"{label}: sources"):
        sourced = {parse_key(text): source for text, source in own_sources.items()}
        inherited = [parse_key(text) for text in sources]
    for key, _ in leaves(own):
        ours = most_specific(sourced, key)
        if ours is None and is_parameter(key):
            is_new = len(key) > 2 and key[1] not in table_of(base, key[:2])
            sources[dotted(key[:2] if is_new else key)] = f"given: set in {Path(label).name}, with no source"
        elif ours and any(covers(theirs, key) and specificity(theirs) > specificity(ours) for theirs in inherited):
            sources[dotted(key)] = sourced[ours]
