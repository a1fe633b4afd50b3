"""Diagnostics of reference points. Each yields warnings."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from spatialsim.assessment.reference.points import Case
from spatialsim.assessment.stock_recruit import FEWEST_PAIRS
from spatialsim.errors import option

_SHORT_SERIES = 15
_LOW_CONTRAST = 2.0
_CLOSE_AIC = 2.0
_FAR_LIMIT = 20  # times above or below the size of the stock


def of_fit(series: pd.DataFrame, case: Case, fits: pd.DataFrame, points: pd.DataFrame) -> Iterator[str]:
    used = series[series["used"]]
    if len(used) < FEWEST_PAIRS:
        yield f"Only {len(used)} year classes have their SSB, too few for the points that need recruitment."
        return
    if len(used) < _SHORT_SERIES:
        yield f"Only {len(used)} year classes: the points that depend on them are rough, and so are their errors."
    highest_t = used["ssb_t"].max()
    if (contrast := highest_t / used["ssb_t"].min()) < _LOW_CONTRAST:
        yield (
            f"SSB has little contrast: the highest is {contrast:.2f} times the lowest. That says little of the curve, "
            "and Flow, Fmed and Fhigh mostly reflect the F of those years."
        )
    if fits.empty:
        return
    if np.any(np.less(case.curve.bound, 0)):
        yield "Recruits do not fall at low SSB in these data, so Fmsy ignores that risk, and may be too high."
    if np.any(np.greater(case.curve.bound, 0)):
        yield "Recruits rise in step with SSB in these data, which therefore do not show how large the stock can be."
    if (ratio := points.loc["b_msy", "value"] / highest_t) > 1:
        yield f"Bmsy is {ratio:.2f} times the highest SSB that was fitted, so it and MSY are extrapolations."
    chosen = fits[fits["chosen"]].iloc[0]
    for rival in fits[~fits["chosen"] & (fits["aic"] < chosen["aic"] + _CLOSE_AIC)].itertuples():
        if not np.isnan(chosen["f_msy"]) and not 0.8 < rival.f_msy / chosen["f_msy"] < 1.25:
            gives = "no Fmsy" if np.isnan(rival.f_msy) else f"an Fmsy of {rival.f_msy:.3g}"
            yield f"The {rival.model} curve fits about as well or better, and gives {gives}. The errors leave that out."
    expected = case.curve.recruits_thousands(used["ssb_t"].to_numpy())
    errors = np.log(used["recruits_thousands"] / expected).reindex(series.index)
    squares = (errors**2).sum()
    if squares > 1e-8 and (correlation := (errors * errors.shift()).sum() / squares) > 2 / np.sqrt(len(used)):
        yield f"Good and poor year classes come in runs (correlation {correlation:.2f}), so the errors are too small."


def of_given_limit(b_lim_t: float, points: pd.DataFrame) -> Iterator[str]:
    sizes = points["value"].reindex(["b_loss", "b_msy"]).set_axis(["the lowest SSB", "Bmsy"]).dropna()
    if len(sizes) and not sizes.min() / _FAR_LIMIT < b_lim_t < sizes.max() * _FAR_LIMIT:
        side = "below" if b_lim_t < sizes.min() else "above"
        yield (
            f"{option('blim')} is {b_lim_t:,.10g} t, far {side} {sizes.index[0]}, {sizes.iloc[0]:,.0f} t. "
            "Is it in tonnes? Flim, Bpa and Fpa depend on it."
        )


def of_points(points: pd.DataFrame) -> Iterator[str]:
    value = points["value"]
    if value["f_msy"] > 0.99 * value["f_crash"]:
        yield "Fmsy is at Fcrash: yield rises until the stock collapses, so Fmsy is no safe target."
    elif value["f_msy"] > value["f_pa"]:
        yield "Fmsy is above Fpa, so it is not a precautionary target."
