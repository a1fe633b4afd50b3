"""Tables whose rows are the squares of a lattice, as rasters."""

import numpy as np

from spatialsim.arrays import FloatArray, IntArray
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.building.table_places import read_points, read_squares
from spatialsim.errors import InputError
from spatialsim.io.tables import Table
from spatialsim.space.rasters import Raster

_RECTANGLE = (1.0, 0.5)  # degrees: the spacing of a table that has only one longitude or latitude
_SAME_DEGREES = 5e-5  # centres that are nearer differ only by rounding
_MOST_SQUARES = 4_000_000


class Squares:
    """Where the rows of a table lie on their lattice."""

    def __init__(self, table: Table, sea: Sea) -> None:
        self.centres, self.size = _squares(table, sea)
        (self._column, self.lon_edges), (self._row, self.lat_edges) = (
            _lattice(table, *axis) for axis in zip(self.centres.T, self.size, strict=True)
        )
        if len(self.lon_edges) * len(self.lat_edges) > _MOST_SQUARES:
            raise InputError(f"{table.name}: its lattice has over {_MOST_SQUARES:,} squares. Use a wider spacing.")

    @property
    def repeats(self) -> IntArray:
        """The rows whose square an earlier row has."""
        firsts = np.unique(self._row * len(self.lon_edges) + self._column, return_index=True)[1]
        return np.setdiff1d(np.arange(len(self._row)), firsts)

    def raster(self, values: FloatArray) -> Raster:
        """From [layer, row]. The rows of one square are added up, and a square without a row is 0."""
        layers = np.zeros((len(values), len(self.lat_edges) - 1, len(self.lon_edges) - 1))
        for layer, own in zip(layers, values, strict=True):
            np.add.at(layer, (self._row, self._column), own)
        return Raster(layers, self.lon_edges, self.lat_edges)


def _squares(table: Table, sea: Sea) -> tuple[FloatArray, list[float]]:
    """The centres [row, (lon, lat)], and the width and height of all. Codes give these, and positions imply them."""
    if "c_square" not in table.columns and {"lon", "lat"} <= table.columns.keys():
        centres = read_points(table, sea)
        return centres, [_spacing(axis) or lone for axis, lone in zip(centres.T, _RECTANGLE, strict=True)]
    corners = read_squares(table, sea)
    sizes = corners[:, 1] - corners[:, 0]
    if not np.allclose(sizes, sizes[0]):
        raise InputError(f"{table.name}: its squares must all be of one size")
    return corners.mean(axis=1), sizes[0].tolist()


def _spacing(centres: FloatArray) -> float:
    """Of centres that may be rounded and have gaps. It is 0 if they are all the same."""
    gaps = np.diff(np.sort(centres))
    if not (gaps := gaps[gaps > _SAME_DEGREES]).size:
        return 0.0
    return float(np.ptp(centres) / np.round(gaps / np.median(gaps[gaps < 1.5 * gaps.min()])).sum())


def _lattice(table: Table, centres: FloatArray, spacing: float) -> tuple[IntArray, FloatArray]:
    """Each row's place along one axis, and the edges of the squares."""
    places = (centres - centres.min()) / spacing
    if np.abs(places - places.round()).max() > 0.1:
        raise InputError(
            f"{table.name}: its places must be evenly spaced in longitude and in latitude. If they are the centres of "
            "squares, give more decimals."
        )
    return places.round().astype(np.int64), centres.min() + spacing * (np.arange(places.round().max() + 2) - 0.5)
