"""The years that a hindcast runs, and those that it fits."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.errors import InputError

FEWEST_YEARS = 3


@dataclass(frozen=True)
class Periods:
    years: range
    fit: range  # for the level of catchability
    trend: range  # for its trend; empty without one

    @property
    def fitted(self) -> list[int]:
        """The years whose assessed F the model has seen."""
        return sorted({*self.fit, *self.trend})

    @property
    def elapsed(self) -> FloatArray:
        """How many years of trend each year has had: 1 in the trend's first, and rising to the end."""
        return np.maximum(np.array(self.years) - (self.trend[0] if self.trend else np.inf) + 1.0, 0)

    def rows(self, years: Iterable[int]) -> list[int]:
        return [year - self.years[0] for year in years]


def span(years: range) -> str:
    return str(years[0]) if len(years) == 1 else f"{years[0]}-{years[-1]}"


def parse_years(option: str, text: str | None) -> range | None:
    if text is None:
        return None
    match = re.fullmatch(r"([1-9]\d{3})(?:\s*[-–:]\s*(\d{4}|\d\d))?", text.strip())
    if not match:
        raise InputError(f'{option}: "{text}" is not a span of years such as 2003-2015')
    first, ending = match[1], match[2] or match[1]
    last = first[: 4 - len(ending)] + ending
    if last < first:
        raise InputError(f'{option}: "{text}" ends in {last}, before it begins. Write both years in full.')
    return range(int(first), int(last) + 1)


def shared_years(spans: list[tuple[str, range]]) -> range:
    """The years that all of the named tables cover."""
    years = range(max(own.start for _, own in spans), min(own.stop for _, own in spans))
    if len(years) < FEWEST_YEARS:
        covered = "; ".join(f"{name} covers {span(own)}" for name, own in spans)
        raise InputError(f"{covered}. A hindcast needs {FEWEST_YEARS} years or more that all of them cover.")
    return years


def periods_of(years: range, fit: range | None, trend: range | None) -> Periods:
    """Without `fit`, the first half of the years."""
    if len(years) < FEWEST_YEARS:
        raise InputError(f"--years: {span(years)} is too short: a hindcast needs {FEWEST_YEARS} years or more")
    fit = fit or years[: len(years) // 2]
    for option, part in (("--fit-years", fit), ("--trend-years", trend)):
        if part and (part[0] < years[0] or part[-1] > years[-1]):
            raise InputError(f"{option}: {span(part)} reaches outside the hindcast's years, {span(years)}")
    if trend and len(trend) < FEWEST_YEARS:
        raise InputError(f"--trend-years: {span(trend)} is too short: a trend needs {FEWEST_YEARS} years or more")
    return Periods(years, fit, trend or range(0))
