"""A conditioned scenario as a file that people read: rounded, with each value's source as a comment above it."""

import tempfile
import tomllib
from pathlib import Path
from typing import Any

from spatialsim.arrays import significant
from spatialsim.io.folders import write_files
from spatialsim.results.scenario_files import files_of
from spatialsim.scenario.commented import commented
from spatialsim.scenario.keys import leaves, table_of
from spatialsim.scenario.layers import Layer, make_layer, read_layers
from spatialsim.scenario.load import from_layers
from spatialsim.scenario.schema import Scenario
from spatialsim.workflows.condition.draft import COMMAND, Draft
from spatialsim.workflows.condition.trees import overlaid

SCENARIO_FILE = "scenario.toml"

_REPLICATES = 100
_COPIED = ("numbers_thousands", "natural_mortality_per_year", "maturity", "stock_weight_kg")


def write_conditioned(draft: Draft, tables: dict[str, str], folder: Path) -> Scenario:
    """Returns the scenario as it reads back. It stands alone: the files that it names are copied beside it."""
    notes = [*draft.get("notes", default=[]), *draft.notes]
    with tempfile.TemporaryDirectory() as scratch:
        for name, text in tables.items():
            Path(scratch, name).write_text(text, encoding="utf-8", newline="\n")
        tree = overlaid(rounded(draft.found) | {"replicates": _REPLICATES}, draft.stated)
        layer = make_layer(
            draft.label, tree | {"sources": draft.sources()} | ({"notes": notes} if notes else {}), Path(scratch)
        )
        scenario = from_layers(Path(SCENARIO_FILE).stem, [layer])
        write_files(files_of([scenario]), folder)
    heading = (
        f"Written by `{COMMAND}` from {Path(draft.label).name}. The comment above each value says where it comes "
        'from: look for "assumed". The values were fitted together, so to change one, state it in the recipe and '
        "condition again. To study a measure, write a scenario that extends this one."
    )
    path = folder / SCENARIO_FILE
    path.write_text(commented(tomllib.loads(path.read_text("utf-8")), heading), "utf-8", newline="\n")
    written = read_layers(path)[0].tree
    for key, value in leaves(tree):
        if callable(value):  # no file can hold it
            table_of(written, key)[key[-1]] = value
    return from_layers(path.stem, [Layer(draft.label, written)])


def rounded(value: Any, name: str = "") -> Any:
    """To four significant figures, except what is copied from an assessment."""
    if isinstance(value, dict):
        return {key: rounded(item, key) for key, item in value.items()}
    if isinstance(value, list):
        return [significant(item, 10) if name in _COPIED else rounded(item) for item in value]
    return significant(value, 4) if isinstance(value, float) else value
