"""A scenario as it is typed equals the one that is spelled as the reference spells it."""

import re
from typing import Annotated, Literal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import Discriminator, Tag

import spatialsim
from spatialsim.scenario import spelling
from spatialsim.scenario.fields import Name, Settings
from spatialsim.scenario.layers import Layer
from spatialsim.scenario.load import from_layers, load_together, override_layers, tree_of
from tests.helpers import FLEET, simple

pytestmark = pytest.mark.filterwarnings("error::spatialsim.InputWarning")

CHILD = 'format = 1\nextends = "north-sea"\n'
CLEAN = """\
format = 1
extends = "north-sea"
remove = ["closures.twelve-mile"]
step = "month"
zones.Bank.area = "plaice-box"
closures.Mine = { area = "Bank", from_year = 2020, quarters = [1, 3], fleets = ["beam-large"], gears = "beam-trawl" }
closures.spring = { area = "plaice-box", from_year = 2020, months = [3, 4] }
fleets.otter.choice.model = "ideal-free"
fleets.otter.ports.harlingen = 1
fleets.otter.selectivity.plaice.discard_survival = 0.2
fleets.New = { like = "otter", background = true, target = "plaice" }
stocks.sole.fbar_ages = [2, 10]
stock_table.sole."27.4" = "sole"
prices.sole.factor_by_year.2018 = 2
quotas.sole = { from_year = 2016, tac_t = 9000, shares = { New = 0.1 }, when_reached = "high-grade" }
changes.mesh = { from_year = 2020, fleets = "otter", set = { mesh_mm = 130, choice = { model = "fixed" } } }
sources."fleets.otter.selectivity" = "published: A Report"
"""
TYPED = """\
FORMAT = 1
Extends = " North-Sea"
Remove = "Closures.Twelve-Mile"
step = "Month "
Zones.Bank.Area = "Plaice Box"
closures.Mine = { area = "bank ", From-Year = 2020, quarters = ["Q1", "q3"], fleets = ["Beam-Large"] }
Closures.Mine.gears = "BEAM-TRAWL"
Closures.spring = { area = "PLAICE-BOX", "from year" = 2020, months = ["March", "apr"] }
Fleets.Otter.Choice.Model = "Ideal Free"
Fleets.Otter.ports.Harlingen = 1
fleets.Otter.selectivity.Plaice.discard_survival = 0.2
fleets.New = { Like = "OTTER", background = TRUE, target = "Plaice" }
stocks.Sole.fbar_ages = [2, "10+"]
stock_table.SOLE."27.4" = "Sole"
prices.Sole.factor_by_year." 2018" = 2
quotas.Sole = { from_year = 2016, TAC_t = 9000, shares = { new = 0.1 }, when_reached = "High-Grade" }
changes.mesh = { from_year = 2020, fleets = "Otter", SET = { Mesh_mm = 130, choice = { model = "Fixed" } } }
sources."Fleets.Otter.Selectivity" = "Published: A Report"
"""


def load(here, text):
    (here / "my.toml").write_text(text, encoding="utf-8")
    return spatialsim.load("my.toml")


def test_a_typed_scenario_equals_the_clean_one(here):
    clean, typed = load(here, CLEAN), load(here, TYPED)
    assert tree_of(typed) == tree_of(clean)
    assert (list(typed.zones)[-1], list(typed.fleets)[-1]) == ("Bank", "New")


@settings(max_examples=15)
@given(st.randoms(use_true_random=False))
def test_every_setting_may_be_in_any_case(random):
    def retyped(tree):
        spellings = (str.upper, str.title, " {} ".format, lambda key: key.replace("_", "-"))
        return {
            key if key in ("plaice", "trawl") else random.choice(spellings)(key): (
                retyped(value) if isinstance(value, dict) else value
            )
            for key, value in tree.items()
        }

    tree = tree_of(simple(), defaults=True)
    assert tree_of(from_layers("a", [Layer("a.toml", retyped(tree))])) == tree


def test_the_schema_is_followed_through_a_choice_of_tables(monkeypatch):
    class Aged(Settings):
        kind: Literal["aged"]
        first_age: int

    class Pooled(Settings):
        kind: Literal["pooled"]

    class Whole(Settings):
        things: dict[Name, Annotated[Annotated[Aged, Tag("a")] | Annotated[Pooled, Tag("b")], Discriminator(str)]]

    monkeypatch.setattr(spelling, "Scenario", Whole)
    tree = {"Things": {"A": {"KIND": "Aged", "First_Age": "1+"}, "B": {"Kind": "POOLED"}}}
    assert spelling.respelled(tree) == {"things": {"A": {"kind": "aged", "first_age": 1}, "B": {"kind": "pooled"}}}


def test_a_whole_table_under_a_like_name_is_new_and_makes_references_ambiguous():
    with pytest.warns(spatialsim.InputWarning, match='fleets.Trawl: is added beside the inherited "trawl"'):
        scenario = simple({"fleets.Trawl": FLEET})
    assert list(scenario.fleets) == ["trawl", "Trawl"]
    closure = {"area": "4b", "from_year": 2001}
    assert spatialsim.load(scenario, set={"closures.x": closure | {"fleets": "Trawl"}}).closures["x"].fleets == [
        "Trawl"
    ]
    with pytest.raises(spatialsim.InputError, match='no fleet "TRAWL"'):
        spatialsim.load(scenario, set={"closures.x": closure | {"fleets": "TRAWL"}})


def test_an_override_finds_the_one_scenario_that_has_its_table():
    closed = simple({"closures.bank": {"area": "4b", "from_year": 2001}})
    both = load_together([simple(), closed], override_layers("--set", {"Closures.BANK.Quarters": "Q1, Q2"}))
    assert (both[0].closures, both[1].closures["bank"].quarters) == ({}, [1, 2])


def test_a_file_is_found_as_windows_would_find_it(here):
    (here / "Maps").mkdir()
    (here / "Maps" / "Bank.geojson").touch()
    scenario = load(here, CHILD + "zones.x.AREA = 'maps\\bank.GeoJSON '")
    assert (here / "Maps" / "Bank.geojson").samefile(scenario.zones["x"].area)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("years = 3\nYears = 4", 'years: is set twice, under "years" and "Years"'),
        ("fleets.otter.vessels = 3\nFleets.otter.vessels = 4", "fleets.otter.vessels: is set twice"),
        ('closures.plaice-box.quarters = "Q5"', 'quarters: must be a whole number, not "Q5"'),
        ("economy.discount_rate = 0,05", "Write a number with a decimal point"),
        ("economy.discount_rate = 5%", "Write a share as a fraction"),
        ("title = \u201cMine\u201d", "Use straight quotes"),
        ("closures.plaice-box.quarters = [Q1, Q2]", "Put words and codes in quotes"),
        ("grid.rectangles = [37F7]", "Put words and codes in quotes"),
        ("My own study", "Begin a title or a remark with #"),
        ("years = 1001", "years: must be at most 1000"),
        ("replicates = 100001", "replicates: must be at most 100000"),
        pytest.param("#" * 11_000_000, "is 11 MB, above the limit of 10 MB", id="size"),
    ],
)
def test_what_has_no_one_reading_is_named(here, text, message):
    with pytest.raises(spatialsim.InputError, match=f"^my.toml: .*{re.escape(message)}"):
        load(here, CHILD + text)
