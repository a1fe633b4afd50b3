"""Which assumptions drive each headline figure: their shares of the variance of its change over the replicates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import fdtrc

from spatialsim.arrays import BoolArray, FloatArray, IntArray, ratio
from spatialsim.engine.drawn_values import samples_of
from spatialsim.results.held_f import HELD_F
from spatialsim.results.seabed import EQUIVALENT, closure_sides
from spatialsim.results.summary import FIRST_YEAR, KEYS, LONG_RUN, changes_of, compared, pairs_of
from spatialsim.scenario.schema import Scenario

#: The table's name for each view of the summary.
VIEWS = {LONG_RUN: "long run", FIRST_YEAR: "first year", HELD_F: "F held"}
_HEADLINES = {
    *(("stock", quantity) for quantity in ("ssb_t", "landings_t", "discards_t")),
    *((kind, quantity) for kind in ("fleet", "total") for quantity in ("landings_t", "profit", "net_present_value")),
}
_COLUMNS = [*KEYS, "view", "measure", "assumption", "share", "direction", "random_share", "unexplained"]
_SPARE_DRAWS = 8  # the least degrees of freedom that the regression must leave
_FALSE_ALARMS = 0.01  # the chance that a figure which no assumption affects is given a driver


class Shares(NamedTuple):
    """Of the variance of each figure."""

    share: FloatArray  # [figure, assumption]
    is_clear: BoolArray  # [figure, assumption]: whether it is more than chance would give
    effect: FloatArray  # [figure, assumption, draw]: what the assumption adds to the figure
    random: FloatArray  # [figure]: within the draws; NaN if each has one replicate


def drivers(data: xr.Dataset, scenarios: Sequence[Scenario] = ()) -> pd.DataFrame:
    """A row for each assumption and each figure that varies, the largest share first. None with too few draws.

    The seabed has no effect on the fishery, so the scenarios' assumptions on it are tried only for its own figures.
    """
    of_seabed = [name for name, own in samples_of(scenarios).items() if all(key[0] == "seabed" for key in own.keys)]
    fishery = _drivers(data.drop_sel(assumption=of_seabed) if of_seabed else data, _HEADLINES)
    seabed = _drivers(data, {("seabed", EQUIVALENT)}) if EQUIVALENT in data else []
    return pd.DataFrame(fishery + seabed, columns=_COLUMNS)


def _drivers(data: xr.Dataset, wanted: set[tuple[str, str]]) -> list[tuple[object, ...]]:
    if not has_enough_draws(data):
        return []
    labels, changes, sides = [], [], closure_sides(data)
    for kind, quantity, figures, views in pairs_of(data, wanted):
        for view, pair in views.items():
            change, percent = changes_of(*pair)
            in_percent = np.asarray(np.isfinite(percent).all(axis=-1))  # as the report shows it
            values = np.where(in_percent[..., None], percent, change)
            for scenario, subject in np.argwhere(np.ptp(values, axis=-1) > 1e-7 * np.abs(values).max(axis=-1)):
                measure = "percent" if in_percent[scenario, subject] else "change"
                keys = (compared(data)[scenario], kind, str(figures["subject"].to_numpy()[subject]), quantity)
                if sides.get(keys[2], keys[0]) == keys[0]:
                    labels.append((*keys, VIEWS[view], measure))
                    changes.append(values[scenario, subject])
    draw, quantiles, drawn = _draws(data)
    found = variance_shares(np.reshape(changes, (-1, len(draw))), draw, quantiles)
    trend = (found.effect * (drawn - drawn.mean(axis=0)).T).sum(axis=-1)  # NaN where the values are not numbers
    direction = np.select([trend > 0, trend < 0], ["rises", "falls"], "differs").astype(object)
    direction[~found.is_clear] = None
    unexplained = np.maximum(1 - found.share.sum(axis=1) - np.nan_to_num(found.random), 0)
    names = data["assumption"].to_numpy().tolist()
    return [
        (*label, names[index], found.share[row, index], direction[row, index], found.random[row], unexplained[row])
        for row, label in enumerate(labels)
        for index in np.argsort(-found.share[row], kind="stable")
    ]


def has_enough_draws(data: xr.Dataset) -> bool:
    if not data.sizes.get("assumption"):
        return False
    quantiles = _draws(data)[1]
    return len(quantiles) > _SPARE_DRAWS + sum(_terms(own).shape[1] for own in quantiles.T)


def variance_shares(figures: FloatArray, draw: IntArray, quantiles: FloatArray) -> Shares:
    """`figures` is [figure, replicate], `draw` is [replicate] from 0, and `quantiles` is [draw, assumption].

    An analysis of variance parts the variance within the draws from that between them. The draws' means are then
    regressed on the quantiles. What that explains beyond chance is shared by the variance of each assumption's effect,
    times 1 - 1/F for its F statistic. The F tests have a Bonferroni correction.
    """
    counts = np.bincount(draw)
    means = np.array([figures[:, draw == each].mean(axis=1) for each in range(len(counts))]).T
    within = ((figures - means[:, draw]) ** 2).sum(axis=1) / max(len(draw) - len(counts), 1)
    between = np.maximum(means.var(axis=1, ddof=1) - within * (1 / counts).mean(), 0)

    groups = [_terms(own) for own in quantiles.T]
    terms, sizes = np.hstack(groups), np.array([group.shape[1] for group in groups])
    owns, spare = np.repeat(np.eye(len(groups), dtype=bool), sizes, axis=1), len(counts) - 1 - sizes.sum()
    centred = means - means.mean(axis=1, keepdims=True)

    def squares_left(used: FloatArray) -> FloatArray:
        return np.asarray(((centred - centred @ used @ np.linalg.pinv(used)) ** 2).sum(axis=1))

    left = squares_left(terms)
    noise = np.maximum(left / spare, 1e-12 * means.var(axis=1))  # an exact fit leaves only rounding
    gained = np.column_stack([squares_left(terms[:, ~own]) - left for own in owns])
    f = ratio(np.maximum(gained, 0), sizes * noise[:, None])
    effect = (centred @ np.linalg.pinv(terms).T)[:, None] * owns @ terms.T
    size = effect.var(axis=-1) * np.maximum(1 - ratio(np.ones(1), f, 1.0), 0)
    explained = ratio(np.clip(means.var(axis=1, ddof=1) - noise, 0, between), between + within)
    return Shares(
        share=explained[:, None] * ratio(size, size.sum(axis=1, keepdims=True)),
        is_clear=fdtrc(np.maximum(sizes, 1), spare, f) < _FALSE_ALARMS / len(groups),
        effect=effect,
        random=ratio(within, between + within) if len(draw) > len(counts) else np.full_like(within, np.nan),
    )


def _draws(data: xr.Dataset) -> tuple[IntArray, FloatArray, FloatArray]:
    """Each replicate's draw, and the quantiles and the values [draw, assumption]."""
    _, first, draw = np.unique(data["draw"].to_numpy(), return_index=True, return_inverse=True)
    return draw, data["assumption_quantile"].to_numpy()[first], data["assumption_value"].to_numpy()[first]


def _terms(quantiles: FloatArray) -> FloatArray:
    """[draw, term], centred: a line in the quantile or, for a choice of a few values, a term for each but one."""
    levels = np.unique(quantiles)
    terms = quantiles[:, None] == levels[1:] if len(levels) <= len(quantiles) / 3 else quantiles[:, None]
    return np.asarray(terms - terms.mean(axis=0))
