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
