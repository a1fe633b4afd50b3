"""Which cells are closed to which fleets, and when."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray, IntArray
from spatialsim.scenario.fleets import Fleet
from spatialsim.scenario.metiers import Metier, metiers_of
from spatialsim.scenario.places import Closure
from spatialsim.scenario.timing import in_force


@dataclass(frozen=True)
class Closures:
    """Closures over the periods of the year: the steps, cut wherever a closed season begins or ends."""

    settings: Sequence[Closure]
    first_month: IntArray  # [period], from 0
    cells: BoolArray  # [closure, cell]
    from_year: IntArray  # [closure, cell]: the year in which each of its cells first closes

    def in_year(self, year: int, metiers: Sequence[Metier]) -> tuple[BoolArray, FloatArray]:
        """Whether a cell is open, and the share lost of the effort it displaces: [period, métier, cell].

        Where closures overlap, the largest share holds.
        """
        shape = (len(self.first_month), len(metiers), self.cells.shape[1])
        is_open, lost = np.ones(shape, bool), np.zeros(shape)
        for closure, cells in zip(self.settings, self.cells & (self.from_year <= year), strict=True):
            if in_force(closure, year):
                shut_out = [shuts_out(closure, metier) for metier in metiers]
                closed = np.ix_(closed_months(closure)[self.first_month], np.array(shut_out), cells)
                is_open[closed] = False
                lost[closed] = np.maximum(lost[closed], closure.effort_lost)
        return is_open, lost


def shuts_out(closure: Closure, metier: Metier) -> bool:
    """A métier is shut out if it meets every condition that the closure states."""
    return (
        not metier.settings.outside_grid
        and (closure.fleets is None or metier.fleet in closure.fleets)
        and (closure.metiers is None or metier.name in closure.metiers)
        and (closure.gears is None or metier.settings.gear in closure.gears)
        and (closure.above_kw is None or metier.settings.engine_kw > closure.above_kw)
    )


def applies_to(closure: Closure, name: str, fleet: Fleet) -> bool:
    """Whether it shuts out any of the fleet's métiers."""
    return any(shuts_out(closure, metier) for metier in metiers_of(name, fleet))


def closed_months(closure: Closure) -> BoolArray:
    months = np.arange(12)
    if closure.quarters:
        return np.isin(months // 3 + 1, closure.quarters)
    return np.isin(months + 1, closure.months) if closure.months else np.ones(12, bool)


def period_starts(closures: Sequence[Closure], steps: int) -> IntArray:
    starts = np.arange(12) % (12 // steps) == 0
    for closure in closures:
        starts[1:] |= np.diff(closed_months(closure))
    return np.flatnonzero(starts)
