"""The condition command."""

import shlex
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.table import Table
from rich.text import Text

from spatialsim import api
from spatialsim.cli.terminal import plain_console
from spatialsim.errors import InputWarning
from spatialsim.io.folders import check_writable, staged
from spatialsim.scenario.layers import find_scenario
from spatialsim.scenario.schema import Scenario
from spatialsim.workflows.condition.base_year import Sea, places_of
from spatialsim.workflows.condition.comparison import BaseYearComparison, compare_base_year
from spatialsim.workflows.condition.draft import Draft
from spatialsim.workflows.condition.pipeline import condition
from spatialsim.workflows.condition.reading.gather import read_observations
from spatialsim.workflows.condition.recipe import read_recipe
from spatialsim.workflows.condition.report import words as fit_words
from spatialsim.workflows.condition.report.page import PAGE, write_fit
from spatialsim.workflows.condition.write import SCENARIO_FILE, write_conditioned


def condition_recipe(file: Path, out: Path | None) -> None:
    path = find_scenario(file, Path())
    recipe, folder = read_recipe(path), out or Path("outputs", f"{path.stem}-conditioned")
    draft = Draft(recipe.layers)
    check_writable(folder, [SCENARIO_FILE, PAGE], "condition")
    with _noting_warnings() as warned, Console(stderr=True).status("Reading the tables") as status:
        sea = Sea([draft.geography()])
        observed = read_observations(recipe, draft, places_of(sea))
        habitats = condition(draft, observed, sea, lambda step: status.update(Text(f"Fitting {step}")))
        status.update("Writing the scenario and the report")
        with staged(folder, "condition") as stage:
            scenario = write_conditioned(draft, habitats, stage)
            fit = compare_base_year(scenario, sea, draft, observed)
            with warnings.catch_warnings(action="ignore", category=InputWarning):  # of measures that start later
                results = api.run(scenario, years=1, replicates=1)
            write_fit(fit, results, list(warned), stage)
    _print_fit(fit, scenario)
    print(f"Report: {folder / PAGE}\nNext:   spatialsim run {shlex.quote((folder / SCENARIO_FILE).as_posix())}")


@contextmanager
def _noting_warnings() -> Iterator[dict[str, None]]:
    """They are shown as ever, and kept for the report too."""
    noted: dict[str, None] = {}
    with warnings.catch_warnings():
        show = warnings.showwarning

        def note(message: Warning | str, category: type[Warning], filename: str, lineno: int, *_: object) -> None:
            if issubclass(category, InputWarning):
                noted[str(message)] = None
            show(message, category, filename, lineno)

        warnings.showwarning = note  # type: ignore[assignment]
        yield noted


def _print_fit(fit: BaseYearComparison, scenario: Scenario) -> None:
    console = plain_console()
    console.print("Assumed:")
    for text, keys in fit_words.assumptions(scenario).items():
        console.print(f"  {', '.join(keys)}: {text}", soft_wrap=True)
    console.print(f"\nThe base year, {scenario.base_year}:")
    rows = ([text.replace(" million", "M") for text in row] for row in fit_words.total_rows(fit, scenario.currency))
    console.print(_table(fit_words.TOTALS_HEADINGS, rows))
    if scores := fit_words.score_rows(fit):
        console.print("", _table(fit_words.SCORES_HEADINGS, scores))
    console.print()
    for line in (*fit_words.misses(fit), *scenario.notes):
        console.print(line)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    table = Table(box=None, pad_edge=False)
    for heading in headings:
        table.add_column(heading, justify="left" if heading in ("", "Map", "Use") else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    return table
