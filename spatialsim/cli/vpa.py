"""The fit vpa command. Its work is imported only when it runs, to keep --help quick."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from spatialsim.cli.options import NoReport, Out
from spatialsim.errors import InputError

if TYPE_CHECKING:
    from spatialsim.workflows.vpa.method import Method
    from spatialsim.workflows.vpa.study import VpaStudy

commands = typer.Typer()


@commands.command()
def vpa(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="Catches at age: a long table or a Lowestoft set. Or a .toml file of stocks that eat each other.",
        ),
    ],
    indices: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Survey indices to tune to; by default a Lowestoft set's own.")
    ] = None,
    terminal_f: Annotated[
        str | None,
        typer.Option(metavar="F[,F...]", help="For a plain VPA: the last year's mean F, or its F at each true age."),
    ] = None,
    fbar_ages: Annotated[
        str | None, typer.Option(metavar="FIRST-LAST", help="The ages of the mean F; by default those most caught.")
    ] = None,
    plus_group: Annotated[int | None, typer.Option(metavar="AGE", help="Pool this age and all older.")] = None,
    plateau_age: Annotated[
        int | None, typer.Option(metavar="AGE", help="XSA: a survey's catchability is level from this age on.")
    ] = None,
    shrinkage_sd: Annotated[
        float | None, typer.Option(metavar="SD", help="XSA: smaller draws the last F harder to the past. By default 1.")
    ] = None,
    taper_years: Annotated[
        int | None, typer.Option(metavar="N", help="XSA: indices fade to no weight over so many years.")
    ] = None,
    out: Out = None,
    no_report: NoReport = False,
) -> None:
    """Find numbers and F at age from catches: by VPA, by XSA tuned to surveys, or by multispecies VPA."""
    from spatialsim.io.folders import check_writable, staged
    from spatialsim.workflows.vpa.report import page
    from spatialsim.workflows.vpa.study import multispecies, single_species

    options = {
        "terminal_f": _numbers("--terminal-f", terminal_f, ",", float, "0.4 or 0.1,0.3,0.4"),
        "fbar_ages": _numbers("--fbar-ages", fbar_ages, "[-–:,]", int, "2-6"),
        "plus_group": plus_group,
        "plateau_age": plateau_age,
        "shrinkage_sd": shrinkage_sd,
        "taper_years": taper_years,
    }
    several = file.suffix.lower() == ".toml"
    for key, value in ({"indices": indices} | options).items():
        if several and value is not None:
            raise InputError(f"{_flag(key)}: for several stocks, give {key} in each stock's table in {file.name}")
    folder = out or Path("outputs", f"{file.resolve().stem}-vpa")
    check_writable(folder, ["report.html", "summary.csv"], "fit vpa")
    study = multispecies(file) if several else single_species(file, indices, _method(options))
    with staged(folder, "fit vpa") as stage:
        page.write_tables(study, stage)
        if not no_report:
            page.write_report(study, stage)
    _print_summary(study)
    print(f"Assessment: {', '.join(str(folder / name) for name in page.table_names(study).values())}")
    if several:
        print(f"Suitabilities: {folder / 'predation.toml'}")
    if not no_report:
        print(f"Report: {folder / 'report.html'}")


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _numbers(flag: str, text: str | None, separator: str, kind: type, example: str) -> list[Any] | None:
    try:
        return None if text is None else [kind(part) for part in re.split(separator, text)]
    except ValueError:
        raise InputError(f'{flag}: cannot read "{text}". Write it as {example}') from None


def _method(options: dict[str, Any]) -> "Method":
    from pydantic import ValidationError

    from spatialsim.scenario.messages import first_cause
    from spatialsim.workflows.vpa.method import Method

    try:
        return Method.model_validate(options)
    except ValidationError as error:
        key, cause = first_cause(error, Method)
        raise InputError(f"{_flag(key[0] if key else 'fbar_ages')}: {cause}") from None


def _print_summary(study: "VpaStudy") -> None:
    from spatialsim.workflows.vpa.report import words

    for stock, fit in study.fits.items():
        print(f"{stock}: {words.headline(fit)}\n{words.method(fit)}\n")
        for headings, rows in [words.recent_years(fit), words.repeats(study, stock)][: 1 + bool(study.repeats)]:
            widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
            for first, *rest in (headings, *rows):
                print(first.ljust(widths[0]), *map(str.rjust, rest, widths[1:]), sep="  ")
            print()
