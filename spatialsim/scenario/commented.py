"""A scenario as TOML, with the source of each value as a comment above it."""

import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

import tomli_w

from spatialsim.scenario.keys import Key, Tree, leaves
from spatialsim.scenario.schema import Scenario
from spatialsim.scenario.sources import source_of

_WIDTH = 118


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
