"""The writing of a case study's generated files."""

from collections.abc import Mapping
from pathlib import Path

from spatialsim.io.folders import write_files, writing


def write_generated(files: Mapping[str, str], folder: Path) -> None:
    for name, text in files.items():
        path = folder / name
        with writing(path):
            write_files({name: text.encode()}, folder)
        print(f"wrote {path}")
