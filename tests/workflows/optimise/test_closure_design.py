"""Closure design in the engine, against ordinary runs of every closure that the rules allow."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy import ndimage, stats

import spatialsim
from spatialsim.errors import InputError, InputWarning
from spatialsim.workflows.optimise.closures.tables import against_references
from spatialsim.workflows.optimise.study import find_optimum
from tests.helpers import OPEN_SEA, SIMPLE, simple, write_geojson, write_toml

GOALS = {
    "fish": {"quantity": "ssb_t", "from_year": 2002},
    "money": {"quantity": "profit", "over_years": "sum"},
}
#: Trips from a port in the south-west make the rectangles unlike each other.
FISHERY = {
    "years": 3,
    "grid.coastline": False,
    "ports.home": {"lon": 2.2, "lat": 54.1},
    "fleets.trawl.ports": {"home": 1},
    "fleets.trawl.catchability_km2_per_day": 25,
    "fleets.trawl.choice": {"model": "logit", "profit_scale_per_day": 400, "distance_penalty_per_km": 3},
    "fleets.trawl.costs": {"fuel_litres_per_day": 500, "speed_knots": 10, "trip_days": 4},
    "economy.fuel_price_per_litre": 0.5,
    "stocks.plaice.recruitment.log_sd": 0.4,
}
TERMS = {"from_year": 2001, "max_area_km2": 11_000, "contiguous": True}  # three rectangles


def study(closure=None, goals=GOALS, evaluations=40, settings=None, **search):
    terms = {key: value for key, value in (TERMS | (closure or {})).items() if value is not None}
    search = {"evaluations": evaluations, "closure": terms, "goals": goals, **search}
    return simple(FISHERY | {"optimise": search} | (settings or {}))


def closed(policy):
    closure = policy.scenario.closures.get("designed")
    return tuple(closure.rectangles) if closure else ()


@pytest.fixture(scope="module")
def enumerated():
    """Both goals for every closure of up to three joined rectangles, on the search's seed."""
    shapes = [
        shape
        for size in (1, 2, 3)
        for shape in combinations(OPEN_SEA, size)
        if ndimage.label(np.isin(OPEN_SEA, shape).reshape(3, 3))[1] == 1
    ]
    closures = [{}, *({"closures.some": {"from_year": 2001, "rectangles": list(shape)}} for shape in shapes)]
    data = spatialsim.compare(*(simple(FISHERY | each) for each in closures), seed=2).data.isel(replicate=0)
    figures = {"fish": data["ssb_t"].sel(year=2002).sum("stock"), "money": data["profit"].sum(["year", "fleet"])}
    return pd.DataFrame({name: each.to_numpy() for name, each in figures.items()}, pd.Series([(), *shapes]))


def test_the_front_is_the_enumerated_one(enumerated):
    tried = find_optimum(study(evaluations=100), threads=1).found.tables["tried"]
    front = [
        (shape, *own)
        for shape, own in enumerated.iterrows()
        if not ((enumerated >= own).all(axis=1) & (enumerated > own).any(axis=1)).any()
    ]
    assert 2 < len(front) < len(tried) <= len(enumerated)
    found = tried[tried["on_front"]].sort_values("rectangles")
    assert list(found["rectangles"]) == sorted(";".join(shape) for shape, *_ in front)
    assert found[["goal_fish", "goal_money"]].to_numpy() == pytest.approx(np.array([own for _, *own in sorted(front)]))


def test_one_goal_gives_the_enumerated_optimum_within_the_locks(enumerated):
    best = enumerated["fish"].idxmax()
    (winner,) = find_optimum(study(goals={"fish": GOALS["fish"]}, evaluations=20), threads=1).winners
    assert closed(winner) == best

    allowed = enumerated[["39F3" in shape and best[0] not in shape for shape in enumerated.index]]
    locks = {"locked_in": "39f3", "locked_out": best[0]}
    (winner,) = find_optimum(study(locks, {"fish": GOALS["fish"]}), threads=1).winners
    assert closed(winner) == allowed["fish"].idxmax() != best


def test_a_constraint_bounds_the_optimum_or_is_named(enumerated):
    def under(ssb_t):
        floor = {"floor": {"from_year": 2002, "at_least": ssb_t}}
        return find_optimum(study(goals={"money": GOALS["money"]}, evaluations=28, constraints=floor), threads=1)

    level = enumerated["fish"].quantile(0.8)
    (winner,) = under(level).winners
    assert closed(winner) == enumerated["money"][enumerated["fish"] >= level].idxmax() != enumerated["money"].idxmax()
    assert under(2 * level).conflicts == [["floor"]]


def test_an_interrupt_keeps_the_front_so_far():
    def interrupt(count, score):
        if count == 6:
            raise KeyboardInterrupt

    optimum = find_optimum(study(), threads=1, progress=interrupt)
    tried = optimum.found.tables["tried"]
    assert optimum.found.interrupted and len(tried) == 5
    assert max(each.searched.gains[0] for each in optimum.winners) == tried["goal_fish"].max()


@pytest.fixture(scope="module")
def rivalled(tmp_path_factory):
    """A reference that cuts rectangles, half of it within a closure that stands anyway; and a choice of seasons."""
    bank = write_geojson(tmp_path_factory.mktemp("bank") / "bank.geojson", [shapely.box(3.5, 54.5, 5, 55.5)])
    closure = {
        "max_area_km2": None,
        "size_of": "bank",
        "seasons": [[1, 2, 3, 4], [2, 3]],
        "references": {"bank": {"area": bank, "title": "the <b>bank</b>"}},
    }
    settings = {"replicates": 3, "closures.old": {"from_year": 1990, "rectangles": ["39F3", "39F4"]}}
    return find_optimum(study(closure, evaluations=16, settings=settings, replicates=2), threads=1)


def test_designs_are_no_larger_than_the_reference_however_the_old_closure_is_counted(rivalled):
    cells = rivalled.sea.cells
    area_km2 = cells.groupby("rectangle")["area_km2"].sum()
    whole, new = 1.5 * (area_km2["38F4"] + area_km2["39F4"]), 1.5 * area_km2["38F4"]
    bank = rivalled.found.tables["designs"].set_index("policy").loc["bank"]
    assert [bank["area_km2"], bank["newly_closed_km2"]] == pytest.approx([whole, new], rel=1e-3)
    for text in rivalled.found.tables["tried"]["rectangles"]:
        codes = set(text.split(";")) - {""}
        assert area_km2[list(codes)].sum() <= whole and area_km2[list(codes - {"39F3", "39F4"})].sum() <= new
    assert set(rivalled.found.tables["tried"]["quarters"]) == {"", "1;2;3;4", "2;3"}


def test_verdicts_and_displaced_effort_are_those_of_ordinary_runs(rivalled):
    (bank,), winner = rivalled.references, rivalled.winners[0]
    data = spatialsim.compare(bank.scenario, winner.scenario).data
    before, after = data["profit"].sum(["year", "fleet"]).to_numpy()
    row = against_references(rivalled).set_index(["policy", "goal"]).loc[winner.name, "money"]
    interval = stats.ttest_rel(after, before).confidence_interval()
    assert [row["change"] - row["margin_of_error"], row["change"] + row["margin_of_error"]] == pytest.approx(interval)
    tests = (stats.ttest_rel(*pair) for pair in zip(winner.fresh.values, bank.fresh.values, strict=True))
    assert row["beats"] == all(test.confidence_interval().low > 0 for test in tests)

    usual = spatialsim.run(rivalled.baseline.scenario, seed=2, replicates=2).table("cells").query("year >= 2001")
    in_bank = usual["effort_days"][usual["zones"].str.contains("bank")].sum()
    coverage = rivalled.found.details.coverage["bank"]
    assert in_bank > 0
    assert [coverage.displaced_days, coverage.displaced_share] == pytest.approx([in_bank / 2, in_bank / 2000])


def test_the_command_writes_a_report_and_files_that_repeat_their_scores(command, here):
    reference = {"rectangles": ["39F4"], "title": "the <b>corner</b>"}
    closure = TERMS | {"seasons": [[2, 3]], "references": {"corner": reference}}
    write_toml("search.toml", SIMPLE | {"optimise": {"evaluations": 12, "closure": closure, "goals": GOALS}})
    status, out, err = command(
        "optimise search.toml --out found --replicates 2 --set stocks.plaice.recruitment.log_sd=1"
    )
    assert (status, err) == (0, "")
    assert "the <b>corner</b> on both spawning biomass and profit" in " ".join(out.split())
    page = (here / "found" / "report.html").read_text("utf-8")
    assert "the &lt;b&gt;corner" in page and "<b>corner" not in page and "What each closes" in page
    assert {path.name for path in (here / "found" / "figures").iterdir()} == {"front.png", "designs.png"}

    assert command("run found/scenarios/design-1.toml --out again --no-report")[0] == 0
    profit = pd.read_csv("again/fleets.csv").groupby("replicate")["profit"].sum().mean()
    scores = pd.read_csv("found/scores.csv", index_col=["policy", "goal"])["value"]
    assert scores["design-1", "money"] == pytest.approx(profit, rel=1e-6) != scores["baseline", "money"]
    assert spatialsim.load("found/scenarios/design-1.toml").closures["designed"].quarters == [2, 3]


OLD = {"closures.old": {"from_year": 1990, "rectangles": ["39F4"]}}
SIZED = {"max_area_km2": None, "size_of": "old", "references": {"old": {"rectangles": ["39F4"]}}}


@pytest.mark.parametrize(
    ("closure", "settings", "message"),
    [
        ({"max_area_km2": 100}, {}, r"max_area_km2: no rectangle fits: the smallest, 39F\d, has 3,540 km²"),
        (
            {"locked_in": OPEN_SEA[:4]},
            {},
            "locked_in: these rectangles have 14,467 km² of sea, and the budget is 11,000",
        ),
        (
            {"locked_in": ["37F2", "39F4"]},
            {},
            "locked_in: the smallest piece found to join them, through 38F2, 39F2, 39F3",
        ),
        ({"locked_in": ["37F2", "37F4"], "locked_out": ["37F3", "38F3", "39F3"]}, {}, "locked_in: cannot be joined"),
        ({"locked_in": "37F2", "locked_out": "37f2"}, {}, "locked_out: 37F2 cannot be in locked_in too"),
        ({"locked_in": "45F2"}, {}, "locked_in: no sea of the grid lies in 45F2"),
        ({"locked_in": "37F21"}, {}, 'locked_in: "37F21" is a sub-rectangle'),
        ({"rectangles": "Dogger"}, {}, 'rectangles: "Dogger" is not an ICES rectangle'),
        ({"locked_out": OPEN_SEA}, {}, "leave no rectangle"),
        ({"above_kw": 900}, {}, "shuts out no fleet"),
        ({"fleets": "trawls"}, {}, 'fleets: no fleet "trawls". Did you mean "trawl"'),
        ({"from_year": 1999}, {}, "from_year: must be one of the simulated years, 2000 to 2002"),
        ({"size_of": "old"}, {}, "give exactly one of: max_area_km2, size_of"),
        (SIZED | {"size_of": "olde"}, {}, 'size_of: no reference "olde"'),
        (SIZED, OLD, 'size_of: all of "old" is closed in 2001 anyway'),
        ({"references": {"Baseline": {"rectangles": "39F4"}}}, {}, "Baseline: is a name that is taken"),
        ({"references": {"../up": {"rectangles": "39F4"}}}, {}, "names a file"),
        ({}, {"grid": {"box": [2, 54, 5, 55.5], "subdivide": 2}}, "needs a grid whose every cell lies within one ICES"),
    ],
)
def test_what_cannot_be_designed_is_refused_with_its_place(closure, settings, message):
    with pytest.raises(InputError, match=rf"optimise\.closure.*{message}"):
        spatialsim.optimise(study(closure, settings=settings), threads=1)


def test_only_the_rectangles_offered_are_tried():
    with pytest.warns(InputWarning, match="no sea of the grid lies in 45F2"):
        optimum = find_optimum(study({"rectangles": ["37F2", "39F4", "45F2"], "contiguous": False}), threads=1)
    assert sorted(optimum.found.tables["tried"]["rectangles"]) == ["", "37F2", "37F2;39F4", "39F4"]


def test_a_reference_may_be_a_zone_of_the_scenario():
    zone = {"zones.corner": {"rectangles": ["39F41"]}}
    optimum = find_optimum(study({"references": {"old": {"area": "corner"}}}, evaluations=2, settings=zone), threads=1)
    assert optimum.found.details.coverage["old"].area_km2 == pytest.approx(3540 / 9, rel=0.01)
