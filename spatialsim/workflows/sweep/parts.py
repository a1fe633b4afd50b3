"""The parts of a sweep. A part holds one finished point's tables, and is named by a checksum of all its inputs."""

import io
import re
import zipfile
import zlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic_core import from_json, to_json

from spatialsim.errors import InputError
from spatialsim.io.folders import writing
from spatialsim.io.text import shown

_FOLDER, _COLUMNS = ".parts", "columns"
_DAMAGE = (OSError, EOFError, KeyError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error)


def packed(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """A zip, whose checksums show an incomplete file. It holds JSON, which keeps every digit and runs no code."""
    members: dict[str, Any] = {name: table.to_dict("list") for name, table in tables.items()}
    members[_COLUMNS] = {name: list(table) for name, table in tables.items()}
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, member in members.items():
            archive.writestr(zipfile.ZipInfo(name), to_json(member), zipfile.ZIP_DEFLATED, 1)  # without a date
    return file.getvalue()


class Parts:
    """Parts on disk, in the output folder `out`, from which a later sweep can resume."""

    def __init__(self, out: Path) -> None:
        self._folder = out / _FOLDER
        self._held: dict[str, bytes] = {}

    def has(self, digest: str) -> bool:
        """Whether the part is there, whole, and was written under that name."""
        try:
            with zipfile.ZipFile(self._path(digest)) as archive:
                names = {_COLUMNS, *from_json(archive.read(_COLUMNS))}
                is_ours = archive.comment == digest.encode() and set(archive.namelist()) == names
                return is_ours and archive.testzip() is None
        except _DAMAGE:
            return False

    def keep(self, digest: str, part: bytes) -> None:
        file, path = io.BytesIO(part), self._path(digest)
        with zipfile.ZipFile(file, "a") as archive:
            archive.comment = digest.encode()
        with writing(self._folder):
            self._folder.mkdir(parents=True, exist_ok=True)
            path.unlink(missing_ok=True)  # a damaged one
            path.write_bytes(file.getvalue())

    def columns(self, digest: str) -> dict[str, list[str]]:
        return self._member(digest, _COLUMNS)

    def table(self, digest: str, name: str) -> pd.DataFrame:
        return pd.DataFrame(self._member(digest, name))

    def hold(self, digests: Collection[str]) -> None:
        """Read these parts into memory. After that, their tables no longer need the folder."""
        self._held = {digest: self._path(digest).read_bytes() for digest in digests}

    def drop_all_but(self, digests: Collection[str]) -> None:
        """Remove the other parts, but no file that is not a valid part."""
        for path in self._folder.glob("*.part"):
            if path.stem not in digests and re.fullmatch("[0-9a-f]{64}", path.stem) and self.has(path.stem):
                with suppress(OSError):
                    path.unlink()

    def _member(self, digest: str, name: str) -> Any:
        try:
            with zipfile.ZipFile(io.BytesIO(self._held[digest]) if self._held else self._path(digest)) as archive:
                return from_json(archive.read(name))
        except _DAMAGE:
            raise InputError(f"{shown(self._folder)}: changed while it was in use. Run the command again.") from None

    def _path(self, digest: str) -> Path:
        return self._folder / f"{digest}.part"
