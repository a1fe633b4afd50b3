"""A hindcast's folder: its tables, its scenarios, and a page that needs no other file."""

import base64
import warnings
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from spatialsim.conditioning.hindcast.study import SPATIAL, Hindcast
from spatialsim.report import hindcast_words
from spatialsim.report.figures import house_style
from spatialsim.report.hindcast_figures import against_assessment, effort_picture
from spatialsim.results.files import _write_csv
from spatialsim.scenario.write import write_scenarios
from spatialsim.version import __version__

FILE_NAMES = ("report.html", "scores.csv", "series.csv", "catchability.csv")


def write_hindcast(hindcast: Hindcast, folder: Path) -> None:
    for name, table in hindcast.tables().items():
        _write_csv(table, folder / f"{name}.csv")
    write_scenarios([run.scenario for run in hindcast.runs.values()], folder / "scenarios")

    quantities = list(hindcast_words.QUANTITIES)
    with house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        stocks = {  # the files are numbered, as a stock's name need not do as a file's
            stock: against_assessment(hindcast, [stock], quantities, f"stock-{number}")
            for number, stock in enumerate(hindcast.series["stock"].unique(), start=1)
        }
        effort = effort_picture(hindcast)
    pngs = {picture.name: picture.png() for picture in (*stocks.values(), effort)}
    (folder / "figures").mkdir()
    for name, png in pngs.items():
        (folder / "figures" / f"{name}.png").write_bytes(png)

    loader = FileSystemLoader(Path(__file__).parent / "templates")
    templates = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    page = templates.get_template("hindcast.html").render(
        hindcast=hindcast,
        title=hindcast.runs[SPATIAL].scenario.title,
        by_fleet=bool(hindcast.runs[SPATIAL].catchability.by_fleet),
        words=hindcast_words,
        stocks=stocks,
        effort=effort,
        images={name: base64.b64encode(png).decode() for name, png in pngs.items()},
        version=__version__,
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
