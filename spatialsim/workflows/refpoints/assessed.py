"""The reference points of an assessment, with their errors."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spatialsim.assessment.reference.equilibrium import f_crash, msy
from spatialsim.assessment.reference.points import Case, all_points
from spatialsim.assessment.reference.search import percentile
from spatialsim.assessment.reference.uncertainty import bootstrap, delta_method, log_covariance
from spatialsim.assessment.stock_recruit import FEWEST_PAIRS, MODELS, Curve, Pairs, fit_curve, lowest_aic
from spatialsim.errors import located
from spatialsim.io.tables import read_table
from spatialsim.io.text import shown
from spatialsim.workflows.refpoints import diagnostics
from spatialsim.workflows.refpoints.history import AssessedHistory, history_of
from spatialsim.workflows.refpoints.points import (
    Choices,
    StockPoints,
    f_values,
    point_table,
    settled,
    summary_of,
    with_equilibria,
    with_precaution,
)
from spatialsim.workflows.stock_data import read_assessment

_LEAST_CONTRAST = 1.25  # the highest SSB over the lowest; an assessment's own error is as large


def assessed_points(path: Path, choices: Choices) -> StockPoints:
    name = path.resolve().stem
    assessment = read_assessment(path)
    choices = replace(choices, fbar_ages=choices.fbar_ages or _analysed_ages(path))
    with located(shown(path)):
        history = history_of(assessment, choices)
    case, fitted = fitted_case(history, choices)
    fits = pd.DataFrame([_fit_row(case, curve) for curve in fitted])
    now = history.series.loc[history.years[-1]]
    table = point_table(all_points(case), now["fbar"], now["ser"])
    f = f_values(table)
    errors = delta_method(case, history.schedules, f)
    draws = bootstrap(case, history.schedules, f, choices.draws, choices.seed, residuals=choices.residuals)
    for key, point in draws.points.items():
        if np.isnan(value := table.loc[key, "value"]):
            continue
        error = errors.points[key] if errors.points[key] > 1e-6 * value else np.nan
        for column, figure in ({"delta_se": error, "delta_cv": error / value} | summary_of(point)).items():
            table.loc[key, column] = figure
    table, precaution = with_precaution(table, choices.assessment_sd)

    curves = settled(case, f)
    cv = errors.yield_t / curves["yield_t"].where(curves["yield_t"] > 0)
    spread = np.exp(1.96 * cv.where(cv < 1))  # lognormal, and meaningless once the error outgrows the yield
    curves = curves.assign(delta_low_t=curves["yield_t"] / spread, delta_high_t=curves["yield_t"] * spread)
    for column, percent in {"bootstrap_low_t": 2.5, "bootstrap_high_t": 97.5}.items():
        curves[column] = np.where(curves["yield_t"].isna(), np.nan, percentile(draws.yield_t.T, percent))
    return StockPoints(
        name=name,
        basis=[*_basis(history, case, choices), precaution],
        notices=[
            *history.notices,
            *diagnostics.of_fit(history.series, case, fits, table),
            *diagnostics.of_points(table),
        ],
        points=with_equilibria(table, case),
        curves=curves,
        curve=case.curve,
        fits=fits,
        fitted=fitted,
        history=history.series.reset_index(),
        draws=pd.DataFrame({name: point.value for name, point in draws.points.items()}),
    )


def _analysed_ages(folder: Path) -> range | None:
    """The ages of the mean F, if fit vpa wrote the folder."""
    columns = ("fbar_first_age", "fbar_last_age")
    if not all((folder / name).is_file() for name in ("assessment.csv", "summary.csv")):
        return None
    summary = read_table(folder / "summary.csv", ["year"])
    if not set(columns) <= set(summary.columns):
        return None
    first, last = (int(summary.numbers(column, 0, 200)[0]) for column in columns)
    return range(first, last + 1)


def fitted_case(history: AssessedHistory, choices: Choices) -> tuple[Case, list[Curve]]:
    """With the mean of the years' schedules, and the curve that was asked for or else has the lowest AIC."""
    years = history.schedules._asdict().items()
    means: dict[str, Any] = {name: part.mean(axis=1, keepdims=True) for name, part in years if np.ndim(part) == 2}
    schedule, used = history.schedules._replace(**means), history.series[history.series["used"]]
    pairs = Pairs(used[["ssb_t"]].to_numpy(), used[["recruits_thousands"]].to_numpy())
    lowest_t = used["ssb_t"].min() if len(used) >= FEWEST_PAIRS else np.nan
    curve, curves = Curve(choices.model or MODELS[0], *np.full((2, 1), np.nan)), {}
    if used["ssb_t"].max() >= _LEAST_CONTRAST * lowest_t:
        curves = {model: fit_curve(model, pairs, choices.errors) for model in MODELS}
        if choices.model and choices.model not in curves:
            curves[choices.model] = fit_curve(choices.model, pairs, choices.errors, own=choices.own_curve)
        curve = curves[choices.model] if choices.model else lowest_aic(list(curves.values()))
    case = Case(schedule, curve, pairs, lowest_t, choices.b_lim_t, choices.percents, choices.b_lim_method)
    return case, list(curves.values())


def _fit_row(case: Case, curve: Curve) -> dict[str, Any]:
    schedule, pairs = case.schedule, case.pairs
    covariance, best = log_covariance(curve, pairs), msy(schedule, curve)
    level_cv, ssb_cv = np.sqrt(covariance.diagonal())
    figures = {
        "level_thousands": curve.level_thousands,
        "ssb_t": curve.ssb_t,
        "log_sd": curve.log_sd,
        "level_cv": level_cv,
        "ssb_cv": ssb_cv,
        "correlation": covariance[0, 1] / max(level_cv * ssb_cv, 1e-200),
        "aic": curve.aic,
        "f_msy": best.f,
        "b_msy": best.ssb_t,
        "msy": best.yield_t,
        "f_crash": f_crash(schedule, curve),
    }
    numbers = {name: np.asarray(value).item() for name, value in figures.items()}
    return {"model": curve.model, **numbers, "at_bound": bool(np.any(curve.bound)), "chosen": curve is case.curve}


def _basis(history: AssessedHistory, case: Case, choices: Choices) -> list[str]:
    ages, years, classes = history.fbar_ages, history.years, history.series.index[history.series["used"]]
    last_age = "is a plus group" if choices.plus_group else "is the end of life"
    lines = [
        f"F is the mean over ages {ages[0]}–{ages[-1]}, yield is landings, and the last age {last_age}.",
        f"Selection and life history are means of {years[0]}–{years[-1]}, and the current F is of {years[-1]}.",
    ]
    fitted = not np.isnan(case.curve.level_thousands).all()
    if fitted:
        which = "as asked" if choices.model else "which has the lowest AIC"
        lines.append(f"The curve is {case.curve.model}, {which}, fitted to year classes {classes[0]}–{classes[-1]}.")
        lines += ["Its errors are AR(1)."] * (choices.errors == "ar1")
    resampled = "residuals" if choices.residuals and fitted else "pairs"
    return [*lines, f"The bootstrap has {choices.draws:,} draws of the stock-recruit {resampled} and of the years."]
