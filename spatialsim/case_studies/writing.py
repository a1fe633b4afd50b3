"""The writing of a case study's generated files."""

from collections.abc import Mapping
from pathlib import Path

from spatialsim.errors import InputError


def write_generated(files: Mapping[str, str], folder: Path) -> None:
    for name, text in files.items():
        path = folder / name
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8", newline="\n")
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}") from None
        print(f"wrote {path}")
