import csv
from html.parser import HTMLParser

import spatialsim
from spatialsim.scenario.layers import Layer
from spatialsim.scenario.load import from_layers
from tests.helpers import FLEET, SIMPLE, STOCK

MARK = '<u id="typed">'


def test_no_name_becomes_a_formula_or_markup_in_any_output(here):
    stock, species, fleet, port, zone, gear = (f"{start}1{MARK}" for start in "=+-@=+")
    metiers = {gear: {"share": 1, "gear": gear, "title": MARK, "swept_km2_per_day": 2}}
    cannibal = {"ration_kg_per_year": 0.1, "suitability": {stock: [[0, 0, 0, 0.1, 0.1]] + [[0] * 5] * 4}}
    tree = SIMPLE | {
        "years": 2,
        "replicates": 10,
        "currency": f"={MARK}",
        "ports": {port: {"lon": 3, "lat": 54.5}},
        "stocks": {stock: STOCK | {"species": species, "b_lim_t": 1}},
        "fleets": {fleet: FLEET | {"target": species, "ports": {port: 1}, "note": MARK, "metiers": metiers}},
        "seabed": {"depletion": {gear: 0.1}},
        "prices": {species: {"per_kg": 2}},
        "closures": {zone: {"rectangles": "38F3", "from_year": 2001}},
        "quotas": {stock: {"from_year": 2001}},
        "harvest_rules": {stock: {"from_year": 2001, "rule": "constant-f", "f_target": 0.1}},
        "assessments": {stock: {"method": "noisy", "log_sd": 0.2}},
        "evaluations": {stock: {"f_lim": 0.5, "recovered_ssb_t": 100}},
        "stock_goals": {zone: {"stock": stock, "at_least": 1}},
        "predation": {"other_food_t": 1e4, "predators": {stock: cannibal}},
        "indicators": {"own": {"function": lambda data: data["ssb_t"].sum("stock"), "title": MARK, "unit": MARK}},
        "cost_items": {"levy": {"function": lambda done: done.effort_days, "title": MARK}},
        "uncertainty": {
            "assumptions": {zone: {"settings": "prices.*.per_kg", "factors": [0.5, 2], "title": MARK, "reason": MARK}}
        },
        "sources": {"stocks": f"assumed: {MARK}"},
    }
    scenario = from_layers("=name", [Layer("a.toml", tree)])
    spatialsim.save(spatialsim.run(scenario), here)
    baseline = from_layers("==name", [Layer("b.toml", tree | {"closures": {}})])
    spatialsim.compare(baseline, scenario).save(here / "pair", report=False)  # only a comparison has displacement
    for path in (here / "pair").glob("*.csv"):
        fields = {field for row in csv.reader(path.read_text("utf-8").splitlines()) for field in row}
        assert {field[0] for field in fields if MARK in field or field.endswith("=name")} == {"'"}, path.name

    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.append(tag)
    parser.feed(page := (here / "report.html").read_text("utf-8"))
    assert "&lt;u id=" in page
    assert "h1" in tags
    assert "u" not in tags
