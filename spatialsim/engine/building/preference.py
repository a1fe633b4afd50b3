"""A fleet's table of preference for grounds, laid on the cells."""

from pathlib import Path

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.engine.building.lattices import Squares
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.building.table_places import PLACE_ALIASES
from spatialsim.errors import InputError
from spatialsim.io.tables import read_table
from spatialsim.scenario.fields import LARGEST
from spatialsim.space.rasters import Raster, RasterMeans

QUARTER_COLUMNS = ["q1", "q2", "q3", "q4"]

_NEGLIGIBLE = 1e-9  # of the highest value; a mean below this is rounding


def read_preference(path: Path, sea: Sea) -> FloatArray:
    """[quarter, cell]: the mean over each cell."""
    values, *edges = preference_raster(path, sea)
    return cell_means(RasterMeans(np.array(sea.cells.geometry), *edges), values)


def preference_raster(path: Path, sea: Sea) -> Raster:
    """With one layer, or four quarters. A row stands for its square of a lattice, and the rest is 0."""
    if path in sea.rasters:
        return sea.rasters[path]
    table = read_table(path, ["preference"], PLACE_ALIASES)
    if (seasonal := table.columns.keys() & QUARTER_COLUMNS) and len(seasonal) < 4:
        raise InputError(f"{table.name}: needs all of the columns q1, q2, q3 and q4, or none of them")
    values = table.numbers("preference", 0, LARGEST)
    values = values * np.array([table.numbers(name, 0, LARGEST) for name in QUARTER_COLUMNS] if seasonal else [[1.0]])
    squares = Squares(table, sea)
    for repeat in squares.repeats[:1]:
        raise table.error(repeat, "preference", "repeats a place. Seasons go in the columns q1 to q4, as factors.")
    if not values.any():
        raise InputError(f"{table.name}: has no preference above zero")
    return sea.rasters.setdefault(path, squares.raster(values))


def cell_means(means: RasterMeans, rasters: FloatArray) -> FloatArray:
    """[quarter, cell], from one raster or four."""
    found = np.array([means.of(raster) for raster in rasters])
    return np.where(found > _NEGLIGIBLE * rasters.max(), found, 0) * np.ones((4, 1))
