"""Print the figures of the seabed's method and of its shipped surface: python benchmarks/seabed.py DATA_FOLDER"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import spatialsim
from spatialsim.biology.benthos import DEEPEST_M
from spatialsim.case_studies.north_sea.data import NorthSeaData
from spatialsim.case_studies.north_sea.longevity import fitted_longevity, observed_longevity
from spatialsim.case_studies.north_sea.observed_impact import mean_by_area, observed_squares, settled_impact
from spatialsim.case_studies.north_sea.observed_impact import with_shipped_longevity as shipped


def explained(fitted: pd.DataFrame, observed: pd.DataFrame) -> float:
    """The share of the variance in the logarithm of median longevity."""
    ours, theirs = ((each["intercept"] / each["slope"]).to_numpy() for each in (fitted, observed))
    return float(1 - np.mean((ours - theirs) ** 2) / theirs.var())


def surface(data: NorthSeaData) -> None:
    squares, every = observed_squares(data, 0.026), observed_longevity(data).dropna(subset="depth_m")
    print(f"Variance of log longevity explained: {explained(shipped(squares), squares):.2f}")
    fold = (squares["lon"] // 0.5 + 2 * (squares["lat"] // 0.25)) % 5  # blocks of about 30 km
    parts = [(squares[fold != each], squares[fold == each]) for each in range(5)]
    guessed = pd.concat(fitted_longevity(known, own[["lon", "lat"]].to_numpy()) for known, own in parts)
    print(f"The same in blocks that the fit has not seen: {explained(guessed, pd.concat(own for _, own in parts)):.2f}")
    agrees = (shipped(every)["depth_m"] > DEEPEST_M) == (every["depth_m"] > DEEPEST_M)
    print(f"On the right side of 200 m: {mean_by_area(every, agrees):.1%}")


def impact(data: NorthSeaData) -> None:
    for depletion in (0.026, 0.1):
        squares = observed_squares(data, depletion)
        for label, own in (("ICES's longevity", squares), ("the shipped surface", shipped(squares))):
            mean, low = (mean_by_area(own, each) for each in (settled_impact(own), settled_impact(own) < 0.2))
            print(f"VMS, {depletion} for unknown métiers, {label}: impact {mean:.3f}, {low:.0%} under 0.2")
    base_year = spatialsim.run("north-sea", years=1, replicates=1)
    for table in ("seabed", "swept_area"):
        print(base_year.table(table).query("zone == '(all)'").round(3).to_string(index=False))


if __name__ == "__main__":
    observations = NorthSeaData(Path(sys.argv[1]))
    surface(observations)
    impact(observations)
