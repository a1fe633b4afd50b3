"""A sweep's report, which needs no other file."""

from collections.abc import Sequence
from pathlib import Path

from spatialsim.report.figures import Picture
from spatialsim.report.pages import Page
from spatialsim.workflows.sweep.design import as_text
from spatialsim.workflows.sweep.drivers import Response
from spatialsim.workflows.sweep.report import words
from spatialsim.workflows.sweep.report.figures import curves_picture, shares_picture
from spatialsim.workflows.sweep.study import Sweep

_MOST_POINTS = 200  # in the page's table


def write_page(sweep: Sweep, responses: Sequence[Response], folder: Path) -> None:
    design, currency, chosen = sweep.design, sweep.base[0].currency, words.leading(responses)
    pictures: dict[str, list[Picture]] = {}
    with Page() as page:
        for number, (scenario, own) in enumerate(chosen.items(), start=1):
            if varying := [response for response in own if response.drivers]:
                pictures[scenario] = [
                    *page.add([shares_picture(design, varying, f"shares-{number}")]),
                    *page.add([curves_picture(design, varying, currency, f"effects-{number}")]),
                ]
        last = sweep.base[-1]
        subject = (last.title or last.name) if len(chosen) == 1 else ", ".join(chosen)
        page.write(
            Path(__file__).with_name("page.html"),
            folder / "report.html",
            folder / "figures",
            title=f"What the answer hangs on: {subject}",
            sweep=sweep,
            design=design,
            paired=len(sweep.base) > 1,
            chosen=chosen,
            pictures=pictures,
            points=[list(map(as_text, point)) for point in design.points[:_MOST_POINTS]],
            notes=list(dict.fromkeys(note for scenario in sweep.base for note in scenario.notes)),
            words=words,
        )
