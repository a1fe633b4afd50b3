"""The non-spatial baseline: the same scenario on one well-mixed cell, without closures."""

import copy
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from spatialsim.arrays import FloatArray
from spatialsim.engine.building.sea import Sea
from spatialsim.scenario.keys import Tree
from spatialsim.scenario.places import Zone
from spatialsim.workflows.hindcast.driving import drop, drop_from_changes

_WHOLE = "sea"


def well_mixed(tree: Tree, sea: Sea, effort_days: FloatArray, folder: Path) -> Tree:
    """The grid's files are written in `folder`.

    Two stocks of one species cannot share a cell, so then there is a cell for each set of stocks. Each fleet
    keeps to the shares of those that it has in `effort_days` [fleet, cell].
    """
    tree = copy.deepcopy(tree)
    tree["title"] += ", without space"
    holders = _holders(tree.pop("stock_table", {}), tree.get("zones", {}), sea)
    for table in ("zones", "closures", "ports", "ground_rules"):
        tree.pop(table, None)
    for stock in tree["stocks"].values():
        for setting in ("habitat", "nursery", "movement_km2_per_year"):
            drop(stock, setting)
    drop_from_changes(tree, "choice")

    region = holders.groupby(list(holders), sort=False).ngroup() if holders.size else pd.Series(0, holders.index)
    names = region.map(lambda number: f"{_WHOLE}-{number + 1}" if region.any() else _WHOLE)
    if holders.size:
        tree["stock_table"] = {
            species: {name: stock for name, stock in zip(names, holders[species], strict=True) if stock}
            for species in holders
        }
    shapes = {name: shapely.union_all(np.array(cells)) for name, cells in sea.cells.geometry.groupby(names)}
    grid = folder / "well-mixed.geojson"
    grid.write_text(gpd.GeoDataFrame({"name": list(shapes)}, geometry=list(shapes.values())).to_json(), "utf-8")
    land = {key: tree["grid"][key] for key in ("land", "coastline") if key in tree["grid"]}
    tree["grid"] = {"polygons": str(grid), "name_column": "name", "ground_column": "name", **land}

    for number, (fleet, days) in enumerate(zip(tree["fleets"].values(), effort_days, strict=True), start=1):
        for own in (fleet, *fleet.get("metiers", {}).values()):
            drop(own, "ports")
            drop(own, "choice")
        fleet["choice"] = {"model": "fixed"}
        if region.any() and days.any():
            fleet["choice"]["map"] = str(folder / f"well-mixed-effort-{number}.csv")
            pd.Series(days, name="effort").groupby(names.rename("name")).sum().to_csv(fleet["choice"]["map"])
    return tree


def _holders(stock_table: dict[str, dict[str, str]], zones: Tree, sea: Sea) -> pd.DataFrame:
    """The stock that holds each cell, for the species that have several."""
    holders = pd.DataFrame(index=sea.cells.index)
    for species, row in stock_table.items():
        if len(set(row.values())) > 1:
            holders[species] = ""
            for ground in sorted(row, key=zones.__contains__):  # a zone is taken out of its grounds
                is_zone = ground in zones and not sea.grounds.named(ground)
                cells = sea.in_zone(Zone(**zones[ground])) if is_zone else sea.on_grounds([ground])
                holders.loc[cells, species] = row[ground]
    return holders
