"""The reference points of a scenario's biomass stock, with errors if it has draws."""

import numpy as np
import pandas as pd

from spatialsim.assessment.reference.biomass import biomass_points, holding_f, stable_range_t
from spatialsim.assessment.reference.points import Point
from spatialsim.scenario.biomass import BiomassStock, Production
from spatialsim.workflows.refpoints import diagnostics
from spatialsim.workflows.refpoints.points import Choices, StockPoints, point_table, summary_of, with_precaution


def biomass_stock_points(
    name: str, stock: BiomassStock, f_current: float, choices: Choices, *, eaten: bool
) -> StockPoints:
    production, landed_share = stock.production, 1 / (1 + stock.discard_allowance)
    limit_t = choices.limit_of(stock.b_lim_t)
    table = point_table(biomass_points(production, landed_share, limit_t, choices.b_lim_method), f_current, f_current)
    drawn, draws = (
        [biomass_points(each, landed_share, limit_t, choices.b_lim_method) for each in _drawn_curves(stock)],
        {},
    )
    for point in table.index[table["value"].notna()].intersection(list(drawn[0]) if drawn else []):
        joined = Point(*map(np.concatenate, zip(*(each[point] for each in drawn), strict=True)))
        draws[point] = joined.value
        for column, figure in summary_of(joined).items():
            table.loc[point, column] = figure
    table, precaution = with_precaution(table, choices.assessment_sd)
    lowest_t, unfished_t = stable_range_t(production)
    biomass_t = np.linspace(unfished_t, max(lowest_t, unfished_t / 200), 200)
    f = holding_f(production, biomass_t)
    if f[0] > 1e-9:  # at its ceiling, the stock bears any F up to this one
        f, biomass_t = np.append(0, f), np.append(unfished_t, biomass_t)
    curves = pd.DataFrame({"f": f, "yield_t": f * biomass_t * landed_share, "ssb_t": biomass_t})
    basis = [
        f"A biomass with {production.model} production. It has no ages, so no points per recruit or from recruits.",
        "F is the share of the biomass of 1 January that a year removes, and yield is landings.",
        f"The stock's own {len(drawn):,} draws stand in for a bootstrap." if drawn else "",
        precaution,
    ]
    notices = ["Predators take a part of the production, which these points give to the fishery."] if eaten else []
    notices += diagnostics.of_points(table)
    return StockPoints(name, basis, notices, table, curves.drop_duplicates(), draws=pd.DataFrame(draws))


def _drawn_curves(stock: BiomassStock) -> list[Production]:
    production, draws = stock.production, stock.draws
    if not (draws and (draws.msy or draws.b_msy)):
        return []
    return [
        production.model_copy(update={"msy_t": production.msy_t * msy, "b_msy_t": production.b_msy_t * b_msy})
        for msy, b_msy in zip(*np.broadcast_arrays(draws.msy or 1, draws.b_msy or 1), strict=True)
    ]
