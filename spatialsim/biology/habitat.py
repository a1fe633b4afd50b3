"""The habitat of each age through the year, from maps by length and quarter."""

from dataclasses import dataclass

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.biology.growth import LENGTH_SHARES


@dataclass(frozen=True)
class HabitatMaps:
    quarters: FloatArray  # rising, from 1 to 4
    lengths_cm: FloatArray  # rising
    share: FloatArray  # [quarter, length, cell]: the share of such fish in each cell


def habitat_at(maps: HabitatMaps, time_of_year: FloatArray, lengths_cm: FloatArray) -> FloatArray:
    """The share of each age in each cell [time, age, cell], from its lengths [time, age, bin].

    Maps are mixed linearly between the middles of their quarters, round the year, and between their lengths.
    """
    middles = (maps.quarters - 0.5) / 4
    by_season = [np.interp(time_of_year, middles, one, period=1) for one in np.eye(len(middles))]
    by_length = [np.interp(lengths_cm, maps.lengths_cm, one) @ LENGTH_SHARES for one in np.eye(len(maps.lengths_cm))]
    return np.einsum("qt,lta,qlc->tac", np.array(by_season), np.array(by_length), maps.share)
