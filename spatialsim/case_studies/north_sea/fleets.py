"""The fleets' effort, landings and ports, cut from statistics that are kept by gear and country."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialsim.assessment import at_age
from spatialsim.case_studies.north_sea.data import BASE_YEAR, SPECIES_CODES, NorthSeaData
from spatialsim.space.geodesy import KM_PER_DEGREE

LARGE, EUROCUTTER, LARGE_MESH, OTTER = "beam-large", "beam-eurocutter", "beam-large-mesh", "otter"
TRAWLS, NETS, OTHER = "other-trawls", "other-nets", "other"
BEAM_FLEETS = (LARGE, EUROCUTTER, LARGE_MESH)

EUROCUTTER_KW = 221.0
_FLATFISH_DIRECTED_KG_PER_KW_DAY = 1.0  # of plaice; the roundfish trawlers land a third of this or less
_SQUARE_DEGREES = 0.05
_FLEETS_OF_GEARS = {"beam": LARGE, "otter": TRAWLS, "Dseine": TRAWLS, "nets": NETS}
_SEGMENT = ["country", "gear", "specon", "vessel_length"]

#: A country's effort is shared equally among its ports. The British and German beamers are largely Dutch-run.
_DUTCH = ["vlissingen", "stellendam", "scheveningen", "ijmuiden", "den-helder", "harlingen", "eemshaven"]
_PORTS = {
    "NLD": _DUTCH,
    "BEL": ["oostende"],
    "FRA": ["oostende"],
    "DEU": ["eemshaven", "cuxhaven"],
    "DNK": ["hvide-sande", "thyboron", "hanstholm"],
    "ENG": ["harlingen"],
    "SCO": ["harlingen"],
}


@dataclass(frozen=True)
class ObservedActivity:
    """The base year. Every frame and series has a row for each named fleet."""

    kw_days: pd.Series
    engine_kw: pd.Series
    landings_t: pd.DataFrame  # by species; with the other trawls and the nets too
    ports: pd.DataFrame  # shares by port


def activity(data: NorthSeaData) -> ObservedActivity:
    segments = _segments(data)
    bt1, bt2 = (segments[segments["gear"] == gear] for gear in ("BT1", "BT2"))
    directed = 1000 * segments["plaice"] / segments["kw_days"] > _FLATFISH_DIRECTED_KG_PER_KW_DAY
    otter = segments[(segments["gear"] == "TR1") & directed & segments["country"].isin(_PORTS)]
    columns, species = ["kw_days", *SPECIES_CODES], list(SPECIES_CODES)

    # BT2 holds three fleets. Its landings are split as the landings by mesh and vessel length are.
    mapped = beam_landings(data)
    in_bt2 = mapped[mapped["bt2"]].groupby("fleet")[species].sum()
    parts = in_bt2 / in_bt2.sum() * bt2[species].sum()
    # Its effort: meshes from 100 mm land plaice at BT1's rate, and its mean power tells the Eurocutters' share.
    large_kw = large_beamer_kw(data)
    small_days = (large_kw - _mean_kw(bt2)) / (large_kw - EUROCUTTER_KW) * bt2["kw_days"].sum() / _mean_kw(bt2)
    parts.loc[EUROCUTTER, "kw_days"] = small_days * EUROCUTTER_KW
    parts.loc[LARGE_MESH, "kw_days"] = parts.loc[LARGE_MESH, "plaice"] * bt1["kw_days"].sum() / bt1["plaice"].sum()
    parts.loc[LARGE, "kw_days"] = bt2["kw_days"].sum() - parts["kw_days"].sum()

    ports = {
        LARGE: _port_shares(bt2),
        EUROCUTTER: _port_shares(bt2.assign(kw_days=(large_kw * bt2["days"] - bt2["kw_days"]).clip(lower=0))),
        LARGE_MESH: _port_shares(bt1) * bt1["kw_days"].sum(),
        OTTER: _port_shares(otter),
    }
    ports[LARGE_MESH].loc["harlingen"] += parts.loc[LARGE_MESH, "kw_days"]  # the British-flagged 100 mm vessels
    parts.loc[LARGE_MESH, columns] += bt1[columns].sum()
    parts.loc[OTTER, columns] = otter[columns].sum()
    parts = parts.loc[list(ports)]
    engine_kw = pd.Series({LARGE: large_kw, EUROCUTTER: EUROCUTTER_KW, LARGE_MESH: large_kw, OTTER: _mean_kw(otter)})
    shares = pd.DataFrame({name: weights / weights.sum() for name, weights in ports.items()}).T.fillna(0)
    return ObservedActivity(parts["kw_days"], engine_kw.round(), _raised(data, parts[species]), shares)


def _raised(data: NorthSeaData, named_t: pd.DataFrame) -> pd.DataFrame:
    """To the totals by gear that ICES was sent, which match the assessments. STECF's lack a sixth of Dutch sole."""
    by_gear = landings_by_gear(data).groupby("fleet")[list(SPECIES_CODES)].sum()
    by_gear *= np.minimum(assessed_landings_t(data) / by_gear.sum(), 1)
    beam, otter = named_t.loc[list(BEAM_FLEETS)], named_t.loc[[OTTER]]
    rest = pd.DataFrame({TRAWLS: by_gear.loc[TRAWLS] - otter.sum(), NETS: by_gear.loc[NETS]}).T
    return pd.concat([beam / beam.sum() * by_gear.loc[LARGE], otter, rest])


def assessed_landings_t(data: NorthSeaData) -> pd.Series:
    tables = {name: data.assessment(name).query(f"year == {BASE_YEAR}") for name in SPECIES_CODES}
    return pd.Series({name: at_age.tonnes(table, "landings") for name, table in tables.items()})


def landings_by_gear(data: NorthSeaData) -> pd.DataFrame:
    """By quarter and area. All beam trawls count as one `fleet` here, and so do all other trawls and seines."""
    landings = with_species_names(data.of_year("mixed/fleet/landings_by_quarter_division_gear_2015_2019"))
    return landings.assign(fleet=landings["gear"].str.partition("_")[0].map(_FLEETS_OF_GEARS).fillna(OTHER))


def beam_landings(data: NorthSeaData, year: int = BASE_YEAR) -> pd.DataFrame:
    """By fleet, quarter and rectangle. They are undercounted, so only their shares are used."""
    beam = with_species_names(data.of_year("fishery/fdi_beam_landings_by_rect_quarter_UNDERCOUNTED", year))
    beam = beam[beam["mesh_size_range"].isin(["80D100", "100D110", "110D120", "120DXX"])]
    small, narrow = beam["vessel_length"] < "VL24", beam["mesh_size_range"] == "80D100"
    fleet = np.select([~narrow, small], [LARGE_MESH, EUROCUTTER], LARGE)
    return beam.assign(fleet=fleet, bt2=beam["mesh_size_range"] != "120DXX")


def with_species_names(landings: pd.DataFrame) -> pd.DataFrame:
    return landings.rename(columns={f"{code}_t": name for name, code in SPECIES_CODES.items()})


def large_beamer_kw(data: NorthSeaData) -> float:
    """The mean power in the median VMS square; most squares lie offshore, where only large vessels work."""
    squares = data.of_year("fishery/vms_beam_flatfish_by_csquare")
    return float((squares["kw_fishing_hours"] / squares["fishing_hours"]).median())


def swept_km2(squares: pd.DataFrame) -> pd.Series:
    """From the swept-area ratios of c-squares."""
    return squares["surface_sar"] * (_SQUARE_DEGREES * KM_PER_DEGREE) ** 2 * np.cos(np.radians(squares["lat"]))


def swept_km2_per_day_at_sea(data: NorthSeaData, activity: ObservedActivity) -> dict[str, float]:
    """For the beam fleets: the seabed swept per kW-hour where vessels of their size work, times their kW-hours."""
    squares = data.of_year("fishery/vms_beam_flatfish_by_csquare")
    kw_hours, kw = squares["kw_fishing_hours"], squares["kw_fishing_hours"] / squares["fishing_hours"]
    hours_per_day = kw_hours.sum() / activity.kw_days[list(BEAM_FLEETS)].sum()
    alike = {name: (kw / activity.engine_kw[name]).between(0.8, 1.2) for name in BEAM_FLEETS}
    return {
        name: float(swept_km2(squares[rows]).sum() / kw_hours[rows].sum() * activity.engine_kw[name] * hours_per_day)
        for name, rows in alike.items()
    }


def _segments(data: NorthSeaData) -> pd.DataFrame:
    effort = data.of_year("fishery/stecf_northsea_effort_by_country_gear").rename(columns={"fishing_activity": "days"})
    catch = data.of_year("fishery/stecf_northsea_catch_by_country_gear")
    landings = catch.pivot_table("landings_t", _SEGMENT, "species", aggfunc="sum")
    landings = landings.rename(columns={code: name for name, code in SPECIES_CODES.items()})[list(SPECIES_CODES)]
    return effort.join(landings, on=_SEGMENT).fillna(dict.fromkeys(SPECIES_CODES, 0))


def _mean_kw(segments: pd.DataFrame) -> float:
    """Over the countries that report their days."""
    reported = segments[segments["days"] > 0]
    return float(reported["kw_days"].sum() / reported["days"].sum())


def _port_shares(segments: pd.DataFrame) -> pd.Series:
    by_country = segments.groupby("country")["kw_days"].sum() / segments["kw_days"].sum()
    rows = [(port, share / len(_PORTS[country])) for country, share in by_country.items() for port in _PORTS[country]]
    return pd.DataFrame(rows, columns=["port", "share"]).groupby("port")["share"].sum()
