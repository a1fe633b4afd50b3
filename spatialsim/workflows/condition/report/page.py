"""fit.html, which needs no other file and no network, and its figures as pictures and tables."""

from pathlib import Path

from spatialsim.io.csv_writing import write_csv
from spatialsim.report.assumptions import sources_by_kind
from spatialsim.report.pages import Page
from spatialsim.results.results import Results
from spatialsim.workflows.condition.comparison import BaseYearComparison
from spatialsim.workflows.condition.report import figures as fit_figures
from spatialsim.workflows.condition.report import words as fit_words
from spatialsim.workflows.condition.stocks.spatial_distribution import file_names

PAGE = "fit.html"


def write_fit(fit: BaseYearComparison, results: Results, warned: list[str], folder: Path) -> None:
    """`results` is a run of the conditioned scenario, and `warned` what was said of its data."""
    scenario, own = results.scenarios[0], folder / "fit"
    own.mkdir()
    tables = {"totals.csv": fit.totals, "ages.csv": fit.ages, "maps.csv": fit.maps}
    names = file_names(list(scenario.stocks), "-cohort-analysis.csv")
    tables |= {names[stock]: each.at_age for stock, each in fit.assessments.items() if each.analysis}
    for name, table in tables.items():
        write_csv(table, own / name)
    with Page() as page:
        pictures = {
            "ages": page.add(fit_figures.age_pictures(fit, scenario)),
            "maps": page.add(fit_figures.map_pictures(fit, results)),
            "history": page.add(fit_figures.history_pictures(fit, scenario)),
        }
        page.write(
            Path(__file__).with_name("page.html"),
            folder / PAGE,
            own,
            fit=fit,
            scenario=scenario,
            words=fit_words,
            warned=warned,
            pictures=pictures,
            sources=sources_by_kind(results),
        )
