"""The page of a search, which needs no other file."""

from pathlib import Path

from spatialsim.report.pages import Page
from spatialsim.workflows.optimise.outcome import Optimum
from spatialsim.workflows.optimise.report import front_words, terms, words
from spatialsim.workflows.optimise.report.figures import constraints_picture, decisions_picture, search_picture
from spatialsim.workflows.optimise.report.front import front_pictures


def write_page(optimum: Optimum, folder: Path) -> None:
    with Page() as page:
        is_closure = bool(optimum.settings.closure)
        page.write(
            Path(__file__).with_name("page.html"),
            folder / "report.html",
            folder / "figures",
            optimum=optimum,
            title=optimum.scenario.title or optimum.scenario.name,
            words=words,
            terms=terms,
            front=front_words,
            chosen=page.add(front_pictures(optimum) if is_closure else [decisions_picture(optimum)]),
            limits=page.add([constraints_picture(optimum)] if optimum.settings.constraints else []),
            course=page.add([] if is_closure else [search_picture(optimum)]),
        )
