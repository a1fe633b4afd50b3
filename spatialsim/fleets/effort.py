"""When a fleet's days are fished, and the steaming that they take."""

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.scenario.fleets import Costs, Fleet

_KM_PER_NAUTICAL_MILE = 1.852


def monthly_shares(fleet: Fleet) -> FloatArray:
    """The share of the year's effort in each month."""
    months = np.repeat(fleet.season, 12 // len(fleet.season))
    return months / months.sum()


def steaming_days_per_km(costs: Costs) -> float:
    """The steaming, out and back, that one day of fishing takes for each km between port and grounds."""
    return 2 / (costs.speed_knots * _KM_PER_NAUTICAL_MILE * 24) / costs.trip_days


def travel_cost(fleet: Fleet, fuel_price_per_litre: float, distance_km: FloatArray) -> FloatArray:
    """What a skipper sets against a day's fishing that far from port: fuel, and reluctance."""
    litres = distance_km * steaming_days_per_km(fleet.costs) * fleet.costs.steaming_litres_per_day
    return litres * fuel_price_per_litre + distance_km * fleet.choice.distance_penalty_per_km
