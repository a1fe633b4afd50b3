"""A user's depth grid, laid on the cells."""

from collections.abc import Sequence
from pathlib import Path

import geopandas as gpd
import numpy as np
import xarray as xr

from spatialsim.arrays import FloatArray
from spatialsim.engine.building.coastline import Coastline
from spatialsim.engine.building.geography import grid_bounds, grid_place
from spatialsim.errors import InputError, extent_of, inform, located, warn
from spatialsim.io.bathymetry import read_window, stated_direction
from spatialsim.io.text import shown
from spatialsim.scenario.schema import Scenario, error_at, place_of
from spatialsim.space.centres import centres
from spatialsim.space.geodesy import area_km2
from spatialsim.space.rasters import RasterMeans, pixel_edges

_MOST_UNCOVERED = 0.001  # of the sea
#: The file's coast is not the grid's, so some of the sea has no depth. More than this share, or any so far out, is odd.
_MOST_WITHOUT_DEPTH, _OFFSHORE_KM = 0.1, 20.0


def bathymetry_window(scenario: Scenario) -> xr.DataArray:
    """All of `grid.bathymetry` that the scenario uses."""
    grid = scenario.grid
    assert grid.bathymetry
    with located(grid_place(scenario)):
        bounds = grid_bounds(grid)
    with located(place_of(scenario, "grid", "bathymetry")):
        return read_window(Path(grid.bathymetry), bounds, grid.bathymetry_variable)


def range_text(range_m: Sequence[float]) -> str:
    return "{:,g} to {:,g} m deep".format(*range_m)


class Depths:
    """The depths under some cells. Where the file has land or a gap, the sea is in no range of depths."""

    def __init__(self, cells: gpd.GeoDataFrame, depth_m: xr.DataArray) -> None:
        self.raster = depth_m
        self._m = depth_m.to_numpy()
        self.means = RasterMeans(
            np.array(cells.geometry), *(pixel_edges(depth_m[axis].to_numpy()) for axis in ("lon", "lat"))
        )
        #: The share of each cell that has a depth.
        self.known = self.means.share(self._m > 0)

    def share_within(self, range_m: Sequence[float]) -> FloatArray:
        return self.means.share((self._m > 0) & (self._m >= range_m[0]) & (self._m <= range_m[1]))

    def at(self, points: FloatArray) -> FloatArray:
        """That of the nearest pixel to each (lon, lat)."""
        lon, lat = (self.raster.indexes[axis] for axis in ("lon", "lat"))
        return self._m[lat.get_indexer(points[:, 1], "nearest"), lon.get_indexer(points[:, 0], "nearest")]

    def mean_m(self) -> FloatArray:
        """NaN for a cell without any depth."""
        return self.means.of(np.fmax(self._m, 0)) / np.where(self.known > 0, self.known, np.nan)


def checked_depths(scenario: Scenario, units: gpd.GeoDataFrame, coastline: Coastline) -> Depths:
    """From a file that covers the units, and whose sign is stated and agrees with their being sea."""
    window, stated = bathymetry_window(scenario), scenario.grid.bathymetry_positive
    place = f"{place_of(scenario, 'grid', 'bathymetry')}: {shown(Path(scenario.grid.bathymetry or ''))}"
    direction = stated or stated_direction(window)
    depths = Depths(units, -window if direction == "up" else window)
    area = area_km2(units.geometry.array)

    def share_of_sea(pixels: xr.DataArray) -> float:
        return float(np.average(depths.means.share(pixels.to_numpy()), weights=area))

    if (uncovered := 1 - share_of_sea(xr.ones_like(window))) > _MOST_UNCOVERED:
        spans = extent_of(units.total_bounds)
        raise InputError(f"{place}: does not cover {uncovered:.1%} of the grid's sea, which spans {spans}")
    negative, positive = share_of_sea(window < 0), share_of_sea(window > 0)
    if not negative + positive:
        raise InputError(f'{place}: "{window.name}" has no depth anywhere in the grid\'s sea')
    if direction != (likely := "up" if negative > positive else "down"):
        reading = f"is taken as positive {direction}, but" if direction else "does not state its sign, and"
        raise InputError(
            f'{place}: "{window.name}" {reading} it is mostly {"negative" if likely == "up" else "positive"} at sea. '
            f'If it holds {"heights" if likely == "up" else "depths"}, set grid.bathymetry_positive = "{likely}".'
        )
    known = np.average(depths.known, weights=area)
    inform(f'{place}: "{window.name}", read as positive {direction}, gives a depth to {known:.1%} of the sea')
    gaps = centres(np.array(units.geometry)[depths.known < 0.5]).T
    offshore = gaps[coastline.distance_km(gaps) > _OFFSHORE_KM] if len(gaps) else gaps
    if len(offshore) or known < 1 - _MOST_WITHOUT_DEPTH:
        where = ", as offshore at lon {:.2f}, lat {:.2f}".format(*offshore[0]) if len(offshore) else ""
        warn(f"{place}: has land or no value in {1 - known:.1%} of the sea{where}. That sea is in no range of depths.")
    return depths


def within_depths(scenario: Scenario, units: gpd.GeoDataFrame, depths: Depths) -> gpd.GeoDataFrame:
    """The units that lie at least half in `grid.depth_m`. Zones split them later, and so never change the sea."""
    if (range_m := scenario.grid.depth_m) is None:
        return units
    share, area = depths.share_within(range_m), area_km2(units.geometry.array)
    if not (kept := (share > 0) & (share >= depths.known / 2)).any():
        way_out = "Widen the range, or use smaller cells." if share.any() else "None of its sea is."
        raise error_at(scenario, ("grid", "depth_m"), f"no cell of the grid is mostly {range_text(range_m)}. {way_out}")
    suited = share * area
    inform(
        f"{place_of(scenario, 'grid', 'depth_m')}: kept {kept.sum():,} of {len(kept):,} cells, with "
        f"{area[kept].sum():,.0f} of {area.sum():,.0f} km². They hold {suited[kept].sum() / suited.sum():.0%} of the "
        f"sea that is {range_text(range_m)}, which makes up {suited[kept].sum() / area[kept].sum():.0%} of them."
    )
    return units[kept].reset_index(drop=True)
