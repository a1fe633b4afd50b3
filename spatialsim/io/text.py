"""The one place where a user's bytes become text."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from spatialsim.errors import InputError, warn
from spatialsim.io.shipped import SCENARIOS
from spatialsim.limits import check_size

FRAME_FOLDER = "spatialsim-frame-"  # how the name of a DataFrame's temporary folder begins
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def shown(path: Path) -> str:
    """A path as messages give it: short where that is still unambiguous."""
    if path.parent.name.startswith(FRAME_FOLDER):
        return f"{path.stem} (DataFrame)"
    path = Path(os.path.normpath(path.absolute()))
    for root in (Path.cwd(), SCENARIOS):
        if path.is_relative_to(root) and path != root:
            return str(path.relative_to(root))
    return str(path)


def check_file_size(path: Path, limit_mb: float | None = None) -> None:
    with reading(path):
        check_size(shown(path), path.stat().st_size, limit_mb)


def read_bytes(path: Path, limit_mb: float | None = None) -> bytes:
    check_file_size(path, limit_mb)
    with reading(path):
        return path.read_bytes()


def existing(path: Path) -> Path:
    """The path, or else the one file or folder that it spells in another case, as Windows would find it."""
    if os.path.lexists(path) or path.parent == path:
        return path
    with suppress(OSError, ValueError):
        folder = existing(path.parent)
        found = [entry for entry in folder.iterdir() if entry.name.casefold() == path.name.strip().casefold()]
        return found[0] if len(found) == 1 else path
    return path


def read_text(path: Path, limit_mb: float | None = None) -> str:
    return decoded(read_bytes(path, limit_mb), shown(path))


def decoded(raw: bytes, name: str) -> str:
    """Decode by the byte-order mark, else as UTF-8, else as Windows-1252 with a warning."""
    encoding = next((encoding for mark, encoding in _MARKS if raw.startswith(mark)), None) or _unmarked(raw)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        text = _with_code_page(raw)
        if "\0" not in text:
            warn(f"{name}: is not UTF-8, so it was read as Windows-1252; check accented names, or save it as UTF-8")
    if "\0" in text:
        raise InputError(f"{name}: is not a text file. Save it as UTF-8 text.")
    # A file that was saved twice may have two marks, and DOS ended a file with Ctrl-Z.
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def trimmed(text: str) -> str:
    """Without the spaces at its ends, seen or unseen."""
    return text.strip() if text.isascii() else text.strip().strip("\u200b\ufeff").strip()


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn a failure to read the file or folder into an InputError."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{shown(path)}: cannot be read: {error.strerror}") from None


def _with_code_page(raw: bytes) -> str:
    """A file that two programs wrote may be UTF-8 but for a few letters."""
    text = raw.decode("utf-8-sig", errors="surrogateescape")
    strays = re.compile("[\udc80-\udcff]")
    if len(re.findall("[^\0-\x7f]", text)) < 2 * len(strays.findall(text)):
        return raw.decode("cp1252", errors="replace")
    return strays.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", errors="replace"), text)


def _unmarked(raw: bytes) -> str:
    """UTF-16 without its mark shows in the zero half of each Latin letter."""
    even, odd = raw[:2000:2], raw[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.9 * len(high) and 0 not in low:
            return encoding
    return "utf-8"
