"""Against Sparre (1980): Appendices C and E, and the equations of section 3."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.special import exprel

import spatialsim
from spatialsim import InputError
from spatialsim.biology.predation import suitability_from_stomachs
from tests.helpers import FOOD_WEB, STOCK, busy, simple

TREATMENTS = ["constant-total", "constant-other", "constant-available", "constant-share"]
TABLE_E13 = {
    "cod": [0.1960, 0.6846, 0.6816, 0.6806, 0.6803, 0.6802, 0.6801],
    "herring": [0.1] * 5,
    "plaice": [0.0249, 0.0924, 0.2372, 0.2792, 0.2831, 0.2821, 0.2807],
}


@pytest.fixture(scope="module")
def legion():
    return spatialsim.run("legion-1980")


def test_legion_gives_table_e13_to_its_four_decimals(legion):
    for (_, stock), ages in legion.table("ages").groupby(["year", "stock"]):
        assert ages["fishing_mortality"].round(4).tolist() == TABLE_E13[stock]


def test_legion_gives_the_figures_of_1979(legion):
    first = legion.data.isel(scenario=0, replicate=0, year=0)
    assert_allclose(first["recruits_thousands"], [197_314, 739_836, 388_906], atol=2)
    assert_allclose(first["ssb_t"], [489_649, 18_958, 233_701], rtol=2e-5)
    assert_allclose(first["landings_t"].sum("stock"), [373_692, 14_925], rtol=1e-3)
    herring = first["m2_at_age"].sel(stock="herring", age=slice(1, 5))
    assert_allclose(herring, [1.463, 1.034, 0.707, 0.612, 0.560], rtol=0.01)  # E20.1; the suitabilities are rounded


def test_legion_gives_the_goal_value_of_a_correct_plus_group(legion):
    assert_allclose(legion.table("goal")["value"], [1_103_743, 34_658], rtol=1e-5)


def test_suitability_from_stomachs_gives_table_c4():
    biomass_t = np.array([[1000], [50_000], [100_000], [5000], [10_000], [822_000]])
    contents = np.array([[0.05, 0], [0.3, 0.5], [0.4, 0.3], [0.15, 0.1], [0.05, 0], [0.05, 0.1]])
    expected = [[0.53, 0.06, 0.04, 0.32, 0.05, 0], [0, 0.3, 0.09, 0.6, 0, 0]]
    assert_allclose(suitability_from_stomachs(contents, biomass_t).T, expected, atol=0.005)


@pytest.mark.parametrize("treatment", TREATMENTS)
@pytest.mark.parametrize("grid", [{"grid.subdivide": 3}, {"grid.rectangles": ["41F1", "41F2", "41F3", "44F1"]}])
def test_identical_cells_give_the_one_cell_answer(treatment, grid):
    usual = {"predation.other_food": treatment, "years": 1 if treatment == "constant-share" else 3}
    one, many = (spatialsim.run("legion-1980", set=usual | extra).data for extra in ({}, grid))
    for name in ("biomass_t", "landings_t", "f_at_age", "m2_at_age", "meal_t"):
        assert_allclose(many[name], one[name], rtol=1e-9, atol=1e-12)


def test_zero_suitability_gives_the_single_species_answer():
    web = {key: value for key, value in FOOD_WEB.items() if "predation" in key}
    web["predation.predators.plaice"] = {"ration_kg_per_year": 1, "suitability": {"sole": 0}}
    alone, fed = (spatialsim.run(busy(extra)).data for extra in ({}, web))
    for name in ("ssb_t", "fbar", "landings_t", "profit", "cell_effort_days"):
        assert_allclose(fed[name], alone[name], rtol=1e-11, atol=1e-9)


def pair(treatment, extra=None):
    """Hake that do not die, and so keep their number, eating the youngest plaice, which grow fast in number."""
    hake = STOCK | {"species": "hake", "numbers_thousands": [0, 50], "natural_mortality_per_year": 0, "maturity": 1}
    return simple(
        {
            "step": "year",
            "stocks.hake": hake | {"stock_weight_kg": 2, "recruitment": {"model": "mean", "level_thousands": 0}},
            "stocks.plaice": {
                "stock_weight_kg": 0.1,
                "mid_year_weight_kg": 0.2,
                "recruitment": {"level_thousands": 3000},
            },
            "fleets.trawl.catchability_km2_per_day": 0,
            "predation": {"other_food": treatment, "other_food_t": 1000},
            "predation.predators.hake": {"ration_kg_per_year": 3, "suitability": {"plaice": [0.8, 0, 0, 0, 0]}},
            **(extra or {}),
        }
    )


@pytest.mark.parametrize("treatment", TREATMENTS)
def test_each_treatment_of_other_food_gives_its_formula(treatment):
    data = spatialsim.run(pair(treatment)).data.isel(scenario=0, replicate=0)
    young = data.sel(stock="plaice", age=1)
    predation = young["m2_at_age"].to_numpy()
    prey_t = 0.8 * 0.2 * young["numbers_at_age_thousands"].to_numpy() * exprel(-0.2 - predation)
    fish_t, usual_t = data["biomass_t"].sum("stock").to_numpy(), 0.8 * 0.2 * 1000 + 0.2 * 1000
    available_t = {
        "constant-total": prey_t + 0.2 * (1000 + fish_t[0] - fish_t),
        "constant-other": prey_t + 0.2 * 1000,
        "constant-available": usual_t,
        "constant-share": prey_t / (0.8 * 0.2 * 1000 / usual_t),
    }
    assert_allclose(predation, 50 * 3 * 0.8 / available_t[treatment], rtol=1e-9)


@settings(max_examples=12)
@given(step=st.sampled_from(["year", "quarter"]), ration=st.floats(0, 8), catchability=st.floats(0, 30))
def test_every_fish_and_every_ration_is_accounted_for(step, ration, catchability):
    extra = {
        "step": step,
        "stocks.plaice.natural_mortality_per_year": 0,
        "stocks.plaice.nursery.coast_km": 100,
        "fleets.trawl.catchability_km2_per_day": catchability,
        "predation.predators.hake.ration_kg_per_year": ration,
    }
    results = spatialsim.run(pair("constant-other", extra))
    plaice, meals = results.data.isel(scenario=0, replicate=0).sel(stock="plaice"), results.table("predation")
    eaten = meals[meals["prey"] == "plaice"].groupby("year")[["eaten_thousands", "eaten_t"]].sum()
    died = (
        plaice["numbers_at_age_thousands"].sel(age=1)[:-1].to_numpy()
        - plaice["numbers_at_age_thousands"].sel(age=2)[1:]
    )
    assert_allclose(died, (eaten["eaten_thousands"] + plaice["catch_at_age_thousands"].sel(age=1))[:-1], atol=1e-8)
    assert_allclose(eaten["eaten_t"], plaice["eaten_t"], atol=1e-9)
    assert_allclose(meals.groupby("year")["eaten_t"].sum(), 50 * ration, atol=1e-9)


def test_predators_eat_only_where_they_are():
    apart = {"grid.rectangles": ["34F3", "38F3"], "stock_table": {"hake": {"4c": "hake"}, "plaice": {"4b": "plaice"}}}
    assert not spatialsim.run(pair("constant-other", apart)).data["eaten_t"].any()


def test_stomach_contents_come_back_in_the_base_year_where_predator_and_prey_overlap_in_part():
    stomachs = {"ration_kg_per_year": 3, "stomach_contents": {"plaice": [0.2, 0.1, 0, 0, 0]}}
    extra = {
        "step": "quarter",
        "stocks.plaice.nursery.coast_km": 60,
        "stocks.hake.habitat.by_ground": {"4b": 1, "4c": 5},
    }
    grid = {"grid.rectangles": ["34F3", "35F3", "36F3", "37F3"], "predation.predators.hake": stomachs}
    scenario = spatialsim.load(pair("constant-total"), set=extra | grid)
    meals = spatialsim.run(scenario, years=1).table("predation").query("predator_age == 2")
    assert_allclose(meals["eaten_t"] / 150, [0.2, 0.1, 0.7], rtol=1e-4)


@pytest.mark.parametrize("step", ["year", "month"])
def test_the_first_year_is_lived_period_by_period(step):
    """With food available that is constant, each period's M2 is too, and survival has a closed form."""
    extra = {
        "step": step,
        "stocks.plaice": {"first_age": 0, "natural_mortality_per_year": 0.6},
        "stocks.plaice.first_year": {"months": [2, 2, 2, 2, 2], "weight_kg": [0.001, 0.01, 0.02, 0.04, 0.06]},
        "predation.predators.hake.first_year_period.plaice": [5, 3],
    }
    results = spatialsim.run(pair("constant-available", extra), years=2)
    rate = 50 * 3 * 0.8 / (0.8 * 1000 * 0.02 * 2 / 12 + 0.2 * 1000)
    survivors = results.data["numbers_at_age_thousands"].sel(stock="plaice", age=1, year=2001).item()
    assert survivors == pytest.approx(1000 * np.exp(-0.6 * 10 / 12 - rate * 2 / 12))
    eaten = 1000 * np.exp(-0.6 * 4 / 12) * rate * 2 / 12 * exprel(-(0.6 + rate) * 2 / 12)
    meal = results.table("predation").query("year == 2000 and prey == 'plaice' and predator_age == 2")
    assert_allclose(meal[["eaten_thousands", "eaten_t"]], [[eaten, 0.02 * eaten]])
    assert results.data["m2_at_age"].sel(stock="plaice", age=0, year=2000).item() == pytest.approx(rate * 2 / 12)


def test_a_first_year_without_predators_has_its_own_mortalities():
    first_year = {"months": [1, 5], "weight_kg": 0.01, "natural_mortality_per_year": [6, 1.2]}
    plaice = {"first_age": 0, "first_year": first_year}
    ages = spatialsim.run(simple({"stocks.plaice": plaice, "fleets.trawl.catchability_km2_per_day": 0})).table("ages")
    assert ages.query("year == 2001 and age == 1")["numbers_thousands"].item() == pytest.approx(1000 * np.exp(-1))


def test_a_quota_is_met_under_predation():
    results = spatialsim.run("legion-1980", set={"quotas.plaice": {"from_year": 1979, "tac_t": 40_000}})
    assert_allclose(results.data["landings_t"].sel(stock="plaice").sum("fleet"), 40_000, rtol=2e-6)


@pytest.mark.parametrize(
    ("treatment", "extra", "message"),
    [
        ("constant-share", {"predation.predators.hake.ration_kg_per_year": 30}, "of 2000 did not converge"),
        ("constant-total", {"predation.other_food_t": 50}, "in 2001 the stocks weigh .* more than the whole ecosystem"),
        (
            "constant-other",
            {"predation.predators.hake": {"ration_kg_per_year": 30, "stomach_contents": {"plaice": [0.5, 0, 0, 0, 0]}}},
            "stomach_contents: no suitability gives this diet",
        ),
    ],
)
def test_a_food_web_without_an_answer_is_an_error(treatment, extra, message):
    with pytest.raises(InputError, match=message):
        spatialsim.run(pair(treatment), set=extra)
