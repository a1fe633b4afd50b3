"""Pydantic's findings, put in the words of the scenario file."""

import json
import typing
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from spatialsim.errors import InputError, nearest, no_such
from spatialsim.scenario.fields import ALWAYS, Settings
from spatialsim.scenario.fleets import Fleet
from spatialsim.scenario.keys import Key, Origins
from spatialsim.scenario.schema import STOCK_KINDS, Economy, Scenario

_MOST = 8
_RESOLVED_ON_LOADING: dict[type, tuple[str, ...]] = {Scenario: ("extends", "remove"), Fleet: ("like",)}
_CAUSES = {
    "greater_than": "must be above {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "must be below {lt:g}",
    "less_than_equal": "must be at most {le:g}",
    "literal_error": "must be {expected}",
    "finite_number": "must be a finite number",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
    "string_type": "must be text in quotes",
    "list_type": "must be a list in square brackets",
    "dict_type": "must be a table",
    "model_type": "must be a table",
}


def explain(error: ValidationError, origins: Origins) -> InputError:
    findings = error.errors()
    # A misspelt key is also a missing one; the misspelling is the cause.
    misspelt = {finding["loc"][:-1] for finding in findings if finding["type"] == "extra_forbidden"}
    lines, missing = [], dict[Key, list[str]]()
    for finding in findings:
        if finding["type"] != "missing":
            key, cause = _cause(finding, Scenario)
            lines.append(f"{origins.place(key)}: {cause}")
        elif finding["loc"][:-1] not in misspelt:
            missing.setdefault(_key(finding)[:-1], []).append(str(finding["loc"][-1]))
    lines += [_missing_line(table, names, origins) for table, names in missing.items()]
    more = [f"... and {len(lines) - _MOST} more"] if len(lines) > _MOST else []
    return InputError("\n".join(lines[:_MOST] + more))


def tables_in(annotation: Any) -> Iterator[type[Settings]]:
    """The schema's classes that a field's type mentions."""
    if isinstance(annotation, type) and issubclass(annotation, Settings):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from tables_in(argument)


def first_cause(error: ValidationError, table: type[Settings]) -> tuple[Key, str]:
    """The first fault in a table that was validated by itself."""
    return _cause(error.errors()[0], table)


def _key(finding: ErrorDetails) -> Key:
    return tuple(part for part in finding["loc"] if isinstance(part, str) and part not in ("[key]", *STOCK_KINDS))


def _cause(finding: ErrorDetails, table: type[Settings]) -> tuple[Key, str]:
    key = tuple(part for part in _key(finding) if part != ALWAYS)
    kind, context = finding["type"], finding.get("ctx", {})
    if kind == "extra_forbidden":
        beside = _settings_beside(tuple(map(str, finding["loc"])), table)
        cause = _misplaced(key, table) or no_such("setting", key[-1], beside)
    elif kind == "missing":
        cause = "is missing"
    elif kind == "value_error":
        cause = str(context["error"])
    elif kind == "too_short":
        cause = "is empty" if not context["actual_length"] else f"needs at least {context['min_length']} values"
    elif kind == "too_long":
        cause = f"takes at most {context['max_length']} values"
    else:
        value = json.dumps(finding["input"], default=str, ensure_ascii=False)
        rule = _CAUSES[kind].format(**context).replace("'", '"') if kind in _CAUSES else finding["msg"]
        cause = f"{rule}, not {value if len(value) <= 40 else value[:37] + '...'}"
    return key, cause


def _missing_line(table: Key, names: list[str], origins: Origins) -> str:
    """A table that lacks much is often a misspelling of one that it was meant to override."""
    hint = "" if table else ". Set what is missing, or inherit it with extends."
    if meant := table and nearest(table[-1], origins.beside(table)):
        hint = f'. If it is not meant to be new, did you mean "{meant}"?'
    return f"{origins.place(table)}: lacks {', '.join(names)}{hint}"


def _misplaced(key: Key, table: type[Settings]) -> str:
    """TOML puts a key in whatever table stands above it, which is easily overlooked."""
    if table is not Scenario:
        return ""
    if key[0] == "changes" and key[-1] in Fleet.model_fields:
        return f"is a fleet's setting: write set.{key[-1]} or scale.{key[-1]}"
    if key[:-2] == ("stocks",) and any(key[-1] in kind.model_fields for kind in STOCK_KINDS.values()):
        return "is for the other kind of stock. One has numbers_thousands and ages; the other biomass_t and production."
    if key[-1] in Economy.model_fields:
        return "belongs in [economy]"
    is_top = key[-1] in ("extends", "remove", "title", "years", "replicates", "seed", "step", "base_year", "currency")
    return "belongs at the top of the file, above the first [table]" if is_top else ""


def _settings_beside(key: Key, table: type[Settings]) -> list[str]:
    rest = list(key[:-1])
    while rest:
        annotation = table.model_fields[rest.pop(0)].annotation
        if typing.get_origin(annotation) is dict:
            rest.pop(0)
        table = STOCK_KINDS[rest.pop(0)] if rest and rest[0] in STOCK_KINDS else next(tables_in(annotation))
    return [*table.model_fields, *_RESOLVED_ON_LOADING.get(table, ())]
