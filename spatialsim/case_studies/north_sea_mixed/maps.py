"""Where each segment lands its fish. The maps are kept by gear alone, so they are shared out among the countries."""

import numpy as np
import pandas as pd

from spatialsim.arrays import FloatArray, ratio
from spatialsim.case_studies.north_sea.data import NorthSeaData
from spatialsim.case_studies.north_sea.fleets import EUROCUTTER, beam_landings
from spatialsim.case_studies.north_sea_mixed import stocks
from spatialsim.case_studies.north_sea_mixed.fleets import MixedActivity, mapped_landings
from spatialsim.case_studies.north_sea_mixed.segments import OTHER, OUTSIDE, SEGMENTS

#: The maps of 2014 are kept for a test.
FITTED_YEARS = [2015, 2016]

_FALL_WITH_DISTANCE = 4.0  # of the logarithm of a segment's claim to a rectangle, from its port to the end of its range
_MIXING_ROUNDS, _BALANCING_ROUNDS = 4, 30
_SMALL_SHARE = 0.03  # of a rectangle's landings by a gear; a segment with a smaller claim has none
_TRAWLS = ("otter_100plus", "otter_80_99")


def landings_by_segment(
    data: NorthSeaData, activity: MixedActivity, holders: pd.DataFrame, distance: pd.DataFrame, effort: pd.DataFrame
) -> pd.DataFrame:
    """The base year's tonnes by segment, quarter and rectangle, with a column for each stock.

    By rectangle, `holders` says whether each stock lives there, and `distance` how far each segment's nearest port is,
    as a share of its range. The maps lack the Skagerrak, so its landings are spread as each segment's gear has its
    `effort` there. The remainder lands what the others leave of the map of all gears.
    """
    mapped, skagerrak = _by_gear(data, holders), holders.index.isin(data.skagerrak())
    north_sea_t = activity.landings_t * (1 - activity.in_skagerrak)
    price = (activity.value.sum() / activity.landings_t.sum())[holders.columns]
    parts = {}
    for gear in dict.fromkeys(own.mapped_as for own in SEGMENTS.values() if own.mapped_as):
        names = [name for name, own in SEGMENTS.items() if own.mapped_as == gear]
        of_gear = mapped.loc[gear].copy()
        if gear in _TRAWLS:  # many Nephrops trawlers have changed their mesh since the maps were made
            units = of_gear.columns[of_gear.columns.map(stocks.species_of) == "nephrops"]
            of_gear[units] = sum(mapped.loc[each, units] for each in _TRAWLS)
        yearly = of_gear.groupby("rectangle").sum().loc[holders.index]
        wanted = north_sea_t.loc[names, holders.columns]
        shares = _shares((yearly * price).to_numpy(), (wanted * price).to_numpy(), distance[names].to_numpy().T)
        for name, share in zip(names, shares, strict=True):
            own = of_gear.mul(pd.DataFrame(share, yearly.index, yearly.columns), level="rectangle")
            parts[name] = _raised(own, wanted.loc[name])
    all_gears = _raised(mapped.groupby(["quarter", "rectangle"]).sum(), north_sea_t.drop(OUTSIDE).sum())
    parts[OTHER] = _raised((all_gears - sum(parts.values())).clip(lower=0), north_sea_t.loc[OTHER])
    for name, own in parts.items():
        there = (effort[name] * skagerrak).reindex(own.index, level="rectangle").to_numpy()
        own += np.outer(ratio(there, there.sum()), (activity.landings_t - north_sea_t).loc[name, own.columns])
    return pd.concat(parts, names=["segment"])


def _by_gear(data: NorthSeaData, holders: pd.DataFrame) -> pd.DataFrame:
    """By gear, quarter and each rectangle of the grid, with a column for each stock. Small beamers are a gear."""
    mapped = mapped_landings(data, FITTED_YEARS)
    beam = pd.concat([beam_landings(data, year) for year in FITTED_YEARS]).query("mesh_size_range == '80D100'")
    beam = beam.assign(all=beam["plaice"] + beam["sole"]).assign(
        small=lambda rows: rows["all"] * (rows["fleet"] == EUROCUTTER)
    )
    sums, narrow = beam.groupby(["quarter", "rectangle"])[["small", "all"]].sum(), mapped.loc["beam_80_99"]
    small = narrow.mul((sums["small"] / sums["all"]).reindex(narrow.index).fillna(0), axis=0)
    mapped = pd.concat([mapped.drop("beam_80_99"), pd.concat({"beam_80_99": narrow - small, "beam_small": small})])
    index = pd.MultiIndex.from_product(
        [mapped.index.unique(0), range(1, 5), holders.index], names=["gear", "quarter", "rectangle"]
    )
    by_stock = mapped.reindex(index, fill_value=0)[holders.columns.map(stocks.species_of)].set_axis(
        holders.columns, axis=1
    )
    return by_stock.mul(holders.mul(~holders.index.isin(data.skagerrak()), axis=0), level="rectangle")


def _shares(mapped: FloatArray, wanted: FloatArray, distance: FloatArray) -> FloatArray:
    """[segment, rectangle, stock]: of the value `mapped` [rectangle, stock], given the `wanted` [segment, stock].

    A rectangle's catch is a mixture of the segments' catches. The first claims go by the distance from port. Some
    rounds of expectation-maximisation then favour the segments whose mix of stocks is like the rectangle's. Last,
    iterative proportional fitting gives each segment its share of each stock.
    """
    mapped = mapped * (distance.min(axis=0) < 1)[:, None]
    mapped = ratio(mapped, mapped.sum(axis=0)) * wanted.sum(axis=0)
    claims, rates = np.exp(-_FALL_WITH_DISTANCE * distance) * (distance < 1), wanted.copy()

    def balanced() -> FloatArray:
        for _ in range(_BALANCING_ROUNDS):
            parts = claims[..., None] * rates[:, None]
            shares = ratio(parts, parts.sum(axis=0))
            rates[...] *= ratio(wanted, (shares * mapped).sum(axis=1), 1.0)
        return shares

    for _ in range(_MIXING_ROUNDS):
        value = (balanced() * mapped).sum(axis=2)
        claims = ratio(value, value.sum(axis=0))
    claims *= (claims > _SMALL_SHARE) | (value > _SMALL_SHARE * value.max(axis=1, keepdims=True))
    return balanced()


def _raised(table: pd.DataFrame, tonnes: pd.Series) -> pd.DataFrame:
    return (table / table.sum() * tonnes[table.columns]).fillna(0)
