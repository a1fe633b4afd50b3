"""The first screen of a run's report, in a real browser."""

import re

import pytest
from shapely import box

import spatialsim
from tests.helpers import FLEET, OPEN_SEA, cod, simple
from tests.report.first_screen import assert_fits, rows_of


def test_a_closure_names_the_largest_loss_in_money_and_the_exempt_fleets(visit):
    """The Eurocutters' small profit changes by the most percent, but the large beamers lose the most money."""
    closure = {"area": box(2.5, 52.5, 4, 53.5), "from_year": 2017, "gears": ["beam-trawl", "otter-trawl"]}
    sites = spatialsim.load({"extends": "north-sea", "title": "Sites", "closures": {"sites": closure}})
    results = spatialsim.compare("north-sea", sites, years=5, replicates=3)
    page, profit = visit(results), results.data["profit"].sel(year=2017)
    loss = (profit[0] - profit[1]).median("replicate")
    assert loss.idxmax() == "beam-large"
    size = f"{loss.max().item() / 1e6:.2g} million EUR"
    expected = f"Without quotas, the largest loss is {size} of yearly profit, for large 80 mm beamers"
    assert page.inner_text(".finding").startswith(expected)
    assert "exempts mixed gears and set netters" in page.inner_text(".finding")
    assert "plaice box" not in page.inner_text("#answer").lower()
    assert "farther from port" in page.inner_text("#answer figcaption")

    rows, named = rows_of(page), ["beam-large", "beam-eurocutter", "beam-large-mesh", "otter"]
    assert len(rows) == 7 + 2 + 2 + 3
    assert rows["set netters"][0] == "exempt"
    for label, own in (("all fleets", profit), ("without background", profit.sel(fleet=named))):
        change = (own[1] - own[0]).sum("fleet").median().item() / 1e6
        assert float(rows[label][1].replace("−", "-")) == pytest.approx(change, abs=0.051)
    assert_fits(page)


def test_a_closure_of_known_size_gives_its_share_and_an_interval_on_the_right_side_of_zero(visit):
    settings = {"fleets.trawl.choice.model": "fixed", "stocks.plaice.recruitment.log_sd": 0.3, "replicates": 3}
    closure = {"closures.south": {"rectangles": OPEN_SEA[:3], "from_year": 2002, "effort_lost": 1}}
    page = visit(spatialsim.compare(simple(settings), simple(settings | closure, "closed")))
    assert float(rows_of(page)["trawl"][0].rstrip("%")) == pytest.approx(100 / 3, abs=2)
    for label, side in (("trawl", -1), ("plaice", 1)):  # the first year's profit, and the long run's spawning biomass
        plot = page.locator(f".option tr:has(th[title={label}]) svg").nth(int(side > 0))
        dot, zero = (plot.locator(part).evaluate("part => part.getBBox().x") for part in ("circle", ".zero"))
        assert side * (dot - zero) > 5


def test_a_buy_out_shows_its_vessels_and_cost_and_a_less_efficient_gear_its_landings(visit):
    buy_out = {"decommissioning.a": {"fleet": "a", "year": 2022, "share": 0.2, "cost_per_vessel": 50_000}}
    page = visit(spatialsim.compare(cod(), cod(buy_out, "fewer")))
    assert rows_of(page)["a"][0] == "−20%"
    assert "restructuring costs 100,000 EUR" in page.inner_text(".finding")
    assert_fits(page)
    gear = {"changes.gear": {"fleets": "a", "from_year": 2022, "scale": {"f_per_day": 0.5}}}
    assert "Landings, first year" in visit(spatialsim.compare(cod(), cod(gear, "gear"))).inner_text("#answer")


def test_a_lone_scenario_is_set_against_its_base_year(visit):
    results = spatialsim.run(cod())
    page, ssb_t = visit(results), results.data["ssb_t"].values.ravel()
    change = f"{ssb_t[-3:].mean() / ssb_t[0] - 1:+.0%}"
    assert page.inner_text(".finding").startswith(f"From 2020 to 2023–2025, spawning biomass changes by {change}")
    assert rows_of(page)["cod"][0] == f"{ssb_t[0]:,.0f} t"
    assert_fits(page)


def test_many_fleets_and_options_are_cut_or_continued_and_no_change_is_said(visit):
    many = {"fleets": {f"fleet {n}": FLEET | {"vessels": 0.1 * n} for n in range(1, 12)}}
    options = [simple(many, f"same-{n}") for n in range(4)]
    page = visit(spatialsim.compare(simple(many), *options))
    assert page.inner_text(".finding") == "Nothing changes for any stock or fleet."
    assert [group.locator(".option").count() for group in page.locator(".options").all()] == [3, 1]
    assert "8 of 12 fleets" in page.inner_text(".key")


def test_of_several_options_a_total_whose_interval_holds_zero_is_called_uncertain(visit):
    """Variable recruitment gives gains and losses. Fewer days always earn less in this lightly fished stock."""
    many = {"replicates": 20}
    noisy = simple(many | {"stocks.plaice.recruitment.log_sd": 0.5}, "noisy")
    closure = {"closures.all": {"rectangles": OPEN_SEA[:8], "from_year": 2002, "effort_lost": 1}}
    text = visit(spatialsim.compare(simple(many), noisy, simple(many | closure, "closed"))).inner_text(".finding")
    assert re.search(r"ranges from −[^(]+\(option 2\) to an uncertain [^(]+\(option 1\)", text), text
