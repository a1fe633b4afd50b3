"""What is known of the density of fish by rectangle, in the form that the habitat fit takes."""

import pandas as pd

from spatialsim.case_studies.north_sea.catch_rates import catch_rates as flatfish_catch_rates
from spatialsim.case_studies.north_sea.data import SPECIES_CODES, NorthSeaData
from spatialsim.workflows.condition.observations import ObservedCatchRates

_DEEPEST_M = 200  # the surveys stop here
_ENOUGH_MW_HOURS, _MW_HOURS_PER_HAUL = 200, 200
#: Maps from this length up are adjusted to the landings. The survey finds too few young cod on the northern grounds.
_ADJUSTED_FROM_CM = {"cod": 1.0, "plaice": 22.0, "sole": 22.0}
_SERIES = ["gear", "quarter", "length_cm"]
_CLASSES = ["n_lt15", "n_15_19", "n_20_24", "n_25_29", "n_30_34", "n_35_39", "n_40_49", "n_50_69", "n_ge70"]
#: The survey's classes are pooled. Each pool has the length that stands for it, and the place of its first class.
_POOLS = {
    "cod": {15.0: 0, 32.0: 3, 60.0: 6},
    "haddock": {14.0: 0, 25.0: 2, 36.0: 4},
    "whiting": {12.0: 0, 21.0: 2, 31.0: 3},
    "saithe": {45.0: 0, 60.0: 7},
    "turbot": {40.0: 0},
    "witch": {32.0: 0},
}


def catch_rates(data: NorthSeaData, species: str, landings_t: pd.Series, mw_hours: pd.Series) -> ObservedCatchRates:
    """The landings and effort of the species' main gear, by rectangle, count as one more survey of the largest fish."""
    if species in SPECIES_CODES:
        return ObservedCatchRates(flatfish_catch_rates(data, species), _ADJUSTED_FROM_CM[species])
    survey, fished = _survey(data, species), mw_hours[mw_hours > _ENOUGH_MW_HOURS]
    rates = pd.DataFrame(
        {"catch_rate": landings_t[fished.index] / fished, "weight": (fished / _MW_HOURS_PER_HAUL) ** 0.5}
    )
    largest = survey.loc[survey["length_cm"] == survey["length_cm"].max(), _SERIES[1:]].drop_duplicates()
    commercial = largest.assign(gear="commercial").merge(rates.reset_index(names="rectangle"), how="cross")
    # Empty hauls where it is too deep to survey or fish, or the surface would carry fish over the trench.
    rectangles = data.table("geo/rectangles").query(f"depth_mean_m > {_DEEPEST_M}")
    deep = rectangles[~rectangles["rectangle"].isin([*survey["rectangle"], *fished.index])]
    series = survey.groupby(_SERIES, as_index=False)["weight"].median()
    empty = series.merge(deep[["rectangle"]], how="cross").assign(catch_rate=0.0)
    return ObservedCatchRates(pd.concat([survey, commercial, empty]), _ADJUSTED_FROM_CM.get(species))


def _survey(data: NorthSeaData, species: str) -> pd.DataFrame:
    """Only that of 2005 has the lengths of all the species."""
    hauls = data.table("mixed/survey/ibts_2005_by_rect_length").query(f"species == '{species}'")
    ends = [*_POOLS[species].values()][1:]
    pools = [
        hauls.assign(gear="2005", length_cm=length, catch_rate=hauls[_CLASSES[first:end]].sum(axis=1))
        for (length, first), end in zip(_POOLS[species].items(), [*ends, None], strict=True)
    ]
    survey = pd.concat([*pools, *_many_years(data, species)])
    if species == "cod":  # the Skagerrak's young cod are partly of coastal stocks
        survey = survey[~survey["rectangle"].isin(data.skagerrak()) | (survey["length_cm"] == max(_POOLS[species]))]
    return survey.assign(weight=survey["n_hauls"] ** 0.5)[[*_SERIES, "rectangle", "catch_rate", "weight"]]


def _many_years(data: NorthSeaData, species: str) -> list[pd.DataFrame]:
    """The means since 2010: of cod by age, and of the others' small fish, which are most of their numbers."""
    lengths = list(_POOLS[species])
    if species == "cod":
        table = data.table("mixed/survey/ibts_q1_cod_by_rect_age_2000_2016").assign(quarter=1)
        counts = dict(zip(lengths, (table["age1"], table["age2"], table.loc[:, "age3":].sum(axis=1)), strict=True))
    elif species in (table := data.table("mixed/survey/ibts_cpue_by_rect_1991_2015")):
        counts = dict.fromkeys(lengths[:2], table[species].fillna(0))
    else:
        return []
    recent = (table.assign(length_cm=cm, count=count).query("year >= 2010") for cm, count in counts.items())
    return [
        rows.groupby([*_SERIES[1:], "rectangle"], as_index=False)
        .agg(catch_rate=("count", "mean"), n_hauls=("count", "size"))
        .assign(gear="since 2010")
        for rows in recent
    ]
