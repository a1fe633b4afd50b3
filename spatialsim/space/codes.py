"""A table's column of rectangles, as typed or as a spreadsheet left it, matched to those of a grid."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.errors import InputError, some_of, warn
from spatialsim.space.rectangles import is_code

_LIKE_A_NUMBER = re.compile(r"\d\dE\d\d?")
_SCIENTIFIC = re.compile(r"\d+([.,]\d*)?(E\+?\d+)?")
_GROUPED = re.compile(r"(\d{1,3}([.,'])\d{3}(\2\d{3})*)([.,]0+)?")


class CodedRows(Protocol):
    """What is needed of a table."""

    @property
    def name(self) -> str: ...

    @property
    def columns(self) -> dict[str, list[str]]: ...

    def error(self, row: int, column: str, cause: str) -> InputError: ...


def codes_on_grid(table: CodedRows, column: str, grid: Iterable[str], weights: FloatArray, quantity: str) -> list[str]:
    """Each row's code as the grid spells it, or "" for a row that is not on the grid.

    Those rows are reported with their share of the `weights`, which are amounts of `quantity`, such as "effort".
    """
    known = set(grid) - {""}
    spellings, values = defaultdict(list), defaultdict(list)
    for code in sorted(known):
        spellings[_squeezed(code)].append(code)
        if _LIKE_A_NUMBER.fullmatch(code):
            values[float(code)].append(code)
    fields = table.columns[column]
    codes, restored = {}, []
    for field in dict.fromkeys(fields):
        readings = [field] if field in known else spellings.get(_squeezed(field), [])
        cause = "Spell it as the grid does."
        if not readings and not is_code(field) and (value := _as_number(field)) and value in values:
            readings, cause = values[value], "A spreadsheet made it a number. Format the column as text and retype it."
            restored.append(f'"{field}" as {readings[0]}')
        if len(readings) > 1:
            raise table.error(fields.index(field), column, f'"{field}" could be {" or ".join(readings)}. {cause}')
        codes[field] = readings[0] if readings else ""
    if restored:
        warn(
            f"{table.name}: rectangles that a spreadsheet turned into numbers were restored, "
            f"each to its only reading on the grid: {some_of(restored)}"
        )
    report_left_out(table, column, [bool(codes[field]) for field in fields], weights, quantity)
    return [codes[field] for field in fields]


def report_left_out(table: CodedRows, column: str, kept: Sequence[bool], weights: FloatArray, quantity: str) -> None:
    """Warn of the rows that are not `kept`. Codes for an unknown place, such as -9, come before those off the grid."""
    amounts = np.nan_to_num(weights)
    strays = defaultdict[str, float](float)
    for field, is_kept, amount in zip(table.columns[column], kept, amounts, strict=True):
        if not is_kept and amount:
            strays[field] += 100 * amount / amounts.sum()
    if strays:
        order = sorted(strays, key=lambda field: (is_code(field), -strays[field]))
        listed = some_of(f'"{field}"' for field in order)
        shares = f" (in turn {some_of(f'{strays[field]:.3g}%' for field in order[:6])})" if order[1:] else ""
        warn(
            f"{table.name}: {sum(strays.values()):.3g}% of the {quantity} is in no {column} of the grid "
            f"and was left out: {listed}{shares}"
        )


def _squeezed(text: str) -> str:
    """Without spaces, or the apostrophe or formula with which a spreadsheet is made to keep 37E9 as text."""
    return re.sub(r"""^'|^="(.*)"$""", r"\1", "".join(text.split())).upper()


def _as_number(field: str) -> float | None:
    text = _squeezed(field)
    if grouped := _GROUPED.fullmatch(text):
        return float(grouped[1].replace(grouped[2], ""))
    return float(text.replace(",", ".")) if _SCIENTIFIC.fullmatch(text) else None
