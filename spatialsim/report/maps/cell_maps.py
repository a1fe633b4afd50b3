"""The quantities that a map can show, and their values in each cell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray
from spatialsim.report.maps.colour_scale import MOST_PERCENT, MapRow
from spatialsim.report.maps.open_water import closed_cells, places_of
from spatialsim.results.results import RunResults
from spatialsim.results.tables import named_fleets
from spatialsim.scenario.schema import aged_stocks

_LEAST_RATE = 0.001
_ROUNDING = 1e-9  # of a value: a smaller change is none


class Quantity(NamedTuple):
    variable: str
    name: str
    unit: str  # an amount is shown per 1,000 km², as cells differ in size


QUANTITIES = {
    "effort": Quantity("cell_effort_days", "effort", "days"),
    "revenue": Quantity("cell_revenue", "revenue", "money"),
    "landings": Quantity("cell_landings_t", "landings", "t"),
    "discards": Quantity("cell_discards_t", "discards", "t"),
    "biomass": Quantity("cell_biomass_t", "biomass", "t"),
    "catch-rate": Quantity("catch_rate_t_per_day", "catch rate", "t per day"),
    "swept-area": Quantity("cell_swept_area_ratio", "swept-area ratio", "times a year"),
    "benthic-state": Quantity("cell_relative_benthic_state", "benthic state", "share of unfished biomass"),
    "benthic-impact": Quantity("cell_relative_benthic_state", "benthic impact", "share of unfished biomass lost"),
}
SEABED_QUANTITIES = ("swept-area", "benthic-state", "benthic-impact")


@dataclass(frozen=True)
class CellMap:
    """Yearly means over the replicates, by cell."""

    quantity: str
    is_change: bool
    scenario: int
    years: Sequence[int]
    fleets: Sequence[str]  # none for biomass
    species: Sequence[str]  # none for effort and revenue
    before: FloatArray  # in the baseline, or in a lone scenario's base year
    after: FloatArray
    values: FloatArray
    unit: str
    closed: BoolArray
    gears: Sequence[str] = ()  # only for swept area

    @property
    def name(self) -> str:
        return ("change in " * self.is_change + QUANTITIES[self.quantity].name).capitalize()


def row_of(label: str, panels: Mapping[str, CellMap], *, by_scenario: bool = False) -> MapRow:
    """Maps of one unit, under their titles. They are of one scenario, or of each in turn."""
    first, closed = next(iter(panels.values())), np.array([shown.closed for shown in panels.values()])
    values, most = (
        {title: shown.values for title, shown in panels.items()},
        MOST_PERCENT if first.unit == "%" else np.inf,
    )
    return MapRow(label, values, None if by_scenario else first.scenario, first.is_change, closed, most)


def cell_map(
    results: RunResults,
    quantity: str,
    scenario: int,
    years: Sequence[int],
    *,
    is_change: bool = False,
    fleets: Sequence[str] | None = None,
    species: Sequence[str] | None = None,
    gears: Sequence[str] | None = None,
) -> CellMap:
    """Summed over the fleets, species and gears: by default all of them, but for effort those of `counted_fleets`.

    A catch rate is one fleet's, and its change is in percent.
    """
    data, (variable, _, unit) = results.data, QUANTITIES[quantity]
    every = data["fleet"].to_numpy().tolist()
    fleets = fleets or (counted_fleets(results) if quantity == "effort" else every)
    chosen = {"fleet": fleets, "species": species or data["species"].to_numpy().tolist()}
    chosen["gear"] = gears or list(data.indexes.get("gear", ()))
    chosen = {axis: labels for axis, labels in chosen.items() if axis in data[variable].dims}

    def mean(scenario: int, years: Sequence[int]) -> FloatArray:
        places = [places_of(data, "year", years), *(places_of(data, *each) for each in chosen.items())]
        values = data[variable].to_numpy()[scenario][np.ix_(*places)]
        if quantity in SEABED_QUANTITIES:  # deep water stays NaN
            sums = values.sum(axis=tuple(range(1, len(places)))).mean(axis=0)
            return 1 - np.minimum(sums, 1) if quantity == "benthic-impact" else sums
        sums = np.nansum(values, axis=tuple(range(1, len(places)))).mean(axis=0)
        return sums * np.nan if quantity == "catch-rate" and np.isnan(values).all() else sums

    before, after = mean(0, years if data.sizes["scenario"] > 1 else [int(data["year"][0])]), mean(scenario, years)
    unit = unit.replace("money", data.attrs["currency"])
    if quantity not in ("catch-rate", *SEABED_QUANTITIES):
        is_nominal = quantity == "effort" and not np.isin(fleets, named_fleets(data)).all()
        unit = f"{'nominal ' * is_nominal}{unit} per 1,000 km²"
        before, after = (1000 * each / data["area_km2"].to_numpy() for each in (before, after))
    values = after
    if is_change:
        values = np.where(np.abs(after - before) <= _ROUNDING * np.abs(before), 0, after - before)
    if is_change and quantity == "catch-rate":
        least = np.max(least_rates(results), where=np.isin(data["species"], chosen["species"]), initial=0)
        values, unit = 100 * values / np.where(before > least * before.max(), before, np.nan), "%"
    closed, subjects = closed_cells(data, scenario, fleets, years), (chosen.get("fleet", []), chosen.get("species", []))
    if quantity in SEABED_QUANTITIES:  # what happens inside a closure is the point, so it sets the colours too
        closed = np.zeros_like(closed)
    return CellMap(
        quantity, is_change, scenario, years, *subjects, before, after, values, unit, closed, chosen.get("gear", ())
    )


def counted_fleets(results: RunResults) -> list[str]:
    """Those whose days may be added up. A background fleet's are nominal, so it counts only if there is no other."""
    return (named_fleets(results.data).to_numpy().tolist()) or results.data["fleet"].to_numpy().tolist()


def least_rates(results: RunResults) -> list[float]:
    """For each species, the share of its highest catch rate below which a change in percent would mislead.

    It is zero for a biomass stock, whose catch rates change by the same percentage everywhere.
    """
    aged = {stock.species for scenario in results.scenarios for stock in aged_stocks(scenario).values()}
    return [_LEAST_RATE * (species in aged) for species in results.data["species"].to_numpy()]
