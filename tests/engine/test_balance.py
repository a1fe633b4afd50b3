import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import spatialsim
from tests.helpers import FLEET, MANAGED, OPEN_SEA, STOCK, busy, simple, years_of_run


def assert_fish_balance(scenario):
    """start + recruits = survivors + natural deaths + landings + dead discards, by age and step."""
    _, model, _, years = years_of_run(scenario)
    first, carried = model.stocks.arrays.first_class, None
    for end in years:
        numbers, tally, catch = end.numbers, end.fished.outputs.tally, end.fished.fate
        before = numbers
        if carried is not None:
            totals = model.stocks.by_stock
            assert_allclose(totals(numbers), totals(carried) + numbers[first[:-1]], rtol=1e-9)
        for step, survivors in enumerate(tally.survivors):
            natural = model.stocks.arrays.natural_mortality[:, None] * tally.present[step]
            landed = (catch.landed_thousands[step] * tally.exposure[step]).sum(axis=0)
            discarded = (catch.dead_discards_thousands[step] * tally.exposure[step]).sum(axis=0)
            assert_allclose(survivors + natural + landed + discarded, before, rtol=1e-9, atol=1e-100)
            assert (survivors >= 0).all()
            before = survivors
        carried = before


@pytest.mark.parametrize("step", ["year", "quarter", "month"])
@pytest.mark.parametrize("rules", [{}, MANAGED, {**MANAGED, "quotas.plaice.when_reached": "high-grade"}])
def test_fish_balance_in_the_north_sea(step, rules):
    assert_fish_balance(busy({"step": step, **rules}))


@given(
    model=st.sampled_from(["fixed", "proportional", "logit", "ideal-free"]),
    catchability=st.floats(0, 500),
    natural=st.floats(0, 2),
    movement=st.floats(0, 1e6),
    survival=st.floats(0, 1),
    closed=st.lists(st.sampled_from(OPEN_SEA), min_size=1, unique=True),
    lost=st.floats(0, 1),
)
def test_fish_and_days_balance_for_any_settings(model, catchability, natural, movement, survival, closed, lost):
    scenario = simple(
        {
            "fleets.trawl.choice": {
                "model": model,
                "profit_scale_per_day": 50,
                "crowding_days_per_km2": 0.1,
                "inertia": 0.3,
            },
            "fleets.trawl.catchability_km2_per_day": catchability,
            "fleets.trawl.selectivity.plaice": {
                "retention": {"l50_cm": 27, "range_cm": 3},
                "discard_survival": survival,
            },
            "stocks.plaice.natural_mortality_per_year": natural,
            "stocks.plaice.movement_km2_per_year": movement,
            "closures.any": {"rectangles": closed, "from_year": 2001, "effort_lost": lost},
        }
    )
    assert_fish_balance(scenario)
    data = spatialsim.run(scenario).data
    assert_allclose(data["effort_days"] + data["lost_days"] + data["days_in_port"], 1000, rtol=1e-9)
    assert_allclose(data["cell_effort_days"].sum("cell"), data["effort_days"].mean("replicate"), atol=1e-7)


def test_fleets_are_credited_with_the_weight_that_the_stock_loses():
    """With one weight at every length and no natural deaths, tonnes caught are tonnes lost."""
    constant = {
        "growth": {**STOCK["growth"], "weight_a_g": 500, "weight_b": 0},
        "natural_mortality_per_year": 0,
    }
    fussy = {
        **FLEET,
        "selectivity": {"plaice": {"retention": {"l50_cm": 30, "range_cm": 4}, "discard_survival": 0.4}},
    }
    data = spatialsim.run(simple({"stocks.plaice": constant, "fleets.fussy": fussy})).data.squeeze()
    credited = (data["landings_t"] + data["dead_discards_t"]).sum("fleet")
    lost = data["biomass_t"][:-1].values + 0.5 * data["recruits_thousands"][1:].values - data["biomass_t"][1:].values
    assert_allclose(credited[:-1], lost, rtol=1e-9)
    assert_allclose(data["dead_discards_t"], 0.6 * data["discards_t"], rtol=1e-9)


def test_maps_add_up_to_the_tables(demo):
    data = demo.data
    for name in ("landings_t", "discards_t"):
        assert_allclose(data[f"cell_{name}"].sum("cell"), data[name].mean("replicate"), rtol=1e-9)
    assert_allclose(data["cell_biomass_t"].sum("cell"), data["biomass_t"].mean("replicate"), rtol=1e-9)
    assert_allclose(data["cell_effort_kw_days"].sum("cell"), data["effort_kw_days"].mean("replicate"), rtol=1e-9)
    assert np.isfinite(data["catch_rate_t_per_day"]).all()
