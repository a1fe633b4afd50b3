"""The reference points that are read from the year classes and their spawners."""

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.assessment.reference.per_recruit import Schedule, f_at_spawners
from spatialsim.assessment.reference.search import percentile
from spatialsim.assessment.stock_recruit import Curve, Pairs

#: The percentile of recruits per SSB that each point's replacement line passes through.
REPLACEMENT_PERCENTILES = {"f_low": 10, "f_med": 50, "f_high": 90}


@np.errstate(all="ignore")
def replacing_spawners_kg(pairs: Pairs, percent: float) -> FloatArray:
    """The SSB per recruit that replaces the stock, at this percentile of recruits per SSB."""
    ssb_t, recruits = pairs.usable()
    return 1 / percentile(recruits / ssb_t, percent)


def f_replacing(schedule: Schedule, pairs: Pairs, percent: float) -> FloatArray:
    """Flow, Fmed or Fhigh."""
    return f_at_spawners(schedule, replacing_spawners_kg(pairs, percent))


@np.errstate(all="ignore")
def f_loss(schedule: Schedule, curve: Curve, pairs: Pairs) -> FloatArray:
    """The F whose replacement line meets the curve at the lowest SSB seen."""
    lowest_t = np.fmin.reduce(pairs.usable().ssb_t)
    return f_at_spawners(schedule, lowest_t / curve.recruits_thousands(lowest_t))


@np.errstate(all="ignore")
def b_90(pairs: Pairs) -> FloatArray:
    """The SSB at which the 90th percentile of recruits per SSB gives the 90th percentile of recruits."""
    ssb_t, recruits = pairs.usable()
    return percentile(recruits, 90) / percentile(recruits / ssb_t, 90)
