"""`spatialsim.optimise`, against the command and against `compare`."""

import re

import pytest

import spatialsim
from tests.helpers import simple
from tests.workflows.optimise.cases import noisy, written
from tests.workflows.sweep.sweeping import contents


def test_the_function_saves_what_the_command_writes_and_its_scenarios_repeat_the_scores(command, here, capsys):
    file = written(noisy(), here)
    assert command(f"optimise {file} --seed 5 --set optimise.evaluations=20 --threads 1 --no-report --out a")[0] == 0
    before, shares = contents(here), []
    result = spatialsim.optimise(file, seed=5, set={"optimise.evaluations": 20}, threads=1, progress=shares.append)
    assert (contents(here), capsys.readouterr()) == (before, ("", ""))
    assert (shares[0], shares[-1], shares) == (1 / 20, 1, sorted(set(shares)))
    result.save("b", report=False)
    assert contents(here / "b") == contents(here / "a")

    goal = spatialsim.compare(*result.scenarios).data["goal_value"].sum("fleet").mean("replicate").to_series()
    assert goal.to_dict() == pytest.approx(result.table("scores").set_index("policy")["value"].to_dict())
    chosen = result.plot().axes[0].patches[-1].get_data().values
    assert chosen == pytest.approx(result.table("decisions")["value"].to_numpy())
    assert repr(result).startswith("<OptimiseResult: The best policy found gives ")


def test_unmet_constraints_and_an_interrupt_give_a_result_and_warnings():
    def interrupt(share):
        if share == 0.1:
            raise KeyboardInterrupt

    with pytest.warns(spatialsim.InputWarning) as warned:
        result = spatialsim.optimise(noisy({"optimise.constraints.floor.at_least": 9e9}), threads=1, progress=interrupt)
    assert [str(each.message) for each in warned] == result.notices[:2]
    assert result.notices[0] == 'No policy that was tried meets the constraint "floor".'
    assert result.table("scores")["interrupted"].all()
    assert [scenario.name for scenario in result.scenarios] == ["baseline", "nearest"]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "has no [optimise] table"),
        ({"threads": 1.5}, "threads: must be a whole number"),
        ({"set": "years=3"}, "set: must be a dictionary"),
    ],
)
def test_bad_keywords(keywords, message):
    with pytest.raises(spatialsim.InputError, match=re.escape(message)):
        spatialsim.optimise(simple(), **keywords)
