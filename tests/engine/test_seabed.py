"""The seabed in the engine: closed forms, the conservation of swept area, and the kernel against its NumPy form."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import spatialsim
from spatialsim.biology import benthos
from spatialsim.engine.building.patches import patches_of
from spatialsim.engine.draws import Draws
from spatialsim.engine.memory import memory_needed
from spatialsim.engine.prepare import prepare
from spatialsim.engine.seabed import BY_ZONE, seabed_zones
from spatialsim.engine.years import run_years, starting_state
from spatialsim.errors import InputError, InputWarning
from spatialsim.scenario.commented import commented
from spatialsim.space.geodesy import area_km2
from spatialsim.space.rasters import RasterMeans
from tests.helpers import FLEET, OPEN_SEA, csquare_at, simple, trawled

RECOVERY = 5.31 / benthos.class_longevity(np.array(-6.3), np.array(3.5))
ONE_CELL = {"grid.rectangles": ["38F3"]}  # 3-4°E, 54.5-55°N


def settled(depletion, recovery=RECOVERY):
    return benthos.relative_benthic_state(benthos.equilibrium_biomass(recovery, depletion))


def whole(scenario, **options):
    return spatialsim.run(scenario, **options).table("seabed").query("zone == '(all)'")


def written(name, **columns):
    pd.DataFrame(columns).to_csv(name, index=False)
    return name


def test_constant_trawling_stays_on_the_closed_form_and_a_new_gear_settles_on_its_own():
    change = {"changes.light": {"fleets": "trawl", "from_year": 2003, "set": {"gear": "otter-trawl"}}, "years": 120}
    table = whole(trawled(ONE_CELL | change))
    ratio = 10 * 1000 / table["seabed_km2"].iloc[0]
    assert_allclose(table["swept_area_ratio"], ratio)
    assert_allclose(table["relative_benthic_state"][:3], settled(0.14 * ratio), rtol=1e-12)
    assert table["relative_benthic_state"].iloc[-1] == pytest.approx(settled(0.026 * ratio), abs=1e-5)
    assert table["share_low_impact"].iloc[[0, -1]].tolist() == [0, 1]


def test_a_closure_recovers_by_the_logistic_curve_and_its_effort_harms_the_rest():
    closure = {"closures.south": {"rectangles": OPEN_SEA[:3], "from_year": 2001}}
    results = spatialsim.compare(trawled(), trawled(closure, "closed"))
    table = results.table("seabed").set_index(["scenario", "zone", "year"]).sort_index()
    sea_km2, inside = results.cells["area_km2"].sum(), table.loc["closed", "south"]
    start, years = 1 - 0.14 * 10_000 / sea_km2 / RECOVERY, np.arange(4)[:, None]
    recovered = 1 / (1 + (1 / start - 1) * np.exp(-RECOVERY * years))
    assert_allclose(inside["relative_benthic_state"], recovered @ benthos.CLASS_SHARES)
    assert_allclose(inside["share_unfished"], [1 - 10_000 / sea_km2, 1, 1, 1])
    assert_allclose(table.xs("(all)", level="zone")["swept_area_ratio"], 10_000 / sea_km2)
    assert set(table.index.get_level_values("zone")) == {"(all)", "south"}

    change = results.summary().query("quantity == 'unfished_equivalent_km2'").set_index("subject")["change"]
    gain, harm = (change[f"({side} the new closures of closed)"] for side in ("inside", "outside"))
    assert gain == pytest.approx(change["south"])
    assert harm < 0 < gain
    assert gain + harm == pytest.approx(change["(all)"])


@pytest.mark.parametrize("key", ["preference", "map"])
def test_trawling_in_half_of_a_cell_does_less_harm_than_the_same_spread_evenly(key, here):
    squares = [csquare_at(lon, 54.75, 0.5) for lon in (3.25, 3.75)]
    file = written("where.csv", c_square=squares, **{"effort" if key == "map" else key: [1, 0]})
    heavy = ONE_CELL | {"fleets.trawl.swept_km2_per_day": 20}
    even, patchy = (whole(trawled(heavy | each)).iloc[0] for each in ({}, {f"fleets.trawl.choice.{key}": file}))
    assert patchy["swept_area_ratio"] == pytest.approx(even["swept_area_ratio"])
    assert patchy["relative_benthic_state"] == pytest.approx((1 + settled(2 * 0.14 * even["swept_area_ratio"])) / 2)
    assert patchy["relative_benthic_state"] > even["relative_benthic_state"] + 0.1
    assert (even["share_unfished"], patchy["share_unfished"]) == pytest.approx((0, 0.5))


def mixed(random, more=None):
    """Two gears on lattices that do not line up, a longevity that varies, a slanted zone, and noisy fish."""

    def lattice(name, width, height, **ranges):
        lon, lat = (each.ravel() for each in np.meshgrid(np.arange(2, 5.2, width), np.arange(54, 55.6, height)))
        return written(name, lon=lon, lat=lat, **{key: random.uniform(*own, len(lon)) for key, own in ranges.items()})

    choice = {"model": "logit", "profit_scale_per_day": 50}
    fleets = {
        name: FLEET | {"gear": gear, "swept_km2_per_day": km2, "choice": choice | {"preference": file}}
        for name, gear, km2, file in (
            ("trawl", "beam-trawl", 90, lattice("a.csv", 0.25, 0.2, preference=(0, 1))),
            ("seiners", "seine", 40, lattice("b.csv", 0.4, 0.25, preference=(0, 1))),
        )
    }
    closure = {"area": shapely.Polygon([(2.2, 54.1), (4.3, 54.4), (3, 55.3)]), "from_year": 2001, "gears": "beam-trawl"}
    longevity = lattice("c.csv", 0.5, 0.5, intercept=(-8, -4), slope=(2, 4))
    terms = {
        "fleets": fleets,
        "closures.x": closure,
        "seabed.longevity": longevity,
        "stocks.plaice.recruitment.log_sd": 1,
    }
    return trawled(terms | (more or {}))


@pytest.mark.parametrize("replicates", [2, 5])
def test_the_kernel_matches_the_science_functions(replicates, here):
    _, (model,) = prepare([mixed(np.random.default_rng(1), {"replicates": replicates})])
    start, patches = starting_state(model), patches_of(model)
    recovery, weights = 5.31 / patches.longevity_years, patches.area_km2 / patches.area_km2.sum()

    def passes_and_depletion(days):
        by_gear = patches.per_km2.toarray() * days[:, patches.cell].T * [90, 40]
        return by_gear.sum(axis=1), by_gear @ [[0.14], [0.016]]

    depletion = passes_and_depletion(start.last_year.outputs.fishing_days[0, ..., 0])[1]
    biomass = benthos.equilibrium_biomass(recovery, depletion)
    assert 0.02 < (biomass == 0).mean() < 0.5
    for end, figures in run_years(model, start, range(replicates), zones=seabed_zones([model])):
        days = end.fished.outputs.fishing_days
        passes, depletion = passes_and_depletion(days[1, ..., 0] if replicates == 2 else days[0, ..., 1])
        biomass = benthos.biomass_after_a_year(biomass, recovery, depletion, 0.01)
        state = benthos.relative_benthic_state(biomass)
        expected = [weights @ each for each in (passes, state, benthos.share_unfished(passes), state > 0.8)]
        assert_allclose([values[0, 1] for values in figures[BY_ZONE].values()][:4], expected, rtol=1e-10)


def test_swept_area_is_conserved_by_gear_and_by_cell(here):
    results = spatialsim.run(mixed(np.random.default_rng(2), {"replicates": 5}))
    data, by_gear = results.data.isel(scenario=0), results.table("swept_area").query("zone == '(all)'")
    by_fleet = data["swept_km2"].mean("replicate")
    assert_allclose(by_gear.pivot_table("swept_km2", "year", "gear")[["beam-trawl", "seine"]], by_fleet)
    swept = data["cell_swept_area_ratio"] * data["area_km2"]
    assert_allclose(swept, data["cell_effort_days"] * np.array([[90], [40]]), atol=1e-9)
    state = data["cell_relative_benthic_state"].weighted(data["area_km2"]).mean("cell")
    assert_allclose(state, data["relative_benthic_state"].sel(zone="(all)").mean("replicate"))


def test_threads_change_nothing_and_the_seabed_leaves_the_fishery_alone(here):
    scenario = mixed(np.random.default_rng(3), {"replicates": 40, "years": 2})
    one, three = (spatialsim.run(scenario, threads=threads).data for threads in (1, 3))
    without = spatialsim.run({"extends": scenario, "remove": "seabed"})
    assert one.identical(three)
    assert_array_equal(one["profit"], without.data["profit"])
    assert without.table("seabed").empty


def test_draws_of_depletion_and_recovery_share_a_loop_and_each_has_its_closed_form():
    assumptions = {
        name: {"settings": f"seabed.{key}", "distribution": "uniform", "factors": [0.5, 2]}
        for name, key in (("d", "depletion.beam-trawl"), ("r", "recovery_constant"))
    }
    scenario = trawled(
        ONE_CELL | {"replicates": 4, "uncertainty": {"draws": 4, "tune": False, "assumptions": assumptions}}
    )
    assert len(Draws(prepare([scenario])[1]).chunks) == 1
    data = spatialsim.run(scenario).data.isel(scenario=0, year=-1, zone=0)
    d, r = data["assumption_value"].to_numpy().T[..., None]
    assert_allclose(
        data["relative_benthic_state"], settled(0.14 * d * data["swept_area_ratio"][0].item(), r * RECOVERY)
    )


def test_a_sweep_varies_the_depletion():
    swept = spatialsim.sweep(trawled(ONE_CELL), vary={"seabed.depletion.beam-trawl": [0.05, 0.1]}, years=2)
    table = swept.table("seabed").query("year == 2001")
    expected = settled(np.array([[0.05], [0.1]]) * table["swept_area_ratio"].iloc[0])
    assert_allclose(table["relative_benthic_state"], expected)


def test_only_the_alternative_has_a_seabed():
    results = spatialsim.compare(simple(), trawled(name="with"))
    assert set(results.table("seabed")["scenario"]) == {"with"}
    assert "seabed" not in set(results.summary()["kind"])


def test_a_metier_has_its_own_gear():
    metiers = {"a": {"share": 0.25, "gear": "dredge"}, "b": {"share": 0.75, "gear": "seine", "swept_km2_per_day": 2}}
    row = whole(trawled(ONE_CELL | {"fleets.trawl.metiers": metiers})).iloc[-1]
    assert row["relative_benthic_state"] == pytest.approx(settled((2500 * 0.2 + 1500 * 0.016) / row["seabed_km2"]))


def test_deep_water_takes_its_share_of_the_trawling_but_is_not_counted(here):
    columns = {"lon": [3.25, 3.75], "lat": 54.75, "intercept": [-6.3, None], "slope": [3.5, None], "depth_m": [40, 300]}
    results = spatialsim.run(trawled(ONE_CELL | {"seabed.longevity": written("deep.csv", **columns)}))
    row, cell_km2 = results.table("seabed").iloc[0], results.cells["area_km2"].item()
    assert (row["seabed_km2"], row["swept_area_ratio"]) == pytest.approx((cell_km2 / 2, 10_000 / cell_km2))
    assert row["relative_benthic_state"] == pytest.approx(settled(0.14 * 10_000 / cell_km2))


def test_the_grids_own_depths_leave_out_deep_water(here):
    lon, lat = np.arange(2.525, 4.5, 0.05), np.arange(54.025, 55.5, 0.05)
    depth = xr.DataArray(np.tile(np.where(lon < 3.3, 50.0, 400.0), (len(lat), 1)), {"lat": lat, "lon": lon})
    depth.assign_attrs(positive="down").to_dataset(name="depth").to_netcdf("depths.nc", engine="scipy")
    results = spatialsim.run(trawled(ONE_CELL | {"grid.bathymetry": "depths.nc"}))
    assert_allclose(results.table("seabed")["seabed_km2"], 0.3 * results.cells["area_km2"].item())


@pytest.mark.parametrize(
    "place", [{"rectangle": ["38F3"]}, {"c_square": [csquare_at(3.5, 54.5, 1)]}, {"Longitude": [3.5], "lat": [54.75]}]
)
def test_a_table_by_any_kind_of_place_gives_what_its_curve_gives(place, here):
    file = written("own.csv", **place, longevity_intercept=-6.3, slope=3.5)
    pd.testing.assert_frame_equal(whole(trawled(ONE_CELL | {"seabed.longevity": file})), whole(trawled(ONE_CELL)))


@settings(max_examples=15)
@given(st.integers(0, 1000))
def test_overlaps_are_the_areas_of_the_intersections(seed):
    random = np.random.default_rng(seed)
    rings = [shapely.Point(random.uniform(1, 3, 2)).buffer(1, 3) for _ in range(3)]
    shapes = np.array([rings[0] - rings[1].buffer(-0.5), rings[2]])
    lon, lat = (np.r_[-0.1, np.sort(random.uniform(0, 4, 9)), 4.1] for _ in range(2))
    cell, row, column, share = RasterMeans(shapes, lon, lat).overlaps()
    parts = shapely.intersection(shapes[cell], shapely.box(lon[column], lat[row], lon[column + 1], lat[row + 1]))
    assert_allclose(share, area_km2(parts) / area_km2(shapes)[cell], atol=1e-4)


def test_the_memory_counts_each_replicates_patches():
    scenario = trawled({"replicates": 16})
    few, many = (memory_needed([scenario], 9, 1, patches)["grid"] for patches in (1000, 2000))
    assert many - few == 16 * 1000 * len(benthos.CLASS_SHARES) * 8


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lon,lat,intercept\n3.5,54.75,-6", "needs a header with the columns intercept, slope"),
        ("intercept,slope\n-6,3", "needs the columns lon and lat, or c_square, or rectangle"),
        ("rect,intercept,slope\n38F3,-6,-3", "line 2, column slope: -3 is below 0.5"),
        ("rect,intercept,slope\n38F3,-6,3\n38F3,-5,3", "line 3, column intercept: repeats a place"),
        ("rect,intercept,slope\n38F3,NA,3", "has no row with both an intercept and a slope"),
        ("rect,intercept,slope,depth\n38F3,-6,3,-40", "its depths are mostly negative"),
        ("rect,intercept,slope\n45F0,-6,3", "misses 100% of the grid's sea"),
    ],
)
def test_a_bad_table_of_longevity(text, message, here):
    Path("own.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"seabed.longevity: .*{message}"):
        prepare([trawled(ONE_CELL | {"seabed.longevity": "own.csv"})])


def test_the_shipped_surface_is_for_the_north_sea_only():
    assert 0.9 < whole(simple({"seabed": {}, "fleets.trawl": {"gear": "seine", "swept_km2_per_day": 9}})).iloc[0, 4] < 1
    with pytest.warns(InputWarning, match=r"misses \d\d% of the grid's sea.*seabed.longevity = \{ intercept"):
        results = spatialsim.run(simple({"seabed": {}, "grid.rectangles": ["38F3", "28E1"]}))
    assert results.table("seabed")["seabed_km2"].iloc[0] == pytest.approx(
        results.cells.set_index("rectangle")["area_km2"]["38F3"]
    )


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"seabed.longevity": "own.csv", "grid.rectangles": ["38F3"]}, "all of the grid is deeper than 200 m"),
        ({"seabed": {}, "grid.rectangles": ["24E4"]}, "misses 100%"),
    ],
)
def test_a_grid_without_any_seabed_to_count_still_gives_its_fishery(settings, message, here):
    Path("own.csv").write_text("rect,intercept,slope,depth\n38F3,-6,3,400", encoding="utf-8")
    with pytest.warns(InputWarning, match=message):
        results = spatialsim.run(simple(settings))
    results.save("out")
    assert results.table("seabed").empty
    assert results.data["landings_t"].all()
    with pytest.raises(InputError, match="the grid has no seabed above 200 m"):
        spatialsim.map(results, quantity="benthic-state")


def test_a_lost_minus_sign_gets_a_warning():
    with pytest.warns(InputWarning, match="seabed.longevity: gives a median longevity of 0.14 years"):
        prepare([trawled(ONE_CELL | {"seabed.longevity": {"intercept": 6, "slope": 3}})])


def test_an_empty_table_is_written_with_the_rest():
    assert tomllib.loads(commented({"seabed": {}, "zones": {}, "sources": {}}, "")) == {"seabed": {}}


def test_a_gear_without_a_depletion_takes_that_of_other_gears_with_a_warning():
    with pytest.warns(InputWarning, match='"pulse" sweeps .* It now takes that of "other", 0.14'):
        results = spatialsim.run(trawled({"fleets.trawl.gear": "pulse", "seabed.depletion.other": 0.14}))
    assert results.table("seabed").equals(whole(trawled()))
    assert set(results.table("swept_area")["gear"]) == {"other"}


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (
            {"fleets.trawl.gear": "beamtrawls"},
            'trawl.gear: "beamtrawls" .* no known depletion. Did you mean "beam-trawl"',
        ),
        ({"fleets.b": FLEET | {"swept_km2_per_day": 1}}, "fleets.b.gear: is missing, and the seabed needs it"),
        ({"fleets.trawl.metiers.a": {"share": 1, "gear": "pulse"}}, 'fleets.trawl.metiers.a.gear: "pulse" sweeps'),
        (
            {"changes.a": {"fleets": "trawl", "from_year": 2002, "set": {"gear": "pulse"}}},
            "changes.a.set.gear: .* seabed.depletion.pulse = ",
        ),
        ({"seabed.depletion.dredge": 20}, "seabed.depletion.dredge: must be at most 1"),
        ({"seabed.longevity": 7}, "seabed.longevity: must be a file name in quotes, or a curve"),
        ({"seabed.longevity.slop": 7}, 'seabed.longevity.slop: no setting "slop". Did you mean "slope"'),
        ({"seabed.longevity": "none.csv"}, "seabed.longevity: no file"),
    ],
)
def test_bad_settings(wrong, message):
    with pytest.raises(InputError, match=message):
        trawled(wrong)
