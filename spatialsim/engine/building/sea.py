"""The grid that compared scenarios share, with all that follows from its geometry alone."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import geopandas as gpd
import numpy as np
import shapely

from spatialsim.arrays import BoolArray, FloatArray, IntArray
from spatialsim.engine.building.geography import divisions, land_of, shape_of, units_of
from spatialsim.errors import InputError, located, no_such, warn
from spatialsim.io.gis import SWAPPED, seems_swapped
from spatialsim.limits import check_cells
from spatialsim.scenario.places import Zone
from spatialsim.scenario.schema import Scenario, place_of
from spatialsim.scenario.zones import used_zones
from spatialsim.space.cells import split_by_zones
from spatialsim.space.divisions import grounds_named
from spatialsim.space.edges import Edges, shared_edges
from spatialsim.space.routes import Routes
from spatialsim.space.samples import Samples, distance_to_land_km, sample_cells


class Sea:
    """The first scenario's grid, split by the zones of all of them."""

    def __init__(self, scenarios: Sequence[Scenario]) -> None:
        self.land = land_of(scenarios[0])
        self.zones = used_zones(scenarios)
        units = units_of(scenarios[0], self.land)
        _check_axes(scenarios[0], units, self.land)
        shapes = {name: shape_of(zone, units, place) for name, (zone, place) in self.zones.items()}
        self.cells = split_by_zones(units, shapes)
        with located(place_of(scenarios[0], "grid")):
            check_cells(len(self.cells), "Use a coarser grid, or fewer zones and closures.")
        self.area_km2: FloatArray = self.cells["area_km2"].to_numpy(copy=True)
        for name, (zone, place) in self.zones.items():
            if not self.in_zone(zone).any():
                raise InputError(f"{place}: {self._why_it_misses(shapes[name])}")
        self._distances: dict[tuple[float, float], FloatArray] = {}
        self._routes: dict[tuple[float, ...], Routes] = {}

    def in_zone(self, zone: Zone) -> BoolArray:
        """The cells of a zone that split them, or of whole rectangles, which a search closes without a new grid."""
        name = next((name for name, used in self.zones.items() if used.zone == zone), None)
        if name is None:
            assert zone.rectangles
            return self.cells["rectangle"].isin(zone.rectangles).to_numpy()
        of_cell, combinations = self.cells["zones"].factorize()
        return np.array([name in names.split(";") for names in combinations])[of_cell]

    def on_grounds(self, names: Iterable[str]) -> BoolArray:
        """The cells of the named grounds. A built-in division may lie off the grid; any other name may not."""
        (of_cell, known), grounds = self._grounds, []
        for name in names:
            if not (found := grounds_named(name, known) or grounds_named(name, divisions())):
                raise InputError(no_such("ground", name, self.cells["ground"].unique()))
            grounds += found
        return np.array([ground in grounds for ground in known])[of_cell]

    def port_distance_km(self, scenario: Scenario, name: str) -> FloatArray:
        """The mean distance by sea from a port to each cell."""
        port = scenario.ports[name]
        position = np.array([port.lon, port.lat])
        if (port.lon, port.lat) not in self._distances:
            # Ports near the grid share one lattice, so that adding a port changes no other's distances.
            points = self.samples.points
            low, high = points.min(axis=0), points.max(axis=0)
            near = np.all((position > low - 0.5) & (position < high + 0.5))
            bounds = (*low, *high) if near else (*np.minimum(low, position), *np.maximum(high, position))
            if bounds not in self._routes:
                self._routes[bounds] = Routes(bounds, points, self.land)
            with located(place_of(scenario, "ports", name)):
                self._distances[port.lon, port.lat] = self.samples.mean(self._routes[bounds].distance_km(position))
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
        return distance_to_land_km(self.samples.points, self.land)

    def _why_it_misses(self, shape: shapely.Geometry) -> str:
        def extent(bounds: Iterable[float]) -> str:
            return "lon {0:.2f} to {2:.2f}, lat {1:.2f} to {3:.2f}".format(*bounds)

        hint = f" {SWAPPED}" if seems_swapped(shape, shapely.box(*self.cells.total_bounds)) else ""
        return (
            f"misses the grid: it lies at {extent(shape.bounds)} and covers no sea of the grid, "
            f"which spans {extent(self.cells.total_bounds)}.{hint}"
        )


def _check_axes(scenario: Scenario, units: gpd.GeoDataFrame, land: shapely.Geometry) -> None:
    """Only a warning: a sea may lie anywhere, and have no land in it."""
    extent = shapely.box(*units.total_bounds)
    if scenario.grid.land is not None:
        if seems_swapped(shapely.envelope(land), extent):
            warn(f"{place_of(scenario, 'grid', 'land')}: lies nowhere near the grid. {SWAPPED}")
    elif scenario.grid.polygons and scenario.grid.coastline and seems_swapped(extent, shapely.envelope(land)):
        warn(f"{place_of(scenario, 'grid', 'polygons')}: lies far from the shipped coastline. {SWAPPED}")
