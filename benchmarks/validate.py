"""Print the tables of docs/north-sea.md: make validate"""

import shutil
import sys
import tempfile
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd
import tomli_w

import spatialsim
from spatialsim.conditioning.choice import score_map
from spatialsim.conditioning.habitat import HabitatFit
from spatialsim.conditioning.north_sea import fleets
from spatialsim.conditioning.north_sea.data import BASE_YEAR, SPECIES_CODES, Data
from spatialsim.conditioning.north_sea.estimate import estimate
from spatialsim.io import shipped
from spatialsim.report.words import Change
from spatialsim.scenario.keys import Tree

OPTIONS = ["plaice-box-open", "plaice-box-1989", "plaice-box-closed"]
MEASURES = ["decommissioning", "fuel-price", "larger-mesh", "landing-obligation"]
OUTCOMES = {
    "Plaice SSB": ("plaice", "ssb_t"),
    "Plaice landings": ("plaice", "landings_t"),
    "Plaice discards": ("plaice", "discards_t"),
    "Sole SSB": ("sole", "ssb_t"),
    "Large beamers' profit": (fleets.LARGE, "profit"),
    "Net present value, all fleets": ("all fleets", "net_present_value"),
}


def show(header: Iterable[str], rows: Iterable[Iterable[str]]) -> None:
    names = list(header)
    for row in (names, ["---"] * len(names), *rows):
        print("| " + " | ".join(row) + " |")
    print(flush=True)


def assessed(data: Data, species: str, year: int) -> dict[str, float]:
    ages = data.assessment(species).query(f"year == {year}")
    return {
        "ssb_t": (ages["stock_n"] * ages["mat"]) @ ages["stock_wt"],
        "fbar": ages.query("2 <= age <= 6")["f"].mean(),
        "landings_t": ages["landings_n"] @ ages["landings_wt"],
        "discards_t": ages["discards_n"] @ ages["discards_wt"],
    }


def totals(data: Data, results: spatialsim.Results) -> None:
    """The base year, and the last year that both assessments cover."""
    table, rows = results.table("stocks").query("scenario == 'north-sea'"), []
    for species in SPECIES_CODES:
        for column in assessed(data, species, BASE_YEAR):
            row, form = [f"{species} `{column}`"], ".3f" if column == "fbar" else ",.0f"
            for year in (BASE_YEAR, BASE_YEAR + 2):
                observed = assessed(data, species, year)[column]
                modelled = table.query(f"stock == '{species}' and year == {year}")[column].median()
                row += [f"{observed:{form}}", f"{modelled:{form}} ({modelled / observed - 1:+.1%})"]
            rows.append(row)
    show(["", "ICES 2015", "Model 2015", "ICES 2017", "Model 2017"], rows)


def maps(data: Data, results: spatialsim.Results) -> None:
    base = results.data.sel(scenario="north-sea", year=BASE_YEAR)

    def score(cells: Iterable[float], observed: pd.Series, *, fished_only: bool = False) -> str:
        modelled = pd.Series(cells).groupby(results.cells["rectangle"]).sum()
        return "{:.2f}, {:.2f}".format(
            *score_map(modelled.reindex(observed.index) if fished_only else modelled, observed)
        )

    effort = base["cell_effort_kw_days"].sel(fleet=list(fleets.BEAM_FLEETS)).sum("fleet").to_numpy()
    vms = fleets.vms_effort(data)
    show(
        ["Beam-trawl kW-effort", "r, overlap"],
        [
            ["All rectangles", score(effort, vms)],
            ["Rectangles with VMS effort", score(effort, vms, fished_only=True)],
        ],
    )
    in_box = results.cells["zones"].str.contains("plaice-box").to_numpy()
    print(f"Share of beam-trawl kW-effort in the plaice box: {effort[in_box].sum() / effort.sum():.1%}\n")
    years, rows = (BASE_YEAR - 1, BASE_YEAR, BASE_YEAR + 1), []
    for fleet, species in [
        (fleets.LARGE, "sole"),
        (fleets.LARGE, "plaice"),
        (fleets.EUROCUTTER, "sole"),
        (fleets.LARGE_MESH, "plaice"),
        (fleets.OTTER, "plaice"),
    ]:
        landings = base["cell_landings_t"].sel(fleet=fleet, species=species).to_numpy()
        rows.append(
            [
                f"`{fleet}`, {species}",
                *(score(landings, fleets.landings_map(data, fleet, species, year)) for year in years),
            ]
        )
    show(["Landings: r, overlap", *map(str, years)], rows)


def outcomes(results: spatialsim.Results, option: str, *, intervals: bool = False) -> list[str]:
    summary = results.summary().query(f"scenario == '{option}'")
    changes = {(row.subject, row.quantity): Change.of(row, "EUR") for row in summary.itertuples()}
    return [changes[key].size + (f" ({changes[key].interval})" if intervals else "") for key in OUTCOMES.values()]


def movement_times(factor: float) -> Callable[[Tree], None]:
    def change(tree: Tree) -> None:
        for stock in tree["stocks"].values():
            stock["movement_km2_per_year"] = [factor * rate for rate in stock["movement_km2_per_year"]]

    return change


def nurseries_within(coast_km: float) -> Callable[[Tree], None]:
    def change(tree: Tree) -> None:
        for stock in tree["stocks"].values():
            stock["nursery"]["coast_km"] = coast_km

    return change


def sensitivity(data: Data, as_shipped: spatialsim.Results) -> None:
    """Each variant is conditioned afresh, so that all of them give the same base year."""
    variants = {
        "Migration × 1/4": movement_times(0.25),
        "Migration × 4": movement_times(4),
        "Nurseries within 15 km": nurseries_within(15),
        "No 12-mile zone": lambda tree: tree["closures"].pop("twelve-mile"),
    }
    runs, surfaces = {"As shipped": as_shipped}, dict[str, HabitatFit]()
    for label, change in variants.items():
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(shutil.copytree(shipped.SCENARIOS, Path(scratch, "scenarios")))
            assumptions = folder / "north-sea" / "assumptions.toml"
            tree = tomllib.loads(assumptions.read_text(encoding="utf-8"))
            change(tree)
            assumptions.write_text(tomli_w.dumps(tree), encoding="utf-8")
            for name, text in estimate(data, assumptions, lambda _: None, surfaces).items():
                assumptions.with_name(name).write_text(text, encoding="utf-8")
            options = [folder / f"{name}.toml" for name in (OPTIONS[0], OPTIONS[-1])]
            for path in options:
                text = path.read_text(encoding="utf-8")
                path.write_text(text.replace('"north-sea"', '"north-sea.toml"'), encoding="utf-8")
            runs[label] = spatialsim.compare(folder / "north-sea.toml", *options)
    for option in (OPTIONS[0], OPTIONS[-1]):
        show(
            [f"`{option}`", *OUTCOMES],
            [[label, *outcomes(results, option)] for label, results in runs.items()],
        )


def growth() -> None:
    """The box is judged against an open one where growth stayed the same, as a before-and-after study would."""
    usual, rows = spatialsim.load(OPTIONS[0]), []
    for factor in (1, 0.98, 0.95, 0.9):
        slow = {"stocks.plaice.growth.factor_by_year": {BASE_YEAR + 1: factor}}
        closed, opened = (spatialsim.load(name, set=slow, name=name) for name in (OPTIONS[-1], OPTIONS[0]))
        changes = [outcomes(spatialsim.compare(baseline, closed), closed.name)[:3] for baseline in (usual, opened)]
        rows.append([f"{100 * (1 - factor):.0f}%", *changes[0], changes[1][1]])
    show(["Shorter by", *list(OUTCOMES)[:3], "Landings, against an open box with that growth"], rows)


def main() -> None:
    data = Data(Path(sys.argv[1]))
    for options in (MEASURES, OPTIONS):
        results = spatialsim.compare("north-sea", *options)
        columns = [outcomes(results, option, intervals=True) for option in options]
        paybacks = results.summary().query("kind == 'total' and quantity == 'net_present_value'")["payback_year"]
        last_row = ["Early losses paid back in", *("" if pd.isna(year) else f"{year:.0f}" for year in paybacks)]
        show(["", *(f"`{option}`" for option in options)], [*zip(OUTCOMES, *columns, strict=True), last_row])
    growth()
    totals(data, results)
    maps(data, results)
    sensitivity(data, results)


if __name__ == "__main__":
    main()
