"""Ctrl-C and a full disk, as the operating system delivers them, leave earlier output as it was."""

import signal
from contextlib import contextmanager

import pytest

from spatialsim.io import netcdf
from spatialsim.results import files
from spatialsim.workflows.import_stock import result as stock_import
from tests.helpers import SIMPLE, write_toml
from tests.io.lowestoft_files import write_set

RUN = "run simple.toml --out out --no-report"
IMPORT = "import-stock dab --out out/dab.csv"


@pytest.fixture(autouse=True)
def simple_toml(here):
    write_toml(here / "simple.toml", SIMPLE)


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@contextmanager
def room_for(size_bytes):
    resource = pytest.importorskip("resource", reason="needs a limit on the size of files")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size_bytes, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


@pytest.mark.parametrize(("line", "module"), [(RUN, files), (IMPORT, stock_import)])
def test_ctrl_c_while_writing(command, here, monkeypatch, line, module):
    write_set(here / "dab")
    assert command(line)[0] == 0
    before, write = contents(here), module.write_csv

    def interrupted(table, path):
        write(table.head(1), path)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(module, "write_csv", interrupted)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background ignores it
    try:
        status, _, err = command(line)
    finally:
        signal.signal(signal.SIGINT, usual)
    assert status in (1, 130)
    assert "Traceback" not in err
    assert contents(here) == before


@pytest.mark.parametrize(("line", "fills_at"), [(IMPORT, "dab.csv"), (RUN, "results.nc"), (RUN, "cells.gpkg")])
def test_a_disk_that_fills(command, here, line, fills_at):
    write_set(here / "dab")
    assert command(line)[0] == 0
    before = contents(here)
    with room_for((here / "out" / fills_at).stat().st_size // 2):
        status, _, err = command(line)
    assert status == 2
    assert err.startswith("out: cannot be written")
    assert contents(here) == before


def test_a_disk_that_fills_while_netcdf_4_is_written(command, here, monkeypatch):
    monkeypatch.setattr(netcdf, "CLASSIC_LIMIT_BYTES", 0)
    test_a_disk_that_fills(command, here, RUN, "results.nc")
