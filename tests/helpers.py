"""Small scenarios to test with."""

import copy
import json
from pathlib import Path

import shapely
import tomli_w

import spatialsim
from spatialsim.engine.prepare import prepare
from spatialsim.engine.years import run_years, starting_state
from spatialsim.scenario.layers import Layer
from spatialsim.scenario.load import from_layers

ROOT = Path(__file__).parents[1]
OPEN_SEA = [f"{row}F{column}" for row in (37, 38, 39) for column in (2, 3, 4)]

STOCK = {
    "species": "plaice",
    "numbers_thousands": [1000, 700, 400, 200, 150],
    "natural_mortality_per_year": 0.2,
    "maturity": [0, 0.5, 1, 1, 1],
    "movement_km2_per_year": 3000,
    "growth": {"l_infinity_cm": 40, "k_per_year": 0.4},
    "recruitment": {"model": "mean", "level_thousands": 1000},
}
FLEET = {
    "vessels": 10,
    "days_per_vessel": 100,
    "engine_kw": 500,
    "target": "plaice",
    "catchability_km2_per_day": 10,
}
SIMPLE = {
    "format": 1,
    "base_year": 2000,
    "years": 4,
    "spin_up_years": 3,
    "grid": {"rectangles": OPEN_SEA},
    "stocks": {"plaice": STOCK},
    "fleets": {"trawl": FLEET},
    "prices": {"plaice": {"per_kg": 2}},
}


def simple(settings=None, name="simple"):
    """One stock and one fleet on nine rectangles of open sea, with dotted keys overridden."""
    return spatialsim.load(from_layers(name, [Layer(f"{name}.toml", copy.deepcopy(SIMPLE))]), set=settings)


def one_cell(settings=None):
    return simple({"grid.rectangles": ["38F3"], "fleets.trawl.catchability_km2_per_day": 1, **(settings or {})})


def trawled(settings=None, name="trawled"):
    """1,000 days of beam trawling, spread evenly, sweep 10,000 km² of a seabed with one curve of longevity."""
    fleet = {"gear": "beam-trawl", "swept_km2_per_day": 10, "choice": {"model": "fixed"}}
    seabed = {"seabed.longevity": {"intercept": -6.3, "slope": 3.5}}
    return spatialsim.load(simple({"fleets.trawl": fleet} | seabed, name), set=settings)


POOL = {"species": "turbot", "biomass_t": 800, "production": {"model": "schaefer", "msy_t": 100, "b_msy_t": 500}}


def pooled(settings=None):
    """A biomass stock with r = 0.4 and K = 1,000 t, of which a fleet takes a tenth each year."""
    fleet = {"vessels": 10, "days_per_vessel": 100, "target": "turbot", "f_per_day": 1e-4, "choice": {"model": "fixed"}}
    tree = SIMPLE | {"stocks": {"turbot": POOL}, "fleets": {"trawl": fleet}, "prices": {"turbot": {"per_kg": 9}}}
    return spatialsim.load(from_layers("pooled", [Layer("pooled.toml", copy.deepcopy(tree))]), set=settings)


def busy(settings=None):
    """The North Sea with everything switched on: every choice model, survival, lost effort, a closed month."""
    return spatialsim.load(
        "north-sea",
        set={
            "years": 3,
            "replicates": 3,
            "uncertainty.draws": 1,
            "spin_up_years": 2,
            "fleets.beam-eurocutter.choice.loss_response": 2,
            "economy.fuel_factor_by_year": {"2016": 3},
            "decommissioning.some": {"fleet": "beam-large", "year": 2016, "share": 0.2},
            "fleets.otter.choice.model": "ideal-free",
            "fleets.beam-eurocutter.choice.model": "fixed",
            "fleets.beam-large.selectivity.plaice.discard_survival": 0.3,
            "fleets.otter.selectivity.plaice.descending": {"l50_cm": 40, "range_cm": 6},
            "closures.spring": {"area": "27.4.c", "from_year": 2016, "months": [2, 3, 4], "effort_lost": 0.4},
            "closures.all": {"area": "27.4", "from_year": 2017, "quarters": 4, "fleets": "beam-large-mesh"},
            "fleets.beam-large-mesh.choice.grounds": ["27.4.b"],
            **(settings or {}),
        },
    )


#: On top of `busy`: all that makes a day's catch differ between replicates.
MANAGED = {
    "quotas.sole": {"from_year": 2015, "tac_t": 9000},
    "quotas.plaice": {"from_year": 2015, "tac_t": 40_000, "when_reached": "discard"},
    "stocks.plaice.growth": {"density_effect": 0.2, "factor_by_year": {"2016": 0.85}},
    "prices.sole.flexibility.sole": -0.3,
}

#: On top of `busy`: a biomass stock that moves, is caught and is eaten, and plaice that eat all three stocks.
FOOD_WEB = {
    "stocks.turbot": POOL | {"movement_km2_per_year": 8000, "discard_allowance": 0.2, "catch_rate_sensitivity": 0.7},
    "fleets.beam-large.bycatch.turbot": 0.8,
    "prices.turbot.per_kg": 9,
    "predation.other_food_t": 2e7,
    "predation.predators.plaice": {
        "ration_kg_per_year": [0.1, 0.2, 0.4, 0.6, 0.8, 1, 1, 1, 1, 1],
        "suitability": {"sole": [0.05] * 3 + [0.01] * 7, "plaice": [[0, 0] + [0.1] * 8] + [0] * 9, "turbot": 0.02},
    },
}


def years_of_run(scenario):
    """The sea, the model, its starting state, and what happened in each year."""
    sea, (model,) = prepare([scenario])
    start = starting_state(model)
    return sea, model, start, [end for end, _ in run_years(model, start, range(scenario.replicates))]


def write_toml(path, tree):
    Path(path).write_text(tomli_w.dumps(tree), encoding="utf-8")
    return path


def write_geojson(path, shapes, **columns):
    features = [
        {
            "type": "Feature",
            "properties": {key: values[index] for key, values in columns.items()},
            "geometry": shapely.geometry.mapping(shape),
        }
        for index, shape in enumerate(shapes)
    ]
    Path(path).write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8")
    return str(path)


def csquare_at(lon, lat, size):
    """The code of the square of 1°, 0.5°, 0.1° or 0.05° that holds a point, spelled from the point's decimal digits."""
    of_lat, of_lon = f"{abs(lat):08.5f}".replace(".", ""), f"{abs(lon):09.5f}".replace(".", "")
    code = ("17" if lat > 0 else "35")[lon < 0] + of_lat[0] + of_lon[:2]
    for north, east in zip(of_lat[1:], of_lon[2:], strict=True):
        code += f":{1 + 2 * (north >= '5') + (east >= '5')}{north}{east}"
    return code[: {1: 8, 0.5: 10, 0.1: 12, 0.05: 14}[size]]


def cod(settings=None, name="cod"):
    """One rectangle, on which 1,000 days give F = 0.3 at every age. Weights do not change within the year."""
    stock = STOCK | {
        "species": "cod",
        "numbers_thousands": [1000, 600, 300, 200],
        "maturity": [0, 0.5, 1, 1],
        "stock_weight_kg": [0.5, 1, 2, 3],
        "mid_year_weight_kg": [0.5, 1, 2, 3],
        "movement_km2_per_year": 0,
    }
    fleet = {"vessels": 10, "days_per_vessel": 100, "target": "cod", "f_per_day": 3e-4}
    tree = {"base_year": 2020, "years": 6, "grid": {"rectangles": ["38F3"]}, "prices": {"cod": {"per_kg": 2}}}
    return spatialsim.load(tree | {"stocks": {"cod": stock}, "fleets": {"a": fleet}}, set=settings, name=name)
