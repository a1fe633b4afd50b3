"""Trade-offs between goals. Gains are [policy, goal], and more is better."""

import numpy as np

from spatialsim.arrays import FloatArray


def front_of(gains: FloatArray) -> list[int]:
    """The Pareto front: the non-dominated policies, from the best on the first goal to the best on the last.

    There may be one goal or two. Of equal policies, the first is kept.
    """
    front: list[int] = []
    for index in np.lexsort(-gains.T[::-1]).tolist():
        if not front or gains[index, -1] > gains[front[-1], -1]:
            front.append(index)
    return front


def ranges(gains: FloatArray) -> FloatArray:
    """[goal]: what to divide by so that the goals count alike."""
    spans = np.ptp(gains, axis=0)
    return np.where(spans > 0, spans, 1.0)


def surest_to_beat(gains: FloatArray, reference: FloatArray) -> int:
    """The policy with the largest minimum lead over the reference, across the goals."""
    return int(((gains - reference) / ranges(np.vstack([gains, reference]))).min(axis=1).argmax())


def spread_over(gains: FloatArray, count: int, kept: list[int]) -> list[int]:
    """Of a front: those `kept`, its two ends, and then the furthest from those taken, up to `count` in all."""
    points, taken = gains / ranges(gains), {*kept, 0, len(gains) - 1}
    while len(taken) < min(count, len(gains)):
        gaps = np.linalg.norm(points[:, None] - points[sorted(taken)], axis=-1).min(axis=1)
        taken.add(int(gaps.argmax()))
    return sorted(taken)
