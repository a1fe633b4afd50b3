"""Results as files, and back."""

from pathlib import Path

import geopandas as gpd
import xarray as xr

from spatialsim.errors import InputError
from spatialsim.io.csv_writing import write_csv
from spatialsim.io.text import shown
from spatialsim.results.results import Results
from spatialsim.results.tables import TABLES
from spatialsim.scenario.load import load_scenario
from spatialsim.scenario.write import write_scenarios
from spatialsim.version import RESULTS_FORMAT

_NETCDF, _CELLS, _SUMMARY, _SCENARIOS = "results.nc", "cells.gpkg", "summary.csv", "scenarios"
FILE_NAMES = (_NETCDF, _CELLS, _SUMMARY, *(f"{name}.csv" for name in TABLES))


def write_results(results: Results, folder: Path) -> None:
    for name in TABLES:
        write_csv(results.table(name), folder / f"{name}.csv")
    write_csv(results.summary(), folder / _SUMMARY)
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
