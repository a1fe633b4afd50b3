import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import spatialsim
from spatialsim.fleets.metiers import shadow_prices
from spatialsim.report.chokes import quota_tables
from tests.helpers import POOL, cod, pooled

BRILL = {"stocks.brill": POOL | {"species": "brill"}, "prices.brill.per_kg": 5, "fleets.trawl.bycatch.brill": 0.5}
#: In 2000 a day lands 0.08 t of turbot and 0.04 t of brill, which are worth 920. It leaves 0.75 × 920 − 190 = 500.
ONE_CELL = BRILL | {
    "grid.rectangles": ["38F3"],
    "years": 1,
    "fleets.trawl.costs": {"crew_share": 0.25, "other_per_day": 190},
    "fleets.trawl.avoidance": 1,
}
#: Brill keep mostly to the south, and turbot are everywhere.
TWO_GROUNDS = BRILL | {
    "grid.rectangles": ["35F3", "36F3"],
    "stocks.brill.habitat.by_ground": {"27.4.c": 0.8, "27.4.b": 0.2},
    "fleets.trawl.choice": {"model": "logit", "profit_scale_per_day": 300},
    "fleets.trawl.costs.other_per_day": 200,
    "years": 2,
}


def quotas(mode="stop", year=2000, **tacs):
    return {f"quotas.{stock}": {"from_year": year, "tac_t": t, "when_reached": mode} for stock, t in tacs.items()}


def run(settings):
    return spatialsim.run(pooled(settings)).data.isel(scenario=0, replicate=0, fleet=0)


def test_the_shadow_price_is_the_profit_that_one_more_tonne_of_quota_brings():
    less, more = (run(ONE_CELL | quotas(brill=tac_t)).isel(year=0) for tac_t in (10, 11))
    assert less["shadow_price_per_t"].sel(stock="brill") == pytest.approx(500 / 0.04)
    assert more["profit"] - less["profit"] == pytest.approx(500 / 0.04, rel=1e-5)
    assert less["shadow_price_per_t"].sel(stock="turbot") == 0


@given(turbot=st.floats(1, 100), brill=st.floats(1, 50), avoidance=st.floats(0.01, 1))
def test_the_kernels_shadow_prices_are_those_of_the_formula(turbot, brill, avoidance):
    data = run(ONE_CELL | quotas(turbot=turbot, brill=brill) | {"step": "year", "fleets.trawl.avoidance": avoidance})
    expected = shadow_prices(500_000, np.array([80.0, 40.0]), np.array([turbot, brill]))
    assert_allclose(data["shadow_price_per_t"][0], avoidance * expected, rtol=1e-9, atol=1e-8)
    assert expected @ [80, 40] <= 500_000 * (1 + 1e-12)


def test_avoidance_moves_a_fleet_off_the_choke_stock_and_saves_what_is_reported():
    without, avoiding = (run(TWO_GROUNDS | quotas(year=2001, brill=18) | {"fleets.trawl.avoidance": a}) for a in (0, 1))
    assert_allclose(avoiding["profit"][0], without["profit"][0])
    assert avoiding["landings_t"].sel(stock="brill")[1] <= 18
    assert avoiding["effort_days"][1] > 1.5 * without["effort_days"][1]
    for saved, name in (("days", "effort_days"), ("revenue", "revenue"), ("profit", "profit")):
        assert avoiding[f"{saved}_saved_by_avoidance"][1] == pytest.approx(avoiding[name][1] - without[name][1])
    assert avoiding["profit_saved_by_avoidance"][1] > 0


def test_avoidance_moves_days_to_the_metier_without_the_choke_stock():
    metiers = {"dirty": {"share": 0.5, "gear": "a"}, "clean": {"share": 0.5, "gear": "b", "bycatch": {"brill": 0}}}
    fleet = {"metiers": metiers, "metier_choice": {"model": "profit", "profit_scale_per_day": 400}}
    days = run(ONE_CELL | quotas(brill=5) | {"fleets.trawl": fleet, "step": "year"})["metier_effort_days"][0]
    # The fleet's mean day leaves 425 and lands 0.02 t, so the dirty métier's 0.04 t cost it 850.
    assert days[0] / days[1] == pytest.approx(np.exp(-850 / 400))


@pytest.mark.parametrize("limit", [quotas(brill=400), quotas("discard", brill=5)])
def test_a_quota_that_stops_no_fleet_has_no_shadow_price(limit):
    without, avoiding = (run(TWO_GROUNDS | limit | {"fleets.trawl.avoidance": a}) for a in (0, 1))
    assert not avoiding["shadow_price_per_t"].any()
    assert (avoiding["cell_effort_days"] == without["cell_effort_days"]).all()


@given(turbot=st.floats(0, 100), brill=st.floats(0, 50), step=st.sampled_from(["year", "quarter"]))
def test_a_fleet_stops_at_its_first_quota_or_at_its_last(turbot, brill, step):
    tacs = {"turbot": round(turbot, 2), "brill": round(brill, 2)}
    days = np.array([tacs["turbot"] / 0.08, tacs["brill"] / 0.04])
    for mode, pick in (("stop", np.argmin), ("stop-at-last", np.argmax)):
        data = run(ONE_CELL | quotas(mode, **tacs) | {"step": step}).isel(year=0)
        assert data["effort_days"] == pytest.approx(min(days[pick(days)], 1000), rel=1e-5)
        assert (data["landings_t"] <= data["quota_t"]).all()
        assert_allclose(data["landings_t"] + data["discards_t"], data["effort_days"].item() * np.array([0.08, 0.04]))
        if days[pick(days)] < 999 and np.ptp(days) > 1:
            assert data["choke"].to_numpy().tolist() == np.eye(2)[pick(days)].tolist()


@pytest.mark.parametrize(("trigger_t", "f"), [(1000, 0.2), (3000, 0.1)])
def test_the_ices_rule_lowers_f_in_proportion_to_ssb_below_the_trigger(trigger_t, f):
    rule = {"from_year": 2020, "rule": "ices", "f_target": 0.2, "b_pa_t": trigger_t}
    data = spatialsim.run(cod({"harvest_rules.cod": rule}), years=1).data
    assert data["ssb_t"].item() == 1500
    assert data["fbar"].item() == pytest.approx(f, rel=1e-4)


def test_the_report_names_the_choke_stock_the_unused_quota_and_the_savings():
    results = spatialsim.run(pooled(ONE_CELL | quotas(turbot=60, brill=10)))
    by_fleet, by_stock, saved = quota_tables(results)
    assert by_fleet.rows == [["trawl", "brill all", "75%", "57%", "turbot, 40 t"]]
    assert by_stock.rows == [["turbot", "60 t", "20 t", "67%", "0 t"], ["brill", "10 t", "10 t", "none", "0 t"]]
    assert (saved.title, saved.rows) == ("Saved by avoidance in 2000", [["All fleets", "0", "0", "0"]])
    assert results.table("quotas")["unused_quota_t"].tolist() == pytest.approx([40, 0], abs=1e-4)
    notices = spatialsim.run(pooled(TWO_GROUNDS | quotas(brill=18) | {"fleets.trawl.avoidance": 1})).notices
    assert any("In 2000, avoiding the choke stocks changes days by +" in line for line in notices)


def test_avoidance_without_a_quota_that_stops_gets_a_warning():
    with pytest.warns(spatialsim.InputWarning, match="fleets.trawl.avoidance: has no effect"):
        run(ONE_CELL | quotas("discard", brill=5))
