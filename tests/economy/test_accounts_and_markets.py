import numpy as np
import pytest
from numpy.testing import assert_allclose

import spatialsim
from tests.helpers import MANAGED, STOCK, busy, one_cell, simple


def run(settings):
    return spatialsim.run(one_cell(settings)).data.squeeze(["scenario", "replicate", "fleet"])


@pytest.mark.parametrize("rules", [{}, MANAGED, {**MANAGED, "quotas.plaice.when_reached": "high-grade"}])
def test_accounts_add_up_by_fleet_and_by_port(rules):
    results = spatialsim.run(busy(rules))
    fleets, ports = (results.table(name).set_index(["replicate", "year"]) for name in ("fleets", "ports"))
    for table in (fleets, ports):
        assert_allclose(
            table.eval("fuel_costs + other_effort_costs + crew_costs + auction_costs"), table["variable_costs"]
        )
        assert_allclose(table.eval("revenue - variable_costs - fixed_costs"), table["profit"], atol=1e-6)
        bought_in = table.eval("fuel_costs + other_effort_costs + auction_costs + fixed_costs - capital_costs")
        assert_allclose(table["revenue"] - bought_in, table["gross_value_added"], atol=1e-6)
    assert_allclose(
        fleets.eval("revenue - other_revenue"), results.data["value"].sum("stock").values.ravel(), rtol=1e-9, atol=1e-6
    )
    columns = ports.columns.drop(["scenario", "port"])
    assert_allclose(*(table[columns].groupby(["replicate", "year"]).sum() for table in (fleets, ports)), rtol=1e-9)
    assert_allclose(results.data["net_present_value"].sum("fleet"), results.data["port_net_present_value"].sum("port"))


def test_a_port_is_credited_with_its_own_vessels_grounds():
    """Each port's vessels stay by it, so closing one port's home rectangle costs only that port more steaming."""
    ports = {"ports": {"south": {"lon": 2.5, "lat": 54.25}, "north": {"lon": 4.5, "lat": 55.25}}}
    choice = {"model": "logit", "profit_scale_per_day": 10, "distance_penalty_per_km": 100}
    settings = {**ports, "fleets.trawl": {"ports": {"south": 3, "north": 1}, "choice": choice}}
    data = spatialsim.run(simple({**settings, "closures.x": {"rectangles": "39F4", "from_year": 2003}})).data.squeeze()
    assert_allclose(data["port_vessels"][0], [7.5, 2.5])
    per_vessel = (data["port_revenue"] / data["port_vessels"])[0]
    assert per_vessel.sel(port="north") > 1.5 * per_vessel.sel(port="south")  # fewer boats on its rectangle
    growth = data["port_steaming_days"][3] / data["port_steaming_days"][2]
    assert growth.sel(port="south") == pytest.approx(1)
    assert growth.sel(port="north") > 1.5


def test_jobs_fuel_co2_and_seabed():
    fleet = {"jobs_per_vessel": 4, "swept_km2_per_day": 3, "costs": {"fuel_litres_per_day": 500}}
    economy = {"fuel_price_per_litre": 0.4, "fuel_factor_by_year": {2001: 2, 2003: 1.5}, "co2_kg_per_litre": 2.5}
    half = {"fleets": "trawl", "from_year": 2003, "scale": {"days_per_vessel": 0.5}}
    data = run({"fleets.trawl": fleet, "economy": economy, "changes.x": half})
    assert_allclose(data["jobs"], [40, 40, 40, 20])
    assert_allclose(data["swept_km2"], [3000, 3000, 3000, 1500])
    assert_allclose(data["co2_t"], [1250, 1250, 1250, 625])
    assert_allclose(data["fuel_costs"], [200_000, 400_000, 400_000, 150_000])


def test_seasonal_and_yearly_prices():
    data = run(
        {"prices.plaice": {"season": [1, 1, 3, 1], "factor_by_year": {2002: 0.5}}, "fleets.trawl.season": [0, 0, 1, 0]}
    )
    assert_allclose((data["value"] / data["landings_t"]).squeeze(), [6000, 6000, 3000, 3000])


def test_prices_respond_to_their_own_and_to_other_species_landings():
    cod = {"stocks.cod": {**STOCK, "species": "cod", "natural_mortality_per_year": 0.6}, "fleets.trawl.bycatch.cod": 1}
    data = run(
        {
            **cod,
            "prices.plaice.flexibility": {"plaice": -0.3, "cod": -0.1},
            "changes.x": {"fleets": "trawl", "from_year": 2001, "scale": {"days_per_vessel": 0.5}},
        }
    )
    ratio = data["landings_t"] / data["landings_t"][0]
    price = (data["value"] / data["landings_t"]).sel(stock="plaice")
    assert_allclose(price, 2000 * ratio[:, 0] ** -0.3 * ratio[:, 1] ** -0.1)
    assert price[1] > 2500


def test_payback_is_when_the_running_discounted_gain_turns_for_good():
    """Half of a fleet that catches nothing is bought out for 3.5 years of its losses."""
    idle = {"fleets.trawl": {"catchability_km2_per_day": 0, "costs": {"fixed_per_vessel": 100}}, "years": 10}
    buyout = {"decommissioning.x": {"fleet": "trawl", "year": 2002, "share": 0.5, "cost_per_vessel": 350}}
    for rate, year in ((0, 2005), (0.2, 2006), (0.9, np.nan)):
        summary = spatialsim.compare(
            one_cell(idle), one_cell(idle | buyout), set={"economy.discount_rate": rate}
        ).summary()
        assert_allclose(summary.query("kind == 'total' and quantity == 'net_present_value'")["payback_year"], year)
