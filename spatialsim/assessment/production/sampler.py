"""Hamiltonian Monte Carlo, with all chains in one array [chain, parameter]."""

from collections.abc import Callable

import numpy as np

from spatialsim.arrays import FloatArray

#: Gives each chain's log density, NaN or -inf where there is none, and its gradient.
Density = Callable[[FloatArray], tuple[FloatArray, FloatArray]]

_WINDOWS = (30, 30, 60, 120)  # of the warm-up; each ends with a new estimate of the posterior's covariance
_LAST_WINDOW = 40
_ACCEPTANCE = 0.9
_PATH = 3.0  # the length of a trajectory at the full step, in the posterior's standard deviations
_MOST_LEAPFROG_STEPS = 48
_SHORTEST = 0.2  # a chain's step is drawn from this share of the full one upward, so that it can enter narrow places
_DIVERGENT = 1000.0  # an energy error above this marks a divergent trajectory


class Chains:
    """The chains share their tuning during the warm-up, and are independent after it."""

    def __init__(self, density: Density, start: FloatArray, random: np.random.Generator) -> None:
        self._density, self._random, self._position = density, random, start
        self._cholesky, self._step = 0.1 * np.eye(start.shape[1]), 0.1
        self._log_density, self._gradient = density(start)
        for length in _WINDOWS:
            self._adapt_metric(self._tune(length)[length // 3 :].reshape(-1, start.shape[1]))
        self._tune(_LAST_WINDOW)
        self.divergences = 0

    def sample(self, count: int) -> FloatArray:
        """The next draws, as [draw, chain, parameter]."""
        draws = np.empty((count, *self._position.shape))
        for draw in range(count):
            self.divergences += int((self._move() < -_DIVERGENT).sum())
            draws[draw] = self._position
        return draws

    def _tune(self, count: int) -> FloatArray:
        draws = np.empty((count, *self._position.shape))
        for draw in range(count):
            accepted = np.exp(np.minimum(self._move(), 0)).mean()
            self._step *= np.exp(2 * (accepted - _ACCEPTANCE) / (1 + draw) ** 0.6)
            draws[draw] = self._position
        return draws

    def _adapt_metric(self, draws: FloatArray) -> None:
        covariance, shrinkage = np.cov(draws.T), 0.1 * draws.shape[1] / len(draws)
        self._cholesky = np.linalg.cholesky(covariance + np.diag(shrinkage * np.diag(covariance) + 1e-12))

    def _move(self) -> FloatArray:
        """One trajectory for each chain. Gives the logarithm of its Metropolis ratio."""
        random, cholesky, position, gradient = self._random, self._cholesky, self._position, self._gradient
        step = self._step * random.uniform(_SHORTEST, 1, (len(position), 1))
        momentum = random.standard_normal(position.shape)
        before = self._log_density - (momentum**2).sum(axis=1) / 2
        with np.errstate(all="ignore"):
            momentum = momentum - step / 2 * (gradient @ cholesky)
            for _ in range(int(np.clip(_PATH / self._step, 3, _MOST_LEAPFROG_STEPS))):
                momentum += step * (gradient @ cholesky)
                position = position + step * (momentum @ cholesky.T)
                log_density, gradient = self._density(position)
            momentum += step / 2 * (gradient @ cholesky)
            gain = log_density - (momentum**2).sum(axis=1) / 2 - before
        gain = np.where(np.isfinite(gain), gain, -np.inf)
        moves = gain > -random.exponential(size=len(gain))
        self._position = np.where(moves[:, None], position, self._position)
        self._log_density = np.where(moves, log_density, self._log_density)
        self._gradient = np.where(moves[:, None], gradient, self._gradient)
        return gain
