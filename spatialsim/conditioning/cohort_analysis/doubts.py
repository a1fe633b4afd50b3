"""Reasons to refuse a cohort analysis, or to distrust it."""

from collections.abc import Iterator

import numpy as np

from spatialsim.assessment.vpa import HIGHEST_F, RECENT_YEARS
from spatialsim.conditioning.cohort_analysis.stock import Fit
from spatialsim.errors import InputError, some_of, warn

_FEW_YEARS = 10
_LEAST_CONTRAST = 0.1  # the standard deviation of a survey's log index, within ages
_LEAST_CORRELATION = 0.4  # of that with log numbers
_LEAST_FISHED = 0.3  # the share of the fish that end in the catch
_LARGE_PLUS_GROUP = 0.25  # of the SSB


def judge(fit: Fit) -> None:
    stock, highest = fit.stock, fit.mortality[-1].max()
    if not stock.method.terminal_f and not 0.01 < highest < 0.99 * HIGHEST_F:
        raise InputError(
            f"the cohort analysis finds no plausible F for {stock.years[-1]} (it comes to {highest:.2g}). "
            "Give a terminal F or better indices."
        )
    for doubt in (*_of_catches(fit), *_of_surveys(fit)):
        warn(doubt)


def _of_catches(fit: Fit) -> Iterator[str]:
    stock, last = fit.stock, fit.stock.years[-1]
    if not stock.method.terminal_f and not stock.surveys:
        yield (
            f"the cohort analysis has no survey index of enough years, so its F in {last} is assumed to be that of "
            f"the {RECENT_YEARS} years before. That is a weak guess: give indices or a terminal F."
        )
    if len(stock.years) < _FEW_YEARS:
        yield f"the cohort analysis has only {len(stock.years)} years, so all of them hang on the F of {last}"
    fishing, natural = (rate[-1 - RECENT_YEARS :].mean(axis=0) for rate in (fit.mortality, fit.natural))
    if (fishing / np.maximum(fishing + natural, 1e-12)).max() < _LEAST_FISHED:
        yield (
            "fishing has lately caused few of the deaths at any age, so the catches say little of the stock's size: "
            "the cohort analysis rests on natural mortality and the last F"
        )
    elif fishing[-1] < 0.5 * fishing.max() and fishing[-1] < natural[-1]:
        spawners = (fit.numbers * stock.grid("mat") * stock.grid("stock_wt"))[-1]
        if spawners[-1] > _LARGE_PLUS_GROUP * np.nansum(spawners):
            yield (
                f"{spawners[-1] / np.nansum(spawners):.0%} of the SSB of {last} is in the plus group, which is counted "
                f"from its catch at an F of only {fit.mortality[-1, -1]:.2g}. That part is poorly known."
            )


def _of_surveys(fit: Fit) -> Iterator[str]:
    if not fit.estimate:
        return
    for name, rows in fit.residuals.groupby("survey", sort=False):
        logs = rows.assign(seen=np.log(rows["index"]), expected=np.log(rows["index"]) - rows["residual"])
        seen, expected = (logs[key] - logs.groupby("age")[key].transform("mean") for key in ("seen", "expected"))
        if min(seen.std(), expected.std()) < _LEAST_CONTRAST:
            yield f'the survey "{name}" or the stock hardly varies, so there is no contrast to tune the last F to'
        elif (correlation := seen.corr(expected)) < _LEAST_CORRELATION:
            yield f'the survey "{name}" does not follow the numbers at age (correlation {correlation:.2f})'
    if len(weak := np.flatnonzero(fit.estimate.survey_weight[:, 0] < 0.5)):
        yield (
            f"at age {some_of(str(fit.stock.ages[age]) for age in weak)}, the F of {fit.stock.years[-1]} comes more "
            "from that of the years before than from the surveys"
        )
