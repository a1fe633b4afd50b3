"""A fleet's yearly accounts, and the goal function."""

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.scenario.fleets import Fleet
from spatialsim.scenario.schema import Economy


def accounts(
    fleet: Fleet,
    economy: Economy,
    landings_value: FloatArray,
    effort_days: FloatArray,
    steaming_days: FloatArray,
) -> dict[str, FloatArray]:
    """Costs in the three groups of ICES (1997, section 6.3.4.2): by effort, by landings and fixed."""
    costs = fleet.costs
    other_revenue = fleet.other_revenue_per_day * effort_days
    revenue = landings_value + other_revenue
    litres = costs.fuel_litres_per_day * effort_days + costs.steaming_litres_per_day * steaming_days
    variable = {
        "fuel_costs": economy.fuel_price_per_litre * litres,
        "other_effort_costs": costs.other_per_day * effort_days,
        "crew_costs": costs.crew_share * revenue,
        "auction_costs": costs.auction_share * revenue,
    }
    variable_costs = np.sum(list(variable.values()), axis=0)
    fixed_costs = np.full_like(revenue, costs.fixed_per_vessel * fleet.vessels)
    return {
        "revenue": revenue,
        "variable_costs": variable_costs,
        "fixed_costs": fixed_costs,
        "profit": revenue - variable_costs - fixed_costs,
        "other_revenue": other_revenue,
        **variable,
    }


def goal_value(economy: Economy, landings_t: FloatArray, revenue: FloatArray, profit: FloatArray) -> FloatArray:
    """Sparre's (1980, section 6) return, from arrays [replicate, year, fleet] to [replicate, fleet].

    As there, values are discounted to the year before the first simulated one.
    """
    yearly = {"biomass": landings_t, "gross-value": revenue, "net-return": profit}[economy.goal]
    discount = (1 + economy.discount_rate) ** -np.arange(1.0, yearly.shape[1] + 1)
    return (yearly * discount[:, None]).sum(axis=1)
