"""The fleets' landings, prices and effort in the base year, from the tables of ICES WGMIXFISH."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialsim.case_studies.north_sea.data import NorthSeaData
from spatialsim.case_studies.north_sea_mixed import stocks
from spatialsim.case_studies.north_sea_mixed.segments import (
    AGED,
    BASE_YEAR,
    CODES,
    OTHER,
    OUTSIDE,
    SCOTTISH_SEINE,
    SCOTTISH_TRAWL,
    SEGMENTS,
    SHRIMP,
    segment_of,
)
from spatialsim.space.rectangles import bounds_of

MAPPED_LANDINGS = "mixed/fishery/fdi_landings_by_rect_quarter_gear_2014_2016_UNDERCOUNTED"

_WILD_PRICE = 5.0  # times the species' median, or that far below it
_LITTLE_VALUE = 0.02  # of a segment's; more is never negligible
#: Of both the stock's landings and the segment's value. A few tonnes of Nephrops would need days on a far ground.
_NEGLIGIBLE, _NEGLIGIBLE_NEPHROPS = 0.003, 0.05
_LEAST_COD_T = 2.0  # a few tonnes of cod can stop a fleet, so they are never negligible
_NATIONAL = ["country", "gear", "length"]


@dataclass(frozen=True)
class MixedActivity:
    """Each has a row for every segment."""

    landings_t: pd.DataFrame  # by stock; they add up to the assessments'
    value: pd.DataFrame  # by stock
    in_skagerrak: pd.DataFrame  # by stock: the share of the landings
    kw_days: pd.DataFrame  # by quarter
    days: pd.Series  # NaN where the submission has none
    other_revenue: pd.Series  # from species and stocks that are not simulated


def activity(data: NorthSeaData) -> MixedActivity:
    rows = reported_catches(data)
    landings_t, value, skagerrak_t = (
        part.pivot_table(column, "segment", "stock", aggfunc="sum").reindex(SEGMENTS).fillna(0)
        for part, column in ((rows, "landings_t"), (rows, "value"), (rows[rows["in_skagerrak"]], "landings_t"))
    )
    effort = data.of_year("mixed/fleet/effort_by_quarter_country_gear_2015_2019", BASE_YEAR)
    effort = effort.assign(segment=segment_of(effort, _NATIONAL, "effort"))
    kw_days = effort.pivot_table("kw_days", "segment", "quarter", aggfunc="sum").reindex(SEGMENTS)
    days = effort[effort["country"] != "UKE"].groupby("segment")["days_at_sea"].sum().reindex(SEGMENTS)
    other_revenue, shrimp_t = _other_revenue(data, rows)

    # The submissions lack the Dutch shrimp, so the other countries' figures are raised to the official landings.
    raised = (
        data.of_year("mixed/stock/brown_shrimp_official_landings_1950_2019", BASE_YEAR)["landings_t"].sum() / shrimp_t
    )
    for table in (kw_days, days, other_revenue):
        table.loc[SHRIMP] *= raised

    seine = _seine_shares(data)[value.columns.map(stocks.species_of)].to_numpy()
    of_value = np.average(seine, weights=value.loc[SCOTTISH_TRAWL])
    for table, share in (
        (landings_t, seine),
        (value, seine),
        *((each, of_value) for each in (kw_days, days, other_revenue)),
    ):
        table.loc[SCOTTISH_SEINE] = table.loc[SCOTTISH_TRAWL] * share
        table.loc[SCOTTISH_TRAWL] *= 1 - share

    price, totals_t = value / landings_t, stocks.assessed_landings_t(data)
    least = np.where(totals_t.index.isin(AGED), _NEGLIGIBLE, _NEGLIGIBLE_NEPHROPS)
    is_small = (landings_t < least * totals_t) & (value < np.outer(value.sum(axis=1), np.minimum(least, _LITTLE_VALUE)))
    is_small["cod"] = landings_t["cod"] < _LEAST_COD_T
    other_revenue += value[is_small].sum(axis=1)
    in_skagerrak = (skagerrak_t.reindex(columns=landings_t.columns) / landings_t).fillna(0)
    landings_t = landings_t.mask(is_small, 0)
    landings_t.loc[OTHER] = (totals_t - landings_t.drop(OTHER).sum()).clip(lower=0)
    landings_t.loc[OTHER] *= landings_t.loc[OTHER] > least * totals_t
    landings_t *= totals_t / landings_t.sum()
    named_t = (in_skagerrak * landings_t).drop(OTHER).sum()
    in_skagerrak.loc[OTHER] = ((_skagerrak_t(data) - named_t) / landings_t.loc[OTHER]).clip(0, 1).fillna(0)
    price = price.fillna(price.median())
    return MixedActivity(landings_t, landings_t * price, in_skagerrak, kw_days, days, other_revenue)


def reported_catches(data: NorthSeaData) -> pd.DataFrame:
    """The base year's rows of the simulated stocks, with their segment and value. A wild price becomes the median."""
    rows = data.of_year("mixed/fleet/mixfish_catch_price_by_fleet_metier_stock_2014_2019", BASE_YEAR)
    rows = rows.assign(stock=rows["stock"].map(stocks.simulated_as)).dropna(subset="stock")
    rows = rows.assign(segment=segment_of(rows, ["fleet", "metier"], "catches"), price=rows["price_eur_per_t"])
    rows = rows.assign(species=rows["stock"].map(stocks.species_of), in_skagerrak=rows["metier"].str.endswith(".3AN"))
    usual = rows.groupby("species")["price"].transform("median")
    rows["value"] = rows["landings_t"] * rows["price"].where(
        (rows["price"] / usual).between(1 / _WILD_PRICE, _WILD_PRICE), usual
    )
    # These rows have turbot of other stocks than the assessed one.
    return rows[~((rows["stock"] == "turbot") & (rows["in_skagerrak"] | (rows["segment"] == OUTSIDE)))]


def mapped_landings(data: NorthSeaData, years: list[int]) -> pd.DataFrame:
    """By gear, quarter and rectangle, with a column for each species. They are undercounted: use only their shares."""
    table = data.table(MAPPED_LANDINGS).rename(columns={f"{code}_t": name for name, code in CODES.items()})
    return table[table["year"].isin(years)].groupby(["gear", "quarter", "rectangle"])[list(CODES)].sum()


def _other_revenue(data: NorthSeaData, simulated: pd.DataFrame) -> tuple[pd.Series, float]:
    """By segment, and the shrimp that it includes. The Skagerrak's Nephrops, sole and turbot are of other stocks."""
    rows = data.of_year("mixed/fleet/landings_value_by_country_gear_species_2015_2019", BASE_YEAR)
    rows = rows.assign(segment=segment_of(rows, _NATIONAL, "effort"))
    sums = rows.groupby(["species", "segment"])[["landings_t", "value_eur", "priced_t"]].sum()
    ours = simulated.groupby([simulated["species"].map(CODES), "segment"])["landings_t"].sum()
    beyond_t = (sums["landings_t"] - ours.reindex(sums.index, fill_value=0)).clip(lower=0)
    value = (beyond_t * sums["value_eur"] / sums["priced_t"]).loc[["rest", "OTH_shrimpers", "NEP", "SOL", "TUR"]]
    by_segment = value.groupby("segment").sum().reindex(SEGMENTS, fill_value=0.0)
    return by_segment, float(sums.loc[("OTH_shrimpers", SHRIMP), "landings_t"])


def _skagerrak_t(data: NorthSeaData) -> pd.Series:
    """The landings there of the stocks that include it."""
    rows = data.of_year("mixed/fleet/landings_by_quarter_division_gear_2015_2019", BASE_YEAR)
    rows = rows[rows["area"].str.startswith("3.a")]
    return pd.Series({name: rows[f"{CODES[name]}_t"].sum() for name in ("cod", "haddock", "saithe", "plaice", "witch")})


def _seine_shares(data: NorthSeaData) -> pd.Series:
    """By species, of what large-mesh trawls and seines land north of 56° N and west of 3° E, where Scots land most."""
    landings = mapped_landings(data, [2015, 2016]).groupby(["rectangle", "gear"]).sum().reset_index()
    west, south = np.array([bounds_of(code)[:2] for code in landings["rectangle"]]).T
    by_gear = landings[(west < 3) & (south >= 56)].groupby("gear")[list(CODES)].sum()
    shares = (by_gear.loc["seine"] / by_gear.loc[["seine", "otter_100plus"]].sum()).fillna(0)
    return shares * (shares > 0.01)
