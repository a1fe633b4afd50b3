"""The impact of the observed trawling on the seabed, by c-square, to set beside ICES's own figure."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from spatialsim.biology import benthos
from spatialsim.case_studies.north_sea.data import NorthSeaData
from spatialsim.case_studies.north_sea.longevity import observed_longevity
from spatialsim.io.shipped import NORTH_SEA_LONGEVITY
from spatialsim.scenario.seabed import Seabed
from spatialsim.space.geodesy import in_space_km

#: The VMS data have older names for two métiers.
_RENAMED = {"OT_MIX_CRU_DMF": "OT_CRU", "OT_MIX_DMF_BEN": "OT_MIX"}


def observed_squares(data: NorthSeaData, unknown_depletion: float) -> pd.DataFrame:
    """The squares down to 200 m that have a longevity, with their yearly `depletion`.

    What the métiers of 2015 leave of the mean swept-area ratio of 2015-18 takes the `unknown_depletion` per pass.
    """
    place = ["lon", "lat"]
    squares = observed_longevity(data).dropna(subset=["intercept", "slope"]).set_index(place)
    squares = squares[squares["depth_m"] <= benthos.DEEPEST_M]
    per_pass = data.table("mixed/seabed/depletion_by_metier").set_index("metier")["depletion_per_pass"]
    beam = data.of_year("fishery/vms_beam_flatfish_by_csquare").assign(metier="TBB_DMF")
    metiers = pd.concat([beam, data.table("mixed/fishery/vms_by_csquare_metier_2015")]).replace({"metier": _RENAMED})
    metiers["depletion"] = metiers["surface_sar"] * metiers["metier"].map(per_pass)
    known = metiers.dropna(subset="depletion").groupby(place).sum(numeric_only=True).reindex(squares.index).fillna(0)
    every = data.table("mixed/fishery/vms_by_csquare_gear_mean_2015_2018").set_index(place)["surface_sar"]
    rest = (every.reindex(squares.index).fillna(0) - known["surface_sar"]).clip(lower=0)
    return squares.assign(depletion=known["depletion"] + unknown_depletion * rest).reset_index()


def with_shipped_longevity(squares: pd.DataFrame) -> pd.DataFrame:
    """With the intercept, slope and depth of the nearest row of the shipped surface."""
    surface = pd.read_csv(NORTH_SEA_LONGEVITY, comment="#")
    knots, points = (in_space_km(each[["lon", "lat"]].to_numpy()) for each in (surface, squares))
    nearest = surface.drop(columns=["lon", "lat"]).iloc[KDTree(knots).query(points)[1]]
    return squares.assign(**nearest.set_axis(squares.index))


def settled_impact(squares: pd.DataFrame) -> pd.Series:
    longevity = benthos.class_longevity(squares["intercept"].to_numpy(), squares["slope"].to_numpy())
    recovery = benthos.recovery_rate(longevity, Seabed().recovery_constant)
    biomass = benthos.equilibrium_biomass(recovery, squares[["depletion"]].to_numpy())
    return pd.Series(1 - benthos.relative_benthic_state(biomass), squares.index)


def mean_by_area(squares: pd.DataFrame, values: pd.Series) -> float:
    return float(np.average(values, weights=np.cos(np.radians(squares["lat"]))))
