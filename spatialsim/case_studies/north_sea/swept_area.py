"""The area that the fleets sweep in a day of fishing, from VMS and the fitted fleets' days."""

import numpy as np
import pandas as pd

from spatialsim.case_studies.north_sea import fleets
from spatialsim.case_studies.north_sea.data import NorthSeaData
from spatialsim.engine.building.model import build_models
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.years import starting_state
from spatialsim.scenario.schema import Scenario
from spatialsim.space.rectangles import rectangle_at

_NOT_OTTER_OR_SEINE = ["TBB_CRU", "TBB_DMF", "DRB_MOL"]


def swept_km2_per_day(data: NorthSeaData, activity: fleets.ObservedActivity, fitted: Scenario) -> dict[str, float]:
    """For the beam fleets, and for the other trawlers and seiners.

    The days of the last are nominal, and lie where they land flatfish. They get the swept area that comes nearest, in
    absolute error by rectangle, to what the otter fleet leaves of that of all otter trawls and seines.
    """
    (model,) = build_models([fitted], sea := Sea([fitted]))
    outputs, names = starting_state(model).last_year.outputs, list(fitted.fleets)
    days = pd.DataFrame(outputs.fishing_days[0, ..., 0].T, columns=names).groupby(sea.cells["rectangle"]).sum()
    fishing_share = days.sum() / outputs.maps[0].effort_days.sum(axis=1)
    found = {name: km2 / fishing_share[name] for name, km2 in fleets.swept_km2_per_day_at_sea(data, activity).items()}

    rest_km2 = otter_and_seine_km2(data).reindex(days.index, fill_value=0)
    rest_km2 -= fitted.fleets[fleets.OTTER].swept_km2_per_day * days[fleets.OTTER]
    own = days[fleets.TRAWLS][days[fleets.TRAWLS] > 0]
    per_day = (rest_km2[own.index] / own).sort_values()
    found[fleets.TRAWLS] = per_day.iloc[np.searchsorted(own[per_day.index].cumsum(), own.sum() / 2)]  # weighted median
    return {name: float(km2) for name, km2 in found.items()}


def otter_and_seine_km2(data: NorthSeaData) -> pd.Series:
    """By rectangle: what all gears swept in a mean year of 2015-18, less the beam trawls and dredges of 2015."""
    squares = data.table("mixed/fishery/vms_by_csquare_gear_mean_2015_2018")
    swept_km2 = fleets.swept_km2(squares).groupby(list(map(rectangle_at, squares["lon"], squares["lat"]))).sum()
    others = data.of_year("mixed/fishery/vms_by_rect_metier_2014_2016")
    others = others[others["metier"].isin(_NOT_OTTER_OR_SEINE)].groupby("rectangle")["swept_km2"].sum()
    return swept_km2.sub(others, fill_value=0).clip(lower=0)
