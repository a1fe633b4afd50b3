"""A production fit's folder: its tables, its stock, and a page that needs no other file."""

from pathlib import Path

import numpy as np
import pandas as pd

from spatialsim.assessment.production.fit import interval
from spatialsim.io.csv_writing import write_csv
from spatialsim.report.pages import Page
from spatialsim.workflows.production.report import words
from spatialsim.workflows.production.report.figures import fit_pictures, risk_picture
from spatialsim.workflows.production.stock import has_stock, write_stock
from spatialsim.workflows.production.study import ProductionStudy

FILE_NAMES = ("report.html", "fit.json", "estimates.csv", "series.csv")


def write_fit(assessment: ProductionStudy, unit: str, folder: Path) -> None:
    (folder / "fit.json").write_text(assessment.json() + "\n", encoding="utf-8")
    for name, table in _tables(assessment).items():
        write_csv(table, folder / f"{name}.csv")
    if has_stock(assessment):
        write_stock(assessment, unit, folder)
    with Page() as page:
        page.write(
            Path(__file__).with_name("page.html"),
            folder / "report.html",
            folder / "figures",
            title=f"Surplus production: {assessment.name}",
            assessment=assessment,
            unit=unit,
            has_stock=has_stock(assessment),
            words=words,
            pictures=page.add(fit_pictures(assessment, unit)),
            risk=page.add([risk_picture(assessment, unit)] if assessment.risk else []),
        )


def _tables(assessment: ProductionStudy) -> dict[str, pd.DataFrame]:
    fit, series = assessment.fit, assessment.series
    estimates = pd.DataFrame({"quantity": list(fit.values), "estimate": np.array(list(fit.values.values()), float)})
    for level, bounds in fit.intervals.items():
        estimates[[f"low_{level}", f"high_{level}"]] = np.array([bounds.get(key, [np.nan] * 2) for key in fit.values])
    columns = {"catch": series.catch, "index": series.index}
    for name, values in fit.paths.items():
        columns[name] = values
        if fit.draws:
            columns[f"{name}_low_95"], columns[f"{name}_high_95"] = interval(fit.draws.paths()[name], 95)
    by_year = pd.DataFrame({name: pd.Series(values) for name, values in columns.items()})
    by_year.insert(0, "year", series.years[0] + by_year.index)
    tables = {"estimates": estimates, "series": by_year}
    if fit.draws:
        draws = pd.DataFrame(fit.draws.quantities() | {"process_sd": fit.draws.process_sd})
        tables |= {"risk": pd.DataFrame(assessment.risk), "draws": draws}
    return tables
