"""Results as files, and back."""

import re
from itertools import groupby
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import xarray as xr
from pydantic_core import to_json

from spatialsim.errors import InputError
from spatialsim.io.text import shown
from spatialsim.results.results import Results
from spatialsim.results.tables import TABLES
from spatialsim.scenario.load import load_scenario
from spatialsim.scenario.write import write_scenarios
from spatialsim.version import RESULTS_FORMAT

_NETCDF, _CELLS, _SUMMARY, _SCENARIOS = "results.nc", "cells.gpkg", "summary.csv", "scenarios"
FILE_NAMES = (_NETCDF, _CELLS, _SUMMARY, *(f"{name}.csv" for name in TABLES))

_ROWS_AT_A_TIME = 50_000
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_results(results: Results, folder: Path) -> None:
    for name in TABLES:
        _write_csv(results.table(name), folder / f"{name}.csv")
    _write_csv(results.summary(), folder / _SUMMARY)
    results.data.to_netcdf(folder / _NETCDF, engine="scipy")
    try:
        results.cells.to_file(folder / _CELLS, layer="cells", promote_to_multi=True)
    except RuntimeError as error:  # GDAL's way of saying that the disk is full
        raise OSError(str(error)) from None
    write_scenarios(list(results.scenarios), folder / _SCENARIOS)


def read_results(folder: Path) -> Results:
    for name in (_NETCDF, _CELLS):
        if not (folder / name).is_file():
            raise InputError(f"{shown(folder)}: holds no {name}, so it is not a folder of results")
    try:
        data = xr.load_dataset(folder / _NETCDF, engine="scipy")
        cells = gpd.read_file(folder / _CELLS, layer="cells")
    except (OSError, RuntimeError, TypeError, ValueError, IndexError):
        raise InputError(f"{shown(folder)}: {_NETCDF} or {_CELLS} is damaged") from None
    if (version := data.attrs.get("format")) != RESULTS_FORMAT:
        raise InputError(f"{shown(folder / _NETCDF)}: has format {version}, but this release reads {RESULTS_FORMAT}")
    scenarios = (load_scenario(folder / _SCENARIOS / f"{name}.toml") for name in data["scenario"].to_numpy())
    return Results(data, cells, tuple(scenarios))


def _write_csv(table: pd.DataFrame, path: Path) -> None:
    runs = [list(names) for _, names in groupby(table.columns, lambda name: table[name].dtype.kind == "f" or name)]
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(table.columns) + "\n")
        for start in range(0, len(table), _ROWS_AT_A_TIME):
            parts = [_fields(table.iloc[start : start + _ROWS_AT_A_TIME][names]) for names in runs]
            file.write("\n".join(map(",".join, zip(*parts, strict=True))) + "\n")


def _fields(columns: pd.DataFrame) -> list[str]:
    """Each row's text, for adjacent columns of floats or for one column of keys."""
    if columns.dtypes.iloc[0].kind == "f":
        # The JSON writer gives the shortest exact digits, as repr does, in a tenth of the time.
        return to_json(columns.to_numpy().tolist()).decode()[2:-2].replace("NaN", "").split("],[")
    codes, keys = pd.factorize(columns.iloc[:, 0])
    return np.array([*(_text_field(str(key)) for key in keys), ""], object)[codes].tolist()  # -1 is a missing key


def _text_field(text: str) -> str:
    """A name that a spreadsheet would run as a formula gets an apostrophe."""
    text = f"'{text}" if text.startswith(_FORMULA_STARTS) else text
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', text) else text
