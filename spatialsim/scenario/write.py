"""A scenario written out in full, with copies of the files that it names."""

import shutil
from pathlib import Path

import tomli_w

from spatialsim.scenario.files import file_settings, parts_of, rename_file
from spatialsim.scenario.keys import Tree, leaves, table_of
from spatialsim.scenario.load import tree_of
from spatialsim.scenario.schema import Scenario
from spatialsim.scenario.shapes import wkt_to_files
from spatialsim.version import __version__


def write_scenarios(scenarios: list[Scenario], folder: Path) -> None:
    """Write NAME.toml for each scenario, and their files once each under `files/`."""
    folder.mkdir(parents=True, exist_ok=True)
    copies: dict[Path, str] = {}
    for scenario in scenarios:
        stated = {"format": scenario.format, "spatialsim_version": __version__, "seed": scenario.seed}
        tree: Tree = stated | tree_of(scenario) | stated
        for key, name in file_settings(tree):
            if Path(name) not in copies:
                copies[Path(name)] = _copy(Path(name), folder)
            rename_file(tree, key, copies[Path(name)])
        wkt_to_files(tree, folder)
        for key, value in list(leaves(tree)):
            if callable(value):  # given in Python, so there is no file to copy
                table_of(tree, key)[key[-1]] = f":{getattr(value, '__name__', 'function')}"
        tree["sources"] = tree.pop("sources", {})  # the longest table goes last
        (folder / f"{scenario.name}.toml").write_text(tomli_w.dumps(tree), encoding="utf-8")


def _copy(source: Path, folder: Path) -> str:
    target, number = folder / "files" / source.name, 1
    while target.exists():
        number += 1
        target = target.with_name(f"{source.stem}-{number}{source.suffix}")
    target.parent.mkdir(exist_ok=True)
    for part in parts_of(source):
        shutil.copyfile(part, target.with_suffix(part.suffix))
    return target.relative_to(folder).as_posix()
