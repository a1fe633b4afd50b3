"""The catch equation, its inverses, and survival.

F is fishing mortality and Z is total mortality, both for the whole period. Arrays broadcast against each other.
"""

import numpy as np

from spatialsim.arrays import FloatArray


def survivors(numbers: FloatArray, total_mortality: FloatArray) -> FloatArray:
    """Numbers at the end of a period: N exp(-Z)."""
    return numbers * np.exp(-total_mortality)


def mean_numbers(numbers: FloatArray, total_mortality: FloatArray) -> FloatArray:
    """Mean numbers during a period: N (1 - exp(-Z)) / Z, which is N where Z is 0.

    `engine.kernels.exponentials.survival` is the compiled form.
    """
    not_zero = total_mortality + 1e-200
    return numbers * (-np.expm1(-not_zero) / not_zero)


def baranov_catch(numbers: FloatArray, fishing_mortality: FloatArray, total_mortality: FloatArray) -> FloatArray:
    """Numbers caught in a period: C = N F (1 - exp(-Z)) / Z (Baranov 1918).

    `engine.kernels.catches.fish` is the compiled form.
    """
    return fishing_mortality * mean_numbers(numbers, total_mortality)


def numbers_from_catch(catch: FloatArray, fishing_mortality: FloatArray, total_mortality: FloatArray) -> FloatArray:
    """Numbers at the start of a period, from its catch: N = C Z / (F (1 - exp(-Z)))."""
    return catch / baranov_catch(np.ones(()), fishing_mortality, total_mortality)


def survivors_from_catch(catch: FloatArray, fishing_mortality: FloatArray, total_mortality: FloatArray) -> FloatArray:
    """Numbers at the end of a period, from its catch: C Z / (F (exp(Z) - 1))."""
    return survivors(numbers_from_catch(catch, fishing_mortality, total_mortality), total_mortality)


def numbers_during(start: FloatArray, end: FloatArray, part: float) -> FloatArray:
    """Numbers after a part t of a period in which fish die at a steady rate: N(0)^(1 - t) N(1)^t."""
    return start ** (1 - part) * np.maximum(end, 0) ** part


def survivorship(total_mortality: FloatArray, *, plus_group: bool = True, axis: int = 0) -> FloatArray:
    """Numbers at age for each recruit, in a steady state: l(a) = exp(-(Z(1) + ... + Z(a - 1))).

    Age is along `axis`. A plus group holds l / (1 - exp(-Z)).
    """
    numbers = np.exp(total_mortality - np.cumsum(total_mortality, axis=axis))
    if plus_group:
        np.moveaxis(numbers, axis, 0)[-1] /= -np.expm1(-total_mortality.take(-1, axis=axis))
    return numbers
