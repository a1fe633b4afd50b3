"""Recipes with métiers, biomass stocks on their own grounds, and fleets' own prices."""

import re
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import spatialsim
from spatialsim.errors import InputError
from spatialsim.scenario.keys import leaves, nested, parse_key
from spatialsim.scenario.load import tree_of
from spatialsim.scenario.sources import is_parameter, source_of
from spatialsim.workflows.condition import pipeline
from spatialsim.workflows.condition.trees import overlaid

pytestmark = pytest.mark.usefixtures("here")

WEST, EAST = ["41F0", "42F0", "43F0"], ["41F1", "42F1", "43F1"]
LANDINGS = pd.DataFrame(
    [
        ("trawlers", "fish", "cod", 800, 2.4e6),
        ("trawlers", "fish", "west", 50, 0.2e6),
        ("trawlers", "prawns", "cod", 100, 0.2e6),
        ("trawlers", "prawns", "west", 150, 0.9e6),
        ("trawlers", "prawns", "east", 400, 2.4e6),
        ("shrimpers", "", "cod", 0, 0),
        ("beyond", "", "cod", 100, 0.25e6),
    ],
    columns=["fleet", "metier", "stock", "landings_t", "value"],
)
EFFORT = pd.DataFrame(
    [
        ("trawlers", "fish", 1500, 600_000, 9000),
        ("trawlers", "prawns", 500, 100_000, 2000),
        ("shrimpers", "", 1000, 200_000, 500),
    ],
    columns=["fleet", "metier", "days", "kw_days", "swept_km2"],
)
COSTS = pd.DataFrame({"fleet": ["trawlers", "shrimpers"], "revenue": [8e6, 1e6], "fuel_cost": [1.2e6, 0.1e6]})


def recipe(changes=None):
    prawns = {"species": "prawn", "biomass_t": 4000, "production": {"model": "fox", "msy_t": 400, "b_msy_t": 4000}}
    tree = {
        "base_year": 2024,
        "spin_up_years": 2,
        "grid": {"rectangles": WEST + EAST},
        "zones": {"mud": {"rectangles": WEST}},
        "ports": {"home": {"lon": 0.0, "lat": 56.5}},
        "closures": {"box": {"rectangles": ["43F1"], "from_year": 2000, "metiers": "prawns"}},
        "stock_table": {"prawn": {"27.4": "east", "mud": "west"}},
        "stocks": {"cod": {}, "west": prawns, "east": prawns},
        "fleets": {
            "trawlers": {
                "metier_choice": {"model": "profit"},
                "metiers": {"fish": {"gear": "otter-trawl"}, "prawns": {"gear": "nephrops-trawl"}},
            },
            "shrimpers": {},
            "beyond": {"outside_grid": True},
        },
        "data": {"landings": {"file": LANDINGS, "price_by_fleet": True}, "effort": EFFORT, "costs": COSTS},
    }
    for key, value in (changes or {}).items():
        tree = overlaid(tree, nested(parse_key(key), value))
    return tree


def base_year(scenario):
    return spatialsim.run(scenario, years=1, replicates=1)


@pytest.fixture(scope="module")
def result():
    return spatialsim.condition(recipe())


@pytest.fixture(scope="module")
def run(result):
    return base_year(result.scenario)


def test_each_metier_lands_its_tonnes_of_each_stock_at_its_own_price(run):
    assert run.data["metier_landings_t"].squeeze().to_numpy() == pytest.approx([850, 650], rel=0.005)
    reported = LANDINGS.groupby(["fleet", "stock"])[["landings_t", "value"]].sum()
    modelled = run.table("catches").set_index(["fleet", "stock"]).loc[reported.index, reported.columns]
    assert modelled.to_numpy() == pytest.approx(reported.to_numpy(), rel=0.005)


def test_the_fleet_has_its_metiers_days_power_and_swept_area(result, run):
    trawlers, figures = result.scenario.fleets["trawlers"], run.table("fleets").set_index("fleet")
    assert {name: own.share for name, own in trawlers.metiers.items()} == {"fish": 0.75, "prawns": 0.25}
    assert (trawlers.vessels * trawlers.days_per_vessel, trawlers.engine_kw) == (2000, 350)
    assert run.data["metier_swept_km2"].squeeze().to_numpy() == pytest.approx([9000, 2000], rel=0.005)
    assert figures["revenue"].tolist() == pytest.approx([8e6, 1e6, 0.25e6], rel=0.005)
    assert figures.loc["trawlers", "fuel_costs"] == pytest.approx(1.2e6, rel=0.005)
    assert not result.scenario.fleets["shrimpers"].target


def test_a_zone_of_the_stock_table_is_taken_out_of_its_ground(run):
    biomass_t = run.data["cell_biomass_t"].sel(species="prawn").squeeze().to_pandas()
    in_west = run.cells["rectangle"].isin(WEST).to_numpy()
    assert [biomass_t[in_west].sum(), biomass_t[~in_west].sum()] == pytest.approx([4000, 4000])


def test_zones_that_overlap_cannot_hold_two_stocks(result):
    changes = {"zones.bank.rectangles": ["41F0"], "stock_table.prawn.bank": "east"}
    with pytest.raises(InputError, match=r"prawn: gives the overlap of .*mud.* to two stocks"):
        spatialsim.run(result.scenario, set=changes)


def test_the_report_is_written_and_every_value_has_a_source(result, here):
    result.save("model")
    scenario = spatialsim.load("model/scenario.toml")
    assert not [key for key, _ in leaves(tree_of(scenario)) if is_parameter(key) and not source_of(scenario, key)]
    written = tomllib.loads(Path("model/scenario.toml").read_text("utf-8"))
    assert list(written["fleets"]) == ["trawlers", "shrimpers", "beyond"]


def test_stated_shares_and_vessels_are_kept():
    changes = {"fleets.trawlers.vessels": 8, "fleets.trawlers.metiers.fish.share": 0.6}
    trawlers = spatialsim.condition(recipe(changes)).scenario.fleets["trawlers"]
    assert (trawlers.vessels, trawlers.days_per_vessel, trawlers.metiers["prawns"].share) == (8, 250, 0.4)


def test_habitat_that_is_fitted_to_the_landings_gives_their_map_where_the_survey_does_not(monkeypatch):
    """The fleet fishes evenly, so only the fish can explain that the landings rise to the east."""
    monkeypatch.setattr(pipeline, "_ROUNDS", 5)
    places = [f"{row}F{column}" for row in (40, 41, 42) for column in range(4)]
    landings = pd.DataFrame({"rectangle": places, "landings_t": [10, 20, 40, 80] * 3})

    def overlap(fits_habitat):
        tree = {
            "base_year": 2024,
            "spin_up_years": 2,
            "grid": {"rectangles": places},
            "stocks": {"cod": {}},
            "fleets": {"trawlers": {"choice": {"model": "fixed", "map": "even.csv"}}},
            "data": {
                "landings": {"file": landings, "fits_habitat": fits_habitat},
                "survey": pd.DataFrame({"rectangle": places, "catch_rate": 1}),
            },
        }
        maps = spatialsim.condition(tree).table("maps").query("map == 'trawlers: cod landings'")
        return maps[["observed", "modelled"]].min(axis=1).sum()

    pd.DataFrame({"rectangle": places, "effort": 1}).to_csv("even.csv", index=False)
    assert overlap(False) == pytest.approx(0.7, abs=0.02)  # 1/15 + 2/15 + 1/4 + 1/4
    assert overlap(True) > 0.93


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fleets.trawlers.metiers.nets": {}}, "fleets.trawlers.metiers.nets: lacks gear"),
        ({"fleets.trawlers.metiers.nets.gear": "nets"}, "metiers.nets: needs a share, or days in an effort table"),
        (
            {"fleets.trawlers.metiers.fish.share": 0.6, "fleets.trawlers.metiers.prawns.share": 0.6},
            "fleets.trawlers: the shares of its métiers add up to 1.2, and must add up to 1",
        ),
        ({"fleets.trawlers-fish": {}}, 'is fitted under the name "trawlers-fish", which is taken'),
        ({"data.effort": EFFORT.drop(columns="metier")}, "data.effort: say which métier of trawlers it is about"),
        ({"data.effort": EFFORT.replace("prawns", "prawn")}, 'no métier of trawlers "prawn". Did you mean "prawns"?'),
        ({"data.costs": COSTS[:1]}, "fleets.shrimpers: lands none of the stocks, so it needs other_revenue_per_day"),
        ({"data.landings.file": LANDINGS.drop(columns="value")}, "price_by_fleet needs the fleet and the value"),
        ({"data.landings.fits_habitat": True}, "fits_habitat needs the places"),
        (
            {"data.landings.file": LANDINGS.query("stock != 'east'")},
            "stocks.east: is a biomass stock, so it needs land",
        ),
        ({"stocks.cod.biomass_t": 5000}, "stocks.cod: is a biomass stock, so it needs production"),
    ],
)
def test_a_fault_is_named(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        spatialsim.condition(recipe(changes))
