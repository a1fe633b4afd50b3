"""`spatialsim.map`."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.errors import InputError, located, option, some_of
from spatialsim.report.maps.cell_maps import QUANTITIES, SEABED_QUANTITIES, CellMap, cell_map
from spatialsim.report.maps.chart import cells_in, zone_names
from spatialsim.report.maps.main_map import effort_moved, frame_around, main_frame
from spatialsim.report.selection import labels_chosen
from spatialsim.report.words import fleet_titles
from spatialsim.results.files import read_results
from spatialsim.results.results import RunResults
from spatialsim.results.summary import final_years
from spatialsim.workflows.compare import Results
from spatialsim.workflows.keywords import Span, choice, span
from spatialsim.workflows.map.result import Map

_CHANGE, _WHOLE_SEA = "-change", "all"


def map(
    results: Results | str | os.PathLike[str],
    *,
    quantity: str | None = None,
    scenario: str | None = None,
    fleet: str | Iterable[str] | None = None,
    species: str | Iterable[str] | None = None,
    year: int | Span | None = None,
    zoom: str | None = None,
    gear: str | Iterable[str] | None = None,
) -> Map:
    """Make one map of a run or a comparison, for a slide or a GIS, as `spatialsim map` does.

    Args:
        results: What `run` or `compare` returned, or the folder that they wrote.
        quantity: "effort", "revenue", "landings", "discards", "biomass" or "catch-rate"; or of the seabed,
            "swept-area", "benthic-state" or "benthic-impact". Add "-change" for the change from the baseline, or from
            a lone scenario's base year. By default, "effort-change" for an alternative, and otherwise "effort".
        scenario: Its name. By default, the first alternative, or the lone scenario.
        fleet: One key or title, or several to add up. By default, all; but the days of background fleets are left out.
        species: One or several to add up. By default, all.
        year: One year, or the first and last of a mean. By default, the final years that `summary` uses; but an
            alternative's change in effort is that of the year in which its measures take effect.
        zoom: A zone's name, or "all" for the whole sea. By default, the closures that differ, or else the fished sea.
        gear: For "swept-area", one or several to add up. By default, all.

    Returns:
        The map, with `cells`, `plot` and `save`.

    Example:
        >>> import spatialsim
        >>> results = spatialsim.compare("north-sea", "plaice-box-open", years=3, replicates=2)
        >>> spatialsim.map(results, fleet="beam-large")
        <Map of Plaice box opened: Change in effort, 2016, against ...>
    """
    run = results if isinstance(results, RunResults) else RunResults(*read_results(Path(results).expanduser()))
    names = [each.name for each in run.scenarios]
    index = min(1, len(names) - 1) if scenario is None else names.index(choice("scenario", scenario, names))
    known = [key + ending for key in QUANTITIES for ending in ("", _CHANGE)]
    quantity = "effort" + _CHANGE * (index > 0) if quantity is None else choice("quantity", quantity, known)
    key, is_change = quantity.removesuffix(_CHANGE), quantity.endswith(_CHANGE)
    for each in (index, 0)[: 1 + is_change] if key in SEABED_QUANTITIES else ():
        if not run.scenarios[each].seabed:
            raise InputError(f'{option("quantity")}: "{names[each]}" has no [seabed] table. Add one, and run it again.')
        if QUANTITIES[key].variable not in run.data:
            raise InputError(f"{option('quantity')}: the grid has no seabed above 200 m that seabed.longevity covers")
    if QUANTITIES[key].variable not in run.data:
        raise InputError(f"{option('quantity')}: these results were saved without {key} by cell. Run them again.")
    if is_change and index == 0 and len(names) > 1:
        raise InputError(f'{option("scenario")}: "{names[0]}" is the baseline, so it has no change. Choose another.')

    fleets, chosen_species = _chosen(run, key, "fleet", fleet), _chosen(run, key, "species", species)
    if key == "catch-rate":
        fleets = fleets or list(run.scenarios[index].fleets)
        if len(fleets) > 1:
            raise InputError(f"{option('fleet')}: catch rates cannot be added up. Choose one of: {some_of(fleets, 24)}")
    moved = effort_moved(run, index) if quantity == "effort-change" else None
    years = moved.years if moved else final_years(run.data)
    if asked := span("year", year, "2030-2034"):
        with located(option("year")):
            years = labels_chosen(run.data["year"], "year", asked)
    fleets = fleets or (list(moved.fleets) if moved else None)
    gears = _chosen(run, key, "gear", gear)
    shown = cell_map(run, key, index, years, is_change=is_change, fleets=fleets, species=chosen_species, gears=gears)
    if np.isnan(shown.values).all():
        raise InputError(f"{quantity} has no values, as a scenario lacks this fleet or its catch. Choose another.")
    return Map(run, shown, *_frame(run, shown, zoom))


def _chosen(results: RunResults, quantity: str, axis: str, names: Any) -> list[str] | None:
    if names is None:
        return None
    with located(option(axis)):
        if axis not in results.data[QUANTITIES[quantity].variable].dims:
            raise InputError(f"{quantity} is not recorded by {axis}. Leave it out, or set {option('quantity')}.")
        return labels_chosen(results.data[axis], axis, names, fleet_titles(results) if axis == "fleet" else None)


def _frame(results: RunResults, shown: CellMap, zoom: str | None) -> tuple[FloatArray, str | None]:
    """And the zone that it was zoomed to."""
    if zoom is None:
        return main_frame(results, [shown]), None
    zones = zone_names(results)
    if (zone := choice("zoom", zoom, [*zones, _WHOLE_SEA], "zone")) not in zones:
        return results.cells.total_bounds, None
    return frame_around(results, cells_in(results, [zone])), zone
