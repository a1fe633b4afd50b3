"""What every method takes and gives. Biomass has the unit of the catch."""

import zlib
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray, IntArray, significant
from spatialsim.biology.production import schaefer_points

#: Every method reports these, as None where it has no estimate.
QUANTITIES = ("r", "K", "q", "msy", "b_msy", "f_msy", "effort_msy", "biomass", "b_over_b_msy", "f_over_f_msy")
LEVELS = (80, 95)  # of the intervals, in percent


def in_figures(value: float, digits: int = 3) -> str:
    """To so many significant digits, as 6,540 rather than 6.54e+03."""
    return f"{significant(value, digits):,.15g}"


class Series(NamedTuple):
    """Successive years, each with a catch. The index is above 0, or NaN."""

    years: IntArray
    catch: FloatArray
    index: FloatArray  # type: ignore[assignment]  # the field's word, though a tuple has a method of that name

    @property
    def seen(self) -> BoolArray:
        return ~np.isnan(self.index)

    @property
    def effort(self) -> FloatArray:
        return self.catch / self.index

    @property
    def last_catch(self) -> float:
        """The catch of the last year with fishing."""
        return float(self.catch[self.catch > 0][-1])


def generator(series: Series, seed: int) -> np.random.Generator:
    """Each series gets its own stream. Otherwise two stocks fitted with one seed would have correlated draws."""
    return np.random.default_rng([seed, zlib.crc32(series.index.astype("<f4").tobytes())])


class StockDraws(NamedTuple):
    """Bootstrap or posterior draws of the stock. Arrays end in [draw]."""

    r: FloatArray
    capacity: FloatArray
    q: FloatArray
    biomass: FloatArray  # [year + 1, draw]: on 1 January
    f: FloatArray  # [year, draw]
    fitted_index: FloatArray  # [year, draw]: without observation error
    process_sd: FloatArray

    def only(self, draws: IntArray | BoolArray) -> "StockDraws":
        return StockDraws(*(values[..., draws] for values in self))

    def quantities(self) -> dict[str, FloatArray]:
        """The biomass is that after the last catch, and F that of the last year."""
        paths = self.paths()
        return {
            "r": self.r,
            "K": self.capacity,
            "q": self.q,
            **schaefer_points(self.r, self.capacity),
            "effort_msy": self.r / 2 / self.q,
        } | {name: paths[name][-1] for name in ("biomass", "b_over_b_msy", "f_over_f_msy")}

    def paths(self) -> dict[str, FloatArray]:
        return {
            "fitted_index": self.fitted_index,
            "biomass": self.biomass,
            "f": self.f,
            "b_over_b_msy": 2 * self.biomass / self.capacity,
            "f_over_f_msy": 2 * self.f / self.r,
        }


@dataclass(frozen=True)
class ProductionFit:
    values: dict[str, float]
    paths: dict[str, FloatArray]  # by year; those of biomass may have a year more
    intervals: dict[int, dict[str, FloatArray]] = field(default_factory=dict)  # by level and name: low and high
    draws: StockDraws | None = None
    details: dict[str, Any] = field(default_factory=dict)  # the method's own statistics, as plain data
    warnings: list[str] = field(default_factory=list)


def medians(arrays: dict[str, FloatArray]) -> dict[str, Any]:
    return {name: np.median(values, axis=-1) for name, values in arrays.items()}


def interval(draws: FloatArray, level: int) -> FloatArray:
    """The central one, as [2, ...]."""
    return np.asarray(np.percentile(draws, [50 - level / 2, 50 + level / 2], axis=-1))


def intervals(arrays: dict[str, FloatArray]) -> dict[int, dict[str, FloatArray]]:
    return {level: {name: interval(draws, level) for name, draws in arrays.items()} for level in LEVELS}
