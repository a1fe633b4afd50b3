"""A table of the longevity of the benthos, read off at any place."""

import math
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from spatialsim.arrays import BoolArray, FloatArray
from spatialsim.engine.building.lattices import Squares
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.building.table_places import PLACE_ALIASES
from spatialsim.errors import InputError, inform
from spatialsim.io.tables import read_table
from spatialsim.scenario.seabed import INTERCEPTS, SLOPES
from spatialsim.space.geodesy import KM_PER_DEGREE, in_space_km

_ALIASES = PLACE_ALIASES | {"longevity_intercept": "intercept", "longevity_slope": "slope", "depth": "depth_m"}
_REACH_KM = 20.0  # beyond the corners of its square, a row still covers the sea, as along a coast


class LongevityTable:
    """A place takes each value from the nearest row that has it."""

    def __init__(self, path: Path, sea: Sea) -> None:
        table = read_table(path, ["intercept", "slope"], _ALIASES)
        self.name, self.squares = table.name, Squares(table, sea)
        for repeat in self.squares.repeats[:1]:
            raise table.error(repeat, "intercept", "repeats a place")
        bounds = {"intercept": INTERCEPTS, "slope": SLOPES}
        self._curves = np.column_stack([table.numbers(name, *own, missing=True) for name, own in bounds.items()])
        if np.isnan(self._curves).any(axis=1).all():
            raise InputError(f"{table.name}: has no row with both an intercept and a slope")
        self._depth_m = np.zeros(len(table.lines))
        if "depth_m" in table.columns and np.isfinite(depth_m := table.numbers("depth_m", missing=True)).any():
            if np.nanmedian(depth_m) < 0:
                raise InputError(f"{table.name}: its depths are mostly negative. Give metres below the surface.")
            self._depth_m = depth_m
        elif not sea.depths:
            inform(f"{table.name}: has no depth_m, so all the sea is taken to be no deeper than 200 m")
        self._places = in_space_km(self.squares.centres)

    def curves(self, points: FloatArray) -> FloatArray:
        """[point, (intercept, slope)]"""
        return self._nearest(self._curves, points)[0]

    def depth_m(self, points: FloatArray) -> FloatArray:
        """It is 0 without depths."""
        return self._nearest(self._depth_m[:, None], points)[0][:, 0]

    def covers(self, points: FloatArray, *, with_curve: bool = False) -> BoolArray:
        """Whether a row is near each point; or a row that has a curve."""
        values = self._curves if with_curve else self._places
        return self._nearest(values, points)[1] < _REACH_KM + KM_PER_DEGREE * math.hypot(*self.squares.size) / 2

    def _nearest(self, values: FloatArray, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        """And its distance in km."""
        known = ~np.isnan(values).any(axis=1)
        distance_km, row = KDTree(self._places[known]).query(in_space_km(points))
        return values[known][row], distance_km
