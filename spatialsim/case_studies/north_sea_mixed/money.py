"""The fleets' accounts: the base year's revenue, and costs that take the shares of it that they took earlier."""

import pandas as pd

from spatialsim.case_studies.north_sea.data import NorthSeaData
from spatialsim.case_studies.north_sea_mixed.fleets import MixedActivity
from spatialsim.case_studies.north_sea_mixed.segments import CODES, SEGMENTS
from spatialsim.workflows.condition.observations import Accounts

COST_YEARS = range(2013, 2017)
DAYS_PER_VESSEL = 190.0  # of the large German beamers, whose accounts are known in full


def fuel_price_per_litre(data: NorthSeaData) -> float:
    full = _full_accounts(data)
    return float(full["Energy costs"] / full["Energy consumption"])


def grade_prices(data: NorthSeaData) -> dict[str, list[float]]:
    """For the species that have them. Only their ratios are used."""
    prices = data.table("econ/displace_prices_by_size_MODEL_INPUT").groupby("stock")["price_eur_kg"].agg(list)
    return {species: prices[f"{code}.nsea"] for species, code in CODES.items() if f"{code}.nsea" in prices}


def accounts_of(data: NorthSeaData, activity: MixedActivity, days: pd.Series) -> dict[str, Accounts]:
    """For the métiers of one fleet, whose `days` are given. They share vessels, so a day costs the same in each."""
    segments = data.table("econ/aer_costs_by_segment")
    segments = segments[segments["year"].isin(COST_YEARS)]
    totals = segments.groupby(segments[["country", "fishing_tech", "vessel_length"]].agg(" ".join, axis=1)).sum()
    totals = totals.loc[[SEGMENTS[name].accounts for name in days.index]].filter(like="_eur").set_axis(days.index)
    revenue = (activity.value.sum(axis=1) + activity.other_revenue)[days.index]
    costs = totals.mul(revenue / totals["landings_income_eur"], axis=0).sum()
    per_day, full = costs / days.sum(), _full_accounts(data)
    per_vessel = full / full["Income from landings"] * per_day["landings_income_eur"] * DAYS_PER_VESSEL
    jobs_per_eur = (
        full["Full-time equivalent (national)"] / full[["Wages and salaries of crew", "Unpaid labour value"]].sum()
    )
    return {
        name: Accounts(
            revenue_per_day=float(revenue[name] / days[name]),
            litres_per_day=float(per_day["energy_cost_eur"] / fuel_price_per_litre(data)),
            other_per_day=float(per_day["repair_cost_eur"] + per_day["other_variable_cost_eur"]),
            crew_share=float(costs["crew_wage_eur"] / costs["landings_income_eur"]),
            fixed_per_vessel=float(per_vessel["Other non-variable costs"]),
            capital_per_vessel=float(per_vessel["Annual depreciation costs"]),
            jobs_per_vessel=float(per_day["crew_wage_eur"] * DAYS_PER_VESSEL * jobs_per_eur),
            days_per_vessel=DAYS_PER_VESSEL,
        )
        for name in days.index
    }


def _full_accounts(data: NorthSeaData) -> pd.Series:
    """The sums over the German and Danish beamers."""
    rows = data.table("econ/aer_beam_segments_deu_dnk_full")
    return rows[rows["year"].isin(COST_YEARS)].groupby("variable_name")["value"].sum()
