"""The report page of a cohort analysis."""

from pathlib import Path

from spatialsim.report.pages import Page
from spatialsim.workflows.vpa.report import figures, words
from spatialsim.workflows.vpa.result import VpaResult


def write_report(result: VpaResult, folder: Path) -> None:
    with Page() as page:
        values = {
            "title": f"{'Multispecies VPA' if result._settings else 'Cohort analysis'}: {result._name}",
            "pictures": {picture.name: page.add([picture]) for picture in figures.pictures(result)},
            "result": result,
            "words": words,
        }
        page.write(Path(__file__).with_name("page.html"), folder / "report.html", folder / "figures", **values)
