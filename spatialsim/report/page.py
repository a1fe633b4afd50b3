"""report.html, which needs no other file and no network, and its figures as files of their own."""

import base64
import warnings
from itertools import chain
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from spatialsim.report import words
from spatialsim.report.answer import answers, measures_of
from spatialsim.report.assumptions import differences, sources_by_kind
from spatialsim.report.chart import chart_of
from spatialsim.report.explorer import explorer_data
from spatialsim.report.figures import house_style
from spatialsim.report.limits import quota_rows, risk_rows
from spatialsim.report.map_pictures import map_pictures
from spatialsim.report.notices import notices
from spatialsim.report.ports import port_pictures
from spatialsim.report.series import payback_pictures, risk_pictures, series_pictures
from spatialsim.results.results import Results
from spatialsim.results.summary import final_years


def write_report(results: Results, folder: Path) -> None:
    chart, baseline = chart_of(results), results.scenarios[0]
    with house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        pictures = {
            "series": series_pictures(results),
            "payback": payback_pictures(results),
            "ports": port_pictures(results),
            "risk": risk_pictures(results),
            "maps": map_pictures(results, chart),
        }
    (folder / "figures").mkdir()
    for picture in chain(*pictures.values()):
        (folder / "figures" / f"{picture.name}.png").write_bytes(picture.png)

    loader = FileSystemLoader(Path(__file__).parent / "templates")
    templates = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.filters["base64"] = lambda content: base64.b64encode(content).decode()
    page = templates.get_template("report.html").render(
        results=results,
        baseline=baseline,
        is_comparison=len(results.scenarios) > 1,
        period=words.span(final_years(results.data)),
        words=words,
        answers=answers(results),
        pictures=pictures,
        baseline_notices=notices(results, baseline) if len(results.scenarios) > 1 else [],
        measures_of=measures_of,
        risks=risk_rows(results),
        quotas=quota_rows(results),
        explorer=explorer_data(results, chart),
        notes=list(dict.fromkeys(note for scenario in results.scenarios for note in scenario.notes)),
        differences=differences,
        sources=sources_by_kind(results),
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
