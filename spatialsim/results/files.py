"""Results as files, and back."""

from collections.abc import Iterable, Iterator
from itertools import repeat
from pathlib import Path

import geopandas as gpd
import numpy as np
import xarray as xr

from spatialsim.errors import InputError
from spatialsim.io.csv_writing import ROWS_AT_A_TIME, number_fields, row_texts, text_field, write_csv, write_rows
from spatialsim.io.text import shown
from spatialsim.results.results import Results
from spatialsim.results.tables import MAPS, TABLES, long_form, values_of
from spatialsim.scenario.load import load_scenario
from spatialsim.scenario.write import write_scenarios
from spatialsim.version import RESULTS_FORMAT

_NETCDF, _CELLS, _SUMMARY, _SCENARIOS = "results.nc", "cells.gpkg", "summary.csv", "scenarios"
FILE_NAMES = (_NETCDF, _CELLS, _SUMMARY, *(f"{name}.csv" for name in TABLES))


def write_results(results: Results, folder: Path) -> None:
    for name in TABLES:
        if name in MAPS:
            _write_map(values_of(results.data, name), name, folder / f"{name}.csv")
        else:
            write_csv(results.table(name), folder / f"{name}.csv")
    write_csv(results.summary(), folder / _SUMMARY)
    results.data.to_netcdf(folder / _NETCDF, engine="scipy")
    try:
        results.cells.to_file(folder / _CELLS, layer="cells", promote_to_multi=True)
    except RuntimeError as error:  # GDAL's way of saying that the disk is full
        raise OSError(str(error)) from None
    write_scenarios(list(results.scenarios), folder / _SCENARIOS)


def _write_map(maps: xr.Dataset, name: str, path: Path) -> None:
    """As `write_csv` would, but a year at a time: on a fine grid the whole table would not fit in memory."""
    keys = TABLES[name]
    places = np.array(list(row_texts(long_form(maps.isel(scenario=[0], year=[0]), name)[keys[2:]])), object)

    def parts() -> Iterator[Iterable[str]]:
        arrays = [values.transpose(*(key for key in keys if key in maps.dims)).to_numpy() for values in maps.values()]
        for index, scenario in enumerate(maps["scenario"].to_numpy()):
            for year, *values in zip(maps["year"].to_numpy(), *(array[index] for array in arrays), strict=True):
                numbers = np.stack(values, axis=-1).reshape(len(places), -1)
                kept, when = np.flatnonzero(~np.isnan(numbers[:, 0])), repeat(f"{text_field(scenario)},{year}")
                for rows in np.array_split(kept, 1 + len(kept) // ROWS_AT_A_TIME):
                    yield map(",".join, zip(when, places[rows].tolist(), number_fields(numbers[rows]), strict=False))

    write_rows([*keys, *map(str, maps)], parts(), path)


def read_results(folder: Path) -> Results:
    if not folder.exists():
        raise InputError(f"{shown(folder)}: no such folder")
    for name in (_NETCDF, _CELLS):
        if not (folder / name).is_file():
            raise InputError(
                f"{shown(folder)}: holds no {name}, so it is not a folder of results from run or compare. "
                "Other commands write plain CSV tables, which pandas reads."
            )
    try:
        data = xr.load_dataset(folder / _NETCDF, engine="scipy")
        cells = gpd.read_file(folder / _CELLS, layer="cells")
    except (OSError, RuntimeError, TypeError, ValueError, IndexError):
        raise InputError(f"{shown(folder)}: {_NETCDF} or {_CELLS} is damaged") from None
    if (version := data.attrs.get("format")) != RESULTS_FORMAT:
        raise InputError(f"{shown(folder / _NETCDF)}: has format {version}, but this release reads {RESULTS_FORMAT}")
    scenarios = (load_scenario(folder / _SCENARIOS / f"{name}.toml") for name in data["scenario"].to_numpy())
    return Results(data, cells, tuple(scenarios))
