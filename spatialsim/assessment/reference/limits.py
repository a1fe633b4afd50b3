"""Blim, and the precautionary points that follow from a limit."""

import numpy as np

from spatialsim.arrays import FloatArray

B_LIM_METHODS = ("highest", "b-loss", "b-50", "half-b-msy")


def b_lim(
    method: str | None = None,
    *,
    b_loss: FloatArray | float = np.nan,
    b_50: FloatArray | float = np.nan,
    b_msy: FloatArray | float = np.nan,
) -> FloatArray:
    """The limit SSB: the lowest SSB seen, the SSB that gives half the most recruits, or half of Bmsy.

    "highest", the default, is the higher of the first two, or the third where neither exists.
    A point that is not known is NaN.
    """
    known = np.fmax(b_loss, b_50)
    highest = np.where(np.isnan(known), b_msy / 2, known)
    return np.asarray(
        dict(zip(B_LIM_METHODS, (highest, b_loss, b_50, b_msy / 2), strict=True))[method or "highest"], float
    )


def precautionary(limit: float, log_sd: float, *, above: bool) -> float:
    """Fpa = Flim exp(-2s), or Bpa = Blim exp(2s) `above` its limit (section 3.2)."""
    return float(limit * np.exp(2 * log_sd if above else -2 * log_sd))
