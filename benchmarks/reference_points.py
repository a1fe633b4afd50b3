"""Print the reference points' tables of docs/reference/validation.md: python benchmarks/reference_points.py DATA"""

import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

import spatialsim
from spatialsim.assessment.reference.equilibrium import msy
from spatialsim.assessment.reference.per_recruit import Schedule, f_01, spawners_per_recruit
from spatialsim.assessment.reference.points import all_points
from spatialsim.assessment.reference.uncertainty import bootstrap, delta_method, log_covariance
from spatialsim.assessment.stock_recruit import Curve
from spatialsim.workflows.refpoints.assessed import assessed_points, fitted_case
from spatialsim.workflows.refpoints.history import history_of
from spatialsim.workflows.refpoints.points import Choices, summary_of
from spatialsim.workflows.refpoints.simulated import scenario_points
from spatialsim.workflows.stock_data import read_assessment


def row(*fields: object) -> None:
    print("|", " | ".join(f"{field:.6g}" if isinstance(field, float) else str(field) for field in fields), "|")


def simulated_stocks() -> None:
    """ICES (1997), section 4.4.1."""
    for k in (1.5, 0.4):
        weight = 100 * (1 - np.exp(-k * np.arange(36.0)[:, None])) ** 3
        mature, ones, b = 1.0 * (weight >= 50), np.ones_like(weight), np.array([0.1, 0.01])
        for name, selection in {"uniform": ones, "mature": mature}.items():
            schedule = Schedule(selection, 0.2 * ones, weight, mature, weight, plus_group=False)
            half_t = b * 1000 * spawners_per_recruit(schedule, np.zeros(1)) / (1 + b)
            row(k, name, *f_01(schedule), *msy(schedule, Curve("beverton-holt", np.full(2, 1000.0), half_t)).f)


def the_papers_plaice(path: Path) -> None:
    """Section 2.2.2.2.3, with its years and curve."""
    choices = Choices(years=range(1957, 1967), year_classes=range(1957, 1995), fbar_ages=range(2, 11), model="ricker")
    history = history_of(read_assessment(path), choices)
    case, f = fitted_case(history, choices)[0], np.zeros(1)
    points, scale_t = all_points(case), case.curve.ssb_t.item()
    to_a_and_b = np.array([[1, -1], [0, -1]])
    covariance = to_a_and_b @ log_covariance(case.curve, case.pairs) @ to_a_and_b.T
    cvs = np.sqrt(covariance.diagonal())
    row("a, b per 1,000 t", np.e * case.curve.level_thousands.item() / scale_t, 1000 / scale_t)
    row("their CVs and correlation", *cvs, covariance[0, 1] / cvs.prod())
    for label, years, residuals in [
        ("pairs", case.schedule, False),
        ("residuals", case.schedule, True),
        ("pairs and years", history.schedules, False),
    ]:
        draws, delta = bootstrap(case, years, f, 1000, 0, residuals=residuals).points, delta_method(case, years, f)
        for name in ("f_crash", "f_msy", "b_msy", "f_01", "f_med"):
            value, summary = points[name].value.item(), summary_of(draws[name])
            figures = (summary.get(f"bootstrap_{key}", "") for key in ("cv", "p10", "p90", "missing"))
            row(label, name, value, delta.points[name] / value, *figures)
    recent = replace(choices, years=range(1993, 1996), model="beverton-holt", draws=50)
    table = assessed_points(path, recent).points
    row("Beverton-Holt, 1993-95", *table.loc[["f_crash", "f_msy", "f_current"], "value"], table["delta_cv"]["f_crash"])


def assessments(paths: list[Path]) -> None:
    for path in paths:
        started = time.process_time()
        table = assessed_points(path, Choices(fbar_ages=range(2, 7))).points
        for name in ("f_01", "f_med", "f_msy", "b_msy", "msy", "f_crash", "f_pa", "b_pa"):
            row(path.stem, name, *table.loc[name, ["value", "delta_cv", "bootstrap_cv", "bootstrap_missing"]])
        print(f"{time.process_time() - started:.1f} s of CPU")


def north_sea() -> None:
    """Each stock in turn is held at its Fmsy by the days of all fleets, without noise."""
    for stock in scenario_points(spatialsim.load("north-sea"), ["plaice", "sole"], Choices()):
        value = stock.points["value"]
        rule = {"rule": "constant-f", "control": "effort", "f_target": value["f_msy"], "from_year": 2016}
        settings = {f"stocks.{name}.recruitment.log_sd": 0 for name in ("plaice", "sole")}
        scenario = spatialsim.load("north-sea", set=settings | {f"harvest_rules.{stock.name}": rule})
        data = spatialsim.run(scenario, years=100, replicates=1).data.sel(stock=stock.name).isel(year=-1)
        for name, figure in {"f_msy": "fbar", "msy": "landings_t", "b_msy": "ssb_t"}.items():
            row(
                stock.name, name, value[name], reached := data[figure].sum().item(), f"{reached / value[name] - 1:+.2%}"
            )


if __name__ == "__main__":
    files = [Path(sys.argv[1], "stock", name) for name in ("plaice_at_age_1957_2017.csv", "sole_at_age_1957_2019.csv")]
    simulated_stocks()
    the_papers_plaice(files[0])
    assessments(files)
    north_sea()
