"""The spellings of ICES divisions."""

import re
from collections.abc import Iterable

_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv")
_DIVISION = re.compile(r"(?:27[.\s]+)?([0-9]{1,2}|[ivx]+)[.\s]*([a-k])?[.\s]*([0-9]{1,2})?")


def standard_division(text: str) -> str | None:
    """The full name, 27.4.b, of any of IVb, 4b and 27.4.b; None for other text."""
    match = _DIVISION.fullmatch(text.strip().lower())
    if not match or not (match[1].isdigit() or match[1] in _ROMAN):
        return None
    subarea = match[1] if match[1].isdigit() else str(_ROMAN.index(match[1]) + 1)
    return ".".join(part for part in ("27", subarea, match[2], match[3]) if part)


def grounds_named(text: str, grounds: Iterable[str]) -> list[str]:
    """The ground of that name or else the divisions that it spells: "4" gives 27.4.a, 27.4.b and 27.4.c."""
    known = list(grounds)
    if text in known:
        return [text]
    division = standard_division(text)
    return [ground for ground in known if division and f"{ground}.".startswith(f"{division}.")]
