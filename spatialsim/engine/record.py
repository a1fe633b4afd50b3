"""What is kept of the years: annual figures for every replicate, but maps and ages only as sums over them."""

from collections.abc import Sequence
from threading import Lock
from typing import NamedTuple

import numpy as np

from spatialsim.engine.annual import AVERAGED, AVERAGED_ONCE, Figures
from spatialsim.engine.kernels.layout import Maps
from spatialsim.engine.seabed import BY_GEAR, STATE_BY_CELL
from spatialsim.scenario.schema import Scenario


class Sums(NamedTuple):
    """Over one batch of replicates, or over all. Each array is [year, ...], but those of AVERAGED_ONCE."""

    maps: Maps
    figures: Figures


class Record:
    def __init__(self, scenario: Scenario) -> None:
        self._replicates, self._years = scenario.replicates, scenario.years
        self.figures: Figures = {}  # each [replicate, year, ...]
        self._total: Sums | None = None
        self._lock = Lock()

    def keep(self, sums: Sums, replicates: Sequence[int], year: int, figures: Figures, maps: list[Maps]) -> None:
        """One year of a batch, from any thread. `maps` are its blocks', in order."""
        for axes, named in figures.items():
            for name, values in named.items():
                own = values[..., : len(replicates)]
                if axes in AVERAGED_ONCE:
                    sums.figures.setdefault(axes, {})[name] = own.sum(axis=-1)
                elif axes in (*AVERAGED, STATE_BY_CELL, BY_GEAR):
                    self._array(sums.figures, axes, name, (self._years, *own.shape[:-1]))[year] = own.sum(axis=-1)
                else:
                    kept = self._array(self.figures, axes, name, (self._replicates, self._years, *own.shape[:-1]))
                    kept[replicates, year] = np.moveaxis(own, -1, 0)
        for block in maps:
            for total, part in zip(sums.maps, block, strict=True):
                total[year] += part

    def add(self, sums: Sums) -> None:
        if self._total is None:
            self._total = sums
            return
        for total, part in zip(_arrays(self._total), _arrays(sums), strict=True):
            total += part

    def means(self) -> Sums:
        """Once, at the end: the sums are divided in place."""
        assert self._total
        for total in _arrays(self._total):
            total /= self._replicates
        return self._total

    def _array(self, figures: Figures, axes: tuple[str, ...], name: str, shape: tuple[int, ...]) -> np.ndarray:
        with self._lock:
            named = figures.setdefault(axes, {})
            if name not in named:
                named[name] = np.full(shape, np.nan)  # a draw may lack a figure that others have
            return named[name]


def _arrays(sums: Sums) -> list[np.ndarray]:
    return [*sums.maps, *(values for named in sums.figures.values() for values in named.values())]
