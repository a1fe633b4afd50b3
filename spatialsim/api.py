"""The public functions. docs/results.md shows them at work."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from spatialsim.errors import InputError
from spatialsim.io.folders import staged
from spatialsim.results.files import read_results, write_results
from spatialsim.results.results import Results
from spatialsim.scenario.load import Overrides, Source, load_scenario, load_together, overrides_of, renamed
from spatialsim.scenario.schema import Scenario
from spatialsim.workflows.compare import run_together


def load(scenario: Source, *, set: Overrides | None = None, name: str | None = None) -> Scenario:
    """Read and validate a built-in scenario or a file. `set` overrides settings by their dotted keys."""
    if name is not None and not re.fullmatch(r"\w[\w .+-]*", name):
        raise InputError(f'name: "{name}" must do as a file name: letters, digits, spaces and _ . + -')
    loaded = load_scenario(scenario, overrides_of(set))
    return renamed(loaded, name) if name else loaded


def run(
    scenario: Source,
    *,
    replicates: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    set: Overrides | None = None,
    progress: Callable[[float], None] | None = None,
) -> Results:
    """Simulate one scenario. Nothing is written; `save` does that."""
    return compare(scenario, replicates=replicates, years=years, seed=seed, threads=threads, set=set, progress=progress)


def compare(
    baseline: Source,
    *others: Source,
    replicates: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    set: Overrides | None = None,
    progress: Callable[[float], None] | None = None,
) -> Results:
    """Simulate scenarios on one grid with the same random numbers. The options apply to all of them.

    `progress` is called with the share of the work that is done, perhaps from another thread.
    """
    if threads is not None and threads < 1:
        raise InputError(f"threads: must be at least 1, not {threads}")
    layers = overrides_of(set, replicates=replicates, years=years, seed=seed)
    return run_together(load_together((baseline, *others), layers), threads, progress)


def save(results: Results, folder: str | os.PathLike[str], *, report: bool = True) -> None:
    """Write the tables, netCDF, GeoPackage, resolved scenarios and report: all of them, or none."""
    with staged(Path(folder)) as stage:
        write_results(results, stage)
        if report:
            from spatialsim.report.page import write_report  # matplotlib is slow to import

            write_report(results, stage)


def open_results(folder: str | os.PathLike[str]) -> Results:
    """Read back a folder that `save` or the command line wrote."""
    return read_results(Path(folder))
