"""A stock assessment and its survey indices as long tables, from any of the forms that they come in.

Numbers are in thousands, weights in kg and rates per year. What the source lacks is NaN.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from spatialsim.errors import InputError, some_of, warn
from spatialsim.io.lowestoft import sets
from spatialsim.io.lowestoft.files import is_tuning, read_tuning
from spatialsim.io.stock_tables import QUANTITIES, TOTALS, holds_indices, indices_of, quantities_of, read_long_table
from spatialsim.io.text import shown

_SHARES = ("mat", "m_spwn", "f_spwn", "landed_share")
_TOTALS_TOLERANCE = 0.25  # sums of products often miss the official totals by a tenth; a wrong unit, by far more


class StockData(NamedTuple):
    assessment: pd.DataFrame | None
    indices: pd.DataFrame | None


def read_survey_indices(path: Path) -> pd.DataFrame:
    """The columns survey, year, age, index, startf and endf. An index that is not by age has no age."""
    if (indices := read_unchecked(path).indices) is None:
        raise InputError(f"{shown(path)}: holds no survey indices")
    return indices


def read_unchecked(path: Path) -> StockData:
    """All that a Lowestoft folder, index file or tuning file holds, or a long table, or the folder of fit vpa."""
    if path.is_dir():
        path = _source_in(path)
    name = shown(path)
    if path.is_dir():
        return _from_set(sets.read_folder(path), name)
    if lines := sets.peek(path):
        if sets.is_index(lines):
            return _from_set(sets.read_index(path), name)
        if is_tuning(lines):
            return StockData(None, read_tuning(path))
        if sets.is_quantity(lines):
            raise InputError(f"{name}: is one file of a Lowestoft set. Name the set's index file or its folder.")
    table = read_long_table(path)
    if holds_indices(table):
        return StockData(None, indices_of(table, path.stem))
    return StockData(_assessment(quantities_of(table), name, derive="slot" in table.columns), None)


def _source_in(folder: Path) -> Path:
    """The folder itself if it has Lowestoft files, even beside a table that was made from them."""
    heads = (sets.peek(path) for path in folder.glob("*") if path.is_file())
    if any(lines and (sets.is_index(lines) or sets.is_quantity(lines)) for lines in heads):
        return folder
    if (table := folder / "assessment.csv").is_file():
        return table
    if (scenario := folder / "scenario.toml").is_file():
        raise InputError(f"{shown(folder)}: holds no assessment by age. For its scenario, name {shown(scenario)}")
    if tables := sorted(folder.glob("*-assessment.csv")):
        raise InputError(f"{shown(folder)}: name one stock's assessment: {some_of(map(shown, tables))}")
    return folder


def _from_set(files: sets.FileSet, name: str) -> StockData:
    series = {
        column: pd.Series(file.values[:, 0], file.years) if column in TOTALS else file.by_year_and_age()
        for column, file in files.quantities.items()
    }
    indices = pd.concat(map(read_tuning, files.tuning), ignore_index=True) if files.tuning else None
    if indices is not None and indices.duplicated(["survey", "year", "age"]).any():
        names = some_of(path.name for path in files.tuning)
        raise InputError(f"{name}: the tuning files {names} give the same series. Keep one.")
    return StockData(_assessment(series, name, derive=True), indices)


def _assessment(series: dict[str, pd.Series], name: str, *, derive: bool) -> pd.DataFrame:
    at_age = {column: values for column, values in series.items() if column not in TOTALS}
    if not at_age:
        raise InputError(f"{name}: holds nothing by year and age")
    table = pd.concat(at_age, axis=1).sort_index().reindex(columns=[*QUANTITIES, "landed_share"])
    for column in _SHARES:
        for (year, age), value in table.loc[table[column] > 1 + 1e-6, column].head(1).items():
            raise InputError(f"{name}: {column} is {value:g} in {year} at age {age}, but must be a share from 0 to 1")
    if derive:
        _derive_catches(table)
    for part in TOTALS:
        if part in series:
            _check_total(table, part, series[part], name)
    return table[list(QUANTITIES)].reset_index()


def _derive_catches(table: pd.DataFrame) -> None:
    """Fill those of the catch, the landings and the discards that the source leaves out and the others fix."""

    def fill(column: str, values: pd.Series) -> None:
        if table[column].isna().all():
            table[column] = values

    def tonnes(part: str) -> pd.Series:
        return (table[f"{part}_n"] * table[f"{part}_wt"]).mask(table[f"{part}_n"] == 0, 0)

    fill("landings_n", table["catch_n"] * table["landed_share"])
    fill("landings_n", (table["catch_n"] - table["discards_n"]).clip(lower=0))
    fill("discards_n", (table["catch_n"] - table["landings_n"]).clip(lower=0))
    fill("catch_n", table["landings_n"] + table["discards_n"].fillna(0))
    mixed = (tonnes("landings") + tonnes("discards")) / table["catch_n"].where(table["catch_n"] > 0)
    fill("catch_wt", mixed.where(table["discards_n"] > 0, table["landings_wt"]))


def _check_total(table: pd.DataFrame, part: str, stated: pd.Series, name: str) -> None:
    summed = (table[f"{part}_n"] * table[f"{part}_wt"]).groupby("year").sum(min_count=1)
    ratio = (summed / stated[stated > 0].groupby(level=0).sum()).dropna()
    if (misses := np.abs(ratio - 1)).max() > _TOTALS_TOLERANCE:
        year = misses.idxmax()
        warn(
            f"{name}: in {year}, numbers times weights come to {ratio[year]:.3g} times the stated {part}. "
            "Numbers should be in thousands, weights in kg and totals in tonnes."
        )
