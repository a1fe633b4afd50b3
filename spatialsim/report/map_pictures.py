"""The report's maps: which values go in which panel."""

import re
from collections.abc import Iterator

import xarray as xr

from spatialsim.report import words
from spatialsim.report.chart import Chart
from spatialsim.report.figures import Picture, picture
from spatialsim.report.maps import Atlas, MapRow
from spatialsim.results.results import Results
from spatialsim.results.summary import final_years

#: A change in percent is not shown where the rate was below this share of its highest: it would mislead.
LEAST_RATE = 0.001
_MOST_FLEETS = 4
_LEAST_CATCH = 0.02  # of a species' landings, for a fleet to get maps of it


def map_pictures(results: Results, chart: Chart) -> list[Picture]:
    data, years = results.data, final_years(results.data)
    atlas, late = (
        Atlas(chart, data["area_km2"].to_numpy()),
        data.drop_dims("replicate").sel(year=years).mean("year"),
    )
    labels = [words.label_of(scenario, results) for scenario in results.scenarios]
    period, per_1000_km2 = words.span(years), 1000 / data["area_km2"]
    fleets = data["fleet"][data["background"].max("scenario") == 0]
    fleets = fleets if fleets.size else data["fleet"]

    def rows_of(what: str, unit: str, values: xr.DataArray, axis: str) -> list[MapRow]:
        """A row of scenarios for each fleet or species; for a lone scenario, a panel under that name."""
        return [
            MapRow(
                f"{name} {what}, {unit}" if len(labels) > 1 else unit,
                dict(
                    zip(
                        labels if len(labels) > 1 else [name],
                        values.sel({axis: name}).transpose("scenario", "cell").to_numpy(),
                        strict=True,
                    )
                ),
            )
            for name in values[axis].to_numpy()
        ]

    effort_rows = rows_of(
        "effort", "days per 1,000 km²", late["cell_effort_days"].sel(fleet=fleets).fillna(0) * per_1000_km2, "fleet"
    )
    biomass = rows_of("biomass", "t per 1,000 km²", late["cell_biomass_t"] * per_1000_km2, "species")
    discards = rows_of("discards", "t per 1,000 km²", late["cell_discards_t"].sum("fleet") * per_1000_km2, "species")
    rates, changes = late["catch_rate_t_per_day"], _rate_changes(data, late)
    caught = list(
        _fleets_by_species(data, fleets[fleets.isin(list(results.scenarios[0].fleets))])
    )  # new ones have no before
    rate_rows = [
        MapRow(
            f"{species} landed, t per day",
            {name: rates.isel(scenario=0).sel(species=species, fleet=name).to_numpy() for name in names},
            scenario=0,
        )
        for species, names in caught
    ]

    drawn: list[tuple[list[MapRow], str, str]] = []
    alone = len(labels) == 1
    against = f"since {results.scenarios[0].base_year}" if alone else "against the baseline"
    for index in range(0 if alone else 1, len(labels)):
        change = changes.isel(scenario=index)
        rows = [
            MapRow(
                f"{species} catch rate, % change",
                {name: change.sel(species=species, fleet=name).to_numpy() for name in names},
                scenario=index,
                is_change=True,
            )
            for species, names in caught
        ]
        caption = (
            f"{labels[index]}: change in catch rate {against}, {period}. Blue is a rise, grey next to no catch. "
            "Closed cells show what a day there would land."
        )
        suffix = "-" + re.sub(r"[^\w-]+", "-", results.scenarios[index].name)[:60] if len(labels) > 2 else ""
        taken = any(name == f"catch-rate-change{suffix}" for _, name, _ in drawn)
        drawn.append((rows, f"catch-rate-change{suffix}{f'-{index}' if taken else ''}", caption))
    drawn += [
        (
            rate_rows,
            "catch-rate",
            f"{labels[0]}: what a day's fishing would land in each cell, fished or not, {period}.",
        ),
        (effort_rows, "effort", f"Effort in a year, {period}."),
        (biomass, "biomass", f"Biomass on 1 January, {period}."),
        (discards, "discards", f"Discards in a year by all fleets, {period}."),
    ]
    return [picture(atlas.draw(rows), name, caption) for rows, name, caption in drawn if rows]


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
