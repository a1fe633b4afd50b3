"""The seabed as a goal and as a constraint."""

import numpy as np
import pytest

import spatialsim
from spatialsim.biology.benthos import CLASS_SHARES, class_longevity
from spatialsim.errors import InputError
from tests.helpers import OPEN_SEA, simple, trawled
from tests.workflows.optimise.cases import chosen

STATE = {"quantity": "relative_benthic_state"}
EFFORT = {"efforts": {"a": {"fleets": "trawl", "from_year": 2000, "days_per_vessel": [1, 100]}}}


def test_a_floor_on_the_state_gives_the_effort_of_the_closed_form():
    """Landings rise with effort, so the floor binds. Light trawling takes depletion times the mean longevity."""
    search = EFFORT | {
        "goals": {"fish": {"quantity": "landings_t"}},
        "constraints": {"floor": STATE | {"at_least": 0.97}},
        "evaluations": 40,
    }
    light = {"fleets.trawl": {"days_per_vessel": 10, "catchability_km2_per_day": 1}, "step": "year", "years": 40}
    scenario = trawled(light | {"optimise": search})
    (days,), _ = chosen(scenario)
    mean_years, sea_km2 = class_longevity(np.array(-6.3), np.array(3.5)) @ CLASS_SHARES, 32_350
    assert days == pytest.approx(0.03 * 5.31 / mean_years / 0.14 * sea_km2 / 100, rel=0.01)


def test_a_closure_search_protects_the_zone_that_the_goal_names(tmp_path):
    goals = {"reef": STATE | {"zone": "reef", "from_year": 2002}, "money": {"quantity": "profit"}}
    search = {"closure": {"from_year": 2001, "max_area_km2": 4000}, "goals": goals, "evaluations": 50}
    found = spatialsim.optimise(trawled({"zones.reef.rectangles": [OPEN_SEA[4]], "years": 3, "optimise": search}))
    tried = found.table("tried")
    best = tried.loc[tried["goal_reef"].idxmax()]
    assert best["rectangles"] == OPEN_SEA[4]
    assert best["on_front"]
    found.save(tmp_path / "out")
    assert "relative benthic state in reef" in (tmp_path / "out" / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("make", "goal", "message"),
    [
        (simple, STATE, r"goals.a.quantity: relative_benthic_state needs a \[seabed\] table"),
        (trawled, STATE | {"fleets": "trawl"}, "goals.a.fleets: does not apply to relative_benthic_state"),
        (trawled, STATE | {"zone": "reef"}, 'goals.a.zone: no zone "reef"'),
        (trawled, {"quantity": "swept_area_ratio"}, 'needs direction = "minimise"'),
    ],
)
def test_bad_goals(make, goal, message):
    with pytest.raises(InputError, match=message):
        spatialsim.optimise(make({"optimise": EFFORT | {"goals": {"a": goal}}}))


def test_a_level_in_percent_is_refused():
    with pytest.raises(InputError, match=r"constraints.a.at_least: must be from 0 to 1"):
        spatialsim.optimise(trawled({"optimise": EFFORT | {"constraints": {"a": STATE | {"at_least": 90}}}}))
