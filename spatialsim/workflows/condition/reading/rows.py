"""The rows and columns of a user's table that a recipe asks for."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from spatialsim.arrays import FloatArray
from spatialsim.errors import InputError, nearest, no_such, some_of, warn
from spatialsim.io.numbers import number
from spatialsim.io.tables import column_names, read_table
from spatialsim.scenario.fields import LARGEST
from spatialsim.space.codes import codes_on_grid
from spatialsim.workflows.condition.recipe import Recipe, TableSource

_ALIASES = {
    **dict.fromkeys(("rect", "ices_rectangle", "statrec", "polygon"), "rectangle"),
    "species": "stock",
    "cpue": "catch_rate",
    "n_hauls": "hauls",
}


class Rows:
    """Columns go by the manual's names here, whatever the file calls them."""

    def __init__(
        self, recipe: Recipe, kind: str, source: TableSource, required: Sequence[str], optional: Sequence[str]
    ) -> None:
        self._source, self.place, self.file = source, recipe.place(kind, source), source.name
        known = [*required, *optional, "year"]
        for column in source.columns.keys() - known:
            raise InputError(f"{self.place}: columns: {no_such('column of such a table', column, known)}")
        self._theirs = {column: column_names(names, {}) for column, names in source.columns.items()}
        where = dict(zip(column_names(list(source.where), {}), source.where.values(), strict=True))
        named = [*(name for names in self._theirs.values() for name in names), *where]
        needed = list(dict.fromkeys([*(column for column in required if column not in self._theirs), *named]))
        aliases = {alias: proper for alias, proper in _ALIASES.items() if alias not in named}
        self._table = read_table(recipe.path(source.file), needed or self._any_of(recipe, optional), aliases)
        for column, values in where.items():
            if (proper := _ALIASES.get(column)) and proper != "stock" and not self.has(proper):
                self._theirs[proper] = [column]
            self._keep(column, values)
        self._years_are_chosen = self.has("year") and self._column("year") in where

    def has(self, column: str) -> bool:
        return column in self._theirs or column in self._table.columns

    def require_one_of(self, *columns: str) -> None:
        if not any(map(self.has, columns)):
            raise InputError(f"{self._table.name}: needs one of the columns {', '.join(columns)}")

    def of_year(self, year: int) -> int:
        """Keep that year's rows, unless `where` chose the years. Returns how many years are left."""
        if not self.has("year"):
            return 1
        years = self.years()
        if self._years_are_chosen:
            return len(set(years))
        if year not in years:
            raise InputError(
                f"{self._table.name}: has no rows for the base year {year}, only for {years.min()} to {years.max()}. "
                f"To let others stand for it, add where = {{ {self._column('year')} = [...] }} to {self.place}."
            )
        self._table = self._table.only(years == year)
        return 1

    def numbers(self, column: str) -> FloatArray:
        """The sum of the file's columns that make it up. It is NaN where all of them, or the column, are missing."""
        names = self._theirs.get(column, [column] * self.has(column))
        parts = {name: self._table.numbers(name, 0, LARGEST, missing=True) for name in names}
        return pd.DataFrame(parts, range(len(self)), dtype=float).sum(axis=1, min_count=1).to_numpy()

    def years(self) -> np.ndarray:
        return self._table.years(self._column("year"))

    def ages(self) -> np.ndarray:
        return self._table.ages(self._column("age"))

    def quarters(self) -> np.ndarray:
        """0 if the table has none."""
        return self._table.quarters(self._column("quarter")) if self.has("quarter") else np.zeros(len(self), int)

    def labels(self, column: str) -> list[str]:
        return self._table.names(self._column(column)) if self.has(column) else [""] * len(self)

    def places(self, grid: pd.Series, weights: FloatArray, quantity: str) -> list[str]:
        """Empty for a row that is off the grid, and for all if the table has no rectangles."""
        if not self.has("rectangle"):
            return [""] * len(self)
        column = self._column("rectangle")
        for row, field in enumerate(self._table.columns[column]):
            if field.casefold().removeprefix("grand ") in ("total", "totals", "sum"):
                raise self._table.error(row, column, f'"{field}" would count the other rows twice. Remove the line.')
        codes = codes_on_grid(self._table, column, grid, weights, quantity)
        if not any(codes):
            raise InputError(f"{self._table.name}: has no row on the grid, which is made of {some_of(grid.unique())}")
        return codes

    def subjects(self, kind: str, known: list[str], *, together: bool = False) -> list[str]:
        """Each row's "stock" or "fleet" among the `known`. With `together`, a row of them all is allowed, as ""."""
        given = getattr(self._source, kind)
        if given is not None or not self.has(kind):
            name = "" if together and given is None and len(known) > 1 else subject(given, kind, known, self.place)
            return [name] * len(self)
        by_spelling, names = {name.casefold(): name for name in known}, self.labels(kind)
        for row, name in enumerate(names):
            if name not in known and name.casefold() not in by_spelling:
                hint = "" if nearest(name, known) else ". In the recipe, where = {...} picks the rows to use."
                raise self._table.error(row, self._column(kind), no_such(f"{kind} in the recipe", name, known) + hint)
        return [name if name in known else by_spelling[name.casefold()] for name in names]

    def __len__(self) -> int:
        return len(self._table.lines)

    def _column(self, column: str) -> str:
        names = self._theirs.get(column, [column])
        if len(names) > 1:
            raise InputError(f"{self.place}: columns.{column}: takes one name; only amounts can be added up")
        return names[0]

    def _any_of(self, recipe: Recipe, optional: Sequence[str]) -> list[str]:
        """A column by which to know the header of a table that needs none in particular."""
        for column in optional:
            try:
                read_table(recipe.path(self._source.file), [column], _ALIASES)
            except InputError as error:
                if "needs a header" not in str(error):
                    raise
            else:
                return [column]
        return list(optional[:1])

    def _keep(self, column: str, values: list[str | float]) -> None:
        fields = self._table.columns[column]
        found = {value: {field for field in set(fields) if _matches(field, value)} for value in values}
        absent = [f'"{value}"' if isinstance(value, str) else f"{value:g}" for value in values if not found[value]]
        message = f"{self.place}: where: no row of {self._table.name} has {column} {some_of(absent)}"
        if len(absent) == len(values):
            raise InputError(f"{message}. It has {some_of(dict.fromkeys(fields), 12)}.")
        if absent:
            warn(message)
        wanted = set().union(*found.values())
        self._table = self._table.only(field in wanted for field in fields)


def subject(given: str | None, kind: str, known: list[str], place: str) -> str:
    """The stock or fleet that a source is about. The only one needs no naming."""
    if given is None and len(known) > 1:
        raise InputError(f'{place}: say which {kind} it is about, with {kind} = "{known[0]}" for instance')
    if given is not None and given not in known:
        raise InputError(f"{place}: {no_such(kind, given, known)}")
    return given or known[0]


def files_of(rows: pd.DataFrame) -> str:
    return " and ".join(rows["file"].unique())


def _matches(field: str, value: str | float) -> bool:
    if isinstance(value, str):
        return field.casefold().split() == value.casefold().split()
    return value in (number(field), number(field, ","))
