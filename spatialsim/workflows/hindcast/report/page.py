"""A hindcast's folder: its tables, its scenarios, and a page that needs no other file."""

from pathlib import Path

from spatialsim.io.csv_writing import write_csv
from spatialsim.report.pages import Page
from spatialsim.scenario.write import write_scenarios
from spatialsim.workflows.hindcast.report import words as hindcast_words
from spatialsim.workflows.hindcast.report.figures import against_assessment, effort_picture
from spatialsim.workflows.hindcast.study import SPATIAL, Hindcast

FILE_NAMES = ("report.html", "scores.csv", "series.csv", "catchability.csv")


def write_hindcast(hindcast: Hindcast, folder: Path) -> None:
    for name, table in hindcast.tables().items():
        write_csv(table, folder / f"{name}.csv")
    write_scenarios([run.scenario for run in hindcast.runs.values()], folder / "scenarios")

    quantities = list(hindcast_words.QUANTITIES)
    with Page() as page:
        stocks = {  # the files are numbered, as a stock's name need not do as a file's
            stock: against_assessment(hindcast, [stock], quantities, f"stock-{number}")
            for number, stock in enumerate(hindcast.series["stock"].unique(), start=1)
        }
        *_, effort = page.add([*stocks.values(), effort_picture(hindcast)])
        page.write(
            Path(__file__).with_name("page.html"),
            folder / "report.html",
            folder / "figures",
            hindcast=hindcast,
            title=hindcast.runs[SPATIAL].scenario.title,
            by_fleet=bool(hindcast.runs[SPATIAL].catchability.by_fleet),
            words=hindcast_words,
            stocks=stocks,
            effort=effort,
        )
