"""Test `north-sea-mixed`: python benchmarks/mixed.py DATA_FOLDER"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from validate import show

import spatialsim
from spatialsim.assessment import at_age
from spatialsim.case_studies.north_sea.data import NorthSeaData
from spatialsim.case_studies.north_sea_mixed import fleets, maps, stocks, vms
from spatialsim.case_studies.north_sea_mixed.segments import BASE_YEAR, CODES
from spatialsim.io import shipped
from spatialsim.results.results import RunResults
from spatialsim.scenario.metiers import all_metiers
from spatialsim.scenario.schema import aged_stocks
from spatialsim.workflows.condition.fleets.maps import score_map

FITTED = shipped.SCENARIOS / "north-sea-mixed" / "estimates.toml"  # without the draws, and the rules that start later
OTTER_DEPLETION = (0.026, 0.05, 0.074, 0.1)
TEST_YEAR = 2014


def miss(modelled: float, observed: float) -> str:
    return f"{modelled / observed - 1:+z.1%}" if observed else ""


def stock_totals(data: NorthSeaData, base: RunResults) -> None:
    ours, rows = base.table("stocks").set_index("stock"), []
    for name, stock in aged_stocks(base.scenarios[0]).items():
        seen = stocks.assessment(data, name).query(f"year == {BASE_YEAR}")
        fbar = seen.loc[seen["age"].between(*(stock.fbar_ages or ())), "f"].mean()
        rows.append([name, f"{fbar:.3f}", miss(ours.loc[name, "fbar"], fbar)])
        for part in ("landings", "discards"):
            tonnes = at_age.tonnes(seen, part) or 0
            rows[-1] += [f"{tonnes:,.0f}", miss(ours.loc[name, f"{part}_t"], tonnes)]
    show(["Stock", "F", "Model", "Landings, t", "Model", "Discards, t", "Model"], rows)


def fleet_totals(data: NorthSeaData, base: RunResults) -> None:
    """The reported value has every stock and price as reported, with those that conditioning leaves out or mends."""
    owners = {f"{each.fleet}-{each.name}".strip("-"): each.fleet for each in all_metiers(base.scenarios[0].fleets)}
    reported = fleets.reported_catches(data).assign(fleet=lambda rows: rows["segment"].map(owners))
    reported = reported.assign(stated=reported["landings_t"] * reported["price_eur_per_t"]).groupby("fleet").sum()
    caught, accounts = base.table("catches").groupby("fleet").sum(), base.table("fleets").set_index("fleet")
    show(
        [
            "Fleet",
            "Landed value, M EUR",
            "Model",
            "With wild prices mended",
            "Discards, t",
            "Model",
            "Profit / revenue",
        ],
        [
            [
                name,
                f"{seen['stated'] / 1e6:.1f}",
                *(miss(caught.loc[name, "value"], seen[column]) for column in ("stated", "value")),
                f"{seen['discards_t']:,.0f}",
                f"{caught.loc[name, 'discards_t']:,.0f}",
                f"{accounts.loc[name, 'profit'] / accounts.loc[name, 'revenue']:z.0%}",
            ]
            for name, seen in reported.iterrows()
        ],
    )


def by_rectangle(base: RunResults, values: np.ndarray) -> pd.Series:
    return pd.Series(values.ravel()).groupby(base.cells["rectangle"].to_numpy()).sum()


def landings_maps(data: NorthSeaData, base: RunResults) -> None:
    """Outside the Skagerrak, which the observed maps lack. The test year was not fitted."""
    places = pd.Index(base.cells["rectangle"].unique()).difference(data.skagerrak())
    seen = {
        year: fleets.mapped_landings(data, [year]).groupby("rectangle").sum().reindex(places, fill_value=0)
        for year in (TEST_YEAR, *maps.FITTED_YEARS)
    }
    rows = []
    for species in CODES:
        ours = by_rectangle(base, base.data["cell_landings_t"].sel(species=species).sum("fleet").to_numpy())[places]
        pairs = [(ours, year) for year in seen] + [(seen[year][species], TEST_YEAR) for year in maps.FITTED_YEARS]
        rows.append([species, *(f"{score_map(one, seen[year][species]).overlap:.3f}" for one, year in pairs)])
    yardsticks = (f"{year} with {TEST_YEAR}" for year in maps.FITTED_YEARS)
    show(["Overlap of landings", *(f"Model with {year}" for year in seen), *yardsticks], rows)


def seabed(data: NorthSeaData, base: RunResults) -> None:
    seen = vms.squares(data, pd.Index(base.cells["rectangle"].unique())).groupby("rectangle")["swept_km2"].sum()
    ratios = base.data["cell_swept_area_ratio"].sum("gear").to_numpy()
    ours = by_rectangle(base, ratios * base.data["area_km2"].to_numpy())
    total = base.table("fleets")["swept_km2"].sum()
    print(f"Swept area, 1000 km²: {total / 1000:,.0f}, and {seen.sum() / 1000:,.0f} in VMS.", end=" ")
    print(f"The maps overlap by {score_map(ours, seen).overlap:.2f}.\n")
    rows = []
    for depletion in OTTER_DEPLETION:
        run = spatialsim.run(FITTED, years=1, replicates=1, set={"seabed.depletion.otter-trawl": depletion})
        whole = run.table("seabed").set_index("zone").loc["(all)"]
        figures = f"{1 - whole['relative_benthic_state']:.3f}", f"{whole['share_low_impact']:.0%}"
        rows.append([f"{depletion:g}", *figures, f"{whole['swept_area_ratio']:.2f}"])
    show(["Depletion by otter trawls for fish", "Mean impact", "Area under 0.2", "Swept-area ratio"], rows)
    drawn = spatialsim.run(FITTED.with_name("uncertainty.toml"), years=1, replicates=25).data
    impact = 1 - drawn["relative_benthic_state"].sel(zone="(all)").to_numpy()
    low, high = np.quantile(impact, [0.05, 0.95])
    print(f"Mean impact over the draws: {impact.mean():.2f} ({low:.2f} to {high:.2f})\n")


def long_run(data: NorthSeaData) -> None:
    """With the values as written, and random recruitment. For Fmsy, each stock's availability is scaled alone."""
    f_msy = data.table("mixed/stock/reference_points_2020").set_index("stock")["fmsy"]
    now = spatialsim.run(FITTED, replicates=32)
    first = now.table("stocks").query(f"year == {BASE_YEAR}").groupby("stock").first()
    scaled = {
        f"stocks.{name}.availability": np.multiply(stock.availability, f_msy[name] / first.loc[name, "fbar"])
        for name, stock in aged_stocks(now.scenarios[0]).items()
    }
    late = [
        run.table("stocks").query(f"year >= {BASE_YEAR + 15}").groupby("stock")[["fbar", "ssb_t"]].median()
        for run in (now, spatialsim.run(FITTED, replicates=32, set=scaled))
    ]
    show(
        ["Medians of 2034-38", "SSB in 2019, 1000 t", "F at 2019's effort", "SSB", "F near Fmsy", "SSB"],
        [
            [name, f"{row['ssb_t'] / 1000:,.0f}"]
            + [text for each in late for text in (f"{each['fbar'][name]:.2f}", f"{each['ssb_t'][name] / 1000:,.0f}")]
            for name, row in first.iterrows()
        ],
    )


def main(data: NorthSeaData) -> None:
    base = spatialsim.run(FITTED, years=1, replicates=1)
    for test in (stock_totals, fleet_totals, landings_maps, seabed):
        test(data, base)
    long_run(data)


if __name__ == "__main__":
    main(NorthSeaData(Path(sys.argv[1])))
