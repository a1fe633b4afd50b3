"""The report page of a production fit."""

from pathlib import Path

from spatialsim.report.pages import Page
from spatialsim.workflows.production.report import figures, words
from spatialsim.workflows.production.result import ProductionResult
from spatialsim.workflows.production.stock import has_stock


def write_report(result: ProductionResult, folder: Path) -> None:
    with Page() as page:
        drawn = page.add(figures.pictures(result))
        page.write(
            Path(__file__).with_name("page.html"),
            folder / "report.html",
            folder / "figures",
            title=f"Surplus production: {result._name}",
            result=result,
            has_stock=has_stock(result),
            words=words,
            pictures=[picture for picture in drawn if picture.name != "risk"],
            risk=[picture for picture in drawn if picture.name == "risk"],
        )
