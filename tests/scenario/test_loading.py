import re

import pytest
import shapely

import spatialsim
from spatialsim.engine.prepare import prepare
from spatialsim.io import shipped
from spatialsim.scenario.keys import leaves
from spatialsim.scenario.load import tree_of
from spatialsim.scenario.sources import is_parameter, source_of
from tests.helpers import write_geojson

CHILD = 'format = 1\nextends = "north-sea"\n'
CLOSURE = "[closures.x]\nfrom_year = 2020\n"
BOX = CLOSURE + 'area = "plaice-box"\n'


def load(here, text, name="my.toml"):
    (here / name).write_text(text, encoding="utf-8")
    return spatialsim.load(name)


def test_a_child_overrides_by_name_and_inherits_the_rest(here):
    child, parent = load(here, CHILD + "[fleets.otter]\nmesh_mm = 130"), spatialsim.load("north-sea")
    assert (child.name, child.title, child.fleets["otter"].mesh_mm) == ("my", "", 130)
    assert child.fleets["otter"].costs == parent.fleets["otter"].costs
    assert source_of(child, ("fleets", "otter", "mesh_mm"))[1] == "given: set in my.toml, with no source"
    assert source_of(child, ("fleets", "beam-large", "mesh_mm"))[1].startswith("assumed:")


def test_a_childs_own_source_outranks_a_more_specific_inherited_one(here):
    text = '[fleets.otter]\ncosts.trip_days = 6\n[sources]\n"fleets.otter" = "published: our logbooks"'
    child = load(here, CHILD + text)
    assert source_of(child, ("fleets", "otter", "costs", "trip_days"))[1] == "published: our logbooks"


def test_a_child_can_remove_a_table_or_give_an_alternative(here):
    child = load(here, CHILD + 'remove = ["closures.twelve-mile"]\n[closures.plaice-box]\nrectangles = "37F7"')
    assert list(child.closures) == ["plaice-box"]
    assert (child.closures["plaice-box"].area, child.closures["plaice-box"].above_kw) == (None, 221)


def test_files_are_found_beside_the_scenario_that_names_them(here):
    (here / "base").mkdir()
    write_geojson(here / "base" / "bank.geojson", [shapely.box(2, 54.5, 3, 55)])
    (here / "base" / "parent.toml").write_text(CHILD + CLOSURE + 'area = "bank.geojson"')
    assert load(here, 'format = 1\nextends = "base/parent.toml"').closures["x"].area == str(
        here / "base" / "bank.geojson"
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_scenario_saved_on_windows_reads_the_same(here, encoding):
    (here / "my.toml").write_bytes((CHILD + 'title = "Thyborøn"\n').replace("\n", "\r\n").encode(encoding))
    assert spatialsim.load("my.toml").title == "Thyborøn"


@pytest.mark.parametrize("name", shipped.scenario_files())
def test_every_shipped_parameter_is_traceable(name):
    scenario = spatialsim.load(name)
    kinds = {
        key: (source_of(scenario, key) or ("", ""))[1].partition(":")[0]
        for key, _ in leaves(tree_of(scenario))
        if is_parameter(key)
    }
    assert kinds
    assert [key for key, kind in kinds.items() if kind not in ("estimated", "published", "assumed")] == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            BOX + 'fleets = ["beam-larg"]',
            'closures.x.fleets: no fleet "beam-larg". Did you mean "beam-large"?',
        ),
        (BOX + "quarter = [1]", 'closures.x.quarter: no setting "quarter". Did you mean "quarters"?'),
        (BOX + "quarters = [5]", "closures.x.quarters: must be at most 4, not 5"),
        (BOX + "quarters = [1]\nmonths = [1]", "closures.x: give quarters or months, not both"),
        (BOX + "until_year = 2019", "closures.x: until_year 2019 is before from_year 2020"),
        (BOX + "effort_lost = 30", "closures.x.effort_lost: must be at most 1, not 30"),
        (BOX + 'gears = "beam"', 'closures.x.gears: no fleet with the gear "beam"'),
        (BOX + 'layer = "a"', "closures.x.layer: applies only to a GIS file"),
        ('[closures.x]\narea = "plaice-box"', "closures.x: lacks from_year"),
        (CLOSURE, "closures.x: give exactly one of: area, rectangles"),
        (CLOSURE + 'area = "plaicebox"', 'closures.x.area: no zone "plaicebox". Did you mean "plaice-box"?'),
        (CLOSURE + 'area = "gone.gpkg"', "closures.x.area: no file gone.gpkg"),
        (CLOSURE + 'area = "bank.dxf"', 'closures.x.area: "bank.dxf" is not a GIS file'),
        (CLOSURE + 'rectangles = ["25D9"]', "closures.x.rectangles: misses the grid"),
        (CLOSURE + 'rectangles = ["U99"]', 'closures.x.rectangles: "U99" is not an ICES rectangle'),
        (CLOSURE + "rectangles = [44E3]", "closures.x.rectangles: must be text in quotes, not 44000.0"),
        (CLOSURE + "rectangles = []", "closures.x.rectangles: is empty"),
        ('[closures."a;b"]\narea = "4c"\nfrom_year = 2020', 'closures."a;b": a name cannot'),
        ("yeras = 3", 'yeras: no setting "yeras". Did you mean "years"?'),
        (BOX + "years = 3", "closures.x.years: belongs at the top of the file"),
        ("discount_rate = 0", "discount_rate: belongs in [economy]"),
        ("years = 0", "years: must be at least 1, not 0"),
        ("years = true", "years: must be a whole number, not true"),
        ('step = "week"', 'step: must be "year", "quarter" or "month", not "week"'),
        ("fleets = 3", "fleets: must be a table, not 3"),
        ('remove = ["fleets.oter"]', 'remove: no inherited key "fleets.oter". Did you mean "fleets.otter"?'),
        (
            "stocks.sole.natural_mortality_per_year = -0.1",
            "stocks.sole.natural_mortality_per_year: must be at least 0",
        ),
        ("stocks.sole.movement_km2_per_year = nan", "stocks.sole.movement_km2_per_year: must be"),
        (
            "stocks.sole.maturity = [0, 1]",
            "stocks.sole.maturity: has 2 values; give one, or 10 for the ages 1 to 10",
        ),
        (
            "stocks.sole.fbar_ages = [2, 11]",
            "stocks.sole.fbar_ages: must be a first and a last age within 1 to 10",
        ),
        (
            'stocks.sole.recruitment.model = "series"',
            'stocks.sole.recruitment: the model "series" needs series_thousands',
        ),
        ('stocks.sole.nursery.zone = "bay"', 'stocks.sole.nursery.zone: no zone "bay"'),
        (
            'stock_table.sole."27.4" = "soles"',
            'stock_table.sole."27.4": no sole stock "soles". Did you mean "sole"?',
        ),
        ('stock_table.sole.dogger = "sole"', 'stock_table.sole.dogger: no ground "dogger"'),
        ('fleets.otter.target = "cod"', 'fleets.otter.target: no species "cod". Choose from: plaice, sole'),
        ("fleets.otter.ports.hull = 1", 'fleets.otter.ports.hull: no port "hull"'),
        ("fleets.otter.season = [1, 2]", "fleets.otter.season: needs 4 or 12 values"),
        (
            "fleets.otter.costs.crew_share = 0.99",
            "fleets.otter.costs: crew_share and auction_share add up to more than 1",
        ),
        ('fleets.otter.choice.grounds = "7d"', "fleets.otter.choice.grounds: leaves the fleet no cell"),
        (
            "fleets.oter.vessels = 3",
            'fleets.oter: lacks days_per_vessel. If it is not meant to be new, did you mean "otter"?',
        ),
        ("prices.sole.per_kg = [1, 2]", "prices.sole: grade_limits_cm makes 3 grades, but per_kg has 2"),
        ("ports.harlingen = { lon = 10.98, lat = 50 }", "ports.harlingen: lies"),
        ('grid.divisions = ["9c"]', 'grid.divisions: no built-in division "9c"'),
        ('grid.rectangles = ["30F8"]', "grid.rectangles: holds no sea"),
        ('sources.ports = "a guess"', 'sources: the source of "ports" must begin'),
        ("years = ", "is not valid TOML"),
    ],
)
def test_bad_input_is_named_by_file_place_and_cause(here, text, message):
    with pytest.raises(spatialsim.InputError, match="^" + re.escape(f"my.toml: {message}")):
        prepare([load(here, CHILD + text)])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "my.toml: format: is missing"),
        ("format = 2", "my.toml: format: is 2, but this release reads 1. Upgrade"),
        ('format = 1\nextends = "my.toml"', "my.toml: extends: forms a cycle: my.toml -> my.toml"),
        (
            'format = 1\nextends = "loop.toml"',
            "loop.toml: extends: forms a cycle: my.toml -> loop.toml -> my.toml",
        ),
        (
            'format = 1\nextends = "northsea"',
            'my.toml: extends: no file or built-in scenario "northsea". Did you mean "north-sea"?',
        ),
        ('format = 1\nextends = "wrong.toml"', "wrong.toml: years: must be at least 1"),
        ("format = 1", "my.toml: lacks base_year, grid, stocks, fleets"),
    ],
)
def test_faults_of_inheritance_name_the_file_at_fault(here, text, message):
    (here / "loop.toml").write_text('format = 1\nextends = "my.toml"')
    (here / "wrong.toml").write_text(CHILD + "years = -1")
    with pytest.raises(spatialsim.InputError, match="^" + re.escape(message)):
        load(here, text)


def test_the_method_true_needs_no_quotes():
    assert spatialsim.load("plaice-mse", set={"assessments.plaice.method": True}).assessments["plaice"].method == "true"
