"""A sweep's report, which needs no other file."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from spatialsim.report.figures import Picture
from spatialsim.report.pages import Page
from spatialsim.workflows.sweep.design import as_text
from spatialsim.workflows.sweep.drivers import Response
from spatialsim.workflows.sweep.report import words
from spatialsim.workflows.sweep.report.figures import pictures_of
from spatialsim.workflows.sweep.study import SweepPlan

_MOST_POINTS = 200  # in the page's table


def write_page(plan: SweepPlan, chosen: Mapping[str, Sequence[Response]], folder: Path) -> None:
    """`chosen` has the outcomes to show, by scenario."""
    design, pictures = plan.design, dict[str, list[Picture]]()
    with Page() as page:
        for scenario, picture in pictures_of(plan, chosen):
            pictures.setdefault(scenario, []).extend(page.add([picture]))
        last = plan.base[-1]
        subject = (last.title or last.name) if len(chosen) == 1 else ", ".join(chosen)
        page.write(
            Path(__file__).with_name("page.html"),
            folder / "report.html",
            folder / "figures",
            title=f"Sensitivity analysis: {subject}",
            plan=plan,
            design=design,
            paired=len(plan.base) > 1,
            chosen=chosen,
            pictures=pictures,
            points=[list(map(as_text, point)) for point in design.points[:_MOST_POINTS]],
            notes=list(dict.fromkeys(note for scenario in plan.base for note in scenario.notes)),
            words=words,
        )
