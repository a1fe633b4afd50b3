"""The refpoints command. Its work is imported only when it runs, to keep --help quick."""

import math
import re
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from spatialsim.errors import InputError, no_such, some_of, warn
from spatialsim.names import spelled

if TYPE_CHECKING:
    from spatialsim.workflows.refpoints.result import Choices, StockPoints

commands = typer.Typer()


class Model(StrEnum):
    BEVERTON_HOLT = "beverton-holt"
    RICKER = "ricker"
    SEGMENTED = "segmented"


class Resample(StrEnum):
    PAIRS = "pairs"
    RESIDUALS = "residuals"


def _assessed(text: str, metavar: str | None = "FIRST-LAST", *names: str, **limits: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel="For an assessment", **limits)


@commands.command()
def refpoints(
    source: Annotated[str, typer.Argument(metavar="SOURCE", help="An assessment by year and age, or a scenario.")],
    stock: Annotated[str | None, typer.Option(metavar="NAME", help="One stock of a scenario; by default all.")] = None,
    percent: Annotated[
        list[float] | None, typer.Option(metavar="X", help="The x of Fx%; by default 30 and 40. Repeatable.")
    ] = None,
    blim: Annotated[float | None, typer.Option(metavar="TONNES", help="Blim, if it is already agreed.")] = None,
    assessment_sd: Annotated[
        float, typer.Option(metavar="S", help="The log error of a year's F and SSB, for Fpa and Bpa.")
    ] = 0.2,
    years: Annotated[str | None, _assessed("Of selection, weights and maturity; by default the last 10.")] = None,
    year_classes: Annotated[str | None, _assessed("Those to fit, by year of birth; by default all.")] = None,
    fbar_ages: Annotated[
        str | None, _assessed("Of the mean F; by default as in fit vpa, or those most caught.")
    ] = None,
    no_plus_group: Annotated[bool, _assessed("No fish outlives the last age.", None, "--no-plus-group")] = False,
    model: Annotated[Model | None, _assessed("The stock-recruit curve; by default the best by AIC.", None)] = None,
    resample: Annotated[Resample | None, _assessed("What the bootstrap draws; by default pairs.", None)] = None,
    draws: Annotated[int | None, _assessed("Of the bootstrap; by default 1,000.", "N", min=50, max=100_000)] = None,
    seed: Annotated[int | None, _assessed("Of the bootstrap.", "N", min=0)] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object instead of tables.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Also write tables and a report here.")] = None,
) -> None:
    """Work out a stock's biological reference points, and their errors."""
    from spatialsim.io.folders import check_writable, staged
    from spatialsim.workflows.refpoints.diagnostics import of_given_limit
    from spatialsim.workflows.refpoints.report.words import cautions
    from spatialsim.workflows.refpoints.result import Choices

    if not all(0 < value < 100 for value in percent or []):
        raise InputError("--percent: must be above 0 and below 100")
    if blim is not None and not 0 < blim < math.inf:
        raise InputError("--blim: must be a number of tonnes above 0")
    if not 0 <= assessment_sd <= 2:
        raise InputError("--assessment-sd: must be from 0 to 2")
    choices = Choices(
        percents=tuple(sorted(set(percent or Choices.percents))),
        b_lim_t=blim,
        assessment_sd=assessment_sd,
        years=_span("--years", years, "2008-2017"),
        year_classes=_span("--year-classes", year_classes, "1980-2015"),
        fbar_ages=_span("--fbar-ages", fbar_ages, "2-6"),
        plus_group=not no_plus_group,
        model=model.value if model else None,
        draws=draws or Choices.draws,
        residuals=resample == Resample.RESIDUALS,
        seed=seed or 0,
    )
    options = {"years": years, "year-classes": year_classes, "fbar-ages": fbar_ages, "model": model, "seed": seed}
    options |= {"no-plus-group": no_plus_group or None, "resample": resample, "draws": draws}
    if out:
        from spatialsim.workflows.refpoints.report.page import FILE_NAMES, write_points

        check_writable(out, FILE_NAMES, "refpoints")
    title, stocks = _work(source, stock, choices, [name for name, value in options.items() if value is not None])
    if blim:
        stocks[0].notices.extend(of_given_limit(blim, stocks[0].points))
    if out:
        with staged(out, "refpoints") as stage:
            write_points(title, stocks, stage)
    (_print_json if as_json else _print_tables)(stocks)
    doubts = {each.name: cautions(each) for each in stocks}
    for line in dict.fromkeys(line for lines in doubts.values() for line in lines):
        warn(f"{some_of(name for name, lines in doubts.items() if line in lines)}: {line}")
    if out and not as_json:
        print(f"Report: {out / 'report.html'}")


def _span(option: str, text: str | None, example: str) -> range | None:
    if text is None:
        return None
    match = re.fullmatch(r"\s*(\d{1,4})\s*(?:[-–:]\s*(\d{1,4})\s*)?", text)
    if not match or not (span := range(int(match[1]), int(match[2] or match[1]) + 1)):
        raise InputError(f'{option}: "{text}" is not a first and a last, such as {example}')
    return span


def _work(source: str, stock: str | None, choices: "Choices", given: list[str]) -> tuple[str, list["StockPoints"]]:
    """`given` names the options given that only an assessment takes."""
    from spatialsim.io.shipped import scenario_files

    path = Path(source).expanduser()
    built_in = source in scenario_files() and not path.is_file()
    if not built_in and path.suffix.lower() != ".toml" and (path.suffix or path.exists()):
        from spatialsim.workflows.refpoints.assessed import assessed_points

        if stock is not None:
            raise InputError("--stock: applies only to a scenario. An assessment holds one stock.")
        found = assessed_points(path, choices)
        return found.name, [found]

    from spatialsim.scenario.load import load_scenario
    from spatialsim.workflows.refpoints.simulated import scenario_points

    scenario = load_scenario(source)
    if given:
        raise InputError(f"--{given[0]}: applies only to an assessment. A scenario has its own settings.")
    if stock is not None and (stock := spelled(stock, scenario.stocks)) not in scenario.stocks:
        raise InputError(f"--stock: {no_such('stock', stock, scenario.stocks)}")
    names = [stock] if stock else list(scenario.stocks)
    if choices.b_lim_t and len(names) > 1:
        raise InputError("--blim: say whose it is, with --stock")
    return scenario.title or scenario.name, scenario_points(scenario, names, choices)


def _print_json(stocks: list["StockPoints"]) -> None:
    import json

    from spatialsim.workflows.refpoints.report.words import cautions

    def plain(table: Any) -> Any:
        return table.astype(object).where(table.notna() & (table != ""), None)

    described = {
        stock.name: {
            "points": plain(stock.points).to_dict("index"),
            "fits": plain(stock.fits).to_dict("records"),
            "basis": list(filter(None, stock.basis)),
            "warnings": cautions(stock),
        }
        for stock in stocks
    }
    print(json.dumps({"stocks": described}, indent=1))


def _print_tables(stocks: list["StockPoints"]) -> None:
    from rich.table import Table

    from spatialsim.cli.terminal import plain_console
    from spatialsim.workflows.refpoints.report import words

    console = plain_console()
    for stock in stocks:
        console.print(f"{stock.name}: {' '.join(filter(None, stock.basis))}", end="\n\n")
        for headings, rows in (words.point_rows(stock), words.fit_rows(stock)):
            table = Table(box=None, pad_edge=False, collapse_padding=True)
            columns = list(zip(headings, *rows, strict=True))
            tight = sum(max(map(len, cells)) + 1 for cells in columns) - 1 > console.width
            for column, cells in enumerate(columns):
                width = max(map(len, " ".join(cells).split())) if tight else None  # so that no word is broken
                table.add_column(cells[0], justify="right" if column else "left", overflow="fold", max_width=width)
            for row in rows:
                table.add_row(*row)
            if rows:
                console.print(table, "")
        for line in words.absences(stock):
            console.print(line)
        console.print()
