"""The page of a search, which needs no other file."""

from pathlib import Path

from spatialsim.report.optimum import front_words, terms, wording
from spatialsim.report.optimum.front import front_pictures
from spatialsim.report.optimum.pictures import constraints_picture, decisions_picture, search_picture
from spatialsim.report.pages import Page
from spatialsim.studies.optimise.outcome import Optimum


def write_page(optimum: Optimum, folder: Path) -> None:
    with Page() as page:
        is_closure = bool(optimum.settings.closure)
        page.write(
            "optimum.html",
            folder / "report.html",
            folder / "figures",
            optimum=optimum,
            title=optimum.scenario.title or optimum.scenario.name,
            words=wording,
            terms=terms,
            front=front_words,
            chosen=page.add(front_pictures(optimum) if is_closure else [decisions_picture(optimum)]),
            limits=page.add([constraints_picture(optimum)] if optimum.settings.constraints else []),
            course=page.add([] if is_closure else [search_picture(optimum)]),
        )
