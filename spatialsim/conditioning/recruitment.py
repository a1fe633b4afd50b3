"""The stock-recruit curve and its noise, fitted to an assessment's estimates."""

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.biology.recruitment import CURVES
from spatialsim.scenario.stocks import Recruitment


def fit_recruitment(ssb_t: FloatArray, recruits_thousands: FloatArray) -> Recruitment:
    """The curve with the lowest AIC, for year classes in order, with AR(1) lognormal errors.

    "No relation" competes as a segmented curve that breaks at the lowest SSB seen, so that a stock fished to
    nothing still has no recruits. The other curves' SSB is sought from a tenth of that to three times the top.
    """
    scales = np.geomspace(ssb_t.min() / 10, 3 * ssb_t.max(), 400).tolist()
    curves = [("segmented", float(ssb_t.min()), 0)]
    curves += [(model, scale, 1) for model in ("beverton-holt", "ricker", "segmented") for scale in scales]
    candidates = []
    for model, scale, parameters in curves:
        logs = np.log(recruits_thousands / CURVES[model](ssb_t / scale))
        errors = logs - logs.mean()
        variance, correlation = errors.var(), errors[1:] @ errors[:-1] / (errors @ errors)
        aic = len(logs) * np.log(variance * (1 - correlation**2)) + 2 * parameters
        candidates.append((aic, model, scale, logs.mean(), variance, correlation))
    _, model, scale, log_level, variance, correlation = min(candidates)
    settings = {
        "model": model,
        "level_thousands": float(np.exp(log_level + variance / 2)),
        "ssb_t": scale,
        "log_sd": float(np.sqrt(variance)),
        "autocorrelation": float(correlation),
    }
    return Recruitment.model_validate(settings)
