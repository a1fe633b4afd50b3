import numpy as np
import pytest
from numpy.testing import assert_allclose

import spatialsim
from tests.helpers import FLEET, simple

NEGLIGIBLE = {"fleets.trawl.catchability_km2_per_day": 1e-7, "prices.plaice.per_kg": 1e9}  # no depletion
PORT = {"ports.home": {"lon": 4.5, "lat": 54.25}, "fleets.trawl.ports.home": 1}


@pytest.fixture
def uneven(tmp_path):
    """Fish that are four times as dense in the north as in the south, and stay put."""
    table = tmp_path / "habitat.csv"
    table.write_text("lon,lat,density\n3.5,54,1\n3.5,55.5,4\n")
    habitat = {"habitat": {"table": str(table), "smoothing_km": 60}, "movement_km2_per_year": 0}
    return {
        "stocks.plaice": habitat,
        "step": "year",
        "stocks.plaice.natural_mortality_per_year": 0,
        **NEGLIGIBLE,
    }


def base_year(settings):
    data = spatialsim.run(simple(settings)).data.isel(year=0).squeeze()
    return data["cell_effort_days"] / data["area_km2"], data["catch_rate_t_per_day"] * 1e12, data


def test_a_habitat_is_not_flipped_north_to_south(uneven):
    _, rate, _ = base_year(uneven)
    assert rate[rate["rectangle"] == "39F3"].item() > 2 * rate[rate["rectangle"] == "37F3"].item()


def test_proportional_effort_follows_the_value_of_the_fish(uneven):
    density, revenue, _ = base_year(uneven)
    assert_allclose(density / revenue, (density / revenue)[0], rtol=1e-6)


def test_a_logit_draws_e_times_the_effort_for_each_profit_scale(uneven):
    choice = {"model": "logit", "profit_scale_per_day": 200}
    density, revenue, _ = base_year({**uneven, "fleets.trawl": {"choice": choice, "costs": {"crew_share": 0.25}}})
    assert np.ptp(revenue.values) > 400
    assert_allclose(np.log(density / density[0]), 0.75 * (revenue - revenue[0]) / 200, atol=1e-5)


def test_dearer_fuel_keeps_a_fleet_nearer_home(uneven):
    fleet = {
        "choice": {"model": "logit", "profit_scale_per_day": 200},
        "costs": {"steaming_litres_per_day": 5000},
    }
    steaming = [
        base_year({**uneven, **PORT, "fleets.trawl": fleet, "economy.fuel_price_per_litre": price})[2]["steaming_days"]
        for price in (0, 1, 3)
    ]
    assert steaming[0] > steaming[1] > steaming[2] > 0


def test_the_ideal_free_fleet_earns_the_same_wherever_it_fishes(uneven):
    choice = {"model": "ideal-free", "crowding_days_per_km2": 0.1}
    density, revenue, _ = base_year({**uneven, "fleets.trawl.choice": choice})
    fished = density > 0
    assert 1 < fished.sum() < 9
    assert_allclose(revenue[fished], revenue[fished][0], rtol=1e-6)
    assert (revenue[~fished] < revenue[fished][0]).all()


def test_a_fixed_map_is_followed_and_strays_are_reported(tmp_path):
    path = tmp_path / "effort.csv"
    path.write_text("rectangle,effort\n37f2,30\n39 F4,10\n-9,8\nU99,2\n")
    with pytest.warns(spatialsim.InputWarning, match='20% of the effort .* "-9", "U99"'):
        _, _, data = base_year({"fleets.trawl.choice": {"model": "fixed", "map": str(path)}})
    days = data["cell_effort_days"].to_series().groupby(data["rectangle"].values).sum()
    assert days[days > 0].to_dict() == pytest.approx({"37F2": 750, "39F4": 250})


def test_inertia_fills_a_reopened_cell_geometrically():
    closure = {"rectangles": "38F3", "from_year": 1990, "until_year": 2000}
    data = spatialsim.run(
        simple({"fleets.trawl.choice": {"model": "fixed", "inertia": 0.6}, "closures.x": closure})
    ).data
    days = data["cell_effort_days"].squeeze().isel(cell=4)
    settled = 1000 * data["area_km2"][4] / data["area_km2"].sum()
    assert_allclose(days, settled.item() * (1 - 0.6 ** np.arange(4)), rtol=1e-12)


def test_bycatch_is_a_multiple_of_the_targets_mortality():
    cod = {**simple().stocks["plaice"].model_dump(exclude_none=True), "species": "cod"}
    fleet = {**FLEET, "bycatch": {"cod": 0.47}, "choice": {"model": "fixed"}}
    fbar = spatialsim.run(simple({"stocks.cod": cod, "fleets.trawl": fleet})).data["fbar"]
    assert_allclose(fbar.sel(stock="cod"), 0.47 * fbar.sel(stock="plaice"), rtol=1e-12)


@pytest.mark.parametrize("model", ["fixed", "proportional", "logit", "ideal-free"])
def test_every_model_spends_its_days_in_an_empty_sea(model):
    choice = {
        "model": model,
        "profit_scale_per_day": 1,
        "crowding_days_per_km2": 1,
        "distance_penalty_per_km": 10,
    }
    empty = {"numbers_thousands": [0] * 5, "recruitment": {"level_thousands": 0}}
    _, _, data = base_year({**PORT, "fleets.trawl.choice": choice, "stocks.plaice": empty})
    assert data["cell_effort_days"].sum() == pytest.approx(1000)
    assert data["landings_t"] == data["fbar"] == 0


@pytest.mark.parametrize("model", ["fixed", "proportional", "logit", "ideal-free"])
def test_splitting_cells_moves_no_effort(model):
    choice = {"model": model, "profit_scale_per_day": 100, "crowding_days_per_km2": 1}
    whole, split = (
        base_year({"fleets.trawl.choice": choice, **zones})[2]
        for zones in ({}, {"zones.x.rectangles": ["38F35", "37F21"]})
    )
    assert split.sizes["cell"] == 11
    assert_allclose(split["cell_effort_days"].groupby("rectangle").sum(), whole["cell_effort_days"], rtol=1e-9)
