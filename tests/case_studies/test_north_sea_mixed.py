"""The built-in mixed fishery against the figures that ICES published for 2019."""

import tomllib

import numpy as np
import pytest

import spatialsim
from spatialsim.case_studies.north_sea.data import NorthSeaData
from spatialsim.case_studies.north_sea_mixed import estimate, fleets, maps
from spatialsim.io import shipped
from spatialsim.scenario.keys import leaves
from spatialsim.scenario.load import tree_of
from spatialsim.scenario.sources import is_parameter, source_of
from spatialsim.workflows.condition.fleets.maps import score_map

FOLDER = shipped.SCENARIOS / "north-sea-mixed"


@pytest.fixture(scope="module")
def base():
    """Without the draws, and the rules that start later."""
    return spatialsim.run(FOLDER / "estimates.toml", years=1, replicates=1)


@pytest.mark.parametrize(
    ("stock", "ssb_t", "fbar", "landings_t"),
    [
        ("cod", 65_581, 0.64, 32_364),
        ("haddock", 238_515, 0.177, 30_743),
        ("whiting", 154_803, 0.21, 20_099),
        ("saithe", 196_167, 0.46, 92_390),
        ("plaice", 1_052_312, 0.166, 53_967),
        ("sole", 28_244, 0.27, 8_658),
        ("turbot", 8_218, 0.367, 3_045),
        ("witch", 5_993, 0.2, 2_707),
    ],
)
def test_the_base_year_is_the_ices_assessments(base, stock, ssb_t, fbar, landings_t):
    row = base.table("stocks").set_index("stock").loc[stock]
    assert row["ssb_t"] == pytest.approx(ssb_t, rel=0.005)
    assert [row["fbar"], row["landings_t"]] == pytest.approx([fbar, landings_t], rel=0.02)


def test_nephrops_and_fleets_land_what_wgmixfish_reports(base):
    catches = base.table("catches")
    landings_t, value = catches.groupby("stock")["landings_t"].sum(), catches.groupby("fleet")["value"].sum() / 1e6
    assert landings_t[[f"nephrops-fu{unit}" for unit in (6, 7, 8, 9)]].tolist() == pytest.approx(
        [4359, 9032, 2684, 1395], rel=0.02
    )
    reported = {"nl-beam": 133.8, "sc-large": 99.8, "sc-small": 71.3, "dk-trawl": 45.7, "fr-saithe": 16.1}
    assert value[list(reported)].to_dict() == pytest.approx(reported, rel=0.05)


def test_the_impact_on_the_seabed_is_near_that_of_ices(base):
    """ICES has 0.11-0.12."""
    assert 0.09 < 1 - base.table("seabed").set_index("zone").loc["(all)", "relative_benthic_state"] < 0.15


def test_every_parameter_has_a_source():
    scenario = spatialsim.load("north-sea-mixed")
    assert not [key for key, _ in leaves(tree_of(scenario)) if is_parameter(key) and not source_of(scenario, key)]


@pytest.mark.parametrize("species", ["cod", "haddock", "saithe", "plaice", "sole", "turbot", "witch"])
def test_in_a_year_that_was_not_fitted_the_landings_map_is_nearly_as_good_as_a_copy(base, data_folder, species):
    data = NorthSeaData(data_folder)
    test, copy = (fleets.mapped_landings(data, [year])[species].groupby("rectangle").sum() for year in (2014, 2015))
    by_cell = base.data["cell_landings_t"].sel(species=species).sum("fleet").squeeze().to_pandas()
    ours = by_cell.groupby(base.cells["rectangle"].to_numpy()).sum().drop(data.skagerrak(), errors="ignore")
    test, copy = (each.reindex(ours.index, fill_value=0) for each in (test, copy))
    assert score_map(ours, test).overlap > score_map(copy, test).overlap - 0.05


def test_the_observations_give_the_shipped_settings_that_need_no_fit(data_folder, monkeypatch):
    """The fit itself is too slow to repeat here."""
    monkeypatch.setattr(estimate, "fit_draft", lambda *_: {})
    text = estimate.estimate(NorthSeaData(data_folder), FOLDER / "assumptions.toml", print)["estimates.toml"]
    made, released = (
        dict(leaves(tomllib.loads(each))) for each in (text, (FOLDER / "estimates.toml").read_text("utf-8"))
    )
    made = {key: value for key, value in made.items() if isinstance(value, float)}
    assert len(made) > 300
    assert made == pytest.approx({key: released[key] for key in made}, rel=0.002)


def test_a_map_of_two_fleets_together_is_taken_apart_by_their_mix_of_stocks():
    """One lands mostly the first stock in the first rectangle, and the other the second in the last."""
    days = np.array([[8, 2, 0], [0, 3, 7]])
    true = days[:, :, None] * np.array([[9.0, 1], [1, 9]])[:, None]
    shares = maps._shares(true.sum(axis=0), true.sum(axis=1), np.full(days.shape, 0.5))
    found = shares * true.sum(axis=0)
    assert found.sum(axis=1) == pytest.approx(true.sum(axis=1), rel=0.01)
    assert np.minimum(found, true).sum() / true.sum() > 0.95
