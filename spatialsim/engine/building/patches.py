"""The seabed as patches: the parts of the cells that lie in one square of the fleets' and the longevity's lattices.

Impact is not linear in trawling, so it matters where within a cell the gears pass.
"""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import sparse

from spatialsim.arrays import BoolArray, FloatArray, IntArray, ratio
from spatialsim.biology.benthos import DEEPEST_M, class_longevity
from spatialsim.engine.building.lattices import Squares
from spatialsim.engine.building.longevity import LongevityTable
from spatialsim.engine.building.model import Model
from spatialsim.engine.building.preference import preference_raster
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.building.table_places import PLACE_ALIASES, kinds_in
from spatialsim.engine.kernels.benthos import PatchArrays
from spatialsim.errors import InputError, extent_of, inform, located, warn
from spatialsim.io.shipped import NORTH_SEA_LONGEVITY
from spatialsim.io.tables import read_table
from spatialsim.scenario.schema import place_of
from spatialsim.scenario.seabed import Longevity
from spatialsim.space.rasters import Raster, RasterMeans

_MOST_SQUARES = 100_000  # in the box round the grid; finer lattices are coarsened
_SAME_DEGREES = 1e-4  # edges that are nearer differ only by rounding
_DEPTH_DEGREES = 0.1  # the widest squares in which a depth grid is read
_LIKELY_YEARS = (1, 100)  # of the median longevity
_MOST_UNCOVERED = 0.02  # of the sea


class Patches(NamedTuple):
    """Those no deeper than 200 m. What a métier sweeps in deeper water is left out."""

    cell: IntArray  # [patch], rising
    area_km2: FloatArray  # [patch]
    longevity_years: FloatArray  # [patch, class]
    per_km2: sparse.csr_array  # [patch, métier]: the swept-area ratio for each km² swept in the cell
    cell_km2: FloatArray  # [cell]: the area of its patches
    counted_share: FloatArray  # [métier, cell]: of the swept area, which falls on these patches

    @property
    def arrays(self) -> PatchArrays:
        first_patch, entries = np.searchsorted(self.cell, np.arange(len(self.cell_km2) + 1)), self.per_km2
        first_entry, metier = entries.indptr.astype(np.int64), entries.indices.astype(np.int64)
        return PatchArrays(first_patch, self.area_km2, first_entry, metier, entries.data)


class _Pattern(NamedTuple):
    """The files that say where a métier fishes within a cell."""

    map: str | None
    preference: str | None


def patches_of(model: Model) -> Patches:
    """Models on one grid share them, if they can."""
    scenario, sea = model.scenario, model.sea
    assert scenario.seabed
    years = {id(year): year.metiers for year in model.fleets.values()}.values()
    patterns = tuple(
        _Pattern(own[0].settings.choice.map, own[0].settings.choice.preference)
        if any(metier.settings.swept_km2_per_day for metier in own)
        else None
        for own in zip(*years, strict=True)
    )
    if (key := (scenario.seabed.longevity, patterns)) not in sea.patches:
        rasters = {pattern: _raster(pattern, sea) for pattern in dict.fromkeys(patterns) if pattern}
        with located(place := place_of(scenario, "seabed", "longevity")):
            sea.patches[key] = _patches(sea, scenario.seabed.longevity, patterns, rasters, place)
    return sea.patches[key]


def _patches(
    sea: Sea,
    longevity: str | Longevity | None,
    patterns: Sequence[_Pattern | None],
    rasters: dict[_Pattern, Raster | None],
    place: str,
) -> Patches:
    source = (
        longevity if isinstance(longevity, Longevity) else LongevityTable(Path(longevity or NORTH_SEA_LONGEVITY), sea)
    )
    lattices: list[Raster | Squares] = [raster for raster in rasters.values() if raster]
    lattices += [] if isinstance(source, Longevity) else [source.squares]
    lon, lat = _common_edges(sea, lattices)
    cell, row, column, share = RasterMeans(np.array(sea.cells.geometry), lon, lat).overlaps()
    area_km2 = share * sea.area_km2[cell]
    centres = np.column_stack([lon[column] + lon[column + 1], lat[row] + lat[row + 1]]) / 2

    def per_km2(raster: Raster | None) -> FloatArray:
        """It is even in a cell where the raster has nothing."""
        density = raster.resampled(lon, lat).mean(axis=0)[row, column] if raster else np.ones(len(cell))
        return ratio(density, np.bincount(cell, density * area_km2).astype(float)[cell], 1 / sea.area_km2[cell])

    densities = {pattern: per_km2(raster) for pattern, raster in rasters.items()}
    by_metier = np.array([densities[pattern] if pattern else np.zeros(len(cell)) for pattern in patterns])
    kept, curves = _shallow_curves(sea, source, centres, area_km2, place, is_own=bool(longevity))
    cell, area_km2, by_metier, cells = cell[kept], area_km2[kept], by_metier[:, kept], len(sea.cells)
    return Patches(
        cell=cell,
        area_km2=area_km2,
        longevity_years=class_longevity(*curves.T),
        per_km2=sparse.csr_array(by_metier.T),
        cell_km2=np.bincount(cell, area_km2, cells).astype(float),
        counted_share=np.array([np.bincount(cell, own * area_km2, cells) for own in by_metier]),
    )


def _raster(pattern: _Pattern, sea: Sea) -> Raster | None:
    """A map counts only if its rows are c-squares or evenly spaced positions. The fleet has read both files before."""
    if not pattern.map:
        return preference_raster(Path(pattern.preference), sea) if pattern.preference else None
    table = read_table(Path(pattern.map), ["effort"], PLACE_ALIASES)
    with suppress(InputError):
        if {"c_square", "lon"} & set(kinds_in(table.columns)):
            return Squares(table, sea).raster(table.numbers("effort")[None])
    return None


def _common_edges(sea: Sea, lattices: Sequence[Raster | Squares]) -> list[FloatArray]:
    """Of longitude and of latitude: those of all the lattices, over the whole grid."""
    found, bounds = [], sea.cells.total_bounds.reshape(2, 2).T
    for axis, (low, high) in zip(("lon_edges", "lat_edges"), bounds, strict=True):
        own = _DEPTH_DEGREES * np.arange(low // _DEPTH_DEGREES, high / _DEPTH_DEGREES) if sea.depths else np.zeros(0)
        edges = np.sort(np.concatenate([own, *(getattr(each, axis) for each in lattices)]))
        edges = edges[(np.diff(edges, prepend=low) > _SAME_DEGREES) & (edges > low) & (edges < high - _SAME_DEGREES)]
        found.append(edges)
    every = int(np.ceil(np.sqrt((len(found[0]) + 1) * (len(found[1]) + 1) / _MOST_SQUARES)))
    margins = bounds + np.array([-1e-9, 1e-9])
    return [np.r_[low, edges[every - 1 :: every], high] for edges, (low, high) in zip(found, margins, strict=True)]


def _shallow_curves(
    sea: Sea, source: Longevity | LongevityTable, centres: FloatArray, area_km2: FloatArray, place: str, is_own: bool
) -> tuple[BoolArray, FloatArray]:
    """Which patches lie no deeper than 200 m, and their curves of longevity [patch, (intercept, slope)].

    The grid's own depths come before those of a table. Faults of the built-in table are only warnings, as a scenario
    for another sea may inherit it.
    """
    is_shallow = ~(sea.depths.at(centres) > DEEPEST_M) if sea.depths else np.ones(len(centres), bool)
    if isinstance(source, Longevity):
        kept, curves = is_shallow, np.tile([source.intercept, source.slope], (is_shallow.sum(), 1))
    else:
        covered = source.covers(centres)
        if (uncovered := area_km2[is_shallow & ~covered].sum() / area_km2.sum()) > _MOST_UNCOVERED:
            if is_own and not covered.any():
                raise InputError(_uncovered(sea, source, uncovered))
            warn(f"{place}: {_uncovered(sea, source, uncovered)}")
        is_shallow = is_shallow if sea.depths else (source.depth_m(centres) <= DEEPEST_M) | (uncovered > 0.99)
        kept = is_shallow & (covered | (uncovered <= _MOST_UNCOVERED))
        if blank_km2 := area_km2[kept & ~source.covers(centres, with_curve=True)].sum():
            inform(f"{source.name}: has no curve near {blank_km2:,.0f} km² of the seabed, which takes the nearest")
        curves = source.curves(centres[kept])
    years = np.median(np.exp(-curves[:, 0] / curves[:, 1])) if kept.any() else np.nan
    if years < _LIKELY_YEARS[0] or years > _LIKELY_YEARS[1]:
        warn(f"{place}: gives a median longevity of {years:.2g} years. Check the intercept, which is usually negative.")
    if not is_shallow.any():
        warn(f"{place}: all of the grid is deeper than {DEEPEST_M:g} m, so the seabed has no results")
    return kept, curves


def _uncovered(sea: Sea, table: LongevityTable, share: float) -> str:
    lon, lat = table.squares.lon_edges, table.squares.lat_edges
    return (
        f"{table.name} misses {share:.0%} of the grid's sea, so the seabed has no results there. It spans "
        f"{extent_of((lon[0], lat[0], lon[-1], lat[-1]))}, and the grid {extent_of(sea.cells.total_bounds)}. "
        "Give a table for this sea, or one curve, as seabed.longevity = { intercept = -6, slope = 3.4 }."
    )
