"""fit.html, which needs no other file and no network, and its figures as pictures and tables."""

import base64
import warnings
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from spatialsim.conditioning.comparison import Fit
from spatialsim.conditioning.whereabouts import file_names
from spatialsim.report import fit_figures, fit_words
from spatialsim.report.assumptions import sources_by_kind
from spatialsim.report.figures import house_style
from spatialsim.results.files import _write_csv
from spatialsim.results.results import Results

PAGE = "fit.html"


def write_fit(fit: Fit, results: Results, warned: list[str], folder: Path) -> None:
    """`results` is a run of the conditioned scenario, and `warned` what was said of its data."""
    scenario, own = results.scenarios[0], folder / "fit"
    own.mkdir()
    tables = {"totals.csv": fit.totals, "ages.csv": fit.ages, "maps.csv": fit.maps}
    names = file_names(list(scenario.stocks), "-cohort-analysis.csv")
    tables |= {names[stock]: each.at_age for stock, each in fit.assessments.items() if each.analysis}
    for name, table in tables.items():
        _write_csv(table, own / name)
    with house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        pictures = {
            "ages": list(fit_figures.age_pictures(fit, scenario)),
            "maps": list(fit_figures.map_pictures(fit, results)),
            "history": list(fit_figures.history_pictures(fit, scenario)),
        }
    pngs = {picture.name: picture.png() for section in pictures.values() for picture in section}
    for name, png in pngs.items():
        (own / f"{name}.png").write_bytes(png)

    loader = FileSystemLoader(Path(__file__).parent / "templates")
    templates = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    page = templates.get_template(PAGE).render(
        fit=fit,
        scenario=scenario,
        version=results.data.attrs["spatialsim_version"],
        words=fit_words,
        warned=warned,
        pictures=pictures,
        images={name: base64.b64encode(png).decode() for name, png in pngs.items()},
        sources=sources_by_kind(results),
    )
    (folder / PAGE).write_text(page, encoding="utf-8")
