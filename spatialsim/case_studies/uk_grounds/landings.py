"""ICES landings of 1977-82, gathered into the paper's species, grounds and stocks."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from spatialsim.case_studies.uk_grounds.paper import PaperStock
from spatialsim.io.tables import read_table

_SPECIES = {
    "cod": ["Atlantic cod"],
    "haddock": ["Haddock"],
    "saithe": ["Saithe(=Pollock)"],
    "whiting": ["Whiting"],
    "hake": ["European hake"],
    "blue-whiting": ["Blue whiting(=Poutassou)"],
    "norway-pout": ["Norway pout"],
    "sandeel": ["Sandeels(=Sandlances) nei"],
    "monkfish": ["Angler(=Monk)"],
    "plaice": ["European plaice"],
    "lemon-sole": ["Lemon sole"],
    "sole": ["Common sole"],
    "spurdog": ["Picked dogfish"],
    "rays": ["Raja rays nei"],
    "herring": ["Atlantic herring"],
    "sprat": ["European sprat"],
    "mackerel": ["Atlantic mackerel"],
    "scad": ["Atlantic horse mackerel"],
    "pilchard": ["European pilchard(=Sardine)"],
    "shrimp": ["Crangonid shrimps nei", "Northern prawn"],
    "nephrops": ["Norway lobster"],
    "lobster": ["European lobster"],
    "crab": ["Edible crab"],
    "scallop": ["Great Atlantic scallop"],
    "queen-scallop": ["Queen scallop"],
    "squid": ["Common squids nei", "Various squids nei"],
    "other-shellfish": [
        *("Blue mussel", "Clams, etc. nei", "Common edible cockle", "European flat oyster", "Periwinkles nei"),
        *("Spinous spider crab", "Whelk"),
    ],
    "seaweed": ["Brown seaweeds", "Kelps nei"],
}  # all else is other finfish

#: The names under which each ground's landings may be reported. Some names span several grounds.
_DIVISIONS = {
    "27.1": ["I"],
    "27.2.a": ["IIa"],
    "27.2.b": ["IIb"],
    "27.4.a": ["IVa", "IVa+b", "IV"],
    "27.4.b": ["IVb", "IVa+b", "IV"],
    "27.4.c": ["IVc", "IV"],
    "27.5.b": ["Vb", "Vb1", "Vb2"],
    "27.6.a": ["VIa", "VI"],
    "27.6.b": ["VIb", "VI"],
    "27.7.a": ["VIIa"],
    "27.7.b-c": ["VIIb", "VIIc", "VIIb+c"],
    "27.7.d": ["VIId", "VIId+e"],
    "27.7.e": ["VIIe", "VIId+e"],
    "27.7.f": ["VIIf"],
    "27.7.g-k": ["VIIg", "VIIh", "VIIj", "VIIk", "VIIg-k"],
    "elsewhere": ["VIII", "VIIIa", "VIIIb", "VIIIc", "VIIId"],
}
TONNES = ["uk_t", "other_t"]


def observations(path: Path, names: list[str], numbers: list[str]) -> pd.DataFrame:
    """Some columns of a table. An empty number counts as nothing."""
    table = read_table(path, [*names, *numbers])
    for name in numbers:
        table.columns[name] = [field or "0" for field in table.columns[name]]
    return pd.DataFrame({name: table.columns[name] for name in names} | {name: table.numbers(name) for name in numbers})


def stock_landings(data: Path, stocks: Mapping[str, PaperStock]) -> pd.DataFrame:
    """Rows of year, stock, ground, uk_t and other_t.

    Landings reported for several grounds together go to those that hold a stock of the species, in proportion to
    what is reported for each alone. Landings from a ground without a stock are left out.
    """
    path = data / "fishery" / "ices_landings_uk_and_others_1977_1982.csv"
    landings = observations(path, ["species", "division"], ["year", *TONNES])
    species_of = {name: species for species, names in _SPECIES.items() for name in names}
    landings["species"] = landings["species"].map(species_of).fillna("other-finfish")
    landings = landings.groupby(["year", "species", "division"], as_index=False).sum()

    places = pd.DataFrame(
        [
            (stock.species, division, ground, name)
            for name, stock in stocks.items()
            for ground in stock.grounds
            for division in _DIVISIONS[ground]
        ],
        columns=["species", "division", "ground", "stock"],
    )
    rows = landings.merge(places)
    report = [rows["year"], rows["species"], rows["division"]]
    alone = rows["ground"].groupby(report).transform("size") == 1
    located = (rows[TONNES].sum(axis=1) * alone).groupby([rows["species"], rows["ground"]]).transform("sum")
    weight = located.clip(lower=1e-9)
    rows[TONNES] = rows[TONNES].mul(weight / weight.groupby(report).transform("sum"), axis=0)
    return rows.groupby(["year", "stock", "ground"], as_index=False)[TONNES].sum()
