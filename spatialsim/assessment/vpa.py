"""Virtual population analysis: numbers and fishing mortality at age, from the catches of each cohort.

Arrays are [year, age]. The last age is a plus group, fished as hard as the age below it. The catch equation is
solved exactly (Gulland 1965). To tune the last year to surveys, see xsa.py.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from spatialsim.arrays import FloatArray
from spatialsim.biology.mortality import numbers_from_catch, survivors, survivors_from_catch

RECENT_YEARS = 3  # the last year's F is drawn toward the mean of these before it
LOWEST_F, HIGHEST_F = 1e-4, 3.0  # of the last year


class Analysis(NamedTuple):
    numbers: FloatArray  # [year + 1, age], on 1 January; the recruits of the extra year are NaN
    mortality: FloatArray  # [year, age]


def cohort_analysis(catch: FloatArray, natural: FloatArray, terminal_f: FloatArray) -> Analysis:
    """Work back from the last year's F, which is given for each age but the plus group.

    The catches of the last year, and of the two oldest ages, must be above zero.
    """
    years, ages = catch.shape
    numbers, mortality = np.full((years + 1, ages), np.nan), np.empty_like(catch)
    next_age = np.minimum(np.arange(ages), ages - 2)  # among the ages from the second on
    mortality[-1] = terminal_f[next_age]
    total = mortality[-1] + natural[-1]
    numbers[-2] = numbers_from_catch(catch[-1], mortality[-1], total)
    numbers[-1, 1:] = np.bincount(next_age, survivors(numbers[-2], total))
    for year in range(years - 2, -1, -1):
        left = numbers[year + 1, 1:]
        mortality[year] = _mortality_leaving(left, catch[year], natural[year])[next_age]
        total = mortality[year] + natural[year]
        numbers[year, :-2] = left[:-1] * np.exp(total[:-2])
        numbers[year, -2:] = numbers_from_catch(catch[year, -2:], mortality[year, -2:], total[-2:])
    return Analysis(numbers, mortality)


def steady_analysis(
    catch: FloatArray, natural: FloatArray, fbar: tuple[slice, float] | None = None, guess: FloatArray | None = None
) -> Analysis:
    """The analysis whose last F is nearest to that of the years before.

    `fbar` fixes the last year's mean F over some ages, so that only its pattern by age is sought. A `guess` at
    that year's F, by age, saves time.
    """
    recent = slice(-1 - RECENT_YEARS, None)

    def terminal_f(logs: FloatArray) -> FloatArray:
        return with_mean(np.exp(logs), *fbar) if fbar else np.exp(logs)

    def misfit(logs: FloatArray) -> FloatArray:
        mortality = cohort_analysis(catch[recent], natural[recent], terminal_f(logs)).mortality[:, :-1]
        change = np.log(mortality[-1] / np.maximum(mortality[:-1].mean(axis=0), LOWEST_F))
        return np.nan_to_num(change - change.mean() * bool(fbar), nan=1e3, posinf=1e3, neginf=-1e3)

    start = np.log(
        np.clip(np.full(catch.shape[1], 0.4) if guess is None else guess, 2 * LOWEST_F, HIGHEST_F / 1.1)[:-1]
    )
    found = least_squares(misfit, start, bounds=np.log([LOWEST_F, HIGHEST_F]))
    return cohort_analysis(catch, natural, terminal_f(found.x))


def with_mean(pattern: FloatArray, ages: slice, mean: float) -> FloatArray:
    """F for each age but the plus group, scaled to a mean over some ages, of which the plus group may be one."""
    return pattern * mean / np.append(pattern, pattern[-1])[ages].mean()


def _mortality_leaving(survivors: FloatArray, catch: FloatArray, natural: FloatArray) -> FloatArray:
    """The F at which each catch leaves its survivors, by Newton's method on the logarithms.

    The two oldest ages share one F, and their survivors are counted together.
    """
    group = np.minimum(np.arange(len(catch)), len(catch) - 2)
    fished = np.bincount(group, catch) > 0
    catch = np.where(fished[group], catch, survivors[group])  # any catch will do where the answer is known
    mortality = np.log1p(np.bincount(group, catch * np.exp(-natural / 2)) / survivors)  # Pope's approximation
    for _ in range(50):
        own = mortality[group]
        total = own + natural
        left = survivors_from_catch(catch, own, total)
        slope = np.bincount(group, left * (own / total - 1 + own / np.expm1(-total)))
        step = np.log(np.bincount(group, left) / survivors) * np.bincount(group, left) / slope
        mortality = mortality * np.exp(-step)
        if np.abs(step).max() < 1e-7:  # and so about 1e-14 is left
            break
    return mortality * fished
