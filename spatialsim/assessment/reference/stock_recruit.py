"""Stock-recruit curves fitted to year classes, and the points read from the year classes themselves."""

from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.assessment.reference.per_recruit import Schedule, f_at_spawners
from spatialsim.assessment.reference.search import peak, percentile, total
from spatialsim.biology.recruitment import CURVES

MODELS = ("beverton-holt", "ricker", "segmented")
FEWEST_PAIRS = 5

#: The percentile of recruits per SSB that each point's replacement line passes through.
REPLACEMENT_PERCENTILES = {"f_low": 10, "f_med": 50, "f_high": 90}

_SCALES = np.linspace(0, 1, 48)[:, None]


class Pairs(NamedTuple):
    """Year classes and the SSB that spawned them, each [year, replicate]. A pair with a NaN or a zero is left out."""

    ssb_t: FloatArray
    recruits_thousands: FloatArray

    def usable(self) -> "Pairs":
        """With NaN in both places of a pair that is left out, and throughout a replicate that has too few."""
        ssb_t, recruits = (values if len(values) else np.full((1, values.shape[1]), np.nan) for values in self)
        good = (ssb_t > 0) & (recruits > 0) & np.isfinite(ssb_t) & np.isfinite(recruits)
        good &= good.sum(axis=0) >= FEWEST_PAIRS
        return Pairs(np.where(good, ssb_t, np.nan), np.where(good, recruits, np.nan))


class Curve(NamedTuple):
    """A curve with the settings of a scenario's `recruitment`, each [replicate]."""

    model: str
    level_thousands: FloatArray
    ssb_t: FloatArray
    log_sd: FloatArray | float = 0.0
    bound: FloatArray | float = 0.0  # -1 if the data show no fall in recruits at low SSB, 1 if no limit at high SSB
    per_spawner: float = 0.0
    per_spawner_kg: float = 0.0

    @np.errstate(all="ignore")
    def recruits_thousands(self, ssb_t: FloatArray) -> FloatArray:
        return self.level_thousands * CURVES[self.model](ssb_t / self.ssb_t)


@np.errstate(all="ignore")
def fit_curve(model: str, pairs: Pairs) -> Curve:
    """Least squares on the logarithm of recruits, so the curve is their median. It is NaN if SSB never varies.

    A break is sought among the SSBs seen; the other curves' SSB, from a hundredth of the lowest to ten times the top.
    """
    ssb_t, recruits = pairs.usable()
    used = ~np.isnan(ssb_t)
    count, lowest, highest = used.sum(axis=0), np.fmin.reduce(ssb_t), np.fmax.reduce(ssb_t)

    def level_and_squares(log_scale: FloatArray) -> tuple[FloatArray, FloatArray]:
        shape = np.maximum(CURVES[model](ssb_t / np.exp(log_scale)[..., None, :]), 1e-200)
        logs = np.where(used, np.log(recruits / shape), 0)
        level = total(logs, -2) / count
        return level, total(used * (logs - level[..., None, :]) ** 2, -2)

    low, high = np.log([lowest, highest] if model == "segmented" else [lowest / 100, highest * 10])
    log_scale, bound = peak(lambda at: -level_and_squares(at)[1], low + (high - low) * _SCALES)
    log_scale = np.where(highest > lowest * (1 + 1e-6), log_scale, np.nan)
    level, squares = level_and_squares(log_scale)
    return Curve(model, np.exp(level), np.exp(log_scale), np.sqrt(squares / (count - 2)), bound)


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
