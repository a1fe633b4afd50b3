"""The stocks: assessments, and the Nephrops of each functional unit."""

import numpy as np
import pandas as pd

from spatialsim.assessment import at_age
from spatialsim.case_studies.north_sea.data import NorthSeaData
from spatialsim.case_studies.north_sea_mixed.segments import AGED, BASE_YEAR
from spatialsim.scenario.keys import Tree
from spatialsim.workflows.condition.stocks.spawning import assessed_ssb_t

RECRUITS_FROM = 2003
SURVEYED_UNITS = [f"nephrops-fu{unit}" for unit in (6, 7, 8, 9)]
OTHER_UNITS = ["nephrops-fu5", "nephrops-fu33", "nephrops-other"]

_USUAL_HARVEST_RATE = 0.075  # ICES's upper bound for the units without a reference point


def species_of(stock: str) -> str:
    return stock.partition("-")[0]


def simulated_as(stock: str) -> str | None:
    """The stock of the scenario that holds one of ICES's, if any does."""
    if stock in (*AGED, *SURVEYED_UNITS, *OTHER_UNITS):
        return stock
    return OTHER_UNITS[-1] if species_of(stock) == "nephrops" else None


def assessment(data: NorthSeaData, stock: str) -> pd.DataFrame:
    table = data.table("mixed/stock/stocks_at_age_wg2020")
    return at_age.completed(table[table["stock"] == stock].drop(columns="stock").reset_index(drop=True))


def assessed_landings_t(data: NorthSeaData) -> pd.Series:
    aged = {stock: at_age.tonnes(assessment(data, stock).query(f"year == {BASE_YEAR}"), "landings") for stock in AGED}
    return pd.concat([pd.Series(aged), _nephrops_catches(data).groupby("stock")["landings_t"].sum()]).sort_index()


def stated_settings(data: NorthSeaData) -> Tree:
    """What the data give outright. Recent years cannot show where recruitment falls, so that is at the lowest SSB."""
    limits_t = data.table("mixed/stock/reference_points_2020").set_index("stock")["blim_t"]
    settings = {}
    for stock in AGED:
        table = assessment(data, stock)
        lowest_t = assessed_ssb_t(table, float(table["m_spwn"].iloc[-1])).min()
        settings[stock] = {"b_lim_t": float(limits_t[stock]), "recruitment": {"model": "segmented", "ssb_t": lowest_t}}
    for stock, rows in _nephrops_catches(data).groupby("stock"):
        own = _surveyed_unit(data, stock) if stock in SURVEYED_UNITS else _other_unit(data, stock)
        settings[stock] = own | {"discard_allowance": float(rows["discards_t"].sum() / rows["landings_t"].sum())}
    return settings


def _nephrops_catches(data: NorthSeaData) -> pd.DataFrame:
    rows = data.of_year("mixed/fleet/mixfish_catch_price_by_fleet_metier_stock_2014_2019", BASE_YEAR)
    rows = rows[rows["stock"].map(species_of) == "nephrops"]
    return rows.assign(stock=rows["stock"].map(simulated_as))


def _surveyed_unit(data: NorthSeaData, stock: str) -> Tree:
    """Biomass is abundance times the mean weight caught, so that catch over biomass is ICES's harvest rate.

    The unit is taken to have been at Bmsy on average. MSY is then its mean surplus production, but no less than Fmsy
    gives.
    """
    years = data.table("mixed/stock/nephrops_by_fu_2003_2019").query(f"stock == '{stock}'").set_index("year")
    caught = years["landings_millions"] + years["discards_millions"]
    catch_t = sum(years[f"{part}_millions"] * years[f"{part}_mean_g"] for part in ("landings", "discards"))
    grams = (catch_t / caught)[BASE_YEAR]
    abundance = years["abundance_millions"]
    f_msy = data.table("mixed/stock/reference_points_2020").set_index("stock").loc[stock, "fmsy"]
    msy = max((caught + abundance.diff().shift(-1)).mean(), f_msy * abundance.mean())
    return {
        "biomass_t": float(abundance[BASE_YEAR] * grams),
        "b_lim_t": float(abundance.min() * grams),
        "production": {"msy_t": float(msy * grams), "b_msy_t": float(abundance.mean() * grams)},
    }


def _other_unit(data: NorthSeaData, stock: str) -> Tree:
    """The advice gives a catch and its harvest rate, and so a biomass. It is taken to be Bmsy."""
    advice = data.of_year("mixed/stock/single_stock_advice_2020", 2021)
    advice = advice[advice["stock"].map(simulated_as) == stock]
    biomass_t = float(np.sum(advice["catch_t"] / advice["fbar"].fillna(_USUAL_HARVEST_RATE)))
    return {"biomass_t": biomass_t, "production": {"msy_t": _USUAL_HARVEST_RATE * biomass_t, "b_msy_t": biomass_t}}
