"""A hindcast in plain words, for its page and the terminal."""

from collections.abc import Mapping

import pandas as pd

from spatialsim.report import words
from spatialsim.workflows.hindcast.periods import Periods
from spatialsim.workflows.hindcast.scores import ALL, FITTED, NOT_FITTED, OWN_SSB, SSB
from spatialsim.workflows.hindcast.study import NON_SPATIAL, SPATIAL, Run

QUANTITIES = {SSB: "SSB", OWN_SSB: "SSB, own weights", "fbar": "F", "landings_t": "landings"}
HEADINGS = ("model", FITTED, NOT_FITTED, ALL)
SCORES_CAPTION = "Each figure is the mean absolute error in percent, with the bias in brackets."


def fitting(periods: Periods) -> str:
    years, fit, trend = periods.years, periods.fit, periods.trend
    text = f"Hindcast of {words.span(years)}, with catchability fitted on {words.span(fit)}."
    if trend:
        text += f" The trend is fitted on {words.span(trend)}"
        text += "." if set(trend) <= set(fit) else ", so for the models with one those years count as fitted too."
    if periods.fit == periods.years:
        text += " No year is left to test it on."
    return text


def score_rows(scores: pd.DataFrame, stock: str) -> list[list[str]]:
    """The quantity, in the first of its rows only, and then a field for each of the HEADINGS."""
    scores, rows = scores[scores["stock"] == stock], []
    for quantity, of_quantity in scores.groupby("quantity", sort=False):
        for number, (model, own) in enumerate(of_quantity.groupby("model", sort=False)):
            fields = {
                row.period: f"{row.mean_absolute_error_percent:.1f} ({signed(row.bias_percent)})"
                for row in own.itertuples()
            }
            rows.append(["" if number else QUANTITIES[quantity], model, *(fields.get(key, "") for key in HEADINGS[1:])])
    return rows


def headline(scores: pd.DataFrame, stock: str) -> str:
    """SSB in the years that were not fitted, where there are any."""
    own = scores[
        (scores["stock"] == stock) & (scores["quantity"] == SSB) & scores["model"].isin([SPATIAL, NON_SPATIAL])
    ]
    period = NOT_FITTED if (own["period"] == NOT_FITTED).any() else FITTED
    errors = own[own["period"] == period].set_index("model")["mean_absolute_error_percent"]
    if errors.empty:
        return "The assessment has no spawning biomass to score."
    return (
        f"In the {period.replace('not ', 'un')} years, SSB is off by {errors[SPATIAL]:.1f}% on average, "
        f"and by {errors[NON_SPATIAL]:.1f}% in the non-spatial model."
    )


def trends(runs: Mapping[str, Run]) -> list[str]:
    lines = []
    for model, run in runs.items():
        if rates := [f"{name} {signed(100 * (each - 1))}%" for name, each in run.catchability.yearly.items()]:
            lines.append(f"Yearly change in catchability from {run.periods.trend[0]}, {model}: {words.listed(rates)}.")
    return lines


def signed(percent: float) -> str:
    return words.formatted(percent, "+z.1f")
