"""Virtual population analysis: numbers and fishing mortality at age, from the catches of each cohort.

Arrays are [year, age]. The last age is a plus group, fished as hard as the age below it. The catch equation is
solved exactly (Gulland 1965), and the last year's F is tuned to survey indices by least squares, as in ADAPT.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from spatialsim.arrays import FloatArray

RECENT_YEARS = 3  # the last year's F is drawn toward the mean of these before it
LOWEST_F, HIGHEST_F = 1e-4, 3.0  # of the last year
_SHRINKAGE_SD = 0.5  # of log F about that mean
_LEAST_SD = 0.15  # of an index's logarithm, so that no series takes all the weight
_LEAST_YEARS = 5  # of an index at one age


class Index(NamedTuple):
    """A survey's catch rates, proportional to numbers within each age."""

    values: FloatArray  # [year + 1, age], NaN where there is none
    timing: float  # the share of the year that has passed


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
    numbers[-2] = catch[-1] * total / (mortality[-1] * -np.expm1(-total))
    numbers[-1, 1:] = np.bincount(next_age, numbers[-2] * np.exp(-total))
    for year in range(years - 2, -1, -1):
        survivors = numbers[year + 1, 1:]
        mortality[year] = _mortality_leaving(survivors, catch[year], natural[year])[next_age]
        total = mortality[year] + natural[year]
        numbers[year, :-2] = survivors[:-1] * np.exp(total[:-2])
        numbers[year, -2:] = (catch[year] * total)[-2:] / (mortality[year] * -np.expm1(-total))[-2:]
    return Analysis(numbers, mortality)


def tuned_analysis(
    catch: FloatArray,
    natural: FloatArray,
    indices: Sequence[Index] = (),
    fbar: tuple[slice, float] | None = None,
) -> Analysis:
    """The analysis whose numbers follow the indices best, and whose last F is near that of the years before.

    Without indices the second aim decides alone. `fbar` fixes the last year's mean F over some ages, so that
    only its pattern by age is sought.
    """

    def analysis(logs: FloatArray) -> Analysis:
        terminal_f = np.exp(logs)
        if fbar:
            terminal_f *= fbar[1] / np.append(terminal_f, terminal_f[-1])[fbar[0]].mean()
        return cohort_analysis(catch, natural, terminal_f)

    def misfit(logs: FloatArray, sds: list[float]) -> FloatArray:
        fit = analysis(logs)
        recent = np.maximum(fit.mortality[-1 - RECENT_YEARS : -1, :-1].mean(axis=0), LOWEST_F)
        change = np.log(fit.mortality[-1, :-1] / recent)
        series = [part / sd for part, sd in zip(index_residuals(fit, natural, indices), sds, strict=True)]
        return np.concatenate([(change - change.mean() * bool(fbar)) / _SHRINKAGE_SD, *series])

    logs = np.full(catch.shape[1] - 1, np.log(0.4))
    for _ in range(3 if indices else 1):  # each series is weighed by how well the last pass followed it
        sds = [max(float(part.std()), _LEAST_SD) for part in index_residuals(analysis(logs), natural, indices)]
        logs = least_squares(misfit, logs, bounds=np.log([LOWEST_F, HIGHEST_F]), args=(sds,)).x
    return analysis(logs)


def index_residuals(fit: Analysis, natural: FloatArray, indices: Sequence[Index]) -> list[FloatArray]:
    """Log index less log numbers, about their mean, for each index and age that has enough years.

    After the last catches the fish are taken to die as in the last year.
    """
    total = fit.mortality + natural
    total, residuals = np.vstack([total, total[-1]]), []
    for index in indices:
        ratios = index.values / (fit.numbers * np.exp(-index.timing * total))
        logs = [np.log(of_age[of_age > 0]) for of_age in ratios.T]
        residuals += [series - series.mean() for series in logs if len(series) >= _LEAST_YEARS]
    return residuals


def _mortality_leaving(survivors: FloatArray, catch: FloatArray, natural: FloatArray) -> FloatArray:
    """The F at which each catch leaves its survivors, C Z / (F (e^Z - 1)), by Newton's method on the logarithms.

    The two oldest ages share one F, and their survivors are counted together.
    """
    group = np.minimum(np.arange(len(catch)), len(catch) - 2)
    fished = np.bincount(group, catch) > 0
    catch = np.where(fished[group], catch, survivors[group])  # any catch will do where the answer is known
    mortality = np.log1p(np.bincount(group, catch * np.exp(-natural / 2)) / survivors)  # Pope's approximation
    for _ in range(50):
        own = mortality[group]
        total = own + natural
        left = catch * total / (own * np.expm1(total))
        slope = np.bincount(group, left * (own / total - 1 + own / np.expm1(-total)))
        step = np.log(np.bincount(group, left) / survivors) * np.bincount(group, left) / slope
        mortality = mortality * np.exp(-step)
        if np.abs(step).max() < 1e-7:  # and so about 1e-14 is left
            break
    return mortality * fished
