"""Diagnostics of a series of catches and an index, and of its fit. Each yields warnings."""

from collections.abc import Iterator

import numpy as np

from spatialsim.arrays import FloatArray, IntArray
from spatialsim.assessment.production.fit import ProductionFit, Series, in_figures
from spatialsim.assessment.production.quick import FEWEST_POINTS
from spatialsim.errors import InputError, some_of

_SHORT = 15  # years with an index
_LITTLE_CONTRAST = 1.5  # the highest over the lowest of the index's means over three years
_ONE_WAY = 0.85  # the correlation of the log index with time
_JUMP = 8.0  # a value that differs from its neighbours by this factor may have lost its decimal point
_LASTING = 3  # the number of values on each side of a step that show whether it lasts
_WIDEST = {"msy": 4, "K": 10}  # the ratio of the ends of a 95% interval
_HIGHEST_R = 1.5


def of_contrast(series: Series) -> Iterator[str]:
    """Refuses an index that is too short or too flat for any method."""
    years, logs = series.years[series.seen], np.log(series.index[series.seen])
    if len(years) < FEWEST_POINTS:
        raise InputError(
            f"the series is too short: a fit needs {FEWEST_POINTS} years with an index above 0, and better {_SHORT} "
            f"or more, but it has {len(years)}"
        )
    if np.ptp(logs) < 0.01:
        raise InputError("has no contrast: the index does not change, so any large enough stock would fit it")
    if len(years) < _SHORT:
        yield f"The series is short: {len(years)} years with an index are too few to estimate r, K and q well."
    deviations, smooth = logs - logs.mean(), np.convolve(logs, np.ones(3) / 3, "valid")
    autocorrelation = deviations[1:] @ deviations[:-1] / (deviations @ deviations)
    if np.exp(np.ptp(smooth)) < _LITTLE_CONTRAST or autocorrelation < min(1.645 / np.sqrt(len(logs)), 0.35):
        yield (
            "The index has little contrast: it shows no large change that lasts. The size of the stock, and so MSY, "
            "is poorly determined."
        )
    elif abs(np.corrcoef(years, logs)[0, 1]) > _ONE_WAY and len(years) >= _SHORT:
        yield (
            "The index is a one-way trip. Without both a fall and a recovery, a large unproductive stock looks much "
            "like a small productive one."
        )


def of_outliers(series: Series) -> Iterator[str]:
    """Values that look mistyped, or in another unit. They may be real, so they are never refused."""
    for column, values in (("catch", series.catch), ("index", series.index)):
        years, logs = series.years[values > 0], np.log(values[values > 0])
        if len(odd := _spikes(years, logs)):
            yield f"The {column} of {some_of(map(str, odd))} is far from the years next to it. Is it mistyped?"
        usual = ~np.isin(years, odd)
        if steps := list(_steps(years[usual], logs[usual])):
            yield (
                f"The {column} {some_of(steps)}, and stays there. If its unit changes, put all years in one unit: "
                "the fit takes the change as real."
            )


def of_fit(fit: ProductionFit) -> Iterator[str]:
    for name, widest in _WIDEST.items():
        if name in fit.values and (ends := fit.intervals[95][name])[1] > widest * ends[0]:
            low, high = map(in_figures, ends)
            yield f"{name.upper()} is poorly determined: its 95% interval runs from {low} to {high}."
    if fit.values.get("r", 0) > _HIGHEST_R:
        yield (
            f"r = {fit.values['r']:.3g} is plausible only for a very short-lived stock. The fit may be following "
            "noise, and a projection in yearly steps overshoots at such a rate."
        )


def _spikes(years: IntArray, logs: FloatArray) -> IntArray:
    padded = np.pad(logs, 1, mode="reflect")
    steps = np.array([logs - padded[:-2], logs - padded[2:]]) / np.log(_JUMP)
    return years[(steps > 1).all(axis=0) | (steps < -1).all(axis=0)]


def _steps(years: IntArray, logs: FloatArray) -> Iterator[str]:
    for at in np.flatnonzero(np.abs(np.diff(logs)) > np.log(_JUMP)) + 1:
        step = logs[at] - logs[at - 1]
        shift = np.median(logs[at : at + _LASTING]) - np.median(logs[max(at - _LASTING, 0) : at])
        if shift * np.sign(step) > np.log(_JUMP):
            yield f"{'rises' if step > 0 else 'falls'} by a factor of {in_figures(np.exp(abs(step)), 2)} in {years[at]}"
