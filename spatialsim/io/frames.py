"""A DataFrame where a file is expected. It goes through the same reader, and so gets the same checks."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from spatialsim.errors import InputError
from spatialsim.io.text import FRAME_FOLDER

TableOrPath: TypeAlias = str | os.PathLike[str] | pd.DataFrame


@contextmanager
def as_path(table: TableOrPath, name: str) -> Iterator[Path]:
    """The path of a table. A DataFrame becomes a temporary CSV file, which messages call "NAME (DataFrame)".

    A named index becomes columns. In messages, line 1 is the header and line 2 the first row.
    """
    if isinstance(table, str | os.PathLike):
        yield Path(table).expanduser()
        return
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"{name}: must be a path or a DataFrame, not a {type(table).__name__}")
    levels = [level for level in table.index.names if level is not None and level not in table.columns]
    with tempfile.TemporaryDirectory(prefix=FRAME_FOLDER) as folder:
        path = Path(folder, f"{name}.csv")
        (table.reset_index(levels) if levels else table).to_csv(path, index=False, encoding="utf-8")
        yield path
