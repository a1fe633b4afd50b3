"""The spellings of ICES divisions."""

import re
from collections.abc import Iterable

from spatialsim.names import spelled

_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv")
_DIVISION = re.compile(
    r"(?:ices[\s_]*)?(?:(?:sub-?)?(?:area|division|div\.?)[\s_]*)?(?:27[.\s_-]+)?"
    r"([0-9]{1,2}|[ivx]+)[.\s_-]*([a-k])?[.\s_-]*([0-9]{1,2}|[ns])?"
)
_NORTH_AND_SOUTH = {"27.3.a.n": "27.3.a.20", "27.3.a.s": "27.3.a.21"}  # the Skagerrak and the Kattegat


def standard_division(text: str) -> str | None:
    """The full name, 27.4.b, of any of IVb, 4b and 27.4.b; None for other text."""
    match = _DIVISION.fullmatch(text.strip().lower())
    if not match or not (match[1].isdigit() or match[1] in _ROMAN):
        return None
    subarea = match[1] if match[1].isdigit() else str(_ROMAN.index(match[1]) + 1)
    name = ".".join(part for part in ("27", subarea, match[2], match[3]) if part)
    return _NORTH_AND_SOUTH.get(name) if match[3] in ("n", "s") else name


def grounds_named(text: str, grounds: Iterable[str]) -> list[str]:
    """The ground of that name or else the divisions that it spells: "4" gives 27.4.a, 27.4.b and 27.4.c."""
    known = list(grounds)
    if text in known:
        return [text]
    if division := standard_division(text):
        for names in (known, map(_as_division, known)):
            pairs = zip(known, names, strict=True)
            if found := [ground for ground, name in pairs if f"{name}.".startswith(f"{division}.")]:
                return found
    return [name] if (name := spelled(text, known)) in known else []


def _as_division(ground: str) -> str:
    """A user's ground "IVb" is a division, but one that is merely numbered "4" is not."""
    name = standard_division(ground)
    return name if name and re.search("[a-k]", name) else ground
