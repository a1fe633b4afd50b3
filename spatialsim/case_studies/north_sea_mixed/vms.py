"""What VMS tells: where within a rectangle each gear works, and how much seabed a day of it sweeps."""

import numpy as np
import pandas as pd

from spatialsim.case_studies.north_sea.data import NorthSeaData
from spatialsim.case_studies.north_sea.maps import beam_squares
from spatialsim.case_studies.north_sea_mixed.segments import BASE_YEAR, OTHER, OTHER_TOWED, SEGMENTS, SHRIMP, segment_of
from spatialsim.space.geodesy import KM_PER_DEGREE
from spatialsim.space.rectangles import rectangle_at

_SQUARE_KM2 = (0.05 * KM_PER_DEGREE) ** 2  # at the equator
_COLUMNS = {
    **dict.fromkeys(("beam_80_99", "beam_100plus"), "large_beam"),
    **dict.fromkeys(("otter_80_99", "otter_100plus"), "otter"),
    **{"beam_small": "small_beam", "seine": "seine", "nets": "static"},
}
#: How each gear's name begins in the effort table, and the assumed power of the engine's kW that its sweep goes by.
_SWEEPING = {"otter": ("otter", 0.5), "seine": ("Dseine", 0.5), "beam": ("beam_BT", 0.75), "shrimp": ("none", 1)}
#: The column of `squares` that has each segment's effort.
GEARS = {name: _COLUMNS[own.mapped_as] for name, own in SEGMENTS.items() if own.mapped_as} | {
    SHRIMP: "shrimp",
    OTHER: "otter",
    OTHER_TOWED: "swept_km2",
}


def squares(data: NorthSeaData, rectangles: pd.Index) -> pd.DataFrame:
    """For each c-square in these rectangles, each gear's MW-hours and the km² that some gears and all of them sweep."""
    place = ["lon", "lat"]
    table = data.table("mixed/fishery/vms_by_csquare_gear_mean_2015_2018").set_index(place)
    table = table.rename(columns=lambda name: name.removesuffix("_mw_hours"))
    metiers = data.table("mixed/fishery/vms_by_csquare_metier_2015")
    shrimp, seine = (
        metiers[metiers["metier"].isin(names)].groupby(place)[["kw_fishing_hours", "surface_sar"]].sum()
        for names in (["TBB_CRU"], ["SDN_DMF", "SSC_DMF"])
    )
    beam = beam_squares(data).groupby(place)[["small", "large", "surface_sar"]].sum()
    hours = {"shrimp": shrimp["kw_fishing_hours"], "small_beam": beam["small"], "large_beam": beam["large"]}
    ratios = {"swept_km2": table, "shrimp_km2": shrimp, "seine_km2": seine, "beam_km2": beam}
    columns = {name: own / 1000 for name, own in hours.items()} | {
        name: own["surface_sar"] for name, own in ratios.items()
    }
    table = pd.concat([table[["otter", "seine", "static"]], pd.DataFrame(columns)], axis=1).fillna(0).reset_index()
    table[list(ratios)] = table[list(ratios)].mul(_SQUARE_KM2 * np.cos(np.radians(table["lat"])), axis=0)
    table["rectangle"] = list(map(rectangle_at, table["lon"], table["lat"]))
    return table[table["rectangle"].isin(rectangles)]


def swept_km2(data: NorthSeaData, kw_days: pd.Series, engine_kw: pd.Series, vms: pd.DataFrame) -> pd.Series:
    """A year's, by segment. A gear's swept area is shared among all the vessels that use it, by days and engine power.

    The VMS map seems to lack Norway's vessels, so they have no share. The background has what is left.
    """
    effort = data.of_year("mixed/fleet/effort_by_quarter_country_gear_2015_2019", BASE_YEAR).query("country != 'NO'")
    rest = effort[segment_of(effort, ["country", "gear", "length"], "effort").isna() & (effort["country"] != "UKE")]
    gears, shares = pd.Series(GEARS).drop([OTHER, OTHER_TOWED]).str.rpartition("_")[2], []
    totals = pd.Series({gear: vms[f"{gear}_km2"].sum() for gear in ("seine", "beam", "shrimp")})
    totals["otter"] = vms["swept_km2"].sum() - totals.sum()
    for gear, (prefix, power) in _SWEEPING.items():
        own, others = gears.index[gears == gear], rest[rest["gear"].str.startswith(prefix)]
        named = kw_days[own] * engine_kw[own] ** (power - 1)
        unnamed = others["kw_days"] ** power * others["days_at_sea"] ** (1 - power)
        rate = totals[gear] / (named.sum() + unnamed.sum())
        if gear == "otter":
            named[OTHER] = unnamed[others["gear"].isin(["otter_TR1", "otter_TR2"])].sum()
        shares.append(rate * named)
    swept = pd.concat(shares)
    swept[OTHER_TOWED] = totals.sum() - swept.sum()
    return swept


def unexplained(vms: pd.DataFrame, swept: pd.Series, maps: pd.DataFrame) -> pd.Series:
    """By rectangle, the swept area that is left if each segment spreads its own as in its column of `maps`."""
    named = (maps / maps.sum() * swept).sum(axis=1)
    return vms.groupby("rectangle")["swept_km2"].sum().sub(named, fill_value=0).clip(lower=0)
