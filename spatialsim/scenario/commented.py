"""A scenario as TOML, with the source of each value as a comment above it."""

import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from spatialsim.scenario.keys import Key, Tree, leaves
from spatialsim.scenario.schema import Scenario
from spatialsim.scenario.sources import source_of

_WIDTH = 118


def commented(tree: Tree, heading: str) -> str:
    """The TOML of a scenario file, whose [sources] give the comments."""
    import tomlkit

    lines, scenario = [*_comment(heading)], Scenario.model_construct(sources=tree["sources"])
    for above, table in _sections(tree):
        lines += ["", f"[{tomlkit.key(above).as_string()}]"] if above else [""]
        groups: dict[str, list[str]] = {}
        for key, value in leaves(table):
            source = source_of(scenario, (*above, *key)) if above[:1] != ("sources",) else None
            groups.setdefault(source[1] if source else "", []).append(_entry(key, value))
        for text in sorted(groups, key=bool):
            lines += [*_comment(text), *groups[text]]
    return "\n".join(lines) + "\n"


def _sections(tree: Tree) -> Iterator[tuple[Key, Tree]]:
    """The top of the file, then each table or, where a table holds only named tables, each of those."""
    yield (), {name: value for name, value in tree.items() if not isinstance(value, dict)}
    for name, table in sorted(tree.items(), key=lambda item: item[0] == "sources"):
        if isinstance(table, dict) and (table or name == "seabed"):  # which has an effect even if it is empty
            if table and name != "ports" and all(isinstance(value, dict) for value in table.values()):
                yield from (((name, own), value) for own, value in table.items())
            else:
                yield (name,), table


def _comment(text: str) -> Iterable[str]:
    """A line break or control character in a user's text must not end the comment."""
    plain = "".join(letter if letter.isprintable() else " " for letter in text)
    return (f"# {line}" for line in textwrap.wrap(plain, _WIDTH, break_long_words=False, break_on_hyphens=False))


def _entry(key: Key, value: Any) -> str:
    """A list of long texts gets a line for each."""
    import tomlkit

    item: Any = tomlkit.inline_table() if value == {} else tomlkit.item(value)
    if isinstance(value, list):
        item.multiline(any(len(each.as_string()) > 40 for each in item))
    return f"{tomlkit.key(key).as_string()} = {item.as_string()}"
