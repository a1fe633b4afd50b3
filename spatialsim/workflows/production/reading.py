"""The table of year, catch and index, and what can be said against it before any fit."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from spatialsim import limits
from spatialsim.arrays import IntArray
from spatialsim.assessment.production.fit import Series, in_figures
from spatialsim.assessment.production.quick import FEWEST_POINTS
from spatialsim.errors import InputError, located, some_of
from spatialsim.io.numbers import NEGATIVE, NO_VALUE
from spatialsim.io.tables import Table, read_table
from spatialsim.scenario.fields import LARGEST

_ALIASES = {"yr": "year"} | dict.fromkeys(("catches", "landings", "yield"), "catch")
_ALIASES |= dict.fromkeys(("cpue", "lpue"), "index")
_SHORT = 15  # years with an index
_LITTLE_CONTRAST = 1.5  # the highest over the lowest of the index's means over three years
_ONE_WAY = 0.85  # the correlation of the log index with time
_SLIP = 8.0  # a value so many times off its neighbours' may have lost its decimal point
_LASTING = 3  # so many values on each side of a step show whether it lasts
_NUMERIC = re.compile(r"[+-]?[.,]?\d")


def read_series(path: Path) -> tuple[Series, list[str]]:
    """With warnings. Years at either end that have no catch are left out."""
    table = _read(path)
    years, catch, index = table.years(), _amounts(table, "catch"), _amounts(table, "index")
    order = np.argsort(years, kind="stable")
    for row in order[1:][np.diff(years[order]) == 0][:1]:
        raise table.error(row, "year", f"{years[row]} is given twice. Give one row for each year, of one stock.")
    if not (catch > 0).any():
        raise InputError(f"{table.name}: column catch: has no catch above 0, so nothing sets the size of the stock")
    known = np.flatnonzero(~np.isnan(catch[order]))
    rows = order[known[0] : known[-1] + 1]
    way_out = (
        "Every year needs a catch: fill in an estimate, or 0 if there was no fishing. The index may be left empty."
    )
    for row in rows[np.isnan(catch[rows])][:1]:
        raise table.error(row, "catch", f"{years[row]} has no catch. {way_out}")
    for gap in np.flatnonzero(np.diff(years[rows]) > 1)[:1]:
        before, after = years[rows[gap : gap + 2]]
        raise table.error(rows[gap + 1], "year", f"the years jump from {before} to {after}. {way_out}")
    if len(rows) > limits.YEARS:
        raise InputError(f"{table.name}: has {len(rows):,} years, above the limit of {limits.YEARS:,}")

    series = Series(years[rows], catch[rows], np.where(index[rows] > 0, index[rows], np.nan))
    remarks = {
        "Left out, as they have no catch: {}.": np.setdiff1d(years, series.years),
        "There is a gap in the index in {}. The fit uses the other years.": series.years[np.isnan(index[rows])],
        "The index is zero in {}, which is taken as missing. If the stock was truly that scarce, the fit is too "
        "hopeful.": series.years[index[rows] == 0],
        "The catch is zero in {}, which is taken as no fishing.": series.years[series.catch == 0],
    }
    warnings = [text.format(some_of(map(str, which))) for text, which in remarks.items() if len(which)]
    with located(table.name):
        return series, [*_unused(table), *warnings, *_doubts(series), *slips(series)]


def slips(series: Series) -> Iterator[str]:
    """Values that look mistyped, or in another unit. They may be real, so they are never refused."""
    for column, values in (("catch", series.catch), ("index", series.index)):
        years, logs = series.years[values > 0], np.log(values[values > 0])
        if len(odd := _spikes(years, logs)):
            yield f"The {column} of {some_of(map(str, odd))} is far from its neighbours'. Check for a slip."
        usual = ~np.isin(years, odd)
        if steps := list(_steps(years[usual], logs[usual])):
            yield (
                f"The {column} {some_of(steps)}, and stays there. If its unit changes, put all years in one unit: "
                "the fit takes the change as real."
            )


def _read(path: Path) -> Table:
    try:
        return read_table(path, ("year", "catch", "index"), _ALIASES)
    except InputError:
        table = None
        with suppress(InputError):
            table = read_table(path, ("year", "catch", "effort"), _ALIASES)
        if table is None or "index" in table.columns:
            raise
    raise InputError(f"{table.name}: has a column effort but no column index. Add one: the index is catch / effort.")


def _unused(table: Table) -> Iterator[str]:
    """Columns of words, such as the name of the stock, need no warning."""
    others = (name for name in table.columns if name not in ("year", "catch", "index"))
    if unused := [name for name in others if any(map(_NUMERIC.match, table.columns[name]))]:
        yield (
            f"The fit does not use the column{'s' * (len(unused) > 1)} {some_of(unused)}. It takes one catch and one "
            "index: add dead discards and other removals to the catch, and combine indices or fit each in turn."
        )


def _amounts(table: Table, column: str) -> np.ndarray:
    values = table.numbers(column, high=LARGEST, missing=True)
    values[np.isin(values, NO_VALUE)] = np.nan
    for row in np.flatnonzero(values < 0)[:1]:
        raise table.error(row, column, f"{table.columns[column][row]} {NEGATIVE}")
    for row in np.flatnonzero((values > 0) & (values < 1 / LARGEST))[:1]:
        raise table.error(
            row, column, f"{table.columns[column][row]} is too small to use. Write 0, or change the unit."
        )
    return values


def _doubts(series: Series) -> list[str]:
    years, logs, warnings = series.years[series.seen], np.log(series.index[series.seen]), []
    if len(years) < FEWEST_POINTS:
        raise InputError(
            f"the series is too short: a fit needs {FEWEST_POINTS} years with an index above 0, and better {_SHORT} "
            f"or more, but it has {len(years)}"
        )
    if np.ptp(logs) < 0.01:
        raise InputError("has no contrast: the index does not change, so any large enough stock would fit it")
    if len(years) < _SHORT:
        warnings.append(f"The series is short: {len(years)} years with an index can hardly tell r, K and q apart.")
    deviations, smooth = logs - logs.mean(), np.convolve(logs, np.ones(3) / 3, "valid")
    persistence = deviations[1:] @ deviations[:-1] / (deviations @ deviations)
    if np.exp(np.ptp(smooth)) < _LITTLE_CONTRAST or persistence < min(1.645 / np.sqrt(len(logs)), 0.35):
        warnings.append(
            "The index has little contrast: it shows no large change that lasts. The size of the stock, and so MSY, "
            "is poorly determined."
        )
    elif abs(np.corrcoef(years, logs)[0, 1]) > _ONE_WAY and len(years) >= _SHORT:
        warnings.append(
            "The index is a one-way trip. Without both a fall and a recovery, a large unproductive stock looks much "
            "like a small productive one."
        )
    return warnings


def _spikes(years: IntArray, logs: np.ndarray) -> IntArray:
    padded = np.pad(logs, 1, mode="reflect")
    steps = np.array([logs - padded[:-2], logs - padded[2:]]) / np.log(_SLIP)
    return years[(steps > 1).all(axis=0) | (steps < -1).all(axis=0)]


def _steps(years: IntArray, logs: np.ndarray) -> Iterator[str]:
    for at in np.flatnonzero(np.abs(np.diff(logs)) > np.log(_SLIP)) + 1:
        step = logs[at] - logs[at - 1]
        shift = np.median(logs[at : at + _LASTING]) - np.median(logs[max(at - _LASTING, 0) : at])
        if shift * np.sign(step) > np.log(_SLIP):
            yield f"{'rises' if step > 0 else 'falls'} by a factor of {in_figures(np.exp(abs(step)), 2)} in {years[at]}"
