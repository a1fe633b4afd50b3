"""The perceived stock: what a harvest control rule sees, from any kind of assessment."""

from typing import NamedTuple

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray
from spatialsim.scenario.schema import Scenario

#: The years whose mean is the fishery's present pattern.
RECENT_YEARS = 3


class PerceivedStock(NamedTuple):
    """A stock on 1 January as it is perceived. Arrays are [replicate]."""

    numbers: FloatArray  # [age, replicate]
    ssb_t: FloatArray
    biomass_t: FloatArray
    last_f: FloatArray
    failed: BoolArray


class PerceivedHistory(NamedTuple):
    """The perceived years that reference points are estimated from. They are NaN where an assessment failed."""

    numbers: FloatArray  # [year, age, replicate]
    fishing: FloatArray  # [year, age, replicate]
    weight_kg: FloatArray  # [year, age, replicate]
    landed_kg: FloatArray  # [age, replicate]: lately, for each fish that fishing killed


class Points(NamedTuple):
    """Each [replicate], and NaN if the rule has none."""

    f_target: FloatArray
    b_pa_t: FloatArray
    b_lim_t: FloatArray


def given_points(scenario: Scenario, name: str, replicates: int) -> Points:
    rule = scenario.harvest_rules[name]
    values = np.array([rule.f_target, rule.b_pa_t, scenario.stocks[name].b_lim_t], float)
    return Points(*np.repeat(values[:, None], replicates, axis=1))
