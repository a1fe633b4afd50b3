"""The fleets' effort, landings, seasons and ports, cut from statistics that are kept by gear and country."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialsim.case_studies.north_sea.data import BASE_YEAR, SPECIES_CODES, NorthSeaData
from spatialsim.space.geodesy import KM_PER_DEGREE
from spatialsim.workflows.condition.fleets.choice import MapTarget

LARGE, EUROCUTTER, LARGE_MESH, OTTER, OTHER = (
    "beam-large",
    "beam-eurocutter",
    "beam-large-mesh",
    "otter",
    "other",
)
BEAM_FLEETS = (LARGE, EUROCUTTER, LARGE_MESH)

EUROCUTTER_KW = 221.0
_FLATFISH_DIRECTED_KG_PER_KW_DAY = 1.0  # of plaice; the roundfish trawlers land a third of this or less
_SQUARE_DEGREES = 0.05
_OTTER_GEARS = ["OTB", "OTT", "PTB", "SDN", "SSC"]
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
    """The named fleets in the base year; every frame and series has a row for each."""

    kw_days: pd.Series
    engine_kw: pd.Series
    landings_t: pd.DataFrame  # by species
    ports: pd.DataFrame  # shares by port


def activity(data: NorthSeaData) -> ObservedActivity:
    segments = _segments(data)
    bt1, bt2 = (segments[segments["gear"] == gear] for gear in ("BT1", "BT2"))
    directed = 1000 * segments["plaice"] / segments["kw_days"] > _FLATFISH_DIRECTED_KG_PER_KW_DAY
    otter = segments[(segments["gear"] == "TR1") & directed & segments["country"].isin(_PORTS)]
    columns, species = ["kw_days", *SPECIES_CODES], list(SPECIES_CODES)

    # BT2 holds three fleets. Its landings are split as the landings by mesh and vessel length are.
    mapped = mapped_landings(data)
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
    return ObservedActivity(parts["kw_days"], engine_kw.round(), parts[species], shares)


def mapped_landings(data: NorthSeaData, year: int = BASE_YEAR) -> pd.DataFrame:
    """Landings by fleet, quarter and rectangle. They are undercounted, so only their shares are used."""
    beam = data.of_year("fishery/fdi_beam_landings_by_rect_quarter_UNDERCOUNTED", year)
    beam = beam[beam["mesh_size_range"].isin(["80D100", "100D110", "110D120", "120DXX"])]
    small, narrow = beam["vessel_length"] < "VL24", beam["mesh_size_range"] == "80D100"
    beam = beam.assign(
        fleet=np.select([~narrow, small], [LARGE_MESH, EUROCUTTER], LARGE),
        bt2=beam["mesh_size_range"] != "120DXX",
    )
    rest = data.of_year("fishery/fdi_allgears_landings_by_rect_quarter_UNDERCOUNTED", year)
    rest = rest[rest["gear_type"] != "TBB"]
    rest = rest.assign(fleet=np.where(rest["gear_type"].isin(_OTTER_GEARS), OTTER, OTHER), bt2=False)
    landings = pd.concat([beam, rest]).rename(columns={f"{code}_t": name for name, code in SPECIES_CODES.items()})
    return landings[["fleet", "bt2", "quarter", "rectangle", *SPECIES_CODES]].fillna(0)


def seasons(data: NorthSeaData, price_per_kg: dict[str, float]) -> pd.DataFrame:
    """Each fleet's share by quarter of the value that it lands."""
    landings = mapped_landings(data)
    value = (
        (landings[list(price_per_kg)] @ pd.Series(price_per_kg)).groupby([landings["fleet"], landings["quarter"]]).sum()
    )
    return value.unstack().apply(lambda row: row / row.sum(), axis=1)


def large_beamer_kw(data: NorthSeaData) -> float:
    """The mean power in the median VMS square; most squares lie offshore, where only large vessels work."""
    squares = data.of_year("fishery/vms_beam_flatfish_by_csquare")
    return float((squares["kw_fishing_hours"] / squares["fishing_hours"]).median())


def swept_km2_per_day(data: NorthSeaData, activity: ObservedActivity) -> dict[str, float]:
    """For the beam fleets: the seabed swept per kW-hour where vessels of their size work, times their kW-hours."""
    squares = data.of_year("fishery/vms_beam_flatfish_by_csquare")
    swept_km2 = squares["surface_sar"] * (_SQUARE_DEGREES * KM_PER_DEGREE) ** 2 * np.cos(np.radians(squares["lat"]))
    kw_hours, kw = squares["kw_fishing_hours"], squares["kw_fishing_hours"] / squares["fishing_hours"]
    hours_per_day = kw_hours.sum() / activity.kw_days[list(BEAM_FLEETS)].sum()
    alike = {name: (kw / activity.engine_kw[name]).between(0.8, 1.2) for name in BEAM_FLEETS}
    return {
        name: float(swept_km2[rows].sum() / kw_hours[rows].sum() * activity.engine_kw[name] * hours_per_day)
        for name, rows in alike.items()
    }


def vms_effort(data: NorthSeaData) -> pd.Series:
    """The flatfish beamers' kW-hours by rectangle."""
    effort = data.of_year("fishery/vms_beam_effort_by_rect")
    return effort[effort["metier"] == "TBB_DMF"].set_index("rectangle")["kw_fishing_hours"]


def landings_map(data: NorthSeaData, fleet: str, species: str, year: int = BASE_YEAR) -> pd.Series:
    landings = mapped_landings(data, year)
    return landings[landings["fleet"] == fleet].groupby("rectangle")[species].sum()


def map_targets(data: NorthSeaData) -> list[MapTarget]:
    """A VMS square's mean power splits its effort between small and large vessels."""
    squares, large_kw = data.of_year("fishery/vms_beam_flatfish_by_csquare"), large_beamer_kw(data)
    hours, kw_hours = squares["fishing_hours"], squares["kw_fishing_hours"]
    small_hours = ((large_kw * hours - kw_hours) / (large_kw - EUROCUTTER_KW)).clip(0, hours)
    small = np.minimum(small_hours * EUROCUTTER_KW, kw_hours)
    return [
        MapTarget(BEAM_FLEETS, None, vms_effort(data), weight=8),
        MapTarget((LARGE, LARGE_MESH), None, (kw_hours - small).groupby(squares["rectangle"]).sum(), weight=4),
        MapTarget((EUROCUTTER,), None, small.groupby(squares["rectangle"]).sum()),
        # Some of those small vessels are misfiled shrimpers, which land no sole.
        MapTarget((EUROCUTTER,), "sole", landings_map(data, EUROCUTTER, "sole"), weight=0.5),
        MapTarget((LARGE_MESH,), "plaice", landings_map(data, LARGE_MESH, "plaice")),
        MapTarget((OTTER,), "plaice", landings_map(data, OTTER, "plaice")),
    ]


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
