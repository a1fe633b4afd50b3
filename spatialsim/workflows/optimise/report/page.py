"""The page of a search, which needs no other file."""

from collections.abc import Iterator
from pathlib import Path

from spatialsim.report.figures import Picture
from spatialsim.report.pages import Page
from spatialsim.workflows.optimise.outcome import Optimum
from spatialsim.workflows.optimise.report import front_words, terms, words
from spatialsim.workflows.optimise.report.figures import constraints_picture, decisions_picture, search_picture
from spatialsim.workflows.optimise.report.front import front_picture
from spatialsim.workflows.optimise.report.front_maps import design_maps


def pictures_of(optimum: Optimum) -> Iterator[Picture]:
    if optimum.settings.closure:
        yield front_picture(optimum)
        yield design_maps(optimum)
    else:
        yield decisions_picture(optimum)
        yield search_picture(optimum)
    if optimum.settings.constraints:
        yield constraints_picture(optimum)


def write_page(optimum: Optimum, folder: Path) -> None:
    with Page() as page:
        pictures = page.add(pictures_of(optimum))
        page.write(
            Path(__file__).with_name("page.html"),
            folder / "report.html",
            folder / "figures",
            optimum=optimum,
            title=optimum.scenario.title or optimum.scenario.name,
            words=words,
            terms=terms,
            front=front_words,
            chosen=[each for each in pictures if each.name not in ("constraints", "search")],
            limits=[each for each in pictures if each.name == "constraints"],
            course=[each for each in pictures if each.name == "search"],
        )
