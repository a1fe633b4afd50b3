import numpy as np
import pytest
from numpy.testing import assert_allclose

import spatialsim
from spatialsim.engine.prepare import prepare
from tests.helpers import FLEET, one_cell

COSTS = {
    "fuel_litres_per_day": 100,
    "steaming_litres_per_day": 240,
    "speed_knots": 10,
    "trip_days": 5,
    "other_per_day": 7,
    "crew_share": 0.3,
    "auction_share": 0.05,
    "fixed_per_vessel": 1234,
}


def test_accounts_worked_by_hand():
    fleet = {"costs": COSTS, "other_revenue_per_day": 11, "ports": {"home": 1}}
    scenario = one_cell(
        {
            "fleets.trawl": fleet,
            "ports.home": {"lon": 4.79, "lat": 52.96},
            "economy.fuel_price_per_litre": 0.5,
        }
    )
    km = prepare([scenario])[0].port_distance_km(scenario, "home").item()
    data = spatialsim.run(scenario).data.squeeze()
    steaming_hours = 1000 / 5 * 2 * km / 18.52
    revenue = 2000 * data["landings_t"] + 11_000
    variable = 0.5 * (100_000 + 10 * steaming_hours) + 7000 + 0.35 * revenue
    assert km == pytest.approx(217, rel=0.06)
    assert_allclose(data["revenue"], revenue)
    assert_allclose(data["variable_costs"], variable)
    assert_allclose(data["profit"], revenue - variable - 12_340)
    assert_allclose(data["effort_kw_days"], 500_000)


@pytest.mark.parametrize(("age", "price"), [(1, 1), (2, 3), (4, 10)])
def test_a_fish_fetches_the_price_of_its_grade(age, price):
    """Halfway through the year these ages are 18, 25 and 33 cm long."""
    settings = {
        "step": "year",
        "stocks.plaice.numbers_thousands": np.eye(5)[age - 1].tolist(),
        "prices.plaice": {"per_kg": [1, 3, 10], "grade_limits_cm": [20, 30]},
    }
    data = spatialsim.run(one_cell(settings)).data.squeeze().isel(year=0)
    assert data["value"] / data["landings_t"] == pytest.approx(1000 * price)


@pytest.mark.parametrize(
    ("goal", "column"), [("biomass", "landings_t"), ("gross-value", "revenue"), ("net-return", "profit")]
)
def test_the_goal_discounts_to_the_year_before_the_first_as_sparre_does(goal, column):
    settings = {
        "economy": {"goal": goal, "discount_rate": 0.1},
        "fleets.trawl.costs": COSTS,
        "fleets.second": FLEET,
    }
    results = spatialsim.run(one_cell(settings))
    expected = (results.data[column].squeeze().values / 1.1 ** np.arange(1, 5)[:, None]).sum(axis=0)
    assert_allclose(results.table("goal")["value"], expected)
    assert_allclose(results.table("goal")["total"], expected.sum())
