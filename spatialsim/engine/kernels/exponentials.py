"""The exponential on lanes, which numba does not vectorise by itself."""

import math

import numpy as np

from spatialsim.engine.kernels.lanes import Lanes, any_above, inlined, maximum, multiply_add, power_of_two, where_above

_SHIFT = 1.5 * 2.0**52  # adding it leaves the nearest whole number in the lowest bits
_LOG2_E = 1 / math.log(2)
_LN2_HIGH = math.floor(math.log(2) * 2**32) / 2**32  # short enough that whole multiples of it are exact
_LN2_LOW = math.log(2) - _LN2_HIGH
_TAYLOR = tuple(1 / math.factorial(power) for power in range(12, 0, -1))


def _mean_survival_polynomial(degree: int) -> tuple[float, ...]:
    """(1 - exp(-Z)) / Z on [0, 1]: its Taylor series, with each higher power traded for a Chebyshev polynomial."""
    series = np.array([(-1) ** power / math.factorial(power + 1) for power in range(20)])
    for power in range(len(series) - 1, degree, -1):
        chebyshev = np.polynomial.Chebyshev.basis(power, [0, 1]).convert(kind=np.polynomial.Polynomial).coef
        series = series[:power] - series[power] * chebyshev[:power] / chebyshev[power]
    return tuple(series.tolist())


_MEAN_SURVIVAL = _mean_survival_polynomial(11)
_EVEN, _ODD = _MEAN_SURVIVAL[-2::-2], _MEAN_SURVIVAL[::-2]


@inlined
def decay(rate: Lanes) -> tuple[Lanes, Lanes]:
    """exp(-rate) and 1 - exp(-rate) for rates from 0 up, each to full relative accuracy, without a branch.

    With -rate = k ln 2 + r and |r| < 0.35, twelve Taylor terms give exp(r) - 1.
    """
    exponent = maximum(0.0 - rate, -700.0)
    shifted = multiply_add(exponent, _LOG2_E, _SHIFT)
    whole = shifted - _SHIFT
    rest = multiply_add(whole, -_LN2_LOW, multiply_add(whole, -_LN2_HIGH, exponent))
    series = multiply_add(rest, _TAYLOR[0], _TAYLOR[1])
    for index in range(2, len(_TAYLOR)):
        series = multiply_add(series, rest, _TAYLOR[index])
    scale = power_of_two(shifted)
    excess = scale * (series * rest)
    return scale + excess, (1.0 - scale) - excess


@inlined
def survival(mortality: Lanes) -> tuple[Lanes, Lanes]:
    """The share of fish alive at the end of a step, and on average during it: exp(-Z) and (1 - exp(-Z)) / Z.

    The compiled form of `biology.mortality.survivors` and `mean_numbers`.
    Up to Z = 1, which is nearly always, one polynomial does without the division. Each lane goes by its own Z.
    """
    square = mortality * mortality
    even, odd = multiply_add(square, _EVEN[0], _EVEN[1]), multiply_add(square, _ODD[0], _ODD[1])
    for index in range(2, len(_EVEN)):
        even, odd = multiply_add(even, square, _EVEN[index]), multiply_add(odd, square, _ODD[index])
    mean = multiply_add(odd, mortality, even)
    surviving = 1.0 - mortality * mean
    if any_above(mortality, 1.0):
        left, dying = decay(mortality)
        return where_above(mortality, 1.0, left, surviving), where_above(mortality, 1.0, dying / mortality, mean)
    return surviving, mean
