"""Schaefer's model in state-space form, with process and observation error (Meyer and Millar 1999).

    B' = (B + r B (1 - B / K) - catch) exp(u - process_sd² / 2),    index = q B exp(v)

The step and its process error are those of the engine's biomass stocks.
"""

import numpy as np
from scipy.special import expit

from spatialsim.arrays import FloatArray
from spatialsim.assessment.production.fit import Series, StockDraws
from spatialsim.assessment.production.priors import NAMES, Lognormal, Prior, Uniform
from spatialsim.biology.production import schaefer_rate
from spatialsim.biology.recruitment import lognormal
from spatialsim.errors import InputError

_STATES = 5  # where they begin in a position
_TRIAL_STARTS = 100  # for each chain


class StateSpace:
    """A position holds the logarithms of the first five of `NAMES`, and then of q B in each year.

    The index almost fixes q B, whatever K is. So the states hardly depend on the parameters, and the chains mix well.
    A parameter with a uniform prior, which b1_over_K cannot have, is held as the logit of its place in the range.
    """

    def __init__(self, series: Series, priors: dict[str, Prior]) -> None:
        self._series = series
        ordered = [priors[name] for name in NAMES]
        self._ranges = {column: prior for column, prior in enumerate(ordered) if isinstance(prior, Uniform)}
        medians, self._spread = np.array([each if isinstance(each, Lognormal) else (1, np.inf) for each in ordered]).T
        self._centre = np.log(medians)
        self._seen, self._log_index = 1.0 * series.seen, np.nan_to_num(np.log(series.index))
        self._counts = np.array([len(series.years) - 1, series.seen.sum()])  # of process and observation errors

    def start(self, chains: int, random: np.random.Generator) -> FloatArray:
        """Starting points around the priors and the index. The spread grows until the stock can supply its catches."""
        years, seen, count = self._series.years, self._series.seen, chains * _TRIAL_STARTS
        states = np.interp(years, years[seen], self._log_index[seen]) + random.normal(0, 0.1, (count, len(years)))
        spread = self._spread.clip(max=1)[:_STATES] * np.linspace(0.5, 4, count)[:, None]
        positions = np.hstack([random.normal(self._centre[:_STATES], spread), states])
        with np.errstate(all="ignore"):
            possible = positions[np.isfinite(self.density(positions)[0])]
        if len(possible) < chains:
            raise InputError("no stock within the priors can give these catches. Check the prior of K, and its unit.")
        return possible[:chains]

    def density(self, position: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The log posterior of [chain, parameter], up to a constant, and its gradient."""
        logs, states = self._logs(position), position[:, _STATES:]
        r, capacity, _, process_sd, observation_sd = np.exp(logs).T[..., None]
        log_share = states - logs[:, 2:3]
        share, taken = np.exp(log_share[:, :-1]), self._series.catch[:-1] / capacity
        crowding = r * share * share
        growth = r * share - crowding
        left = share + growth - taken

        prior = (np.concatenate([logs, log_share[:, :1]], axis=1) - self._centre) / self._spread
        process = (log_share[:, 1:] - np.log(left)) / process_sd + process_sd / 2
        error = self._seen * (self._log_index - states) / observation_sd
        process_squares, error_squares = (process * process).sum(axis=1), (error * error).sum(axis=1)
        log_density = -((prior * prior).sum(axis=1) + process_squares + error_squares) / 2 - logs[:, 3:] @ self._counts

        pull, by_prior = process / process_sd, -prior / self._spread
        by_left, by_share = pull / left, np.empty_like(states)
        by_share[:, 1:], by_share[:, 0] = -pull, by_prior[:, -1]
        by_share[:, :-1] += by_left * (share + growth - crowding)
        gradient = np.concatenate([by_prior[:, :-1], by_share + error / observation_sd], axis=1)
        gradient[:, 0] += (by_left * growth).sum(axis=1)
        gradient[:, 1] += (by_left * taken).sum(axis=1)
        gradient[:, 2] -= by_share.sum(axis=1)
        gradient[:, 3] += process_squares - process_sd[:, 0] * process.sum(axis=1) - self._counts[0]
        gradient[:, 4] += error_squares - self._counts[1]
        for column, (low, high) in self._ranges.items():
            place = expit(position[:, column])
            log_density += np.log(place * (1 - place))
            gradient[:, column] *= (high - low) * place * (1 - place) / (low + (high - low) * place)
            gradient[:, column] += 1 - 2 * place
        return log_density, gradient

    def _logs(self, position: FloatArray) -> FloatArray:
        logs = position[:, :_STATES].copy()
        for column, (low, high) in self._ranges.items():
            logs[:, column] = np.log(low + (high - low) * expit(position[:, column]))
        return logs

    def parameters(self, positions: FloatArray) -> dict[str, FloatArray]:
        """Those that have priors, from [draw, parameter]."""
        logs = self._logs(positions).T
        return dict(zip(NAMES, np.exp([*logs, positions[:, _STATES] - logs[2]]), strict=True))

    def stocks(self, positions: FloatArray, random: np.random.Generator) -> StockDraws:
        """The biomass after the last catch has no index, so it is projected. It may be zero."""
        r, capacity, full_index, process_sd, *_ = self.parameters(positions).values()
        index, catch = np.exp(positions[:, _STATES:].T), self._series.catch[:, None]
        biomass = index * capacity / full_index
        after = next_biomass(biomass[-1], r, capacity, catch[-1], process_sd, random.standard_normal(len(r)))
        return StockDraws(
            r, capacity, full_index / capacity, np.vstack([biomass, after]), catch / biomass, index, process_sd
        )


def next_biomass(
    biomass: FloatArray,
    r: FloatArray,
    capacity: FloatArray,
    catch: FloatArray,
    process_sd: FloatArray,
    deviate: FloatArray,
) -> FloatArray:
    """One year's step. `deviate` is standard normal."""
    left = np.maximum(biomass + biomass * schaefer_rate(biomass, r, capacity) - catch, 0)
    return left * lognormal(process_sd, deviate)
