"""Rank-normalised split R-hat and effective sample sizes (Vehtari et al. 2021). Draws are [draw, chain]."""

import numpy as np
from scipy.special import ndtri

from spatialsim.arrays import FloatArray


def r_hat(draws: FloatArray) -> float:
    """The larger of that for the draws and that for their distances from the median."""
    scores = (_normal_scores(_split(values)) for values in (draws, np.abs(draws - np.median(draws))))
    return max(float(np.sqrt(pooled / within)) for within, pooled in map(_variances, scores))


def bulk_size(draws: FloatArray) -> float:
    return _effective_size(_normal_scores(_split(draws)))


def tail_size(draws: FloatArray) -> float:
    """The lesser of those for the 5th and 95th percentiles."""
    return min(_effective_size(_split(1.0 * (draws <= edge))) for edge in np.quantile(draws, [0.05, 0.95]))


def _split(draws: FloatArray) -> FloatArray:
    half = len(draws) // 2
    return np.hstack([draws[:half], draws[-half:]])


def _normal_scores(draws: FloatArray) -> FloatArray:
    """Ties share their mean rank."""
    _, place, counts = np.unique(draws.ravel(), return_inverse=True, return_counts=True)
    ranks = (counts.cumsum() - (counts - 1) / 2)[place].reshape(draws.shape)
    return np.asarray(ndtri((ranks - 3 / 8) / (draws.size + 1 / 4)))


def _variances(draws: FloatArray) -> tuple[float, float]:
    """Within chains, and with that between them."""
    within = max(draws.var(axis=0, ddof=1).mean(), 1e-12)
    return within, within * (1 - 1 / len(draws)) + draws.mean(axis=0).var(ddof=1)


def _effective_size(draws: FloatArray) -> float:
    """Autocorrelations are summed in pairs for as long as these are positive, and made to fall (Geyer 1992)."""
    length, (within, pooled) = len(draws), _variances(draws)
    power = np.abs(np.fft.rfft(draws - draws.mean(axis=0), 2 * length, axis=0)) ** 2
    covariance = np.fft.irfft(power.mean(axis=1))[:length] / (length - 1)
    pairs = (1 - (within - covariance) / pooled)[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    time = 2 * np.minimum.accumulate(pairs).clip(0).sum() - 1
    return float(draws.size / max(time, 1 / np.log10(draws.size)))
