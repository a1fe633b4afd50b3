import numpy as np
import pytest
from numpy.testing import assert_allclose

import spatialsim
from spatialsim.engine.prepare import prepare
from tests.helpers import STOCK, simple

TWO_DIVISIONS = {"grid.rectangles": ["35F2", "35F3", "36F2", "36F3"]}  # 4.c and 4.b


def test_the_stock_table_keeps_two_stocks_of_a_species_apart():
    settings = {
        **TWO_DIVISIONS,
        "stocks.south": STOCK,
        "stock_table.plaice": {"IVb": "plaice", "4c": "south"},
        "fleets.trawl.choice.grounds": "27.4.c",
    }
    data = spatialsim.run(simple(settings)).data.squeeze()
    assert (data["landings_t"].sel(stock="plaice") == 0).all()
    assert (data["landings_t"].sel(stock="south") > 0).all()
    assert_allclose(data["cell_biomass_t"][:, :2].sum("cell"), data["biomass_t"].sel(stock="south"), rtol=1e-12)


def test_recruits_settle_on_their_nursery_and_spread_from_it():
    settings = {
        "zones.bay.rectangles": "37F2",
        "stocks.plaice.nursery.zone": "bay",
        "fleets.trawl.vessels": 0,
    }
    stuck, moving = (
        spatialsim.run(simple({**settings, "spin_up_years": 200, "stocks.plaice.movement_km2_per_year": rate}))
        .data["cell_biomass_t"]
        .squeeze()[0]
        for rate in (0, 3000)
    )
    assert stuck[0] / stuck.sum() == pytest.approx(1)
    assert moving[0] > moving[4] > moving[8] > 0


def test_fish_follow_the_season_and_move_with_size(tmp_path):
    """Small fish live in the west. Large ones spawn in the south in winter and feed in the north in summer."""
    rows = ["lon,lat,quarter,length_cm,density"]
    for quarter, home in ((1, 54.25), (3, 55.25)):
        for lon, lat in ((2.5, 54.25), (2.5, 55.25), (4.5, 54.25), (4.5, 55.25)):
            rows.append(f"{lon},{lat},{quarter},20,{100 if lon < 3 else 1}")
            rows.append(f"{lon},{lat},{quarter},28,{100 if lon > 4 and lat == home else 1}")
    (tmp_path / "habitat.csv").write_text("\n".join(rows))
    stock = {
        "habitat": {"table": str(tmp_path / "habitat.csv"), "smoothing_km": 30},
        "movement_km2_per_year": 1e5,
    }

    def best_rectangle(quarter, selectivity):
        fleet = {
            "season": np.eye(4)[quarter - 1].tolist(),
            "selectivity": {"plaice": selectivity},
            "vessels": 0,
        }
        rate = spatialsim.run(simple({"stocks.plaice": stock, "fleets.trawl": fleet})).data["catch_rate_t_per_day"]
        return rate["rectangle"].values[rate.squeeze()[0].values.argmax()]

    large, small = (
        {"recruitment": {"l50_cm": 28, "range_cm": 0}},
        {"descending": {"l50_cm": 20, "range_cm": 0}},
    )
    assert (best_rectangle(1, large), best_rectangle(3, large)) == ("37F4", "39F4")
    assert best_rectangle(1, small).endswith("F2")


def test_north_sea_plaice_leave_the_coast_as_they_grow():
    sea, (model,) = prepare([spatialsim.load("north-sea")])
    from_land = sea.samples.mean(sea.coast_distance_km)
    by_age = model.stocks.habitat[:6] @ from_land
    assert model.stocks.arrays.nursery[0] @ from_land < by_age[0]
    assert (np.diff(by_age) > 0).all()
