"""The folder of reference points: its tables, and a page that needs no other file."""

from pathlib import Path

import pandas as pd

from spatialsim.io.csv_writing import write_csv
from spatialsim.report.pages import Page
from spatialsim.workflows.refpoints.report import words
from spatialsim.workflows.refpoints.report.figures import pictures
from spatialsim.workflows.refpoints.result import StockPoints

FILE_NAMES = ("report.html", "points.csv", "curves.csv")


def write_points(title: str, stocks: list[StockPoints], folder: Path) -> None:
    tables = {
        "points": [stock.points.reset_index() for stock in stocks],
        "curves": [stock.curves for stock in stocks],
        "fits": [stock.fits for stock in stocks],
        "years": [stock.history for stock in stocks],
        "bootstrap": [stock.draws for stock in stocks],
    }
    for name, parts in tables.items():
        if named := {stock.name: part for stock, part in zip(stocks, parts, strict=True) if not part.empty}:
            write_csv(pd.concat(named, names=["stock", None]).reset_index("stock"), folder / f"{name}.csv")
    with Page() as page:
        # The files are numbered, as a stock's name need not do as a file's.
        drawn = [(stock, page.add(pictures(stock, f"stock-{number}"))) for number, stock in enumerate(stocks, start=1)]
        values = {
            "title": f"Reference points: {title}",
            "stocks": drawn,
            "named": [stock.name for stock in stocks] != [title],
            "words": words,
        }
        page.write(Path(__file__).with_name("page.html"), folder / "report.html", folder / "figures", **values)
