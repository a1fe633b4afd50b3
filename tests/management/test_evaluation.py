import re
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import spatialsim
from spatialsim.errors import InputError
from spatialsim.scenario.load import tree_of
from tests.helpers import ROOT, pooled, write_toml
from tests.management.strategies import LUCK, NOISY_XSA, SLIDING, assessed, scenario

JUDGED = {
    "evaluations.plaice": {"f_lim": 0.26, "recovered_ssb_t": 380, "from_year": 2001},
    "stocks.plaice.b_lim_t": 300,
}


def test_the_chances_are_those_counted_from_stocks_csv(command):
    plain = scenario(LUCK, {"years": 22, "replicates": 16, "stocks.plaice.b_lim_t": 300})
    managed = spatialsim.load(plain, set=SLIDING | JUDGED | assessed({"method": "noisy", "log_sd": 0.3}))
    write_toml("plain.toml", tree_of(plain))
    write_toml("managed.toml", tree_of(managed))
    status, printed, _ = command("compare plain.toml managed.toml --out out --no-report")
    assert status == 0
    table, stocks = pd.read_csv("out/performance.csv", index_col="scenario"), pd.read_csv("out/stocks.csv")
    assert table.index.tolist() == ["plain", "managed"]
    for name, row in table.iterrows():
        runs = [each for _, each in stocks[(stocks.scenario == name) & (stocks.year >= 2001)].groupby("replicate")]
        counted = {
            "chance_f_above_lim": [(run.fbar > 0.26).mean() for run in runs],
            "chance_of_collapse": [run.ssb_t[run.year >= 2006].min() < 300 for run in runs],
            "years_to_recovery": [max(run.year[run.ssb_t < 380], default=2000) - 2000 for run in runs],
            "yield_t": [run.landings_t.mean() for run in runs],
            "yield_cv": [run.landings_t.std(ddof=0) / run.landings_t.mean() for run in runs],
            "yield_change": [run.landings_t.diff().abs().mean() / run.landings_t.mean() for run in runs],
        }
        for n in (5, 10, 20):
            counted[f"chance_recovered_in_{n}"] = [run.ssb_t[run.year >= 2000 + n].min() >= 380 for run in runs]
            counted[f"chance_reached_in_{n}"] = [run.ssb_t[run.year <= 2000 + n].max() >= 380 for run in runs]
        assert_allclose(row[list(counted)].astype(float), np.mean(list(counted.values()), axis=1))
    own = table.loc["managed"]
    assert all(0 < own[f"chance_{key}"] < 1 for key in ("f_above_lim", "of_collapse", "recovered_in_20"))
    assert re.search(rf"collapse below it after 5 years +\d+% +{own.chance_of_collapse:.0%}", printed)
    seen = pd.read_csv("out/assessments.csv")
    assert set(seen["scenario"]) == {"managed"}
    assert own["ssb_bias"] == pytest.approx((seen.perceived_ssb_t / seen.new_year_ssb_t - 1)[seen.year > 2000].median())


def test_the_report_and_the_stored_results_hold_the_evaluation(here):
    hidden = {"misreporting.a": {"from_year": 2002, "catch_reported": 0.8}, "title": "<b>bold</b>", "years": 7}
    results = spatialsim.run(scenario(LUCK, SLIDING, JUDGED, assessed(NOISY_XSA), hidden))
    spatialsim.save(results, "out")
    page = Path("out/report.html").read_text("utf-8")
    for words in ("How the strategy does", "recovery in 5 years", "0 of 18", "assessed by XSA", "80% of the catch"):
        assert words in page
    assert "recovery in 10 years" not in page  # the run is too short to say
    assert "<b>bold</b>" not in page
    assert Path("out/figures/perception.png").is_file()
    again = spatialsim.open_results("out")
    pd.testing.assert_frame_equal(again.table("performance"), results.table("performance"))
    assert_allclose(spatialsim.run(again.scenarios[0]).data["perceived_ssb_t"], results.data["perceived_ssb_t"])


def test_a_child_may_change_the_method_or_the_kind_of_noise():
    noisy = scenario(assessed(NOISY_XSA), assessed({"method": "noisy", "log_sd": 0.2}), assessed({"residuals": [0.1]}))
    assert tree_of(noisy)["assessments"]["plaice"] == {"method": "noisy", "history_years": 12, "residuals": [0.1]}


POINTS = {"from_year": 2000, "rule": "constant-f", "f_target": 0.2}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"assessments.plaic.method": "true"}, 'assessments.plaic: no stock "plaic". Did you mean "plaice"'),
        (assessed({"method": "xsa"}), "needs a survey"),
        (assessed({"method": "noisy", "lag_years": 1}), 'lag_years does not apply to the method "noisy"'),
        (assessed(NOISY_XSA, history_years=6, lag_years=3), "leave 4 years"),
        (assessed(NOISY_XSA, catch_log_sd=[0.1, 0.2]), "catch_log_sd: has 2 values"),
        (assessed(NOISY_XSA, past_effort={"2005": 2}), "must be before the base year"),
        (assessed(NOISY_XSA, surveys={"a": {"ages": [2, 9]}}), "surveys.a.ages: must be a first and a last age within"),
        (assessed(NOISY_XSA, surveys={"a": {"ages": [8, 8]}}), "only the plus group"),
        (assessed(NOISY_XSA, surveys={"a": {"zone": "west"}}), 'no zone "west"'),
        (assessed(NOISY_XSA, surveys={"a": {"fleet": "trawl", "time": 0.5}}), "takes no zone or time"),
        (assessed({"method": "production", "surveys": {"a": {}, "b": {}}}), "one survey"),
        ({"misreporting.a": {"from_year": 2000, "catch_reported": 0}}, "misreporting.a.catch_reported"),
        ({"misreporting.a": {"from_year": 2000, "fleets": "seine"}}, 'no fleet "seine"'),
        (
            {f"misreporting.{n}": {"from_year": 2000, "effort_reported": 0.9} for n in "ab"},
            "contradicts misreporting.a",
        ),
        ({"harvest_rules.plaice": POINTS | {"reference_points": {"b_pa": "b_msy"}}}, "which this rule does not have"),
        ({"stocks.plaice.recruitment": {"log_sd": 0.2, "residuals": [0.1]}}, "not both"),
        ({"stocks.plaice.recruitment.low_ssb_t": 100}, "need each other"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(InputError, match=re.escape(message)):
        scenario(settings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"assessments.turbot": NOISY_XSA}, 'use "production"'),
        ({"harvest_rules.turbot": POINTS | {"reference_points": {"f_target": "f_msy"}}}, "estimated only by"),
    ],
)
def test_a_biomass_stock_has_no_ages_to_assess(settings, message):
    with pytest.raises(InputError, match=message):
        pooled(settings)


def test_the_working_groups_stocks_have_their_reference_points():
    """F0.1 and Fmsy as recomputed from section 4.4.1 of ICES (1997), with b = 0.1."""
    script = runpy.run_path(str(ROOT / "benchmarks" / "harvest_rules.py"))
    for number, expected in {3: (0.287, 0.367), 7: (0.388, 0.584), 11: (0.115, 0.113), 15: (0.181, 0.185)}.items():
        _, levels = script["stock_of"](script["DESIGNS"][number - 1])
        assert_allclose([levels.f_01, levels.f_msy], expected, atol=0.002)
