"""Stock-recruit curves: R = level_thousands × shape(x), where x = SSB / ssb_t."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray, bisect

Shape = Callable[[FloatArray], FloatArray]


@dataclass(frozen=True)
class RecruitmentCurve:
    """A curve needs only its shape. All that reference points need is found from that, numerically."""

    shape: Shape
    exact_equilibrium: Shape | None = None  # a closed form of `equilibrium`, which is quicker
    compared: bool = False  # whether a fit that names no curve tries this one
    has_break: bool = False  # whether it is flat above x = 1, so that only the SSBs seen can place the break

    def equilibrium(self, spawners_per_recruit: FloatArray) -> FloatArray:
        """The largest x at which x = s shape(x), for SSB per recruit s in units of ssb_t / level_thousands.

        It is at most 0 where the stock dies out, and NaN where it grows for ever.
        """
        if self.exact_equilibrium:
            return self.exact_equilibrium(spawners_per_recruit)
        x, y = self._table
        steepest_beyond = np.maximum.accumulate((y / x)[::-1])  # from the largest x down
        above = len(x) - np.searchsorted(steepest_beyond, 1 / spawners_per_recruit)
        root = self._crossing(lambda at: spawners_per_recruit * self.shape(at) >= at, above)
        return np.select([np.isnan(spawners_per_recruit) | (above == len(x)), above == 0], [np.nan, 0], root)

    @cached_property
    def steepest_slope(self) -> float:
        """The most recruits per spawner, shape(x) / x. Without depensation it is the slope at the origin."""
        x, y = self._table
        return float((y / x).max())

    @cached_property
    def half_way(self) -> float:
        """The lowest x that gives half the most recruits. NaN for a curve without a top or without a rise."""
        x, y = self._table
        half = y.max() / 2
        if y[0] >= half or y[x < x[-1] / 10].max() < 0.999 * y.max():
            return np.nan
        return float(self._crossing(lambda at: self.shape(at) < half, np.array([(y >= half).argmax()]))[0])

    @cached_property
    def _table(self) -> tuple[FloatArray, FloatArray]:
        x = np.logspace(-12, 10, 22_001)
        with np.errstate(all="ignore"):
            return x, self.shape(x)

    def _crossing(self, is_below: Callable[[FloatArray], BoolArray], above: np.ndarray) -> FloatArray:
        """By bisection, between the table's point `above` and the one before it."""
        low, high = (self._table[0].take(index, mode="clip") for index in (above - 1, above))
        return bisect(is_below, low, high, steps=44)


def beverton_holt(x: FloatArray) -> FloatArray:
    """x / (1 + x) (Beverton and Holt 1957). `ssb_t` gives half the most recruits."""
    return x / (1 + x)


def ricker(x: FloatArray) -> FloatArray:
    """x exp(1 - x) (Ricker 1954). `ssb_t` gives the most recruits."""
    return x * np.exp(1 - x)


def segmented(x: FloatArray) -> FloatArray:
    """min(x, 1): the segmented regression, or hockey stick. `ssb_t` is its break."""
    return np.minimum(x, 1.0)


RECRUITMENT_CURVES = {
    "beverton-holt": RecruitmentCurve(beverton_holt, lambda s: s - 1, compared=True),
    "ricker": RecruitmentCurve(ricker, lambda s: 1 + np.log(s), compared=True),
    "segmented": RecruitmentCurve(segmented, lambda s: s * (s >= 1), compared=True, has_break=True),
}
