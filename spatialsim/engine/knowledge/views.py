"""What any way of perceiving a stock gives."""

from typing import NamedTuple

from spatialsim.arrays import BoolArray, FloatArray

#: The years whose mean is the fishery's present pattern.
RECENT_YEARS = 3


class View(NamedTuple):
    """A stock on 1 January as it is perceived. Arrays are [replicate]."""

    numbers: FloatArray  # [age, replicate]
    ssb_t: FloatArray
    biomass_t: FloatArray
    last_f: FloatArray
    failed: BoolArray


class Past(NamedTuple):
    """The perceived years that reference points are estimated from. They are NaN where an assessment failed."""

    numbers: FloatArray  # [year, age, replicate]
    fishing: FloatArray  # [year, age, replicate]
    weight_kg: FloatArray  # [year, age, replicate]
    landed_kg: FloatArray  # [age, replicate]: lately, for each fish that fishing killed
