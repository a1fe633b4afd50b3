"""The seabed in the report, on maps and in the terminal."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import spatialsim
from spatialsim.errors import InputError
from spatialsim.report.digest import digests
from spatialsim.report.first_screen.rows import first_screen
from spatialsim.report.outcomes import Outcomes
from tests.helpers import FLEET, OPEN_SEA, simple, trawled
from tests.report.first_screen import assert_fits, rows_of

NAME = "<b>=south"


@pytest.fixture(scope="module")
def closed():
    closure = {"closures": {NAME: {"rectangles": OPEN_SEA[:3], "from_year": 2001}}, "fleets.trawl.gear": "beam-trawl"}
    return spatialsim.compare(trawled(), trawled(closure, "closed"), hold_f=False)


def test_the_first_screen_has_the_recovery_the_harm_and_the_net(visit, closed):
    page, table = visit(closed), closed.table("seabed").query("year >= 2002")
    rows, means = rows_of(page), table.groupby(["zone", "scenario"]).mean()
    km2, state = means["unfished_equivalent_km2"].unstack(), means.loc[NAME, "relative_benthic_state"]
    change = km2["closed"] - km2["trawled"]
    expected = {"inside closure": change[NAME], "outside": change["(all)"] - change[NAME], "net": change["(all)"]}
    for label, size in expected.items():
        assert float(rows[label][2].replace("−", "-").replace(",", "")) == pytest.approx(size, rel=0.05)
    assert rows["inside closure"][0] == f"{state['trawled']:.2f}→{state['closed']:.2f}"
    assert NAME in page.text_content("#seabed table")
    assert page.locator("#seabed figure").count() == 2
    assert_fits(page)
    assert f"goes from {state['trawled']:.3f} to {state['closed']:.3f}" in digests(closed)[0].sentences[-1]


def test_without_a_closure_it_has_the_whole_area(visit):
    gear = {"changes.light": {"fleets": "trawl", "from_year": 2001, "set": {"gear": "seine"}}}
    rows = rows_of(visit(spatialsim.compare(trawled(), trawled(gear, "light"))))
    assert "net" not in rows
    assert rows["whole area"][-1].startswith("+")


def test_maps_and_plots_show_the_values_as_they_are(closed):
    data = closed.data.sel(year=2003)
    swept = spatialsim.map(closed, quantity="swept-area", gear="beam-trawl", year=2003)
    assert_allclose(swept.cells["value"], data["cell_swept_area_ratio"][1, 0])
    state = data["cell_relative_benthic_state"]
    for quantity, values in (("benthic-impact", 1 - state[1]), ("benthic-state-change", state[1] - state[0])):
        assert_allclose(spatialsim.map(closed, quantity=quantity, year=2003).cells["value"], values)
    assert_allclose(closed.plot.map("relative_benthic_state", year=2003).collections[0].get_array(), state[0])
    for zone, chosen in (("(all)", {}), (NAME, {"zone": NAME})):
        line = closed.plot("unfished_equivalent_km2", **chosen).lines[1].get_ydata()
        assert_allclose(line, np.ravel(closed.data["unfished_equivalent_km2"][1].sel(zone=zone)))
    with pytest.raises(InputError, match='no gear "dredge"'):
        spatialsim.map(closed, quantity="swept-area", gear="dredge")
    with pytest.raises(InputError, match=r'"simple" has no \[seabed\] table'):
        spatialsim.map(spatialsim.run(simple()), quantity="benthic-state")


def test_a_large_fishery_gives_up_rows_to_keep_the_first_screen_short():
    fleets = {f"{n}": FLEET | {"title": f"trawlers of the port {n}", "vessels": 0.1 * n} for n in range(1, 15)}
    closure = {"closures.south": {"rectangles": OPEN_SEA[:3], "from_year": 2001}}
    results = spatialsim.compare(trawled({"fleets": fleets}), trawled({"fleets": fleets} | closure, "closed"))
    screen = first_screen(Outcomes(results))
    by_fleet, _, seabed = screen.groups[0][0].blocks
    assert 5 <= len(by_fleet.rows) < 11
    assert f"{len(by_fleet.rows) - 1} of 15 fleets" in screen.left_out
    assert [row.label for row in seabed.rows] == ["inside closure", "outside", "net"]
