"""How much of the variance of an outcome over the points each axis accounts for. See docs/guides/sweeps.md."""

from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.workflows.sweep.design import SweepDesign

_WAVES = 8
_FOLDS = 10
_ROUNDS = 30
_LEAST_NOISE = 1e-6  # of the variance; it keeps an exact fit well conditioned


class Effects(NamedTuple):
    share: FloatArray  # [outcome, axis]: of the variance, by the axis alone
    total_share: FloatArray  # [outcome, axis]: with its interactions; NaN unless the design is a grid
    curves: list[FloatArray]  # for each axis [outcome, level]: the outcome there, averaged over the other axes

    @property
    def unexplained(self) -> FloatArray:
        return np.clip(1 - self.share.sum(axis=1), 0, 1)


def effects_of(design: SweepDesign, outcomes: FloatArray) -> Effects:
    """`outcomes` is [outcome, point], and each of them must vary."""
    mean, spread = outcomes.mean(axis=1, keepdims=True), outcomes.std(axis=1, keepdims=True)
    effects = (_on_a_grid if design.is_grid else _from_samples)(design, (outcomes - mean) / spread)
    return effects._replace(curves=[mean + spread * curve for curve in effects.curves])


def _on_a_grid(design: SweepDesign, scores: FloatArray) -> Effects:
    """The analysis of variance of a full factorial: Sobol's first-order and total indices, exactly."""
    places = [design.levels(axis)[1] for axis in range(len(design.axes))]
    cube = np.empty((len(scores), *(len(axis.values) for axis in design.axes)))
    np.moveaxis(cube, 0, -1)[tuple(places)] = scores.T
    axes = range(1, cube.ndim)
    curves = [cube.mean(axis=tuple(other for other in axes if other != axis)) for axis in axes]
    totals = [cube.var(axis=axis, keepdims=True).mean(axis=tuple(axes)) for axis in axes]
    return Effects(np.column_stack([curve.var(axis=1) for curve in curves]), np.column_stack(totals), curves)


def _from_samples(design: SweepDesign, scores: FloatArray) -> Effects:
    """An additive model: a smooth curve for each axis. The variance explained is measured by cross-validation."""
    bases, places = zip(*(_basis(design, axis) for axis in range(len(design.axes))), strict=True)
    terms = np.hstack([basis[place] for basis, place in zip(bases, places, strict=True)])
    owner = np.repeat(np.eye(len(bases)), [basis.shape[1] for basis in bases], axis=0)
    fold, missed = np.arange(len(terms)) % _FOLDS, np.empty_like(scores)
    for left_out in (fold == number for number in np.unique(fold)):
        known, seen = terms[~left_out], scores[:, ~left_out]
        guess = _weights(known, seen, owner) @ (terms[left_out] - known.mean(axis=0)).T
        missed[:, left_out] = scores[:, left_out] - seen.mean(axis=1, keepdims=True) - guess
    explained = np.clip(1 - np.mean(missed**2, axis=1, keepdims=True), 0, 1)

    weights = _weights(terms, scores, owner)
    curves = [weights[:, own > 0] @ basis.T for basis, own in zip(bases, owner.T, strict=True)]
    variances = np.column_stack([curve[:, place].var(axis=1) for curve, place in zip(curves, places, strict=True)])
    share = explained * variances / np.maximum(variances.sum(axis=1, keepdims=True), 1e-300)
    return Effects(share, np.full_like(share, np.nan), curves)


def _basis(design: SweepDesign, index: int) -> tuple[FloatArray, np.ndarray]:
    """[level, term], centred over the points, and each point's level.

    A range has a line and cosines, with a stronger penalty on higher frequencies. A list has a term for each value.
    """
    axis, (values, place) = design.axes[index], design.levels(index)
    if axis.is_range:
        along = (np.log if axis.is_log else np.asarray)(np.array([*axis.values, *values], float))
        share, wave = (along[2:, None] - along[0]) / (along[1] - along[0]), np.arange(1, _WAVES + 1)
        basis = np.hstack([3 * share, np.cos(np.pi * wave * share) / wave**1.5])
    else:
        basis = np.eye(len(values))
    return basis - basis[place].mean(axis=0), place


def _weights(terms: FloatArray, scores: FloatArray, owner: FloatArray) -> FloatArray:
    """[outcome, term] by ridge regression, with a penalty for each axis that maximises the marginal likelihood.

    The penalties come from MacKay's fixed-point updates. That of an axis without effect grows until it drops out.
    `owner` is [term, axis].
    """
    terms, scores = terms - terms.mean(axis=0), scores - scores.mean(axis=1, keepdims=True)
    gram, moments, identity = terms.T @ terms, scores @ terms, np.eye(terms.shape[1])
    prior, noise = np.ones((len(scores), owner.shape[1])), np.full((len(scores), 1), 0.1)
    for _ in range(_ROUNDS):
        penalty = noise / (prior @ owner.T)
        inverse = np.linalg.inv(gram + penalty[:, :, None] * identity)
        weights = np.einsum("oij,oj->oi", inverse, moments)
        freedom = np.maximum((1 - penalty * np.einsum("oii->oi", inverse)) @ owner, 1e-9)
        prior = np.clip((weights**2 @ owner) / freedom, 1e-9, 1e2)
        squares = np.sum((scores - weights @ terms.T) ** 2, axis=1, keepdims=True)
        spare = np.maximum(len(terms) - 1 - freedom.sum(axis=1, keepdims=True), 1e-3)
        noise = np.maximum(squares / spare, _LEAST_NOISE)
    return weights
