"""A conditioned scenario as a file that people read: rounded, with each value's source as a comment above it."""

import tempfile
import textwrap
import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import tomli_w

from spatialsim.scenario.keys import Key, Tree, leaves
from spatialsim.scenario.layers import Layer, make_layer, read_layers
from spatialsim.scenario.load import from_layers
from spatialsim.scenario.schema import Scenario
from spatialsim.scenario.sources import source_of
from spatialsim.scenario.write import write_scenarios
from spatialsim.workflows.condition.draft import COMMAND, Draft, overlaid

SCENARIO_FILE = "scenario.toml"

_HABITAT_HEADING = "# The knots of a surface of habitat. The scenario's [sources] say what it was fitted to.\n"
_WIDTH = 118
_REPLICATES = 100
_COPIED = ("numbers_thousands", "natural_mortality_per_year", "maturity", "stock_weight_kg")


def write_conditioned(draft: Draft, habitats: dict[str, str], folder: Path) -> Scenario:
    """Returns the scenario as it reads back. It stands alone: the files that it names are copied beside it."""
    notes = [*draft.get("notes", default=[]), *draft.notes]
    with tempfile.TemporaryDirectory() as scratch:
        for name, text in habitats.items():
            Path(scratch, name).write_text(_HABITAT_HEADING + text, encoding="utf-8", newline="\n")
        tree = overlaid(rounded(draft.found) | {"replicates": _REPLICATES}, draft.stated)
        layer = make_layer(
            draft.label, tree | {"sources": draft.sources()} | ({"notes": notes} if notes else {}), Path(scratch)
        )
        scenario = from_layers(Path(SCENARIO_FILE).stem, [layer])
        write_scenarios([scenario], folder)
    heading = (
        f"Written by `{COMMAND}` from {Path(draft.label).name}. The comment above each value says where it comes "
        'from: look for "assumed". The values were fitted together, so to change one, state it in the recipe and '
        "condition again. To ask a question, write a scenario that extends this one."
    )
    path = folder / SCENARIO_FILE
    path.write_text(commented(tomllib.loads(path.read_text("utf-8")), heading), "utf-8", newline="\n")
    return from_layers(path.stem, [Layer(draft.label, read_layers(path)[0].tree)])


def rounded(value: Any, name: str = "") -> Any:
    """To four figures, but for what is copied from an assessment."""
    if isinstance(value, dict):
        return {key: rounded(item, key) for key, item in value.items()}
    if isinstance(value, list):
        return [float(f"{item:.10g}") if name in _COPIED else rounded(item) for item in value]
    return float(f"{value:.4g}") if isinstance(value, float) else value


def commented(tree: Tree, heading: str) -> str:
    """The TOML of a scenario file, whose [sources] give the comments."""
    lines, scenario = [*_comment(heading)], Scenario.model_construct(sources=tree["sources"])
    for above, table in _sections(tree):
        lines += ["", f"[{_key(above)}]"] if above else [""]
        groups: dict[str, list[str]] = {}
        for key, value in leaves(table):
            source = source_of(scenario, (*above, *key)) if above[:1] != ("sources",) else None
            groups.setdefault(source[1] if source else "", []).append(f"{_key(key)} = {_value(value)}")
        for text in sorted(groups, key=bool):
            lines += [*_comment(text), *groups[text]]
    return "\n".join(lines) + "\n"


def _sections(tree: Tree) -> Iterator[tuple[Key, Tree]]:
    """The top of the file, then each table or, where a table holds only named tables, each of those."""
    yield (), {name: value for name, value in tree.items() if not isinstance(value, dict)}
    for name, table in sorted(tree.items(), key=lambda item: item[0] == "sources"):
        if isinstance(table, dict) and table:
            if name != "ports" and all(isinstance(value, dict) for value in table.values()):
                yield from (((name, own), value) for own, value in table.items())
            else:
                yield (name,), table


def _comment(text: str) -> Iterable[str]:
    """A line break or control character in a user's text must not end the comment."""
    plain = "".join(letter if letter.isprintable() else " " for letter in text)
    return (f"# {line}" for line in textwrap.wrap(plain, _WIDTH, break_long_words=False, break_on_hyphens=False))


def _key(key: Key) -> str:
    return ".".join(tomli_w.dumps({part: 0}).removesuffix(" = 0\n") for part in key)


def _value(value: Any) -> str:
    if isinstance(value, list):
        items = [_value(item) for item in value]
        is_prose = any(len(item) > 40 for item in items)
        return "[\n" + "".join(f"    {item},\n" for item in items) + "]" if is_prose else f"[{', '.join(items)}]"
    return "{}" if value == {} else tomli_w.dumps({"value": value}).removeprefix("value = ").removesuffix("\n")
