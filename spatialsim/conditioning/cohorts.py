"""A long table of catches at age, completed with numbers and fishing mortality by assessment.vpa."""

import numpy as np
import pandas as pd

from spatialsim.assessment.vpa import HIGHEST_F, RECENT_YEARS, Index, index_residuals, tuned_analysis
from spatialsim.conditioning import at_age
from spatialsim.errors import InputError, warn


def analysed(
    table: pd.DataFrame, indices: pd.DataFrame | None, terminal_f: float | None, fbar_ages: list[int] | None
) -> tuple[pd.DataFrame, str]:
    """The table with stock_n and f, and in words how they were found. `terminal_f` is the last year's mean F."""
    table = _usable(table)
    catch, natural = (table.pivot(index="year", columns="age", values=column) for column in ("catch_n", "m"))
    years, ages = catch.index, catch.columns
    series = _series(indices, range(years[0], years[-1] + 2), ages)
    first, last = np.clip(fbar_ages or at_age.mean_ages(table), ages[0], ages[-1]) - ages[0]
    fbar = (slice(first, max(first, last) + 1), terminal_f) if terminal_f else None
    fit = tuned_analysis(catch.to_numpy(), natural.to_numpy(), list(series.values()), fbar)

    used = [name for name, index in series.items() if index_residuals(fit, natural.to_numpy(), [index])]
    if terminal_f:
        last_f = f"stated as {terminal_f:g}"
    elif used:
        spread = np.concatenate(index_residuals(fit, natural.to_numpy(), list(series.values()))).std()
        last_f = f"tuned to {', '.join(used)} (the log residuals have a standard deviation of {spread:.2f})"
    else:
        last_f = f"assumed to be that of the {RECENT_YEARS} years before"
        warn(
            f"the cohort analysis has no survey index of enough years, so its F in {years[-1]} is {last_f}. "
            "That is a weak guess: give indices or terminal_f."
        )
    if not terminal_f and not 0.01 < fit.mortality[-1].max() < 0.99 * HIGHEST_F:
        raise InputError(
            f"the cohort analysis finds no plausible F for {years[-1]} (it comes to {fit.mortality[-1].max():.2g}). "
            "Give terminal_f or better indices."
        )
    table = table.assign(stock_n=fit.numbers[:-1].ravel(), f=fit.mortality.ravel())
    return table, f"a cohort analysis of ages {ages[0]}-{ages[-1]}+ in {years[0]}-{years[-1]}, whose last F is {last_f}"


def _usable(table: pd.DataFrame) -> pd.DataFrame:
    """The last unbroken run of years, and the ages whose cohorts can be followed."""
    known = table.dropna(subset=["catch_n", "m"])
    counts = known.groupby("year")["age"].count()
    whole = counts.index[counts == table["age"].max() - table["age"].min() + 1].to_numpy()
    years = whole[whole - np.arange(len(whole)) == whole.max(initial=0) - len(whole) + 1]
    if len(years) <= RECENT_YEARS:
        raise InputError(
            f"has no stock_n, and a cohort analysis needs catch_n and m by age for {RECENT_YEARS + 1} years running"
        )
    if years[0] > counts.index[0] or years[-1] < counts.index[-1]:
        warn(
            f"the cohort analysis uses only {years[0]}-{years[-1]}, the last years that have catch_n and m at every age"
        )
    table = table[table["year"].isin(years)]
    catch = table.pivot(index="year", columns="age", values="catch_n")
    youngest = (catch.iloc[-1] > 0).idxmax()  # a cohort that has not yet been caught cannot be counted
    for oldest in range(catch.columns[-1], youngest + 1, -1):
        if (
            catch[oldest - 1].all()
            and catch.loc[:, oldest:].sum(axis=1).all()
            and catch.iloc[-1].loc[youngest : oldest - 1].all()
        ):
            if (youngest, oldest) != (catch.columns[0], catch.columns[-1]):
                warn(f"the cohort analysis uses ages {youngest} to {oldest}+, as the others have catches of zero")
            return _with_plus_group(table[table["age"] >= youngest], oldest)
    raise InputError("has no stock_n, and a cohort analysis needs three ages or more with catches in every year")


def _with_plus_group(table: pd.DataFrame, oldest: int) -> pd.DataFrame:
    """Numbers are added up, and all else is averaged over them."""
    if oldest == table["age"].max():
        return table.reset_index(drop=True)
    keys, pooled = [table["year"], table["age"].clip(upper=oldest)], {}
    for column in table.columns.drop(["year", "age"]):
        part = column.partition("_")[0]
        if column.endswith("_n"):
            pooled[column] = table[column].groupby(keys).sum(min_count=1)
        else:
            weights = (table[f"{part if part in at_age.PARTS else 'catch'}_n"] + 1e-9).where(table[column].notna())
            pooled[column] = (table[column] * weights).groupby(keys).sum(min_count=1) / weights.groupby(keys).sum()
    return pd.DataFrame(pooled).reset_index()


def _series(indices: pd.DataFrame | None, years: range, ages: pd.Index) -> dict[str, Index]:
    """Without the plus group, which a survey seldom counts as the catches do."""
    series = {}
    for name, rows in () if indices is None else indices.dropna(subset="age").groupby("survey", sort=False):
        values = rows[rows["age"] < ages[-1]].pivot_table("index", "year", "age").reindex(index=years, columns=ages)
        timing = ((rows["startf"] + rows["endf"]) / 2).fillna(0.5).mean()
        series[name] = Index(values.to_numpy(float), float(timing))
    return series
