"""The grid that compared scenarios share, with all that follows from its geometry alone."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from spatialsim.arrays import BoolArray, FloatArray, IntArray
from spatialsim.engine.building.areas import area_of
from spatialsim.engine.building.coastline import coastline_of
from spatialsim.engine.building.depths import Depths, checked_depths, within_depths
from spatialsim.engine.building.geography import grid_place, units_of
from spatialsim.engine.building.grounds import Grounds
from spatialsim.errors import InputError, extent_of, located, warn
from spatialsim.io.gis import SWAPPED, seems_swapped
from spatialsim.limits import check_cells
from spatialsim.scenario.places import Zone
from spatialsim.scenario.schema import Scenario, place_of
from spatialsim.scenario.zones import outline_of, used_zones
from spatialsim.space.cells import split_by_zones, stages
from spatialsim.space.edges import Edges, shared_edges
from spatialsim.space.rasters import Raster
from spatialsim.space.routes import Routes
from spatialsim.space.samples import Samples, sample_cells

_MOST_CUT_OFF = 0.02  # of the sea; less is a fjord or a lagoon


class Sea:
    """The first scenario's grid, split by the zones of all of them."""

    def __init__(self, scenarios: Sequence[Scenario]) -> None:
        self.coastline = coastline_of(scenarios[0])
        self.zones = used_zones(scenarios)
        units = units_of(scenarios[0], self.coastline)
        _check_land(scenarios[0], units, self.coastline.near_land)
        self.grounds = Grounds(units["ground"], own=bool(scenarios[0].grid.ground_column))
        depths = checked_depths(scenarios[0], units, self.coastline) if scenarios[0].grid.bathymetry else None
        if depths:
            units = within_depths(scenarios[0], units, depths)
        self.areas = {
            name: area_of(zone, place, sorted(columns), units, self.grounds)
            for name, (zone, place, columns) in self.zones.items()
        }
        self.cells = split_by_zones(units, {name: area.outline for name, area in self.areas.items()})
        #: By zone and column of years: for each cell, its years in `space.cells.stages`, joined by semicolons.
        self.stages = self._split_by_years()
        with located(place_of(scenarios[0], "grid")):
            check_cells(len(self.cells), "Use a coarser grid, or fewer zones and closures.")
        self.area_km2: FloatArray = self.cells["area_km2"].to_numpy(copy=True)
        self.depths = Depths(self.cells, depths.raster) if depths else None
        if self.depths:
            self.cells["depth_m"] = self.depths.mean_m()
        for name, used in self.zones.items():
            if not self.in_zone(used.zone).any():
                raise InputError(f"{used.place}: {self._why_it_misses(self.areas[name].outline)}")
        #: Each [quarter, cell], by the file that it was read from.
        self.preferences: dict[str, FloatArray] = {}
        #: The same files on their own lattices.
        self.rasters: dict[Path, Raster] = {}
        #: The patches of seabed, by the settings and files that they were made from.
        self.patches: dict[Hashable, Any] = {}
        self._distances: dict[tuple[float, float], FloatArray] = {}
        self._routes: dict[tuple[float, ...], Routes] = {}

    def name_of(self, zone: Zone) -> str:
        """The name that a zone has in `areas` and in the cells, or "" if it did not split them."""
        zone = outline_of(zone) if zone.year_columns else zone
        return next((name for name, used in self.zones.items() if used.zone == zone), "")

    def in_zone(self, zone: Zone) -> BoolArray:
        """The cells of a zone that split them, or of whole rectangles, which a search closes without a new grid."""
        if not (name := self.name_of(zone)):
            assert zone.rectangles
            return self.cells["rectangle"].isin(zone.rectangles).to_numpy()
        of_cell, combinations = self.cells["zones"].factorize()
        return np.array([name in names.split(";") for names in combinations])[of_cell]

    def on_grounds(self, names: Iterable[str], beside: Collection[str] = ()) -> BoolArray:
        """The cells of the named grounds. "other" leaves out the grounds that are named `beside` it."""
        grounds = {ground for name in names for ground in self.grounds.required(name, beside)}
        of_cell, known = self._grounds
        return np.array([ground in grounds for ground in known])[of_cell]

    def port_distance_km(self, scenario: Scenario, name: str) -> FloatArray:
        """The mean distance by sea from a port to each cell."""
        port = scenario.ports[name]
        if (port.lon, port.lat) not in self._distances:
            points, place = self.samples.points, place_of(scenario, "ports", name)
            low, high = points.min(axis=0), points.max(axis=0)
            turns = round((port.lon - (low[0] + high[0]) / 2) / 360)  # the short way to a port may cross 180°
            position = np.array([port.lon - 360 * turns, port.lat])
            # Ports near the grid share one lattice, so that adding a port changes no other's distances.
            near = np.all((position > low - 0.5) & (position < high + 0.5))
            bounds = (*low, *high) if near else (*np.minimum(low, position), *np.maximum(high, position))
            if bounds not in self._routes:
                self._routes[bounds] = Routes(bounds, points, self.coastline.land_around)
            with located(place):
                self._distances[port.lon, port.lat] = self.samples.mean(self._routes[bounds].distance_km(position))
            if seems_swapped(shapely.Point(position), shapely.box(*low, *high).buffer(2)):
                warn(f"{place}: lies far from the grid. {SWAPPED}")
            cut_off = np.average(self.samples.mean(self._routes[bounds].cut_off.astype(float)), weights=self.area_km2)
            if cut_off > _MOST_CUT_OFF:
                warn(
                    f"{grid_place(scenario)}: land cuts off {cut_off:.0%} of the sea from the rest, so distances from "
                    "ports to that part are taken over land. Leave that part out, or take in the way round."
                )
        return self._distances[port.lon, port.lat]

    @cached_property
    def _grounds(self) -> tuple[IntArray, list[str]]:
        """For each cell the index of its ground, and the grounds' names."""
        of_cell, known = self.cells["ground"].factorize(sort=True)
        return of_cell, known.tolist()

    @cached_property
    def edges(self) -> Edges:
        return shared_edges(np.array(self.cells.geometry), self.area_km2)

    @cached_property
    def samples(self) -> Samples:
        return sample_cells(np.array(self.cells.geometry))

    @cached_property
    def coast_distance_km(self) -> FloatArray:
        """From each of the sample points."""
        return self.coastline.distance_km(self.samples.points)

    def _split_by_years(self) -> dict[tuple[str, str], pd.Series]:
        keys = sorted((name, column) for name, area in self.areas.items() for column in area.years)
        for name, column in keys:
            area = self.areas[name]
            self.cells = split_by_zones(self.cells, stages(area.shapes, area.years_in(column)), f"{name};{column}")
        return {key: self.cells.pop(";".join(key)) for key in keys}

    def _why_it_misses(self, shape: shapely.Geometry) -> str:
        hint = f" {SWAPPED}" if seems_swapped(shape, shapely.box(*self.cells.total_bounds)) else ""
        return (
            f"misses the grid: it lies at {extent_of(shape.bounds)} and covers no sea of the grid, "
            f"which spans {extent_of(self.cells.total_bounds)}.{hint}"
        )


def _check_land(scenario: Scenario, units: gpd.GeoDataFrame, land: shapely.Geometry) -> None:
    """Only a warning: a sea may have no land in it."""
    if scenario.grid.land is not None and seems_swapped(shapely.envelope(land), shapely.box(*units.total_bounds)):
        warn(f"{place_of(scenario, 'grid', 'land')}: lies nowhere near the grid. {SWAPPED}")
