"""The survey indices that can tune an analysis. Each index that is left out gives a warning."""

import numpy as np
import pandas as pd

from spatialsim.assessment.survivors import LEAST_YEARS
from spatialsim.assessment.xsa import Index
from spatialsim.errors import some_of, warn


def series(indices: pd.DataFrame, years: pd.Index, ages: pd.Index) -> dict[str, Index]:
    """Indices up to the year after the last catch. The plus group is left out: a survey's often covers other ages."""
    found = {}
    for name, rows in indices.groupby("survey", sort=False):
        aged = rows.dropna(subset="age").astype({"age": int})
        table = aged[aged["age"] < ages[-1]].pivot_table("index", "year", "age")
        table = table.reindex(index=range(years[0], years[-1] + 2), columns=ages).astype(float)
        enough = (table > 0).sum() >= LEAST_YEARS
        if not enough.any():
            warn(
                f'the survey "{name}" is left out: at no age from {ages[0]} to {ages[-2]} has it '
                f"{LEAST_YEARS} years above zero in {years[0]}-{years[-1] + 1}"
            )
            continue
        if omissions := _omissions(table, enough):
            warn(f'the survey "{name}" is used without {"; ".join(omissions)}')
        timing = ((rows["startf"] + rows["endf"]) / 2).fillna(0.5).mean()
        found[name] = Index(table.where((table > 0) & enough).to_numpy()[..., None], float(timing))
    return found


def _omissions(table: pd.DataFrame, enough: pd.Series) -> list[str]:
    omissions, used = [], table.loc[:, enough]
    if len(short := table.columns[table.notna().any() & ~enough]):
        omissions.append(f"age {some_of(map(str, short))}, for lack of {LEAST_YEARS} years above zero")
    if zeros := int((used == 0).sum().sum()):
        omissions.append(f"its indices of zero ({zeros} of {used.count().sum()}), which have no logarithm")
    surveyed = used.index[used.notna().any(axis=1)]
    if len(gaps := np.setdiff1d(np.arange(surveyed[0], surveyed[-1]), surveyed)):
        omissions.append(f"{some_of(map(str, gaps))}, for which it has no index")
    return omissions
