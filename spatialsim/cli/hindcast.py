"""The hindcast command. Its work is imported only when it runs, to keep --help quick."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from spatialsim.cli.options import Out, ScenarioName
from spatialsim.errors import InputError, no_such
from spatialsim.names import spelled

if TYPE_CHECKING:
    from spatialsim.workflows.hindcast.study import Hindcast

commands = typer.Typer()

_SPAN = "FIRST-LAST"


@commands.command()
def hindcast(
    scenario: ScenarioName,
    assessments: Annotated[
        list[str],
        typer.Option("--assessment", metavar="STOCK=FILE", help="A stock's assessment by year and age. Repeatable."),
    ],
    effort: Annotated[Path, typer.Option(metavar="FILE", help="A table of year, fleet, and days or kw_days.")],
    landings: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A table of year, fleet, stock and landings_t, to fit each fleet by itself."),
    ] = None,
    years: Annotated[str | None, typer.Option(metavar=_SPAN, help="By default, all that the tables share.")] = None,
    fit_years: Annotated[
        str | None, typer.Option(metavar=_SPAN, help="The years to fit catchability on; by default the first half.")
    ] = None,
    trend_years: Annotated[
        str | None, typer.Option(metavar=_SPAN, help="Also try a trend in catchability, fitted on these years.")
    ] = None,
    out: Out = None,
) -> None:
    """Drive a scenario with observed recruitment and effort, and score it against the assessments."""
    import tempfile

    from rich.console import Console

    from spatialsim.io.folders import check_writable, staged
    from spatialsim.scenario.load import load_scenario
    from spatialsim.workflows.hindcast import study
    from spatialsim.workflows.hindcast.periods import parse_years
    from spatialsim.workflows.hindcast.report.page import FILE_NAMES, write_hindcast

    spans = {
        "years": parse_years("--years", years),
        "fit": parse_years("--fit-years", fit_years),
        "trend": parse_years("--trend-years", trend_years),
    }
    loaded = load_scenario(scenario)
    files = _files_by_stock(assessments, loaded.stocks)
    folder = out or Path("outputs", f"{loaded.name}-hindcast")
    check_writable(folder, FILE_NAMES, "hindcast")
    with staged(folder, "hindcast") as stage, tempfile.TemporaryDirectory(dir=stage.parent) as scratch:
        with Console(stderr=True).status("Fitting catchability (the first run also compiles)"):
            result = study.hindcast(loaded, files, effort, Path(scratch), landings=landings, **spans)
        write_hindcast(result, stage)
    _print_scores(result)
    print(f"Report: {folder / 'report.html'}")


def _files_by_stock(options: Sequence[str], stocks: Collection[str]) -> dict[str, Path]:
    """A scenario's only stock need not be named."""
    files: dict[str, Path] = {}
    for option in options:
        text, equals, file = option.rpartition("=")
        if not equals and len(stocks) > 1:
            raise InputError(f'--assessment: say whose "{option}" is, as {next(iter(stocks))}={option}')
        while spelled(text, stocks) not in stocks and "=" in text.lstrip("="):  # the file's name has one too
            text, _, start = text.rpartition("=")
            file = f"{start}={file}"
        if (stock := spelled(text, stocks) if equals else next(iter(stocks))) not in stocks:
            raise InputError(f"--assessment: {no_such('stock', text, stocks)}")
        if stock in files or not file.strip():
            raise InputError(f'--assessment: give one file for the stock "{stock}"')
        files[stock] = Path(file.strip()).expanduser()
    return files


def _print_scores(result: "Hindcast") -> None:
    from rich.table import Table
    from rich.text import Text

    from spatialsim.cli.terminal import plain_console
    from spatialsim.workflows.hindcast.report import words as hindcast_words

    console = plain_console()
    console.print(f"{hindcast_words.fitting(result)} {hindcast_words.SCORES_CAPTION}")
    for stock in result.scores["stock"].unique():
        table = Table(box=None, pad_edge=False)
        table.add_column(Text(stock), overflow="fold")
        for heading in hindcast_words.HEADINGS:
            table.add_column(heading, justify="left" if heading == "model" else "right", no_wrap=True)
        for row in hindcast_words.score_rows(result, stock):
            table.add_row(*row)
        console.print()
        console.print(table)
    console.print()
    for line in (*hindcast_words.trends(result), *result.notices):
        console.print(line)
