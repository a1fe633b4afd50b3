"""The sweep command. Its work is imported only when it runs, to keep --help quick."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from spatialsim.cli.options import (
    NoReport,
    Out,
    Replicates,
    ScenarioName,
    Scheduler,
    Seed,
    Settings,
    Threads,
    Years,
    parse_settings,
)

if TYPE_CHECKING:
    from spatialsim.workflows.sweep.drivers import Response
    from spatialsim.workflows.sweep.study import Progress, Sweep

commands = typer.Typer()

_VARY = (
    "A setting and its values: V1,V2,... or a range LOW:HIGH or LOW:HIGH:log. With an x, as in x0.25:x4, they "
    "multiply the scenario's own value. Repeatable."
)


@commands.command()
def sweep(
    scenario: ScenarioName,
    vary: Annotated[list[str], typer.Option(metavar="KEY=V1,V2,...", help=_VARY)],
    others: Annotated[
        list[str] | None,
        typer.Argument(metavar="[OTHER]...", help="Alternatives, to sweep how they differ from SCENARIO."),
    ] = None,
    samples: Annotated[
        int | None,
        typer.Option(metavar="N", help="The points of a Latin hypercube; with a range, 10 a setting by default."),
    ] = None,
    scheduler: Scheduler = None,
    out: Out = None,
    replicates: Replicates = None,
    years: Years = None,
    seed: Seed = None,
    threads: Threads = None,
    settings: Settings = None,
    no_report: NoReport = False,
) -> None:
    """Repeat a run or a comparison over a grid or a sample of settings, and report which of them drive the answer."""
    from spatialsim.io.folders import check_writable, staged
    from spatialsim.scenario.load import overrides_of
    from spatialsim.workflows.sweep.parts import Parts
    from spatialsim.workflows.sweep.study import plan_sweep, run_points, unfinished
    from spatialsim.workflows.sweep.tables import FILE_NAMES, write_tables

    overrides = overrides_of(parse_settings(settings), replicates=replicates, years=years, seed=seed)
    with _progress_bar() as progress:
        plan = plan_sweep([scenario, *(others or [])], overrides, vary, samples, progress)
        folder = out or Path("outputs", "-vs-".join(each.name for each in plan.base[:2]) + "-sweep")
        written = [*FILE_NAMES, *(f"scenarios/{each.name}.toml" for each in plan.base)]
        check_writable(folder, written if no_report else [*written, "report.html"], "sweep")
        parts, count = Parts(folder), len(plan.digests)
        if len(points := unfinished(plan, parts)) < count:
            print(f"Resuming: {count - len(points)} of {count} points are done already.", file=sys.stderr)
        if points:
            try:
                run_points(plan, points, parts, scheduler, threads, progress)
            except KeyboardInterrupt:
                print("Interrupted. The finished points are kept, and the same command resumes.", file=sys.stderr)
                raise
        progress("Writing", count, count)
        with staged(folder, "sweep") as stage:
            responses = write_tables(plan, parts, stage)
            if not no_report:
                from spatialsim.workflows.sweep.report.page import write_page

                write_page(plan, responses, stage)
        parts.drop_all_but(set(plan.digests))
    _print_drivers(plan, responses)
    print(f"Results: {folder}" if no_report else f"Report: {folder / 'report.html'}")


@contextmanager
def _progress_bar() -> Iterator["Progress"]:
    from spatialsim.cli.terminal import progress_bar

    with progress_bar(counts=True) as bar:
        task = bar.add_task("Reading", total=None)

        def show(doing: str, done: int, total: int) -> None:
            bar.update(task, description=doing, completed=done, total=total)
            bar.tasks[0].finished_time = None  # the clock runs on from one stage to the next

        yield show


def _print_drivers(plan: "Sweep", responses: Sequence["Response"]) -> None:
    from rich.table import Column, Table
    from rich.text import Text

    from spatialsim.cli.terminal import plain_console
    from spatialsim.workflows.sweep.report import words

    console = plain_console()
    console.print(words.caption(plan))
    for scenario, own in words.leading(responses).items():
        names = (Column(Text(heading or scenario), overflow="fold") for heading in words.HEADINGS[:2])
        figures = (Column(heading, justify="right", no_wrap=True) for heading in words.HEADINGS[2:])
        table = Table(*names, *figures, box=None, pad_edge=False)
        for response in own:
            table.add_row(*map(Text, words.row(plan.design, response)))
        console.print("", *([table] if own else []), words.headline(plan.design, own), sep="\n")
        for caution in words.cautions(plan.design, own):
            console.print(caution)
