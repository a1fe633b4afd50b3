"""A fleet's yearly accounts, and the goal function."""

from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.economy.prices import fuel_price_in
from spatialsim.scenario.fleets import Fleet
from spatialsim.scenario.schema import Economy


class Activity(NamedTuple):
    """What some of a fleet's vessels did in a year."""

    vessels: FloatArray
    effort_days: FloatArray
    steaming_days: FloatArray
    landings_value: FloatArray


def accounts(fleet: Fleet, economy: Economy, year: int, usual_days: float, activity: Activity) -> dict[str, FloatArray]:
    """Costs fall in the three groups of ICES (1997, section 6.3.4.2): by effort, by landings and fixed.

    `usual_days` are those of a vessel whose crew have full-time jobs.
    """
    costs, (vessels, days, steaming_days, landings_value) = fleet.costs, activity
    other_revenue = fleet.other_revenue_per_day * days
    revenue = landings_value + other_revenue
    litres = costs.fuel_litres_per_day * days + costs.steaming_litres_per_day * steaming_days
    variable = {
        "fuel_costs": fuel_price_in(economy, year) * litres,
        "other_effort_costs": costs.other_per_day * days,
        "crew_costs": costs.crew_share * revenue,
        "auction_costs": costs.auction_share * revenue,
    }
    variable_costs = np.sum(list(variable.values()), axis=0)
    capital_costs = costs.capital_per_vessel * vessels
    fixed_costs = costs.fixed_per_vessel * vessels + capital_costs
    profit = revenue - variable_costs - fixed_costs
    return {
        "vessels": vessels,
        "effort_days": days,
        "effort_kw_days": days * fleet.engine_kw,
        "revenue": revenue,
        "variable_costs": variable_costs,
        "fixed_costs": fixed_costs,
        "profit": profit,
        "other_revenue": other_revenue,
        **variable,
        "capital_costs": capital_costs,
        "gross_value_added": profit + variable["crew_costs"] + capital_costs,
        "jobs": fleet.jobs_per_vessel * (days / usual_days if usual_days else vessels),
        "fuel_litres": litres,
        "co2_t": litres * economy.co2_kg_per_litre / 1000,
        "swept_km2": fleet.swept_km2_per_day * days,
        "steaming_days": steaming_days,
    }


def discount_factors(economy: Economy, years: int) -> FloatArray:
    """As in Sparre (1980, section 6), to the year before the first simulated one."""
    return (1 + economy.discount_rate) ** -np.arange(1.0, years + 1)


def present_value(economy: Economy, yearly: FloatArray) -> FloatArray:
    """From [replicate, year, ...] to [replicate, ...]."""
    return (np.moveaxis(yearly, 1, -1) * discount_factors(economy, yearly.shape[1])).sum(axis=-1)


def goal_value(economy: Economy, landings_t: FloatArray, revenue: FloatArray, profit: FloatArray) -> FloatArray:
    """Sparre's return, from arrays [replicate, year, fleet] to [replicate, fleet]."""
    return present_value(economy, {"biomass": landings_t, "gross-value": revenue, "net-return": profit}[economy.goal])
