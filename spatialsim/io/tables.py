"""Tables of numbers and names, separated by commas, semicolons or tabs."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.errors import InputError
from spatialsim.io.text import read_text, shown

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_NO_THOUSANDS = "Save it without thousands separators."
_REMARK = re.compile(r"#(\s|$)")  # with its space, so that a spreadsheet's #DIV/0! is no remark
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Table:
    """Every field is kept as text until asked for, so that 44E3 stays a rectangle."""

    name: str
    columns: dict[str, list[str]]
    lines: list[int]
    delimiter: str

    def error(self, row: int, column: str, cause: str) -> InputError:
        return InputError(f"{self.name}: line {self.lines[row]}, column {column}: {cause}")

    def numbers(self, column: str, low: float = -np.inf, high: float = np.inf) -> FloatArray:
        decimal_comma = self._has_decimal_commas(column)
        values = np.empty(len(self.lines))
        for row, field in enumerate(self.columns[column]):
            if decimal_comma and "." in field:
                raise self.error(row, column, f'"{field}": the column mixes points and commas. {_NO_THOUSANDS}')
            text = (field.replace(",", ".") if decimal_comma else field).replace("−", "-")
            if not _NUMBER.fullmatch(text) or not np.isfinite(float(text)):
                raise self.error(row, column, f'"{field}" is not a number' if field else "is empty")
            values[row] = float(text)
            if not low <= values[row] <= high:
                bound = f"below {low:g}" if values[row] < low else f"above {high:g}"
                raise self.error(row, column, f"{field} is {bound}")
        return values

    def _has_decimal_commas(self, column: str) -> bool:
        fields = self.columns[column]
        with_comma = [row for row, field in enumerate(fields) if "," in field]
        marked = [field for field in fields if "," in field or "." in field]
        foreign_mark = bool(with_comma) != (self.delimiter == ";")
        if marked and foreign_mark and all(_MAYBE_THOUSANDS.fullmatch(field) for field in marked):
            cause = f'"{marked[0]}" could be thousands or a decimal. {_NO_THOUSANDS}'
            raise self.error(fields.index(marked[0]), column, cause)
        return bool(with_comma)


def read_table(path: Path, required: Sequence[str]) -> Table:
    """Read from the first line that names all the required columns; titles above it are passed over."""
    text = read_text(path)
    name = shown(path)
    for delimiter in ",;\t":
        rows = _rows(name, text, delimiter)
        for position, (_, fields) in enumerate(rows[:20]):
            header = [re.sub(r"\s+", "_", field.lower()) for field in fields]
            if set(required) <= set(header):
                return _table(name, header, rows[position + 1 :], delimiter)
    first = text.strip().partition("\n")[0][:80]
    raise InputError(f'{name}: needs a header with the columns {", ".join(required)}; it begins "{first}"')


def _rows(name: str, text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [field.strip() for field in fields]) for fields in reader]
    except csv.Error as error:
        raise InputError(f"{name}: line {reader.line_num}: {error}") from None
    return [(line, fields) for line, fields in rows if any(fields) and not _REMARK.match(fields[0])]


def _table(name: str, header: list[str], rows: list[tuple[int, list[str]]], delimiter: str) -> Table:
    for column in header:
        if column and header.count(column) > 1:
            raise InputError(f'{name}: the header names the column "{column}" twice')
    if not rows:
        raise InputError(f"{name}: has no rows below its header")
    for line, fields in rows:
        if any(fields[len(header) :]):
            raise InputError(f"{name}: line {line}: has {len(fields)} fields, the header {len(header)}")
    columns = {
        column: [fields[index] if index < len(fields) else "" for _, fields in rows]
        for index, column in enumerate(header)
        if column
    }
    return Table(name, columns, [line for line, _ in rows], delimiter)
