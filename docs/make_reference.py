"""Write docs/reference/settings.md from the schema: python docs/make_reference.py"""

import ast
import inspect
import json
import posixpath
import re
import typing
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from spatialsim.scenario.biomass import BiomassStock
from spatialsim.scenario.fields import LARGEST, Overrides, Settings
from spatialsim.scenario.messages import tables_in
from spatialsim.scenario.schema import Scenario

DOCS = Path(__file__).parent
PAGE = DOCS / "reference" / "settings.md"

_INTRODUCTION = """\
# Settings

Every key of a scenario file. [Scenarios](scenarios.md) explains `extends`, `remove` and the files that settings
name. Units are in the names; money is in the scenario's `currency`. One value may stand for a list of one.
`docs/make_reference.py` writes this page from the schema.
"""
_KINDS = {"string": "text", "number": "number", "integer": "whole number", "boolean": "true or false"}
_BOUNDS = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}


def page() -> str:
    text = "\n".join([_INTRODUCTION, *_sections(Scenario, "", set())])
    return re.sub(r"(?<=\]\()[\w-]+\.md", _path_to_page, text)


def _path_to_page(name: re.Match[str]) -> str:
    """A docstring links to a page by its file name alone, in whichever folder of the manual it is."""
    (target,) = DOCS.glob(f"*/{name[0]}")
    return posixpath.relpath(target.as_posix(), PAGE.parent.as_posix())


def _sections(table: type[Settings], path: str, seen: set[type]) -> Iterator[str]:
    schemas, rows, below = table.model_json_schema()["properties"], [], []
    meanings = _meanings(table)
    for name, field in table.model_fields.items():
        inner, key = next(tables_in(field.annotation), None), f"{path}.{name}".lstrip(".")
        if inner and issubclass(inner, Overrides):
            rows.append(f"| `{name}` | table | | Some keys of the fleet's `{name}`. |")
            continue
        for kind_of_table in tables_in(field.annotation):
            below.append((kind_of_table, f"{key}.NAME" if typing.get_origin(field.annotation) is dict else key))
        if inner is None or meanings[name]:
            default = (
                "required"
                if field.is_required()
                else ""
                if field.default in (None, "", [], {})
                else f"`{json.dumps(field.default)}`"
            )
            kind = f"`{{ {', '.join(inner.model_fields)} }}`" if inner else _kind(schemas[name])
            rows.append(f"| `{name}` | {kind} | {default} | {meanings[name]} |")
    if table not in seen:
        seen.add(table)
        heading = (
            f"## `[{path}]`{' without ages' * (table is BiomassStock)}\n\n{table.__doc__}" if path else "## Top level"
        )
        yield "\n".join([heading, "", "| Key | Type | Default | Meaning |", "|---|---|---|---|", *rows, ""])
        for inner, key in below:
            yield from _sections(inner, key, seen)


def _meanings(table: type[Settings]) -> dict[str, str]:
    """Each attribute's docstring. Pydantic could read them, but would do so at every start of the program."""
    meanings = {name: field.description or "" for name, field in table.model_fields.items()}
    for owner in reversed(table.__mro__[: table.__mro__.index(Settings)]):
        try:
            (definition,) = ast.parse(inspect.getsource(owner)).body
        except OSError:  # made from a list in spatialsim.extensions, so its fields have descriptions
            continue
        assert isinstance(definition, ast.ClassDef)
        for attribute, after in pairwise([*definition.body, None]):
            if isinstance(attribute, ast.AnnAssign):
                text = ast.literal_eval(after.value) if isinstance(after, ast.Expr) else ""
                meanings[ast.unparse(attribute.target)] = " ".join(text.split())
    return meanings


def _kind(schema: dict[str, Any]) -> str:
    if not schema:
        return "any values"
    if "anyOf" in schema:
        return " or ".join(_kind(option) for option in schema["anyOf"] if option.get("type") != "null")
    if "enum" in schema or "const" in schema:
        return ", ".join(f"`{json.dumps(value)}`" for value in schema.get("enum", [schema.get("const")]))
    if schema["type"] == "array":
        return f"list of {_kind(schema['items'])}"
    if schema["type"] == "object":
        if schema["additionalProperties"] is True:
            return "table"
        return f"table of {_kind(schema['additionalProperties'])}"
    stated = {sign: schema[key] for key, sign in _BOUNDS.items() if abs(schema.get(key, LARGEST)) < LARGEST}
    bounds = [f"{sign} {np.format_float_positional(bound, trim='-')}" for sign, bound in stated.items()]
    return " ".join([_KINDS[schema["type"]], ", ".join(bounds)]).strip()


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
