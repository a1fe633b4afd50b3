"""The years that a hindcast runs, and those that it fits."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.errors import InputError, option

FEWEST_YEARS = 3

#: The first and the last year, a range, one year, or text such as "2003-2015".
Years: TypeAlias = tuple[int, int] | range | int | str


@dataclass(frozen=True)
class Periods:
    years: range
    fit: range  # for the level of catchability
    trend: range  # for its trend; empty without one

    @property
    def fitted(self) -> list[int]:
        """The years whose assessed F is used in the fit."""
        return sorted({*self.fit, *self.trend})

    @property
    def elapsed(self) -> FloatArray:
        """How many years of trend each year has had: 1 in the trend's first, and rising to the end."""
        return np.maximum(np.array(self.years) - (self.trend[0] if self.trend else np.inf) + 1.0, 0)

    def rows(self, years: Iterable[int]) -> list[int]:
        return [year - self.years[0] for year in years]


def span(years: range) -> str:
    return str(years[0]) if len(years) == 1 else f"{years[0]}-{years[-1]}"


def parse_years(keyword: str, given: Years | None) -> range | None:
    if given is None:
        return None
    if isinstance(given, range) and given and given.step == 1:
        given = given[0], given[-1]
    text = "-".join(map(str, given)) if isinstance(given, tuple | list) and len(given) == 2 else str(given)
    match = re.fullmatch(r"([1-9]\d{3})(?:\s*[-–:]\s*(\d{4}|\d\d))?", text.strip())
    if not match:
        example = "2003-2015" if isinstance(given, str) else "(2003, 2015)"
        raise InputError(f'{option(keyword)}: "{given}" is not a span of years such as {example}')
    first, ending = match[1], match[2] or match[1]
    last = first[: 4 - len(ending)] + ending
    if last < first:
        raise InputError(f'{option(keyword)}: "{given}" ends in {last}, before it begins. Write both years in full.')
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
    parts = (("years", "a hindcast", years), ("fit_years", "", fit), ("trend_years", "a trend", trend))
    for keyword, what, part in parts:
        if part and (part[0] < years[0] or part[-1] > years[-1]):
            raise InputError(f"{option(keyword)}: {span(part)} reaches outside the hindcast's years, {span(years)}")
        if part and what and len(part) < FEWEST_YEARS:
            raise InputError(f"{option(keyword)}: {span(part)} is too short: {what} needs {FEWEST_YEARS} years or more")
    return Periods(years, fit or years[: len(years) // 2], trend or range(0))
