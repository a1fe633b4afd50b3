"""The grounds beside the ICES areas, and Table 9 beside its recomputation."""

from pathlib import Path

import pandas as pd

from spatialsim.case_studies.uk_grounds.paper import grounds_at_sea, table_9
from spatialsim.io.gis import read_polygons
from spatialsim.space.divisions import grounds_named
from spatialsim.space.geodesy import area_km2

_JOINED = {"27.7.b-c": ["7b", "7c"], "27.7.g-k": ["7g", "7h", "7j", "7k"]}


def grounds_against_ices(data: Path) -> pd.DataFrame:
    """By ground: its sea, that of its ICES areas, and their overlap as a share of their union."""
    areas = read_polygons(data / "geo" / "ices_areas.geojson").set_index("area")
    rows = {}
    for cell in grounds_at_sea().reset_index().itertuples():
        divisions = _JOINED.get(cell.ground, [cell.ground])
        theirs = areas.loc[[name for division in divisions for name in grounds_named(division, areas.index)]]
        shape = theirs.union_all()
        rows[cell.ground] = {
            "area_km2": cell.area_km2,
            "ices_km2": theirs["area_km2"].sum(),
            "overlap": area_km2(cell.geometry & shape) / area_km2(cell.geometry | shape),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def table_9_against_ours(folder: Path) -> pd.DataFrame:
    """By code: the printed prq and prp in tonnes, ours, and the larger relative departure, if either is legible."""
    table = table_9(folder)
    curves = table.pop("curve")
    table = table.assign(our_prq=[curve.b_msy_t for curve in curves], our_prp=[curve.msy_t for curve in curves])
    ratios = table[["our_prq", "our_prp"]] / table[["prq", "prp"]].to_numpy()
    return table.assign(departure=(ratios - 1).abs().max(axis=1))
