"""The rows and columns of a user's table that a recipe asks for."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from spatialsim.arrays import BoolArray, FloatArray
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.building.table_places import (
    PLACE_ALIASES,
    PLACE_COLUMNS,
    fine_positions,
    kinds_in,
    places_of,
    read_places,
    warn_of_coarse_positions,
)
from spatialsim.errors import InputError, inform, nearest, no_such, some_of, warn
from spatialsim.io.tables import column_names, read_table
from spatialsim.names import spelled
from spatialsim.scenario.fields import LARGEST
from spatialsim.workflows.condition.draft import Draft
from spatialsim.workflows.condition.reading.where import plain, rows_where
from spatialsim.workflows.condition.recipe import Recipe, SurveySource, TableSource

_ALIASES = {
    **PLACE_ALIASES,
    "species": "stock",
    "cpue": "catch_rate",
    "n_hauls": "hauls",
    "métier": "metier",
}
AS_ZERO = "There it counts as 0, so its total may be too low."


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
        self._selected_by, self._count = list(where), len(self)
        for column, values in where.items():
            if (proper := _ALIASES.get(column)) and proper != "stock" and not self.has(proper):
                self._theirs[proper] = [column]
            self._table = rows_where(self._table, column, values, self.place)
        self._years_are_chosen = self.has("year") and self._column("year") in where
        self._unused = [column for column in self._table.columns if column not in {*known, *named}]

    def has(self, column: str) -> bool:
        return column in self._theirs or column in self._table.columns

    def require_one_of(self, *columns: str) -> None:
        if not any(map(self.has, columns)):
            raise InputError(f"{self._table.name}: needs one of the columns {', '.join(columns)}")

    def of_year(self, year: int) -> int:
        """Keep that year's rows, unless `where` chose the years. Returns how many years are left."""
        count = self._keep_year(year)
        self.note_selection(f", and took the mean of their {count} years" * (count > 1))
        return count

    def note_selection(self, more: str = "") -> None:
        if self._selected_by or self._unused:
            kept = [f"{name} is {some_of(sorted(set(self._table.columns[name])))}" for name in self._selected_by]
            where = f", where {' and '.join(kept)}" * bool(kept)
            unused = f". Columns not used: {some_of(self._unused)}" * bool(self._unused)
            inform(f"{self.place}: kept {len(self):,} of {self._count:,} rows of {self.file}{where}{more}{unused}")

    def numbers(self, column: str, gaps: str = "", beside: str = "") -> FloatArray:
        """The sum of the file's columns that make it up. It is NaN where all of them, or the column, are missing.

        With `gaps`, which says what becomes of them, missing values are warned of, with their share of `beside`.
        """
        parts = self._parts(column)
        is_sum = parts.shape[1] > 1
        for name, is_gap in parts.isna().items():
            if is_gap.any() and (gaps or is_sum):
                other = self._parts(beside).sum(axis=1)
                share = 100 * other[is_gap].sum() / other.sum() if other[is_gap].any() else 0
                holding = f", which hold {share:.3g}% of the {beside}" if share else ""
                rows = self._table.some_rows(is_gap.to_numpy())
                warn(f"{self._table.name}: {name} is missing in {rows}{holding}. {AS_ZERO if is_sum else gaps}")
        return parts.sum(axis=1, min_count=1).to_numpy()

    def some(self, chosen: BoolArray) -> str:
        return self._table.some_rows(chosen)

    def years(self) -> np.ndarray:
        return self._table.years(self._column("year"))

    def ages(self) -> np.ndarray:
        return self._table.ages(self._column("age"))

    def quarters(self) -> np.ndarray:
        """0 if the table has none."""
        return self._table.quarters(self._column("quarter")) if self.has("quarter") else np.zeros(len(self), int)

    def labels(self, column: str) -> list[str]:
        return self._table.names(self._column(column)) if self.has(column) else [""] * len(self)

    def places(self, sea: Sea, weights: FloatArray, quantity: str) -> pd.DataFrame:
        """Each row's `share` in each `rectangle` (or polygon), with its `site` and any `lon` and `lat`.

        The index is the row. The rectangle "" has what is off the grid, or all of a table without places.
        """
        chosen = [kind for kind in PLACE_COLUMNS if kind in self._source.columns]
        kinds = chosen if kinds_in(chosen) else list(filter(self.has, PLACE_COLUMNS))
        is_survey = isinstance(self._source, SurveySource)
        if not (is_survey or kinds_in(kinds)):
            return pd.DataFrame({"rectangle": "", "share": 1.0, "lon": np.nan, "lat": np.nan}, range(len(self)))
        columns = {kind: self._column(kind) for kind in kinds}
        for column in columns.values():
            for row, field in enumerate(self._table.columns[column]):
                if field.casefold().removeprefix("grand ") in ("total", "totals", "sum"):
                    cause = f'"{field}" would count the other rows twice. Remove the line.'
                    raise self._table.error(row, column, cause)
        sites, shares = read_places(self._table, columns, sea, weights, quantity)
        if not is_survey:
            warn_of_coarse_positions(self._table, columns, sea, places_of(sea))
        pairs = shares.tocoo()
        on_grid = pd.Series(pairs.data).groupby([pairs.row, places_of(sea).to_numpy()[pairs.col]]).sum()
        off_grid = pd.Series(1 - shares.sum(axis=1), pd.MultiIndex.from_product([range(len(self)), [""]]))
        parts = pd.concat([on_grid, off_grid]).round(12).sort_index().rename_axis([None, "rectangle"])
        table = parts[parts > 0].rename("share").reset_index("rectangle")
        lon, lat = fine_positions(self._table, columns)[table.index].T
        return table.assign(site=sites[table.index], lon=lon, lat=lat)

    def subjects(self, kind: str, known: list[str], *, together: bool = False) -> list[str]:
        """Each row's "stock" or "fleet" among the `known`. With `together`, a row of them all is allowed, as ""."""
        given = getattr(self._source, kind)
        if given is not None or not self.has(kind):
            name = "" if together and given is None and len(known) > 1 else subject(given, kind, known, self.place)
            if self.has(kind) and self._column(kind) not in self._selected_by:
                self._check_given(kind, name, known)
            return [name] * len(self)
        by_spelling, names = {name.casefold(): name for name in known}, self.labels(kind)
        for row, name in enumerate(names):
            if name not in known and name.casefold() not in by_spelling:
                hint = "" if nearest(name, known) else ". In the recipe, where = {...} picks the rows to use."
                raise self._table.error(row, self._column(kind), no_such(f"{kind} in the recipe", name, known) + hint)
        return [name if name in known else by_spelling[name.casefold()] for name in names]

    def fleets(self, draft: Draft, *, are_costs: bool = False) -> list[str]:
        """Each row's fleet or métier, under the draft's name for it.

        Landings and effort may be of all fleets together, as "". Costs may be of all the métiers of one fleet.
        """
        fleets = self.subjects("fleet", list(draft.stated["fleets"]), together=not are_costs)
        given, names = getattr(self._source, "metier", None), []
        in_column = self._table.columns[self._column("metier")] if self.has("metier") else [""] * len(self)
        for row, (fleet, field) in enumerate(zip(fleets, in_column, strict=True)):
            known = {draft.metiers[name].metier: name for name in draft.metiers_of(fleet)}
            metier = spelled(given or field.strip(), known)
            if metier in known or (not given and (not known or (are_costs and not metier))):
                names.append(known.get(metier, fleet))
            elif given or not self.has("metier"):
                advice = f'say which métier of {fleet} it is about, with a column or with metier = "..."'
                raise InputError(f"{self.place}: {no_such(f'métier of {fleet}', given, known) if given else advice}")
            else:
                raise self._table.error(row, self._column("metier"), no_such(f"métier of {fleet}", metier, known))
        return names

    def __len__(self) -> int:
        return len(self._table.lines)

    def _parts(self, column: str) -> pd.DataFrame:
        names = self._theirs.get(column, [column] * self.has(column))
        return pd.DataFrame({name: self._table.amounts(name, LARGEST) for name in names}, range(len(self)), dtype=float)

    def _check_given(self, kind: str, given: str, known: list[str]) -> None:
        """The recipe's stock or fleet overrides the table's, which may hide a missing `where`."""
        names = {plain(field): field for field in self._table.columns[self._column(kind)]}
        if len(names) > 1 or names.keys() & set(map(plain, known)) - {plain(given)}:
            warn(
                f"{self.place}: all rows count for {given}, though {self._table.name} has the {kind} "
                f"{some_of(names.values())}. To pick some, or to confirm all, list them in where = {{...}}."
            )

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

    def _keep_year(self, year: int) -> int:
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
        if (years != year).any():
            self._selected_by.append(self._column("year"))
            self._table = self._table.only(years == year)
        return 1


def subject(given: str | None, kind: str, known: list[str], place: str) -> str:
    """The stock or fleet that a source is about. The only one needs no naming."""
    if given is None and len(known) > 1:
        raise InputError(f'{place}: say which {kind} it is about, with {kind} = "{known[0]}" for instance')
    if given is not None and given not in known:
        raise InputError(f"{place}: {no_such(kind, given, known)}")
    return given or known[0]


def files_of(rows: pd.DataFrame) -> str:
    return " and ".join(rows["file"].unique())
