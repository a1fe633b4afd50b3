"""The stocks' tables: from the assessments and the price lists."""

import pandas as pd

from spatialsim.conditioning.north_sea.data import BASE_YEAR, SPECIES_CODES, Data
from spatialsim.conditioning.recruitment import fit_recruitment
from spatialsim.scenario.keys import Tree


def from_assessment(assessment: pd.DataFrame) -> Tree:
    """Nothing after the base year is used, so later years can test the model."""
    known = assessment[assessment["year"] <= BASE_YEAR]
    base = known[known["year"] == BASE_YEAR]
    ssb_t = (known["stock_n"] * known["mat"] * known["stock_wt"]).groupby(known["year"]).sum()
    recruits = known.loc[known["age"] == 1, "stock_n"]
    recruitment = fit_recruitment(ssb_t.to_numpy()[:-1], recruits.to_numpy()[1:])
    return {
        "numbers_thousands": base["stock_n"].astype(float).tolist(),
        "natural_mortality_per_year": base["m"].tolist(),
        "maturity": base["mat"].astype(float).tolist(),
        "stock_weight_kg": base["stock_wt"].tolist(),
        "b_lim_t": float(ssb_t.min()),
        "recruitment": recruitment.model_dump(exclude_none=True),
    }


def mean_price_per_kg(data: Data, species: str) -> float:
    return float(data.table("econ/prices_germany_annual").set_index("period").loc[BASE_YEAR, f"{species}_eur_kg"])


def grade_prices(data: Data, species: str) -> list[float]:
    """Right in their ratios only; conditioning.catches sets the level."""
    prices = data.table("econ/displace_prices_by_size_MODEL_INPUT")
    return prices.loc[prices["stock"] == f"{SPECIES_CODES[species]}.nsea", "price_eur_kg"].tolist()
