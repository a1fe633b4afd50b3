"""The priors of the state-space model."""

from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.assessment.production.fit import Series, in_figures

NAMES = ("r", "K", "qK", "process_sd", "observation_sd", "b1_over_K")


class Lognormal(NamedTuple):
    median: float
    log_sd: float

    def __str__(self) -> str:
        return f"lognormal: median {in_figures(self.median, 4)}, log sd {self.log_sd:.3g}"

    def scores(self, values: FloatArray) -> FloatArray:
        """Under the prior they have mean 0 and standard deviation 1."""
        return np.log(values / self.median) / self.log_sd


class Uniform(NamedTuple):
    low: float
    high: float

    def __str__(self) -> str:
        return f"uniform: {in_figures(self.low, 4)} to {in_figures(self.high, 4)}"

    def scores(self, values: FloatArray) -> FloatArray:
        return np.asarray(((values - self.low) / (self.high - self.low) - 0.5) * np.sqrt(12))


Prior = Lognormal | Uniform


def default_priors(series: Series) -> dict[str, Prior]:
    """The prior of r and the log sd of qK are from Machiels et al. (2007). None depends on the units."""
    return {
        "r": Lognormal(0.3, 0.7),
        "K": Lognormal(10 * float(series.catch.max()), 1.0),
        "qK": Lognormal(float(np.nanmax(series.index)), 1.0),
        "process_sd": Lognormal(0.1, 0.5),
        "observation_sd": Lognormal(0.15, 0.5),
        "b1_over_K": Lognormal(0.8, 0.5),
    }
