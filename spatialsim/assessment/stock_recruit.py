"""Stock-recruit curves fitted to year classes, with lognormal errors that are independent or autocorrelated."""

from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.assessment.reference.search import peak, total
from spatialsim.extensions.recruitment_curves import RECRUITMENT_CURVES, RecruitmentCurve

#: The curves that are compared when none is named.
MODELS = tuple(name for name, curve in RECRUITMENT_CURVES.items() if curve.compared)
ERROR_MODELS = ("independent", "ar1")
FEWEST_PAIRS = 5


class Pairs(NamedTuple):
    """Year classes and the SSB that spawned them, each [year, replicate]. A pair with a NaN or a zero is left out."""

    ssb_t: FloatArray
    recruits_thousands: FloatArray

    def usable(self) -> "Pairs":
        """With NaN in both places of a pair that is left out, and throughout a replicate that has too few."""
        ssb_t, recruits = (values if len(values) else np.full((1, values.shape[1]), np.nan) for values in self)
        good = (ssb_t > 0) & (recruits > 0) & np.isfinite(ssb_t) & np.isfinite(recruits)
        good &= good.sum(axis=0) >= FEWEST_PAIRS
        return Pairs(np.where(good, ssb_t, np.nan), np.where(good, recruits, np.nan))


class Curve(NamedTuple):
    """A curve with the settings of a scenario's `recruitment`, each [replicate]. A fitted one gives the median."""

    model: str
    level_thousands: FloatArray
    ssb_t: FloatArray
    log_sd: FloatArray | float = 0.0
    bound: FloatArray | float = 0.0  # -1 if the data show no fall in recruits at low SSB, 1 if no limit at high SSB
    per_spawner: float = 0.0
    per_spawner_kg: float = 0.0
    own: RecruitmentCurve | None = None  # the user's, if `model` names none of ours
    errors: str = "independent"
    autocorrelation: FloatArray | float = 0.0
    aic: FloatArray | float = np.nan  # of the logarithms of the recruits

    @property
    def form(self) -> RecruitmentCurve | None:
        """None for a mean or a line."""
        return self.own or RECRUITMENT_CURVES.get(self.model)

    @property
    def mean_level_thousands(self) -> FloatArray:
        """The level that gives the mean recruits, where the fitted one gives their median: level × exp(σ² / 2)."""
        return self.level_thousands * np.exp(np.square(self.log_sd) / 2)

    @np.errstate(all="ignore")
    def recruits_thousands(self, ssb_t: FloatArray) -> FloatArray:
        return self.level_thousands * (self.form.shape if self.form else np.ones_like)(ssb_t / self.ssb_t)


@np.errstate(all="ignore")
def fit_curve(
    model: str,
    pairs: Pairs,
    errors: str = "independent",
    *,
    own: RecruitmentCurve | None = None,
    at_ssb_t: float | None = None,
) -> Curve:
    """Maximum likelihood on the logarithm of recruits. The curve is NaN if SSB never varies.

    With independent errors, the curve's SSB is sought from a hundredth of the lowest SSB to ten times the highest,
    and a break among the SSBs seen. With AR(1) errors the year classes must be in order, and it is the best of 400
    values from a tenth of the lowest to three times the highest. A break at the lowest SSB then counts as "no
    relation", with one parameter less. So does a break at `at_ssb_t`, which fixes the curve's SSB.
    """
    ssb_t, recruits = pairs.usable()
    used, is_ar1 = ~np.isnan(ssb_t), errors == "ar1"
    count, lowest, highest = used.sum(axis=0), np.fmin.reduce(ssb_t), np.fmax.reduce(ssb_t)
    unit = Curve(model, np.ones(1), np.ones(1), own=own, errors=errors)
    has_break = unit.form is not None and unit.form.has_break

    def fitted(log_scale: FloatArray, parameters: int = 3 + is_ar1) -> Curve:
        """With the best level for each scale [..., replicate]."""
        shape = np.maximum(unit.recruits_thousands(ssb_t / np.exp(log_scale)[..., None, :]), 1e-200)
        logs = np.where(used, np.log(recruits / shape), 0)
        level = total(logs, -2) / count
        residuals = used * (logs - level[..., None, :])
        squares = total(residuals**2, -2)
        correlation = (
            total(residuals[..., 1:, :] * residuals[..., :-1, :], -2) / np.maximum(squares, 1e-200) if is_ar1 else 0.0
        )
        variance = np.maximum(squares / count * (1 - correlation**2), 1e-200)
        return unit._replace(
            level_thousands=np.exp(level),
            ssb_t=np.exp(log_scale),
            log_sd=np.sqrt(squares / (count if is_ar1 else count - 2)),
            autocorrelation=correlation,
            aic=count * (np.log(2 * np.pi * variance) + 1) + 2 * parameters,
        )

    if at_ssb_t or unit.form is None:
        return fitted(np.log(at_ssb_t or 1) + 0 * lowest, 2 + (is_ar1 and not has_break))
    if not is_ar1:
        low, high = np.log([lowest, highest] if has_break else [lowest / 100, highest * 10])
        log_scale, bound = peak(lambda at: -np.square(fitted(at).log_sd), np.linspace(low, high, 48))
        return fitted(np.where(highest > lowest * (1 + 1e-6), log_scale, np.nan))._replace(bound=bound)
    grid = np.linspace(np.log(lowest / 10), np.log(3 * highest), 400)
    best = np.nan_to_num(fitted(grid).aic, nan=1e9).round(9).argmin(axis=0)  # of equal fits, the lowest SSB
    log_scale = grid[best, np.arange(len(best))]
    at_top = (best == len(grid) - 1) | (has_break & (log_scale >= np.log(highest)))
    unrelated = has_break & (fitted(np.log(lowest), 3).aic <= fitted(log_scale).aic)
    curve = fitted(np.where(unrelated, np.log(lowest), log_scale))
    return curve._replace(aic=curve.aic - 2 * unrelated, bound=np.where(unrelated | (best == 0), -1.0, at_top))


def lowest_aic(curves: list[Curve]) -> Curve:
    """Of curves that were fitted to one series."""
    return min(curves, key=lambda curve: np.asarray(curve.aic).item())
