"""The report page of reference points."""

from pathlib import Path

from spatialsim.report.pages import Page
from spatialsim.workflows.refpoints.report import words
from spatialsim.workflows.refpoints.result import ReferencePointsResult


def write_report(result: ReferencePointsResult, folder: Path) -> None:
    with Page() as page:
        values = {
            "title": f"Reference points: {result._title}",
            "stocks": list(zip(result._stocks, map(page.add, result._pictures_by_stock()), strict=True)),
            "named": [stock.name for stock in result._stocks] != [result._title],
            "words": words,
        }
        page.write(Path(__file__).with_name("page.html"), folder / "report.html", folder / "figures", **values)
