"""A cohort analysis's folder: its tables, and a page that needs no other file."""

import re
from pathlib import Path

import pandas as pd
import tomli_w

from spatialsim.io.csv_writing import write_csv
from spatialsim.io.stock_tables import QUANTITIES
from spatialsim.report.pages import Page
from spatialsim.workflows.condition.stocks.spatial_distribution import file_names
from spatialsim.workflows.vpa.report import figures, words
from spatialsim.workflows.vpa.study import VpaStudy


def table_names(study: VpaStudy) -> dict[str, str]:
    """The file of each stock."""
    return file_names(list(study.fits), "-assessment.csv") if study.settings else {study.name: "assessment.csv"}


def write_tables(study: VpaStudy, folder: Path) -> None:
    for stock, name in table_names(study).items():
        fit = study.fits[stock]
        table, residual = fit.table[["year", "age", *QUANTITIES]], fit.stock.table["m"]
        write_csv(table.assign(m1=residual, m2=table["m"] - residual) if study.settings else table, folder / name)
    summaries = {
        (stock, run): fit.summary.rename(columns={"recruits": "recruits_thousands"}).assign(
            fbar_first_age=fit.stock.fbar_ages[0], fbar_last_age=fit.stock.fbar_ages[1]
        )
        for run, fits in ({"analysis": study.fits} | study.repeats).items()
        for stock, fit in fits.items()
    }
    write_csv(pd.concat(summaries, names=["stock", "run"]).reset_index(), folder / "summary.csv")
    if residuals := {stock: fit.residuals for stock, fit in study.fits.items() if fit.estimate}:
        write_csv(pd.concat(residuals, names=["stock"]).reset_index("stock"), folder / "residuals.csv")
    if study.settings:
        heading = "# Settings for a scenario or recipe with the ages and base year of the multispecies VPA.\n\n"
        (folder / "predation.toml").write_text(heading + _toml(study), encoding="utf-8")


def write_report(study: VpaStudy, folder: Path) -> None:
    with Page() as page:
        histories, residuals = {}, {}
        for number, (stock, fit) in enumerate(study.fits.items(), start=1):
            histories[stock] = page.add([figures.history(study, stock, f"history-{number}")])
            residuals[stock] = page.add([figures.residuals(fit, stock, f"residuals-{number}")] if fit.estimate else [])
        page.write(
            Path(__file__).with_name("page.html"),
            folder / "report.html",
            folder / "figures",
            title=f"{'Multispecies VPA' if study.settings else 'Cohort analysis'}: {study.name}",
            study=study,
            words=words,
            files=table_names(study),
            histories=histories,
            residuals=residuals,
            predation=page.add(filter(None, [figures.predation(study, "predation")])),
        )


def _toml(study: VpaStudy) -> str:
    """With each row of numbers on one line."""
    rows = re.compile(r"\[\n((?: +[\d.e+-]+,\n)+) *\]")
    return rows.sub(lambda row: f"[{' '.join(row[1].split()).rstrip(',')}]", tomli_w.dumps(study.settings))
