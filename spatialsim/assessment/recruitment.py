"""The stock-recruit curve and its noise, fitted to an assessment's estimates."""

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.biology.recruitment import CURVES
from spatialsim.scenario.stocks import Recruitment


def fit_recruitment(
    ssb_t: FloatArray, recruits_thousands: FloatArray, only: str | None = None, at_ssb_t: float | None = None
) -> Recruitment:
    """The curve with the lowest AIC, for year classes in order, with AR(1) lognormal errors.

    "No relation" competes as a segmented curve that breaks at the lowest SSB seen, so that a stock fished to
    nothing still has no recruits. The other curves' SSB is sought from a tenth of that to three times the top.
    `only` fixes the model, and `at_ssb_t` its SSB.
    """
    scales = [at_ssb_t] if at_ssb_t else np.geomspace(ssb_t.min() / 10, 3 * ssb_t.max(), 400).tolist()
    curves = [("mean" if only == "mean" else "segmented", at_ssb_t or float(ssb_t.min()), 0)]
    curves += [(model, scale, 1) for model in ("beverton-holt", "ricker", "segmented") for scale in scales]
    candidates = []
    for model, scale, parameters in (curve for curve in curves if only in (None, curve[0])):
        logs = np.log(recruits_thousands / np.maximum(CURVES[model](ssb_t / scale), 1e-100))
        errors = logs - logs.mean()
        variance, correlation = errors.var(), errors[1:] @ errors[:-1] / (errors @ errors)
        aic = len(logs) * np.log(variance * (1 - correlation**2)) + 2 * parameters
        candidates.append((aic, model, scale, logs.mean(), variance, correlation))
    _, model, scale, log_level, variance, correlation = min(candidates)
    settings = {
        "model": model,
        "level_thousands": float(np.exp(log_level + variance / 2)),
        "ssb_t": None if model == "mean" else scale,
        "log_sd": float(np.sqrt(variance)),
        "autocorrelation": float(correlation),
    }
    return Recruitment.model_validate(settings)
