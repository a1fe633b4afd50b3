"""The one place where a user's bytes become text."""

import codecs
import os
from pathlib import Path

from spatialsim.errors import InputError, warn
from spatialsim.io.shipped import SCENARIOS

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def shown(path: Path) -> str:
    """A path as messages give it: short where that is still unambiguous."""
    path = Path(os.path.normpath(path.absolute()))
    for root in (Path.cwd(), SCENARIOS):
        if path.is_relative_to(root) and path != root:
            return str(path.relative_to(root))
    return str(path)


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{shown(path)}: cannot be read: {error.strerror}") from None


def read_text(path: Path) -> str:
    """Decode by the byte-order mark, else as UTF-8, else as Windows-1252 with a warning."""
    raw = read_bytes(path)
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8-sig")
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        text = raw.decode("cp1252", errors="replace")
        if "\0" not in text:
            warn(f"{shown(path)}: is not UTF-8, so it was read as Windows-1252; check accented names")
    if "\0" in text:
        raise InputError(f"{shown(path)}: is not a text file. Save it as UTF-8 text.")
    return text.replace("\r\n", "\n").replace("\r", "\n")
