"""The closures that a scenario adds to the baseline's, and what the runs must count to show their displacement."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spatialsim.arrays import BoolArray, IntArray
from spatialsim.engine.building.model import Model
from spatialsim.engine.takings import Season, Watch, period_of_month
from spatialsim.management.closures import closed_months, shuts_out
from spatialsim.scenario.schema import years_of

NEVER = np.iinfo(np.int64).max


class NewClosure(NamedTuple):
    first_year: IntArray  # [cell], or NEVER
    season: Season  # its months, in the year in which the last of its cells closes
    shuts_out: dict[int, BoolArray]  # [métier of the baseline], by year
    effort_lost: float


def new_closures(baseline: Model, model: Model) -> dict[str, NewClosure]:
    """Those that, during the run, shut a fleet out of a cell in a month in which the baseline lets it in.

    That is the cell's first year. Cells that the baseline closes as well are counted with the first of the others.
    """
    closures, years, found = model.closures, years_of(model.scenario), {}
    metiers = {year: baseline.fleets[year].metiers for year in years}
    is_open = {year: baseline.closures.in_year(year, metiers[year])[0] for year in years}
    for index, (name, closure) in enumerate(model.scenario.closures.items()):
        last, months = min(closure.until_year or NEVER, years[-1]), closed_months(closure)
        closes = np.where(closures.cells[index] & (closures.from_year[index] <= last), closures.from_year[index], NEVER)
        first_year, shut_out, periods = np.full_like(closes, NEVER), {}, period_of_month(baseline)[months]
        for year in range(years[0], last + 1):
            own = {metier.key: metier for metier in model.fleets[year].metiers}
            shut_out[year] = np.array([shuts_out(closure, own.get(each.key, each)) for each in metiers[year]])
            cells = np.flatnonzero((closes <= year) & (first_year == NEVER))
            first_year[cells[is_open[year][np.ix_(periods, shut_out[year], cells)].any(axis=(0, 1))]] = year
        if (is_new := first_year < NEVER).any():
            season = Season(int(first_year[is_new].max()), tuple(np.flatnonzero(months).tolist()))
            first_year = np.where(is_new, first_year, np.maximum(closes, first_year.min()))
            found[name] = NewClosure(first_year, season, shut_out, closure.effort_lost)
    return found


def watches_of(models: Sequence[Model]) -> list[Watch]:
    """One for each model, the baseline first. A region's cells lie in the same new closures, from the same years."""
    by_model = [list(new_closures(models[0], model).values()) for model in models[1:]]
    closures, region = [each for own in by_model for each in own], np.full(len(models[0].sea.cells), -1, np.int64)
    first_years = np.array([closure.first_year for closure in closures]).reshape(-1, len(region))
    if (closed := (first_years < NEVER).any(axis=0)).any():
        region[closed] = np.unique(first_years[:, closed], axis=1, return_inverse=True)[1].ravel()
    years = np.unique(first_years[first_years < NEVER]).tolist()
    seasons = [sorted({closure.season for closure in own}) for own in (closures, *by_model)]
    return [Watch(region, [] if index else years, own) for index, own in enumerate(seasons)]
