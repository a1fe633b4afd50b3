"""The writing of a case study's generated files."""

from collections.abc import Mapping
from pathlib import Path

from spatialsim.io.folders import writing


def write_generated(files: Mapping[str, str], folder: Path) -> None:
    for name, text in files.items():
        path = folder / name
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8", newline="\n")
        print(f"wrote {path}")
