"""The refpoints command. Its work is imported only when it runs, to keep --help quick."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from spatialsim.workflows.refpoints.points import StockPoints

commands = typer.Typer()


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
    blim_method: Annotated[
        str | None,
        typer.Option(metavar="highest|b-loss|b-50|half-b-msy", help="How to find Blim otherwise."),
    ] = None,
    assessment_sd: Annotated[
        float, typer.Option(metavar="S", help="The log standard error of assessed F and SSB, for Fpa and Bpa.")
    ] = 0.2,
    years: Annotated[
        str | None, _assessed("The years to average selection, weights and maturity over; by default the last 10.")
    ] = None,
    year_classes: Annotated[str | None, _assessed("The year classes to fit, by year of birth; by default all.")] = None,
    fbar_ages: Annotated[
        str | None, _assessed("The ages of the mean F; by default as in fit vpa, or those most caught.")
    ] = None,
    no_plus_group: Annotated[bool, _assessed("No fish lives past the last age.", None, "--no-plus-group")] = False,
    model: Annotated[
        str | None,
        _assessed("A stock-recruit curve, such as ricker, or FILE.py:NAME; by default the best by AIC.", "CURVE"),
    ] = None,
    errors: Annotated[
        str | None, _assessed("The error model of that fit; by default independent.", "independent|ar1")
    ] = None,
    resample: Annotated[
        str | None, _assessed("What the bootstrap resamples; by default pairs.", "pairs|residuals")
    ] = None,
    draws: Annotated[int | None, _assessed("Bootstrap draws; by default 1,000.", "N", min=50, max=100_000)] = None,
    seed: Annotated[int | None, _assessed("The seed of the bootstrap.", "N", min=0)] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object instead of tables.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Also write tables and a report here.")] = None,
) -> None:
    """Calculate a stock's biological reference points, and their errors."""
    from spatialsim.io.folders import check_writable
    from spatialsim.workflows.refpoints.api import reference_points
    from spatialsim.workflows.refpoints.points import Choices
    from spatialsim.workflows.refpoints.result import FILE_NAMES

    if out:
        check_writable(out, FILE_NAMES, "refpoints")
    result = reference_points(
        source,
        stock=stock,
        percent=percent or Choices.percents,
        blim=blim,
        blim_method=blim_method,
        assessment_sd=assessment_sd,
        years=years,
        year_classes=year_classes,
        fbar_ages=fbar_ages,
        plus_group=not no_plus_group,
        model=model,
        errors=errors,
        resample=resample,
        draws=draws,
        seed=seed,
    )
    if out:
        result.save(out)
    if as_json:
        print(json.dumps(result.to_dict(), indent=1))
        return
    _print_tables(result._stocks)
    if out:
        print(f"Report: {out / 'report.html'}")


def _print_tables(stocks: list["StockPoints"]) -> None:
    from spatialsim.cli.terminal import plain_console, print_table
    from spatialsim.workflows.refpoints.report import words

    console = plain_console()
    for stock in stocks:
        console.print(f"{stock.name}: {' '.join(filter(None, stock.basis))}", end="\n\n")
        print_table(console, *words.point_rows(stock))
        print_table(console, *words.fit_rows(stock))
        console.print(*words.absences(stock), "", sep="\n")
