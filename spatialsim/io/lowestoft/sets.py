"""Which file of a Lowestoft set holds what: by an index file, by SAM's file names, or by each file's own code."""

import os
import re
import warnings
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from spatialsim.errors import InputError, some_of, warn
from spatialsim.io.lowestoft.files import AT_AGE, TOTALS, LowestoftQuantity, is_tuning, read_quantity
from spatialsim.io.lowestoft.lines import Lines
from spatialsim.io.text import existing, reading, shown

_SAM = {
    "cn.dat": "catch_n",
    "cw.dat": "catch_wt",
    "lw.dat": "landings_wt",
    "dw.dat": "discards_wt",
    "lf.dat": "landed_share",
    "sw.dat": "stock_wt",
    "nm.dat": "m",
    "mo.dat": "mat",
    "pf.dat": "f_spwn",
    "pm.dat": "m_spwn",
}
_SAM_TUNING = "survey.dat"
_STANDARD_ORDER = range(1, 11)  # of an index file's entries, by their codes
_STARTING_VALUES = (9, 10)  # F at the oldest age and in the last year, with which a VPA is begun
_NO_FILE = re.compile(r"[*-]+|na|none|nul|null", re.IGNORECASE)
_LARGEST_BYTES = 5_000_000  # no larger file of a folder is looked into


class FileSet(NamedTuple):
    quantities: dict[str, LowestoftQuantity]
    tuning: list[Path]


def is_index(lines: Lines) -> bool:
    """Below its title an index has the number of sexes, and then names of files."""
    names_follow = bool(lines.ahead(1)) and not any(map(lines.at_numbers, (1, 2)))
    return lines.at_lone_number() and lines.ahead()[0] in ("1", "2") and names_follow


def peek(path: Path) -> Lines | None:
    """The lines of what may be a Lowestoft file. Its faults are left to be reported when it is read."""
    with suppress(InputError, OSError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if path.stat().st_size < _LARGEST_BYTES:
            return Lines(path) or None
    return None


def is_quantity(lines: Lines) -> bool:
    return all(lines.ahead(line)[:1] and lines.ahead(line)[0].lstrip("-").isdigit() for line in range(4)) and (
        lines.ahead()[0] in ("1", "2") and [len(word) for word in lines.ahead(1)[:2]] == [4, 4]
    )


def read_folder(folder: Path) -> FileSet:
    files = _files_in(folder)
    texts = {path: lines for path in files.values() if (lines := peek(path))}
    indices = [path for path, lines in texts.items() if is_index(lines)]
    tuning = [path for path, lines in texts.items() if is_tuning(lines)]
    if "cn.dat" in files and len(indices) != 1:
        quantities = {_SAM[name]: read_quantity(Lines(files[name])) for name in _SAM if name in files}
        return FileSet(quantities, [files[_SAM_TUNING]] if _SAM_TUNING in files else tuning)
    if len(indices) > 1:
        raise InputError(f"{shown(folder)}: holds several index files ({some_of(p.name for p in indices)}). Name one.")
    if indices:
        return read_index(indices[0])
    if coded := [path for path, lines in texts.items() if is_quantity(lines)]:
        return FileSet(_identified(coded, shown(folder), in_order=False), tuning)
    raise InputError(f"{shown(folder)}: holds no Lowestoft index file, nor SAM's cn.dat. For a table, name its file.")


def read_index(path: Path) -> FileSet:
    lines = Lines(path)
    if lines.heading("the number of sexes", 1) != [1]:
        raise lines.error("the sexes are apart. Combine them into one set of files.")
    listed = []
    while lines:
        entry = lines.text("the name of a file")
        if not _NO_FILE.fullmatch(entry):
            if (found := _listed_file(path.parent, entry)) is None:
                raise lines.error(f'there is no file "{entry[:80]}". Put it beside the index, or take out the line.')
            listed.append(found)
    listed = list(dict.fromkeys(listed))
    tuning = [file for file in listed if (text := peek(file)) and is_tuning(text)]
    return FileSet(_identified([file for file in listed if file not in tuning], lines.name, in_order=True), tuning)


def _files_in(folder: Path) -> dict[str, Path]:
    """By their names in lower case, as Windows tells no cases apart."""
    with reading(folder):
        return {path.name.lower(): path for path in sorted(folder.iterdir()) if path.is_file()}


def _listed_file(folder: Path, entry: str) -> Path | None:
    """An index often keeps the folders of the computer that it was written on, or a note after a name."""
    names = [PurePosixPath(text.strip("'\"").replace("\\", "/")) for text in (entry, entry.split()[0])]
    paths = (existing(folder / part) for name in names for part in (name, name.name))
    return next(filter(os.path.isfile, paths), None)


def _identified(paths: list[Path], source: str, *, in_order: bool) -> dict[str, LowestoftQuantity]:
    files = [read_quantity(Lines(path)) for path in paths]
    if all(path.name.lower() in _SAM for path in paths):
        return {_SAM[path.name.lower()]: file for path, file in zip(paths, files, strict=True)}
    codes = [file.code for file in files]
    if in_order and len(set(codes)) < len(codes) and 8 <= len(codes) <= 10 and files[0].layout == 5:
        warn(f"{source}: its files' codes repeat, so they were told apart by the standard order of an index")
        codes = list(_STANDARD_ORDER[: len(codes)])
    quantities: dict[str, LowestoftQuantity] = {}
    for code, file in zip(codes, files, strict=True):
        if (column := (TOTALS | AT_AGE).get(code)) is None:
            if code not in _STARTING_VALUES:
                warn(f"{file.name}: was left out, as the code {code} on its second line is for no known quantity")
        elif quantities.setdefault(column, file) is not file:
            raise InputError(
                f"{source}: {quantities[column].name} and {file.name} both have the code for {column} on their "
                "second lines. Correct one, or leave it out."
            )
    return quantities
