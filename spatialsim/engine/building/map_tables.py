"""A user's tables of habitat and effort, laid on the cells."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import shapely

from spatialsim.arrays import BoolArray, FloatArray
from spatialsim.biology.habitat import HabitatMaps
from spatialsim.engine.building.sea import Sea
from spatialsim.errors import InputError, some_of, warn
from spatialsim.io.gis import SWAPPED, seems_swapped
from spatialsim.io.tables import Table, read_table
from spatialsim.scenario.stocks import Habitat
from spatialsim.space.codes import codes_on_grid, report_left_out
from spatialsim.space.divisions import grounds_named
from spatialsim.space.surface import surface

_LEAST_DENSITY = 1e-6  # of a map's highest; a surface of logarithms cannot pass through zero
_MAP_KEYS = ("rectangle", "ground", "name")
_POSITIONS = {"longitude": "lon", "long": "lon", "latitude": "lat"}


def habitat_maps(habitat: Habitat | None, sea: Sea, held: BoolArray) -> HabitatMaps:
    """The share of a stock in each of the cells that it holds."""
    quarters, lengths, density = np.ones(1), np.zeros(1), np.ones((1, 1, len(held)))
    if habitat and habitat.by_ground:
        density *= _density_by_ground(habitat.by_ground, sea, held)
    elif habitat and habitat.table and habitat.smoothing_km:
        table = read_table(Path(habitat.table), ["lon", "lat", "density"], _POSITIONS)
        quarters, lengths, density = _densities(table, habitat.smoothing_km, sea)
    fish = density * sea.area_km2 * held
    return HabitatMaps(quarters, lengths, fish / fish.sum(axis=-1, keepdims=True))


def effort_map(path: Path, sea: Sea) -> FloatArray:
    """The effort in each cell: each row's is spread by area over the cells that it names."""
    table = read_table(path, ["effort"])
    column = next((key for key in _MAP_KEYS if key in table.columns), None)
    if column is None:
        raise InputError(f"{table.name}: needs one of the columns {', '.join(_MAP_KEYS)}")
    efforts, cells_of = table.numbers("effort", low=0), sea.cells.groupby(column).indices
    if column == "ground":
        named = [grounds_named(text, cells_of) for text in table.columns[column]]
        report_left_out(table, column, [bool(names) for names in named], efforts, "effort")
    else:
        named = [[code] if code else [] for code in codes_on_grid(table, column, cells_of, efforts, "effort")]
    effort = np.zeros(len(sea.cells))
    for names, amount in zip(named, efforts, strict=True):
        if cells := [cell for name in names for cell in cells_of[name]]:
            effort[cells] += amount * sea.area_km2[cells] / sea.area_km2[cells].sum()
    if not effort.any():
        raise InputError(f"{table.name}: gives no effort to any {column} of the grid")
    return effort


def _densities(table: Table, smoothing_km: float, sea: Sea) -> tuple[FloatArray, FloatArray, FloatArray]:
    points = np.column_stack([table.numbers("lon", -180, 180), table.numbers("lat", -90, 90)])
    if seems_swapped(shapely.multipoints(points), shapely.box(*sea.cells.total_bounds)):
        warn(f"{table.name}: none of its points is on the grid. {SWAPPED}")
    density, ones = table.numbers("density", low=0), np.ones(len(points))
    quarter = _quarters(table) if "quarter" in table.columns else ones
    length = table.numbers("length_cm", low=0) if "length_cm" in table.columns else ones
    quarters, lengths = np.unique(quarter), np.unique(length)

    # Maps on the same points share their weights, which are the costly part.
    on_points: dict[bytes, dict[tuple[int, int], FloatArray]] = defaultdict(dict)
    for season, size in np.ndindex(len(quarters), len(lengths)):
        rows = np.flatnonzero((quarter == quarters[season]) & (length == lengths[size]))
        if not density[rows].any():
            which = f" for quarter {quarters[season]:g} and length {lengths[size]:g}" if len(rows) < len(points) else ""
            raise InputError(f"{table.name}: has no density above zero{which}")
        repeats = np.setdiff1d(rows, rows[np.unique(points[rows], axis=0, return_index=True)[1]])
        if repeats.size:
            raise table.error(repeats[0], "lon", "repeats a point. Maps are told apart by quarter and length_cm.")
        relative = np.maximum(density[rows] / density[rows].max(), _LEAST_DENSITY)
        on_points[points[rows].tobytes()][season, size] = np.log(relative)

    maps = np.empty((len(quarters), len(lengths), len(sea.cells)))
    for key, logs in on_points.items():
        knots = np.frombuffer(key).reshape(-1, 2)
        smooth = surface(sea.samples.points, knots, np.column_stack(list(logs.values())), smoothing_km)
        maps[tuple(zip(*logs, strict=True))] = sea.samples.mean(np.exp(smooth)).T
    return quarters, lengths, maps


def _density_by_ground(amounts: dict[str, float], sea: Sea, held: BoolArray) -> FloatArray:
    density = np.zeros(len(held))
    for ground, amount in amounts.items():
        on_ground = sea.on_grounds([ground])
        if (cells := on_ground & held).any():
            density[cells] += amount / sea.area_km2[cells].sum()
        elif on_ground.any():
            raise InputError(f'names "{ground}", which stock_table does not give to this stock')
    if (missed := held & (density == 0)).any():
        grounds = some_of(sea.cells["ground"][missed].unique())
        raise InputError(f"has nothing for {grounds}, which the stock holds. Add it, or leave it out in stock_table.")
    return density


def _quarters(table: Table) -> FloatArray:
    """A map may be dated between quarters, as 2.5."""
    worded = any("q" in field.lower() for field in table.columns["quarter"])
    return table.quarters().astype(float) if worded else table.numbers("quarter", 1, 4)
