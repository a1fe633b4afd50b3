"""The report's maps: which values go in which panel."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import xarray as xr

from spatialsim.report import words
from spatialsim.report.chart import Chart
from spatialsim.report.figures import Picture, picture
from spatialsim.report.maps import Atlas, MapRow
from spatialsim.results.results import Results
from spatialsim.results.summary import final_years
from spatialsim.results.tables import named_fleets

#: A change in percent is not shown where the rate was below this share of its highest: it would mislead.
LEAST_RATE = 0.001
_MOST_FLEETS = 4
_LEAST_CATCH = 0.02  # of a species' landings, for a fleet to get maps of it


class Sheet(NamedTuple):
    rows: list[MapRow]
    name: str
    caption: str


def map_pictures(results: Results, chart: Chart) -> list[Picture]:
    data, years = results.data, final_years(results.data)
    late, period = data.drop_dims("replicate").sel(year=years).mean("year"), words.span(years)
    labels = [words.label_of(scenario, results) for scenario in results.scenarios]
    fleets = named_fleets(data)
    fleets = fleets if fleets.size else data["fleet"]
    atlas = Atlas(chart, data["area_km2"].to_numpy())
    sheets = [*_rate_sheets(results, late, labels, fleets, period), *_density_sheets(late, labels, fleets, period)]
    return [picture(atlas.draw(rows), name, caption) for rows, name, caption in sheets if rows]


def _rate_sheets(
    results: Results, late: xr.Dataset, labels: list[str], fleets: xr.DataArray, period: str
) -> Iterator[Sheet]:
    """Of the baseline's fleets only: a new one has nothing to be compared with."""
    baseline, alone = results.scenarios[0], len(labels) == 1
    caught = list(_fleets_by_species(results.data, fleets[fleets.isin(list(baseline.fleets))]))

    def rows(values: xr.DataArray, scenario: int, what: str, *, is_change: bool) -> list[MapRow]:
        own = values.isel(scenario=scenario)
        panels = (
            (species, {name: own.sel(species=species, fleet=name).to_numpy() for name in names})
            for species, names in caught
        )
        return [MapRow(f"{species} {what}", by_fleet, scenario, is_change) for species, by_fleet in panels]

    changes, against = (
        _rate_changes(results.data, late),
        f"since {baseline.base_year}" if alone else "against the baseline",
    )
    slugs = [re.sub(r"[^\w-]+", "-", scenario.name)[:60] for scenario in results.scenarios]
    for index in range(0 if alone else 1, len(labels)):
        suffix = "" if len(labels) <= 2 else f"-{slugs[index]}" + f"-{index}" * (slugs.count(slugs[index]) > 1)
        caption = (
            f"{labels[index]}: change in catch rate {against}, {period}. Blue is a rise, grey next to no catch. "
            "Closed cells show what a day there would land."
        )
        yield Sheet(rows(changes, index, "catch rate, % change", is_change=True), f"catch-rate-change{suffix}", caption)
    caption = f"{labels[0]}: what a day's fishing would land in each cell, fished or not, {period}."
    yield Sheet(rows(late["catch_rate_t_per_day"], 0, "landed, t per day", is_change=False), "catch-rate", caption)


def _density_sheets(late: xr.Dataset, labels: list[str], fleets: xr.DataArray, period: str) -> Iterator[Sheet]:
    """A row of scenarios for each fleet or species; for a lone scenario, a panel under that name."""
    for what, unit, axis, values, caption in (
        ("effort", "days", "fleet", late["cell_effort_days"].sel(fleet=fleets).fillna(0), "Effort in a year"),
        ("biomass", "t", "species", late["cell_biomass_t"], "Biomass on 1 January"),
        ("discards", "t", "species", late["cell_discards_t"].sum("fleet"), "Discards in a year by all fleets"),
    ):
        density, rows = (1000 * values / late["area_km2"]).transpose(axis, "scenario", "cell"), []
        for name, maps in zip(density[axis].to_numpy(), density.to_numpy(), strict=True):
            prefix, titles = (f"{name} {what}, ", labels) if len(labels) > 1 else ("", [name])
            rows.append(MapRow(f"{prefix}{unit} per 1,000 km²", dict(zip(titles, maps, strict=True))))
        yield Sheet(rows, what, f"{caption}, {period}.")


def _rate_changes(data: xr.Dataset, late: xr.Dataset) -> xr.DataArray:
    """In percent of the baseline or, for a lone scenario, of its base year."""
    rates = late["catch_rate_t_per_day"]
    before = (rates if data.sizes["scenario"] > 1 else data["catch_rate_t_per_day"].isel(year=0)).isel(
        scenario=0, drop=True
    )
    change = 100 * (rates / before.where(before > LEAST_RATE * before.max("cell")) - 1)
    return change.round(6)


def _fleets_by_species(data: xr.Dataset, fleets: xr.DataArray) -> Iterator[tuple[str, list[str]]]:
    rates = data["catch_rate_t_per_day"].sel(fleet=fleets).max(["scenario", "year", "cell"])
    landings = data["cell_landings_t"].sel(fleet=fleets).sum(["scenario", "year", "cell"])
    matters = (rates > 0) & (landings >= _LEAST_CATCH * landings.sum("fleet"))
    for species in data["species"].to_numpy():
        largest = landings.sel(species=species)[matters.sel(species=species)].to_series().nlargest(_MOST_FLEETS).index
        if names := [name for name in fleets.to_numpy().tolist() if name in largest]:
            yield species, names
