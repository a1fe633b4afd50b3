"""Survey tables: catch rates by rectangle and, if they have them, by gear, quarter and size."""

import numpy as np
import pandas as pd

from spatialsim.errors import InputError, some_of, warn
from spatialsim.workflows.condition.draft import Draft
from spatialsim.workflows.condition.observations import Observations, ObservedCatchRates
from spatialsim.workflows.condition.reading.rows import Rows, files_of
from spatialsim.workflows.condition.recipe import Recipe, SurveySource

_MOST_SIZES = 6  # each is a map to fit
_STATION = ["gear", "quarter", "rectangle"]


def read_surveys(recipe: Recipe, draft: Draft, grid: pd.Series, observed: Observations) -> None:
    tables = [_read(recipe, source, draft, grid) for source in recipe.data.survey]
    for stock, rows in pd.concat(tables).groupby("stock") if tables else ():
        if rows["size_is"].nunique() > 1:
            raise InputError(
                f"{files_of(rows)}: the surveys of {stock} must all be by length_cm, by age, or by neither"
            )
        if not rows["catch_rate"].any():
            raise InputError(f"{files_of(rows)}: has no catch_rate of {stock} above zero on the grid")
        size = rows["size_is"].iloc[0] or "length_cm"
        observed.catch_rates[stock] = ObservedCatchRates(_means(rows).rename(columns={"size": size}))
        observed.files["survey", stock] = files_of(rows)


def _read(recipe: Recipe, source: SurveySource, draft: Draft, grid: pd.Series) -> pd.DataFrame:
    rows = Rows(
        recipe, "survey", source, ["rectangle", "catch_rate"], ["stock", "gear", "quarter", "length_cm", "age", "hauls"]
    )
    if source.length_cm is not None or rows.has("length_cm"):
        size_is, size = "length_cm", rows.numbers("length_cm") if source.length_cm is None else source.length_cm
    else:
        size_is, size = ("age", rows.ages()) if rows.has("age") else ("", 0.0)
    rates = rows.numbers("catch_rate")
    table = pd.DataFrame(
        {
            "stock": rows.subjects("stock", draft.stocks),
            "gear": [f"{rows.file} {gear}" for gear in rows.labels("gear")],
            "year": rows.years() if rows.has("year") else 0,
            "quarter": np.maximum(rows.quarters(), 1),
            "rectangle": rows.places(grid, rates, "catch rate"),
            "size": size,
            "size_is": size_is,
            "catch_rate": rates,
            "hauls": np.nan_to_num(rows.numbers("hauls"), nan=1),
            "file": rows.file,
        }
    )
    # A station without fish often has no size either, and still tells where there are none.
    table["size"] = table["size"].mask(table["size"].isna() & (table["catch_rate"] == 0), table["size"].min())
    table = table[(table["rectangle"] != "") & (table["hauls"] > 0)]
    # Without its row a size would count as not caught, so the rest of that station goes too.
    gaps = table.isna().any(axis=1).groupby([table[key] for key in ("stock", "year", *_STATION)]).transform("any")
    if gaps.any():
        places = some_of(table.loc[gaps, "rectangle"].unique())
        warn(
            f"{rows.file}: {gaps.mean():.1%} of the rows were left out, where a catch rate or size is missing: {places}"
        )
    table = table[~gaps]
    if table.empty:
        raise InputError(f"{rows.place}: {rows.file} has no complete row on the grid")
    return table


def _means(rows: pd.DataFrame) -> pd.DataFrame:
    """Over the hauls of all years. A size that has no row where others have one was not caught there."""
    totals = rows.assign(caught=rows["catch_rate"] * rows["hauls"]).groupby([*_STATION, "year", "size"])
    hauls = totals["hauls"].sum().groupby([*_STATION, "year"]).max().groupby(_STATION).sum()
    caught = totals["caught"].sum().groupby([*_STATION, "size"]).sum().unstack(fill_value=0)
    rates = _pooled(caught).div(hauls, axis=0).rename_axis(columns="size").stack().rename("catch_rate").reset_index()
    met = (rates["catch_rate"] > 0).groupby([rates["gear"], rates["quarter"], rates["size"]]).transform("mean")
    # Hauls in one rectangle are alike, and a gear that seldom meets a size says little about where it lives.
    rates["weight"] = rates.join(hauls, on=_STATION)["hauls"] ** 0.5 * met
    return rates[met > 0]


def _pooled(caught: pd.DataFrame) -> pd.DataFrame:
    """Neighbouring sizes joined into a few of about equal worth, each under its mean."""
    caught = caught.loc[:, caught.any()]
    if caught.shape[1] <= _MOST_SIZES:
        return caught
    numbers = caught.sum()
    worth = numbers**0.5 / (numbers**0.5).sum()
    pool = ((worth.cumsum() - worth / 2) * _MOST_SIZES).astype(int)
    sizes = (numbers * numbers.index).groupby(pool).sum() / numbers.groupby(pool).sum()
    return caught.T.groupby(pool.map(sizes.round(2))).sum().T
