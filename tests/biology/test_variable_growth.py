import numpy as np
import pytest
from numpy.testing import assert_allclose

import spatialsim
from tests.helpers import one_cell


@pytest.mark.parametrize(("factor", "tolerance"), [(0.8, 0.002), (0.85, 0.03)])
def test_slow_cohorts_become_the_stock_that_a_smaller_l_infinity_gives(factor, tolerance):
    """In selection, discards, grades, weight and the move offshore alike.

    Movement is prepared for 0.8 and 0.9, so 0.85 shows the error of mixing the two.
    """
    short = {
        "years": 70,
        "replicates": 1,
        "stocks.plaice.recruitment": {"model": "mean", "log_sd": 0},
        "stocks.sole.recruitment.log_sd": 0,
    }
    plaice = spatialsim.load("north-sea").stocks["plaice"]
    slow = {"stocks.plaice.growth.factor_by_year": {2016: factor}}
    small = {
        "stocks.plaice.growth.l_infinity_cm": factor * plaice.growth.l_infinity_cm,
        "stocks.plaice.stock_weight_kg": factor**3 * np.array(plaice.stock_weight_kg),
    }
    # Recruits settle by their usual length, whatever their growth will be.
    nursery = {"stocks.plaice.nursery.length_cm": 11}
    usual, slowed, smaller = (
        spatialsim.run("north-sea", set=short | nursery | change)
        .data.isel(year=-1)
        .sel(stock="plaice", species="plaice")
        .squeeze()
        for change in ({}, slow, small)
    )
    for name in ("landings_t", "discards_t", "value"):
        assert_allclose(slowed[name], smaller[name], rtol=tolerance, err_msg=name)
    inshore = [
        float(data["cell_biomass_t"][data["zones"] != ""].sum() / data["cell_biomass_t"].sum())
        for data in (usual, slowed, smaller)
    ]
    assert inshore[1] == pytest.approx(inshore[2], rel=tolerance)
    assert inshore[1] > 1.1 * inshore[0]


def test_a_cohort_keeps_its_growth_for_life_and_the_plus_group_keeps_its_weight():
    settings = {"years": 8, "fleets.trawl.vessels": 0, "stocks.plaice.natural_mortality_per_year": 0}
    usual, stunted = (
        spatialsim.run(one_cell(settings | change)).data["biomass_t"].squeeze()
        for change in ({}, {"stocks.plaice.growth.factor_by_year": {2001: 0.8, 2002: 1}})
    )
    weight = 1e-5 * (40 * (1 - np.exp(-0.4 * np.array([1, 2, 3, 4, 5, 5, 5])))) ** 3
    assert_allclose((usual - stunted)[1:], 1000 * weight * (1 - 0.8**3))


def test_a_strong_cohort_grows_slowly():
    series = {"model": "series", "series_thousands": {2001: 4000, 2002: 0, 2003: 0}}
    stock = {
        "numbers_thousands": [0] * 5,
        "recruitment": series,
        "growth": {"density_effect": 0.1, "usual_recruits_thousands": 1000},
    }
    crowded, usual = (
        spatialsim.run(one_cell({"stocks.plaice": stock, **change})).data.squeeze().isel(year=slice(1, None))
        for change in ({}, {"stocks.plaice.growth.density_effect": 0})
    )
    assert_allclose(crowded["biomass_t"] / usual["biomass_t"], 4 ** (-0.1 * 3))
    assert_allclose(crowded["landings_t"] / usual["landings_t"], 4 ** (-0.1 * 3), rtol=1e-3)
