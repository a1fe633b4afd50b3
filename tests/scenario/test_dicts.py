"""A dict gives what a file with the same keys gives."""

import copy
import re

import numpy as np
import pytest
import shapely
import xarray as xr

import spatialsim
from tests.helpers import SIMPLE, simple, write_geojson, write_toml


def test_a_dict_runs_as_its_file_does(here):
    from_file = spatialsim.run(write_toml(here / "scenario.toml", SIMPLE))
    xr.testing.assert_identical(spatialsim.run(SIMPLE).data, from_file.data)


def test_extends_takes_a_name_a_path_or_a_scenario_and_passes_on_no_title(here):
    own = {"years": 3, "remove": "closures.plaice-box"}
    expected = spatialsim.load(write_toml(here / "own.toml", {"format": 1, "extends": "north-sea", **own}))
    write_toml(here / "parent.toml", {"format": 1, "extends": "north-sea", "title": "Parent"})
    assert (expected.title, "plaice-box" in expected.closures) == ("", False)
    for parent in ("north-sea", "parent.toml", here / "parent.toml", spatialsim.load("parent.toml")):
        assert spatialsim.load({"extends": parent, **own}).model_dump() == expected.model_dump()


def test_python_values_are_taken_and_the_callers_dict_is_left_alone(here):
    write_geojson(here / "bank.geojson", [shapely.box(2.2, 54.2, 3, 55)])
    settings = {
        "closures": {"bank": {"area": "bank.geojson", "from_year": np.int64(2001), "quarters": (1, 2)}},
        "economy": {"fuel_factor_by_year": {2002: np.float64(2)}},
        "remove": ["prices"],
        "title": "Bank",
    }
    parent, before = simple(), copy.deepcopy(settings)
    settings["extends"] = parent
    scenario = spatialsim.load(settings)
    assert settings == before | {"extends": parent}
    assert (scenario.name, scenario.title, scenario.prices) == ("scenario", "Bank", {})
    assert scenario.closures["bank"].area == str(here / "bank.geojson")
    assert (scenario.closures["bank"].quarters, scenario.economy.fuel_factor_by_year) == ([1, 2], {"2002": 2})
    assert spatialsim.load(settings, name="bank").name == "bank"


def test_dicts_are_compared_and_take_options():
    results = spatialsim.compare(SIMPLE, {"extends": simple(), "fleets": {"trawl": {"vessels": 5}}}, years=2)
    assert results.table("fleets").groupby("scenario")["vessels"].sum().to_dict() == {"scenario": 20, "scenario-2": 10}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"extends": "nort-sea"}, 'scenario: extends: no file or built-in scenario "nort-sea". Did you mean'),
        ({"extends": 3}, "scenario: extends: a scenario is a name, a path, a dict or a Scenario"),
        ({"extends": "north-sea", "format": 2}, "scenario: format: is 2"),
        ({"extends": "north-sea", "remove": "closures.x"}, 'scenario: remove: no inherited key "closures.x"'),
        ({"extends": "north-sea", "fleets": {"otter": {"vessel": 3}}}, "scenario: fleets.otter.vessel: no setting"),
        ({}, "scenario: lacks base_year, grid, stocks, fleets"),
    ],
)
def test_errors_name_the_key(settings, message):
    with pytest.raises(spatialsim.InputError, match="^" + re.escape(message)):
        spatialsim.load(settings)


def test_a_scenario_is_shown_briefly_and_its_text_stays_text():
    scenario = spatialsim.load({"extends": "uk-grounds", "title": "<b>mine"})
    assert max(len(repr(scenario)), len(str(scenario))) < 300
    assert len(html := scenario._repr_html_()) < 1000
    assert "&lt;b&gt;mine" in html
