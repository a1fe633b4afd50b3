"""The fit production command. Its work is imported only when it runs, to keep --help quick."""

from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from spatialsim.errors import InputError, warn

if TYPE_CHECKING:
    from spatialsim.workflows.production.study import ProductionStudy

commands = typer.Typer()


class _Method(StrEnum):
    equilibrium = "equilibrium"
    regression = "regression"
    observation = "observation"
    bayes = "bayes"


class _Unit(StrEnum):
    t = "t"
    kt = "kt"
    kg = "kg"


@commands.command()
def production(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table of year, catch and index.")],
    method: Annotated[_Method, typer.Option(case_sensitive=False, help="How to fit.")] = _Method.observation,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write a report, tables and the stock here.")] = None,
    unit: Annotated[_Unit, typer.Option(case_sensitive=False, help="The unit of the catch.")] = _Unit.t,
    catches: Annotated[
        str | None,
        typer.Option(metavar="C1,C2,...", help="The risk table's options; by default around the last catch."),
    ] = None,
    b_lim: Annotated[
        float | None, typer.Option(metavar="B", help="The biomass to stay above; by default half of Bmsy.")
    ] = None,
    priors: Annotated[
        list[str] | None,
        typer.Option("--prior", metavar="NAME=PRIOR", help="For bayes: MEDIAN,LOG_SD or LOW..HIGH. Repeatable."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The seed of the random numbers.")] = 1,
) -> None:
    """Fit a surplus production model to catches and an index of biomass."""
    from spatialsim.io.folders import check_writable, staged
    from spatialsim.scenario.fields import LARGEST
    from spatialsim.workflows.production.options import parse_catches, parse_priors
    from spatialsim.workflows.production.study import assess

    if priors and method != "bayes":
        raise InputError("--prior: applies only to --method bayes")
    if catches is not None and method in ("equilibrium", "regression"):
        raise InputError("--catches: only the methods observation and bayes give a risk table")
    if b_lim is not None and method == "equilibrium":
        raise InputError("--b-lim: the equilibrium method estimates no biomass")
    if b_lim is not None and not 0 <= b_lim <= LARGEST / 1e3:
        raise InputError(f"--b-lim: {b_lim:g} is not a biomass of 0 or more")
    chosen = parse_priors(priors or []), None if catches is None else parse_catches(catches)
    if out:
        from spatialsim.workflows.production.report.page import FILE_NAMES, write_fit

        check_writable(out, FILE_NAMES, "fit production")
    assessment = assess(file, method.value, *chosen, b_lim, seed)
    for warning in assessment.warnings:
        warn(warning)
    if out:
        with staged(out, "fit production") as stage:
            write_fit(assessment, unit.value, stage)
    if as_json:
        print(assessment.json())
        return
    _print_fit(assessment, unit.value)
    if out:
        print(f"Report: {out / 'report.html'}")


def _print_fit(assessment: "ProductionStudy", unit: str) -> None:
    from rich.table import Table

    from spatialsim.cli.terminal import plain_console
    from spatialsim.workflows.production.report import words

    console = plain_console()

    def show(caption: str, headings: Sequence[str], rows: list[list[str]]) -> None:
        table = Table(box=None, pad_edge=False, collapse_padding=True)
        for place, heading in enumerate(headings):
            table.add_column(heading, justify="left" if place < 2 else "right", overflow="fold")
        for row in rows:
            table.add_row(*row)
        console.print(caption, "", table, "", sep="\n")

    caption = f"{words.headline(assessment, unit)} {words.METHODS[assessment.method]}"
    headings, *rows = ([*row[:3], row[-1]] for row in [words.ESTIMATE_HEADINGS, *words.estimate_rows(assessment, unit)])
    show(caption, headings, rows)  # without the 80% intervals, for which a terminal has no room
    if rows := words.prior_rows(assessment):
        show(words.sampling(assessment), words.PRIOR_HEADINGS, rows)
    if assessment.risk:
        show(words.risk_caption(assessment, unit), words.RISK_HEADINGS, words.risk_rows(assessment))
