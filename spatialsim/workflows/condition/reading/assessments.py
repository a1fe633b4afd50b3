"""Assessments. One that has catches but no numbers at age gets them from a cohort analysis."""

import numpy as np
import pandas as pd

from spatialsim.assessment import at_age
from spatialsim.errors import InputError, inform, located, some_of, warn
from spatialsim.io.assessments import places, read_survey_indices
from spatialsim.io.text import shown
from spatialsim.workflows.condition.draft import Draft
from spatialsim.workflows.condition.observations import Observations, ObservedStock
from spatialsim.workflows.condition.reading.rows import subject
from spatialsim.workflows.condition.recipe import AssessmentSource, Recipe
from spatialsim.workflows.condition.stocks.settings import biology_of
from spatialsim.workflows.condition.stocks.vpa import analysed
from spatialsim.workflows.stock_data import read_stock_data


def read_assessments(recipe: Recipe, draft: Draft, observed: Observations) -> None:
    for source in recipe.data.assessment:
        place = recipe.place("assessment", source)
        stock = subject(source.stock, "stock", draft.stocks, place)
        if stock in observed.assessments:
            raise InputError(f"{place}: is a second assessment of {stock}")
        if draft.is_biomass(stock):
            raise InputError(f"{place}: {stock} is a biomass stock, and an assessment by age does not apply to it")
        observed.files["assessment", stock] = source.name
        observed.assessments[stock] = _read(recipe, source, draft, stock)


def _read(recipe: Recipe, source: AssessmentSource, draft: Draft, stock: str) -> ObservedStock:
    path, place = recipe.path(source.file), recipe.place("assessment", source)
    table, indices = read_stock_data(path)
    if table is None:
        raise InputError(f'{place}: {shown(path)} holds survey indices, not an assessment. Name it as indices = "...".')
    table = at_age.completed(table)
    base = table[table["year"] == draft.base_year]
    if len(later := table.loc[table["year"] > draft.base_year, "year"].unique()) and base["stock_n"].notna().any():
        inform(
            f"{shown(path)}: used the years up to the base year {draft.base_year}, and not the {len(later)} after it"
        )
    if base["stock_n"].notna().any():
        for key in source.given("indices", "terminal_f"):
            warn(f"{place}: {key} has no effect, as {shown(path)} has numbers at age")
        ages = base.loc[base["stock_n"].notna(), "age"]
        is_kept = table["age"].between(ages.min(), ages.max())
        if len(cut := table.loc[~is_kept & (table[["stock_n", "catch_n"]] > 0).any(axis=1), "age"].unique()):
            warn(f"{shown(path)}: left out age {some_of(map(str, cut))}, which has no stock_n in {draft.base_year}")
        table = table[is_kept]
        if missing := sorted(set(range(ages.min(), ages.max() + 1)) - set(ages)):
            raise InputError(f"{shown(path)}: has no stock_n in {draft.base_year} at age {some_of(map(str, missing))}")
        if len(ages) < 2 or not base["stock_n"].sum():
            raise InputError(f"{shown(path)}: needs a stock_n above zero in {draft.base_year}, and at least two ages")
        _warn_of_gaps(base[base["stock_n"] > 0], shown(path))
        return ObservedStock(table, "", source.recruits_from, source.errors, source.blim_method)
    if base["catch_n"].isna().all():
        years = table.loc[table[["stock_n", "catch_n"]].notna().any(axis=1), "year"]
        has = f"only for {years.min()} to {years.max()}" if len(years) else "nor for any other"
        raise InputError(f"{shown(path)}: has no stock_n or catch_n for the base year {draft.base_year}, {has}")
    if source.indices:
        indices = read_survey_indices(recipe.path(source.indices))
    table = _with_mortality(table, draft, stock)
    with located(shown(path)):
        table, how = analysed(table, indices, source.terminal_f, draft.get("stocks", stock, "fbar_ages"))
    if draft.base_year not in table["year"].to_numpy():
        raise InputError(
            f"{shown(path)}: the catches at age are not complete from {draft.base_year} to their last year"
        )
    return ObservedStock(table, how, source.recruits_from, source.errors, source.blim_method)


def _warn_of_gaps(base: pd.DataFrame, name: str) -> None:
    """A quantity of the base year is used only if every age has it."""
    needs = dict.fromkeys(("f", "m", "mat", "stock_wt", "catch_n"), True) | {"landings_wt": base["landings_n"] > 0}
    for column, is_needed in needs.items():
        if base[column].notna().any() and len(gaps := base[base[column].isna() & is_needed]):
            lost = "the total landings are not" if column in ("catch_n", "landings_wt") else "none of it is"
            warn(f"{name}: {column} is missing in {places(gaps)}, so {lost} taken from this file")


def _with_mortality(table: pd.DataFrame, draft: Draft, stock: str) -> pd.DataFrame:
    """The analysis must use the natural mortality that the scenario will have."""
    table = table[table["age"].isin(table.loc[table["catch_n"].notna(), "age"])]
    if table["m"].notna().any() and not draft.states("stocks", stock, "natural_mortality_per_year"):
        return table
    ages = np.unique(table["age"])
    rates = biology_of(draft, stock, "natural_mortality_per_year", len(ages))
    return table.assign(m=table["age"].map(dict(zip(ages, rates, strict=True))))
