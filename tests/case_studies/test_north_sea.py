"""The built-in North Sea against the observations."""

import shutil
from io import StringIO
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import spatialsim
from spatialsim.biology.growth import mean_length_cm
from spatialsim.case_studies.north_sea import estimate, fleets, maps, observed_impact
from spatialsim.case_studies.north_sea.data import NorthSeaData
from spatialsim.case_studies.north_sea.longevity import longevity_table
from spatialsim.io import shipped
from spatialsim.scenario.keys import leaves
from spatialsim.scenario.load import tree_of
from spatialsim.workflows.condition import pipeline
from spatialsim.workflows.condition.fleets.maps import score_map
from spatialsim.workflows.condition.stocks.habitat import HabitatFit


@pytest.fixture(scope="module")
def data(data_folder):
    return NorthSeaData(data_folder)


@pytest.mark.parametrize(
    ("stock", "column", "assessed", "tolerance"),
    [
        ("plaice", "ssb_t", 774_157, 1e-5),
        ("plaice", "fbar", 0.201, 0.05),
        ("plaice", "landings_t", 91_033, 0.05),
        ("plaice", "discards_t", 46_305, 0.2),
        ("sole", "ssb_t", 27_390, 1e-4),
        ("sole", "fbar", 0.413, 0.05),
        ("sole", "landings_t", 12_827, 0.05),
        ("sole", "discards_t", 1_763, 0.2),
    ],
)
def test_the_base_year_is_the_ices_assessments(demo, stock, column, assessed, tolerance):
    base = demo.table("stocks").query("scenario == 'north-sea' and year == 2015 and stock == @stock")
    assert base[column].tolist() == pytest.approx([assessed] * 20, rel=tolerance)


def test_beam_effort_outside_the_box_matches_the_vms_map(demo, data):
    cells = demo.table("cells").query("scenario == 'north-sea' and year == 2015 and fleet.str.startswith('beam')")
    in_box = demo.cells.loc[demo.cells["zones"].str.contains("plaice-box"), "cell"]
    modelled = cells[~cells["cell"].isin(in_box)].groupby("rectangle")["effort_kw_days"].sum()
    squares, box = maps.beam_squares(data), gpd.read_file(shipped.GRIDS / "zones" / "plaice-box.geojson").geometry[0]
    outside = squares[~shapely.contains_xy(box, squares["lon"], squares["lat"])]
    assert score_map(modelled, outside.groupby("rectangle")["kw_fishing_hours"].sum()).overlap >= 0.9


@pytest.mark.parametrize("year", [2014, 2016])
def test_in_other_years_the_landings_maps_are_nearly_as_good_as_a_copy(demo, data, year):
    base, later = (maps.mapped_landings(data, each).groupby(["fleet", "rectangle"]).sum() for each in (2015, year))
    landed = demo.data["cell_landings_t"].sel(scenario="north-sea", year=2015).groupby("rectangle").sum()
    for name in (*fleets.BEAM_FLEETS, fleets.OTTER):
        species = demo.scenarios[0].fleets[name].target
        ours, copy = landed.sel(fleet=name, species=species).to_series(), base.loc[name, species]
        ours, copy = (score_map(each, later.loc[name, species]).overlap for each in (ours, copy))
        assert ours > copy - 0.05


def test_no_fleet_gains_in_the_first_year_from_being_shut_out_of_its_grounds():
    """One fleet at a time, because a fleet can gain when a rival is shut out with it. `other` is no real fleet."""
    bight, dogger = ["32F2", "33F2"], ["39F3", "40F4", "40F5"]
    cases = [(name, bight) for name in ("beam-large", "beam-eurocutter")]
    cases += [(name, dogger) for name in ("beam-large-mesh", "otter", "other-trawls", "other-nets")]
    closed = [
        {"extends": "north-sea", "closures": {"x": {"rectangles": block, "from_year": 2016, "fleets": name}}}
        for name, block in cases
    ]
    profit = spatialsim.compare("north-sea", *closed, years=2, replicates=3, hold_f=False).data["profit"].sel(year=2016)
    for index, (name, _) in enumerate(cases, start=1):
        assert (profit[index] < profit[0]).sel(fleet=name).all(), name


def test_with_f_held_a_closure_of_sole_grounds_costs_the_beamers_and_leaves_the_otter_trawlers_alone():
    closed = {"extends": "north-sea", "closures": {"x": {"rectangles": ["33F2", "33F3", "34F3"], "from_year": 2016}}}
    data = spatialsim.compare("north-sea", closed, years=8, replicates=1).data.sel(year=2022).squeeze("replicate")
    change = {key: data[f"held_f_{key}"][1] / data[key][0] - 1 for key in ("fbar", "effort_days", "profit")}
    assert abs(change["fbar"]).max() < 0.005
    assert change["profit"].sel(fleet="beam-large") < -0.05
    assert abs(change["effort_days"].sel(fleet="otter")) < 0.02


def test_more_days_lower_each_catch_rate_by_no_more_than_in_the_cod_box():
    """Crowding alone gives an elasticity of 0.25, and the thinning of the fish adds to it."""
    names = list(spatialsim.load("north-sea").fleets)
    more = {"changes.more": {"fleets": names, "from_year": 2015, "scale": {"days_per_vessel": 1.01}}}
    before, after = (spatialsim.run("north-sea", years=1, replicates=1, set=each).data for each in ({}, more))
    elasticity = 1 - 100 * (after["revenue"] / before["revenue"] - 1)
    assert ((elasticity > 0.22) & (elasticity < 0.55)).all(), elasticity.to_numpy()


def test_map_scores_worked_by_hand():
    score = score_map(pd.Series({"a": 3, "b": 1}), pd.Series({"b": 5, "c": 5}))
    assert score == pytest.approx((np.corrcoef([3, 1, 0], [0, 5, 5])[0, 1], 0.25))


def test_the_shipped_fleets_have_the_observed_effort_and_landings(data):
    scenario, activity = spatialsim.load("north-sea"), fleets.activity(data)
    landings = spatialsim.run(scenario, years=1, replicates=1).data["landings_t"].squeeze().to_pandas()
    for name, kw_days in activity.kw_days.items():
        fleet = scenario.fleets[name]
        assert fleet.vessels * fleet.days_per_vessel * fleet.engine_kw == pytest.approx(kw_days, rel=1e-3)
        assert landings.loc[name].tolist() == pytest.approx(activity.landings_t.loc[name].tolist(), rel=0.01)


def test_plaice_growth_agrees_with_aged_fish_that_the_fit_never_saw(data):
    aged = data.table("survey/ibts_plaice_age_length_2005").query("quarter == 3 and 2 <= age <= 7")
    lengths = aged.loc[aged.index.repeat(aged["n_fish"])].groupby("age")["length_cm"].mean()
    growth = spatialsim.load("north-sea").stocks["plaice"].growth
    assert mean_length_cm(growth, lengths.index.to_numpy() + 0.6) == pytest.approx(lengths.to_numpy(), rel=0.15)


@pytest.mark.parametrize("stock", ["plaice", "sole"])
def test_recruits_at_recent_ssb_average_those_of_recent_years(data, stock):
    recent = data.assessment(stock).query("2003 <= year <= 2015 and age == 1")["stock_n"]
    settings = spatialsim.load("north-sea").stocks[stock]
    assert (settings.recruitment.model, settings.recruitment.ssb_t) == ("segmented", settings.b_lim_t)
    assert settings.recruitment.level_thousands == pytest.approx(recent.mean(), rel=0.02)


def test_conditioning_writes_a_scenario_that_gives_the_base_year(data, tmp_path, monkeypatch):
    """The whole chain, but shorter, and without the slow fit of the habitat, which test_recovery.py covers."""
    monkeypatch.setattr(pipeline, "_ROUNDS", 3)
    folder = shipped.SCENARIOS / "north-sea"
    surfaces = {
        name: HabitatFit(pd.read_csv(folder / f"{name}-habitat.csv", comment="#"), 0.5) for name in ("plaice", "sole")
    }
    for name, text in estimate.estimate(
        data, Path(shutil.copy(folder / "assumptions.toml", tmp_path)), print, surfaces
    ).items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    results = spatialsim.run(tmp_path / "estimates.toml", years=1, replicates=1)
    assert results.table("stocks")["landings_t"].tolist() == pytest.approx([91_033, 12_827], rel=0.005)
    made, released = (dict(leaves(tree_of(each))) for each in (results.scenarios[0], spatialsim.load("north-sea")))
    from_the_slow_fits = {"availability", "table", "catchability_km2_per_day", "bycatch", "l50_cm", "ports", "choice"}
    from_the_slow_fits |= {"uncertainty"}  # which north-sea.toml adds
    from_the_slow_fits |= {"per_kg", "other_revenue_per_day", "fuel_litres_per_day", "other_per_day"}
    from_the_slow_fits |= {"swept_km2_per_day", "longevity"}  # the last is a path
    settled = {key for key in made.keys() | released.keys() if len(key) > 1 and from_the_slow_fits.isdisjoint(key)}
    assert {key: made.get(key) for key in settled} == {key: released.get(key) for key in settled}


def test_the_observed_trawling_gives_the_impact_that_ices_found(data):
    """ICES has an impact of 0.11-0.12, with 81% of the area under 0.2."""
    squares = observed_impact.observed_squares(data, 0.026)
    for own in (squares, observed_impact.with_shipped_longevity(squares)):
        impact = observed_impact.settled_impact(own)
        assert observed_impact.mean_by_area(own, impact) == pytest.approx(0.115, abs=0.01)
        assert observed_impact.mean_by_area(own, impact < 0.2) == pytest.approx(0.81, abs=0.03)


def test_the_shipped_longevity_is_what_conditioning_writes(data):
    made, kept = (
        pd.read_csv(each, comment="#") for each in (StringIO(longevity_table(data)), shipped.NORTH_SEA_LONGEVITY)
    )
    pd.testing.assert_frame_equal(made, kept, rtol=0.05)


def test_the_beam_fleets_sweep_the_area_of_the_vms_data(demo, data):
    observed = (
        data.of_year("mixed/fishery/vms_by_rect_metier_2014_2016").query("metier == 'TBB_DMF'")["swept_km2"].sum()
    )
    ours = demo.table("swept_area").query("year == 2015 and zone == '(all)' and gear == 'beam-trawl'")["swept_km2"]
    assert ours.iloc[0] == pytest.approx(observed, rel=0.1)


def test_every_fleet_pays_more_to_handle_undersized_fish_than_they_fetch():
    scenario = spatialsim.load("landing-obligation")
    dearest = max(price.undersized_per_kg for price in scenario.prices.values())
    assert [name for name, fleet in scenario.fleets.items() if fleet.costs.handling_per_undersized_kg <= dearest] == []
