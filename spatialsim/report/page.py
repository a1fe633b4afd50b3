"""report.html, which needs no other file and no network, and its figures as files of their own."""

from collections.abc import Callable
from pathlib import Path

from spatialsim.parallel.forks import beside
from spatialsim.report import words
from spatialsim.report.answer import answers, measures_of
from spatialsim.report.assumptions import differences, sources_by_kind
from spatialsim.report.chokes import quota_rows, quota_tables
from spatialsim.report.displaced import displacement_tables, moved_sentence
from spatialsim.report.figures import Picture
from spatialsim.report.first_screen.maps import first_screen_maps
from spatialsim.report.first_screen.rows import first_screen
from spatialsim.report.focus import has_money
from spatialsim.report.limits import risk_rows
from spatialsim.report.maps.chart import chart_of, zones_by_scenario
from spatialsim.report.maps.explorer import explorer_data
from spatialsim.report.maps.pictures import map_pictures
from spatialsim.report.maps.seabed import seabed_maps
from spatialsim.report.notices import notices
from spatialsim.report.outcomes import Outcomes
from spatialsim.report.outlook import goal_rows, outlook_pictures
from spatialsim.report.pages import TEMPLATES, Page, Png
from spatialsim.report.perception import perception_pictures
from spatialsim.report.ports import port_pictures
from spatialsim.report.predation import meal_rows, predation_pictures
from spatialsim.report.seabed import seabed_sentences, seabed_tables
from spatialsim.report.series import payback_pictures, risk_pictures, seabed_pictures, series_pictures
from spatialsim.report.strategies import scorecards
from spatialsim.report.uncertainty import coverage, drawn_rows, held_fixed
from spatialsim.results.results import RunResults
from spatialsim.results.summary import final_years


def write_report(results: RunResults, folder: Path, *, fork: bool = False) -> None:
    """With `fork`, another process draws the maps."""
    baseline, outcomes = results.scenarios[0], Outcomes(results)
    makers: dict[str, Callable[[RunResults], list[Picture]]] = {
        "first_screen": first_screen_maps,
        "series": series_pictures,
        "payback": payback_pictures,
        "ports": port_pictures,
        "risk": risk_pictures,
        "perception": perception_pictures,
        "outlook": outlook_pictures,
        "predation": predation_pictures,
        "seabed_maps": seabed_maps,
        "seabed": seabed_pictures,
    }

    def draw_maps() -> list[Png]:
        """These are files only. The page has one interactive map in their place."""
        pictures = map_pictures(results, chart_of(results, close_up=True))
        return [Png(each.name, each.caption, each.png()) for each in pictures]

    with Page() as page, beside(draw_maps, fork=fork) as maps:
        pictures = {section: page.add(make(results)) for section, make in makers.items()}
        page.add(maps())
        page.write(
            TEMPLATES / "report.html",
            folder / "report.html",
            folder / "figures",
            results=results,
            baseline=baseline,
            is_comparison=len(results.scenarios) > 1,
            period=words.span(final_years(results.data)),
            words=words,
            screen=first_screen(outcomes),
            moved=moved_sentence(outcomes),
            has_shared_closures=any(zones_by_scenario(results)[1]),
            has_background=len(outcomes.named) < results.data.sizes["fleet"],
            titles=outcomes.titles,
            answers=answers(outcomes),
            displacement=displacement_tables(outcomes),
            seabed_sentences=seabed_sentences(outcomes),
            seabed_tables=seabed_tables(outcomes),
            notices=[
                (words.label_of(scenario, results), lines)
                for scenario in results.scenarios
                if (lines := notices(results, scenario, titled=True))
            ],
            remarks=results._remarks,
            measures_of=measures_of,
            risks=risk_rows(results),
            quotas=quota_rows(results),
            quota_tables=quota_tables(results),
            scorecards=scorecards(results),
            goals=goal_rows(results),
            meals=meal_rows(results),
            coverage=coverage(results),
            drawn=drawn_rows(results),
            held_fixed=held_fixed(results),
            has_money=has_money(results),
            explorer=explorer_data(results),
            notes=list(dict.fromkeys(note for scenario in results.scenarios for note in scenario.notes)),
            differences=differences,
            sources=sources_by_kind(results),
            pictures=pictures,
        )
