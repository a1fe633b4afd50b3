"""The report in a real browser, with no network."""

import re

import numpy as np
import pytest
from PIL import Image

import spatialsim
from tests.helpers import FLEET, OPEN_SEA, one_cell, simple
from tests.report.first_screen import assert_fits, rows_of


@pytest.fixture(scope="module")
def report(demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    spatialsim.save(demo, folder)
    return folder


def unfolded(page):
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    return page


def test_three_options_stand_side_by_side_on_one_screen_and_one_page(visit, report, demo):
    page = visit(report)
    page.set_viewport_size({"width": 1280, "height": 900})
    maps = [image.bounding_box() for image in page.locator("#answer img").all()]
    assert len(maps) == 3 and len({place["y"] for place in maps}) == 1
    ssb_t = demo.data["ssb_t"].sel(stock="sole").isel(year=slice(-5, None)).mean("year")
    percent = 100 * (ssb_t.sel(scenario="plaice-box-closed") / ssb_t[0] - 1).median().item()
    assert rows_of(page)["sole"][-1] == f"+{percent:.1f}%"
    assert_fits(page)
    assert (report / "report.html").stat().st_size < 4e6


def test_the_rest_is_folded_fits_a_phone_and_claims_no_certainty(visit, report):
    page = visit(report)
    assert page.locator("main > details:not([open]) > summary").all_inner_texts() == [
        "All the changes",
        "Displacement",
        "Seabed",
        "Map",
        "Over time",
        "Fleets and ports",
        "Risk and quotas",
        "Assumptions",
    ]
    unfolded(page).set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    kinds = ["The scenarios", "Uncertain", "Assumed", "Estimated", "Published"]
    assert page.locator("#assumptions h3").all_inner_texts() == kinds
    text = " ".join(page.locator("main > :not(#assumptions)").all_inner_texts())
    assert "0 of 20" in text
    assert not re.findall(r"(?<![\d.,+−])(?:0|100)%|<0\.|\bnan\b|beam-large|other-nets", text)


def test_the_charts_are_in_the_page_and_the_fixed_maps_are_files_only(visit, report):
    files = sorted((report / "figures").iterdir())
    maps = {"effort", "biomass", "discards", "catch-rate", "catch-rate-change-plaice-box-closed"}
    assert maps | {"stocks"} <= {file.stem for file in files}
    shown = {each.get_attribute("data-name") for each in visit(report).locator("figure[data-name]").all()}
    assert "stocks" in shown and not shown & maps
    assert all(np.asarray(Image.open(file).convert("RGB")).std() > 20 for file in files)


def test_users_text_stays_text_and_a_fleet_in_port_is_reported(visit):
    markup = "</script><b id=x>$\\frac{$ & {{ 7 }}"
    closure = {"rectangles": OPEN_SEA, "from_year": 2002}
    other = simple({"title": markup, "notes": [markup], "fleets": {markup: FLEET}, "closures": {markup: closure}})
    page = visit(spatialsim.compare(simple(), other, replicates=2))
    assert page.inner_text("h1") == markup
    assert page.locator("#x").count() == 0
    page.click(".key .caution")
    assert "trawl has nowhere left to fish and stays in port" in page.inner_text("#warnings")


def test_one_cell_one_year_and_one_replicate_still_make_a_report(visit):
    page = visit(spatialsim.run(one_cell(), years=1))
    assert "shows no uncertainty" in page.inner_text("#answer")


def test_the_report_says_who_gains_when_it_pays_back_and_what_chokes(visit):
    results = spatialsim.compare("north-sea", "decommissioning", "landing-obligation", replicates=10, years=12)
    page, rows = unfolded(visit(results)), results.summary().set_index(["scenario", "subject", "quantity"]).sort_index()
    assert "−25%" in page.locator(".option").first.inner_text()
    year = rows["payback_year"]["decommissioning", "all fleets", "net_present_value"]
    assert f"all fleets are paid back in {year:.0f}" in page.locator("article").first.inner_text()
    assert "The choke stock is" in page.inner_text("#warnings")
    assert {"IJmuiden", "jobs", "CO₂"} <= set(page.inner_text("#fleets").split())
    assert "Choke stock, and its share of the years" in page.inner_text("#risk")


def test_a_hundred_stocks_get_a_short_answer_and_a_chart_by_ground(visit, tmp_path):
    page = visit(spatialsim.compare("uk-grounds", "uk-grounds-reduced"))
    assert "8 of 127 stocks" in page.inner_text(".key")
    assert "profit" not in page.inner_text("#answer")
    assert_fits(page)
    figures = {path.stem: Image.open(path).height for path in (tmp_path / "out" / "figures").iterdir()}
    assert {"catch-rate-change", "catch-rate-change-by-ground"} <= set(figures)
    assert max(figures.values()) < 1500


def test_one_cell_gets_who_eats_whom_and_no_maps(visit):
    results = spatialsim.run("legion-1980")
    page = unfolded(visit(results))
    eaten_t = results.table("stocks").query("year == 1981 and stock == 'herring'")["eaten_t"].item()
    assert f"cod eat herring\t{round(eaten_t, -2):,.0f} t" in page.inner_text("#predation")
    assert page.locator("#answer img, #explore").count() == 0


def test_goals_and_distributions_are_shown(visit):
    results = spatialsim.run("groundfish-quotas", replicates=40)
    page = visit(results)
    chance = (results.data["ssb_t"].sel(stock="cod", year=1985) >= 80_000).mean().item()
    assert f"cod spawning biomass of at least 80,000 t in 1985 is {chance:.0%}" in page.inner_text("#answer")
    assert "The stocks in 1985" in page.text_content("#risk figcaption")
