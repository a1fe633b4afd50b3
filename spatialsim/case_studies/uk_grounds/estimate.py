"""Shares, maps and catchabilities that give each stock its base-year catch, by fleet and ground."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from spatialsim.biology.production import cubelog
from spatialsim.case_studies.uk_grounds.landings import TONNES, stock_landings
from spatialsim.case_studies.uk_grounds.paper import PaperStock, grounds_at_sea, paper_stocks
from spatialsim.errors import InputError
from spatialsim.scenario.layers import read_layers
from spatialsim.workflows.condition.write import rounded

FLEETS = dict(zip(("uk", "other-countries"), TONNES, strict=True))
#: Landings and the printed production disagree if one is more than this many times the other.
DISAGREEMENT = 2
_LEAST_SHARE = 1e-4  # of the UK's landings of a stock, on each of its grounds: a habitat has no empty ground


@dataclass(frozen=True)
class Estimates:
    notes: list[str]  # those of the assumptions
    stocks: dict[str, PaperStock]
    totals: pd.DataFrame  # by stock: production_t, base_year_t and mean_t landed, and catch_t as simulated
    effort: pd.DataFrame  # shares, grounds by fleets
    habitat: dict[str, pd.Series]  # by stock, shares by ground
    factors: pd.DataFrame  # on f_per_day, stocks by fleets


def estimate(data: Path, folder: Path) -> Estimates:
    stocks, assumed = paper_stocks(folder), read_layers(folder / "assumptions.toml")[-1].tree
    landings = stock_landings(data, stocks).rename(columns={column: fleet for fleet, column in FLEETS.items()})
    by_ground = landings.groupby(["stock", "ground"])[list(FLEETS)].sum()
    by_stock = by_ground.groupby("stock").sum().reindex(list(stocks), fill_value=0)
    if not (landed := by_stock.sum(axis=1) > 0).all():
        raise InputError(f"{data}: has no landings of {landed.idxmin()}")
    totals = _totals(stocks, landings, assumed["base_year"])
    catches = by_stock.div(by_stock.sum(axis=1), axis=0).mul(totals["catch_t"], axis=0)

    area = grounds_at_sea()["area_km2"]
    effort = by_ground.groupby("ground").sum().reindex(area.index, fill_value=0)
    effort = (effort / effort.sum()).clip(lower=_LEAST_SHARE).map(rounded)
    fleets = pd.DataFrame(assumed["fleets"]).loc[["vessels", "days_per_vessel", "f_per_day"], list(FLEETS)]
    pressure = (effort / effort.sum() * fleets.astype(float).prod()).div(area, axis=0)

    habitat, factors = {}, {}
    for name, stock in stocks.items():
        grounds = area.index.intersection(stock.grounds)
        uk = by_ground.loc[name, "uk"].reindex(grounds, fill_value=0)
        fish = (uk / (uk.sum() or 1)).clip(lower=_LEAST_SHARE) / pressure["uk"][grounds]
        habitat[name] = (fish / fish.sum()).map(rounded)
        exploited = area[grounds].sum() * habitat[name] @ pressure.loc[grounds] / habitat[name].sum()
        factors[name] = catches.loc[name] / (exploited * rounded(stock.curve.biomass_t))
    return Estimates(assumed.get("notes", []), stocks, totals, effort, habitat, pd.DataFrame(factors).T)


def _totals(stocks: dict[str, PaperStock], landings: pd.DataFrame, base_year: int) -> pd.DataFrame:
    """Landings far above the printed production would wipe a stock out, so the production is the catch instead."""
    by_year = landings.groupby(["stock", "year"])[list(FLEETS)].sum().sum(axis=1).unstack(fill_value=0)
    if base_year not in by_year:
        raise InputError(f"the landings do not include the base year, {base_year}")
    curves = pd.DataFrame([stock.curve for stock in stocks.values()], index=list(stocks))
    production = curves["msy_t"] * cubelog((curves["biomass_t"] / curves["b_msy_t"]).to_numpy())
    totals = production.to_frame("production_t").assign(base_year_t=by_year[base_year], mean_t=by_year.mean(axis=1))
    too_high = totals["base_year_t"] > DISAGREEMENT * production
    return totals.assign(catch_t=totals["base_year_t"].mask(too_high, production))
