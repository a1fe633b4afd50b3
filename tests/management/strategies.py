"""Small scenarios with something in the loop."""

import spatialsim
from tests.helpers import one_cell

#: Close to where it would settle, at an F of 0.28.
STOCK = {
    "step": "year",
    "years": 10,
    "fleets.trawl": {"vessels": 40, "days_per_vessel": 25},
    "stocks.plaice": {
        "numbers_thousands": [1000, 620, 380, 240, 150, 90, 55, 90],
        "maturity": [0, 0.5, 1, 1, 1, 1, 1, 1],
        "b_lim_t": 100,
        "fbar_ages": [2, 5],
    },
}
SLIDING = {"harvest_rules.plaice": {"from_year": 2000, "rule": "sliding", "f_target": 0.25, "b_pa_t": 450}}
LUCK = {"stocks.plaice.recruitment.log_sd": 0.5, "replicates": 3}

#: Without noise, and with next to no shrinkage.
EXACT_XSA = {"method": "xsa", "surveys": {"spring": {"time": 0.3}}, "shrinkage_sd": 100, "interim": "as-decided"}
NOISY_XSA = {"method": "xsa", "surveys": {"spring": {"log_sd": 0.3}}, "catch_log_sd": 0.1, "history_years": 12}


def scenario(*settings, base=one_cell):
    merged = base(STOCK)
    for each in settings:
        merged = spatialsim.load(merged, set=each)
    return merged


def run(*settings, base=one_cell):
    """The data of the one stock and fleet, by replicate and year."""
    return spatialsim.run(scenario(*settings, base=base)).data.isel(scenario=0, stock=0, fleet=0)


def assessed(assessment, **more):
    return {"assessments.plaice": assessment | more}
