"""A smooth surface of the longevity of the benthos and of depth, fitted to ICES's values by c-square."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.special import softmax

from spatialsim.arrays import FloatArray
from spatialsim.case_studies.north_sea.data import NorthSeaData
from spatialsim.space.geodesy import in_space_km

_SPACING = np.array([0.2, 0.1])  # degrees: about 12 km by 11 km, with the edges of the fleets' preferences
_SMOOTHING_KM, _NEIGHBOURS = 8.0, 100
_HEADING = "# The longevity of the benthos, and depth: a smooth fit to the maps of ICES WGFBIT, by `make condition`.\n"


def observed_longevity(data: NorthSeaData) -> pd.DataFrame:
    return data.table("mixed/seabed/seabed_by_csquare").rename(columns=lambda name: name.removeprefix("longevity_"))


def longevity_table(data: NorthSeaData) -> str:
    """The text of the file."""
    squares = observed_longevity(data)
    centres = (np.unique(squares[["lon", "lat"]].to_numpy() // _SPACING, axis=0) + 0.5) * _SPACING
    surface = fitted_longevity(squares, centres).round(2).round({"depth_m": 0}).astype({"depth_m": int})
    return _HEADING + surface.to_csv(index=False, lineterminator="\n")


def fitted_longevity(squares: pd.DataFrame, points: FloatArray) -> pd.DataFrame:
    """Gaussian means of the logarithms of median longevity and of depth, and of the slope."""

    def smoothed(values: pd.Series) -> FloatArray:
        known = values.notna()
        places = KDTree(in_space_km(squares.loc[known, ["lon", "lat"]].to_numpy()))
        distance_km, nearest = places.query(in_space_km(points), _NEIGHBOURS)
        weights = softmax(-((distance_km / _SMOOTHING_KM) ** 2) / 2, axis=1)
        return (weights * values[known].to_numpy()[nearest]).sum(axis=1)

    slope = smoothed(squares["slope"]).round(1)
    return pd.DataFrame(points, columns=["lon", "lat"]).assign(
        intercept=slope * smoothed(squares["intercept"] / squares["slope"]),
        slope=slope,
        depth_m=np.exp(smoothed(np.log(squares["depth_m"].clip(lower=1)))),
    )
