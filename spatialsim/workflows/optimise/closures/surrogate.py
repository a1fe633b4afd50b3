"""A surrogate model of what each rectangle adds to a closure. It proposes designs; the engine scores them."""

from collections.abc import Mapping

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import lsqr

from spatialsim.arrays import FloatArray
from spatialsim.workflows.optimise.closures.space import ClosureDesign, DesignSpace

_DAMPING = 0.1


def rectangle_effects(space: DesignSpace, tried: Mapping[ClosureDesign, FloatArray]) -> FloatArray:
    """[season, rectangle, figure]: a ridge regression of the designs' figures on the quarters that each closed.

    Figures are taken from those of the first design, and a rectangle that was never closed has no effect.
    """
    in_season = np.array([np.isin([1, 2, 3, 4], season) for season in space.seasons], float)
    closed = np.zeros((len(tried), len(space.codes), 4))
    for row, design in zip(closed, tried, strict=True):
        row[list(design.rectangles)] = in_season[design.season]
    changes, figures = csr_array((closed - closed[0]).reshape(len(tried), -1)), np.array(list(tried.values()))
    effects = np.array([lsqr(changes, figure - figure[0], damp=_DAMPING)[0] for figure in figures.T])
    return np.einsum("sq,frq->srf", in_season, effects.reshape(-1, len(space.codes), 4))
