"""What one --vary asks for: a key, and its values or their range."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from spatialsim.errors import InputError, located
from spatialsim.names import folded
from spatialsim.scenario.keys import Key, dotted, parse_key, parse_value

_NUMBER = r"[+-]?(?:\d[\d_]*\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_FACTOR = re.compile(rf"[x×]\s*({_NUMBER})", re.IGNORECASE)
_RANGE = re.compile(rf"([x×]?)({_NUMBER})\s*:\s*([x×]?)({_NUMBER})\s*(:.*)?", re.IGNORECASE)
_TOKEN = re.compile(r""""(?:[^"\\]|\\.)*"|'[^']*'|.""", re.DOTALL)
_FORMS = "KEY=V1,V2,... or KEY=LOW:HIGH"


@dataclass(frozen=True)
class Axis:
    key: Key  # a * stands for every name
    values: tuple[Any, ...]  # as listed, or the two ends of a range
    is_range: bool = False
    is_log: bool = False
    is_factor: bool = False  # the values multiply the scenario's own

    @property
    def name(self) -> str:
        """Its column in the tables."""
        return dotted(self.key) + " factor" * self.is_factor

    @property
    def is_numeric(self) -> bool:
        return all(map(is_number, self.values))


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def parse_axes(texts: Sequence[str]) -> list[Axis]:
    with located("--vary"):
        axes = [_parse(text) for text in texts]
        for first, second in combinations((axis.key for axis in axes), 2):
            pairs = zip(map(folded, first), map(folded, second), strict=False)
            if all(one == other or "*" in (one, other) for one, other in pairs):
                raise InputError(f"{dotted(first)} and {dotted(second)} vary the same setting. Give it once.")
    return axes


def _parse(text: str) -> Axis:
    name, equals, rest = text.partition("=")
    if not equals:
        raise InputError(f'"{text}" has no "=". Write it as {_FORMS}, such as economy.discount_rate=0,0.05')
    key, items = parse_key(name), _split(rest)
    with located(dotted(key)):
        if not all(items):
            raise InputError(f"a value is missing. Write it as {_FORMS}")
        ranges, factors = ([form.fullmatch(item) for item in items] for form in (_RANGE, _FACTOR))
        if ranges[0] and len(items) == 1:
            return _range(key, *ranges[0].groups())
        if any(ranges):
            raise InputError("give either a list of values or one range")
        if any(factors) and not all(factors):
            raise InputError("give either values or factors, as x0.5,x1,x2")
        values = tuple(_number(match[1]) for match in factors if match) or tuple(map(parse_value, items))
        if repeated := [item for index, item in enumerate(items) if values[index] in values[:index]]:
            raise InputError(f"{repeated[0]} is given twice")
        return Axis(key, values, is_factor=all(factors))


def _range(key: Key, times: str, start: str, times_too: str, end: str, scale: str | None) -> Axis:
    low, high, is_factor = _number(start), _number(end), bool(times or times_too)
    if scale is not None and folded(scale[1:]) != "log":
        raise InputError("a range is LOW:HIGH or LOW:HIGH:log. It has no step: --samples sets the number of points.")
    if times_too and not times:
        raise InputError(f"a range of factors is written x{start}:x{end}")
    if low >= high:
        raise InputError(f"a range must rise, but {start} is not below {end}")
    if (is_log := is_factor or scale is not None) and low <= 0:
        raise InputError(f"is on a log scale, so it must start above 0, not at {start}")
    return Axis(key, (low, high), is_range=True, is_log=is_log, is_factor=is_factor)


def _number(text: str) -> float:
    if not math.isfinite(number := float(text.replace("_", ""))) or abs(number) > 1e100:
        raise InputError(f"{text} is too large")
    return number


def _split(text: str) -> list[str]:
    """At the commas that are outside brackets and quotes."""
    items, depth = [""], 0
    for token in _TOKEN.findall(text):
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token == "," and not depth:
            items.append("")
        else:
            items[-1] += token
    return [item.strip() for item in items]
