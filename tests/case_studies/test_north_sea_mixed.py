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
from spatialsim.scenario.seabed import inside_and_outside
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


@pytest.fixture(scope="module")
def children():
    names = ("north-sea-mixed", "mixed-first-quota", "mixed-last-quota", "mixed-dogger-bank")
    return spatialsim.compare(*names, years=5, replicates=1)


def test_cod_chokes_most_fleets_at_the_first_quota_and_its_f_is_then_as_advised(children):
    year = children.data.sel(scenario="mixed-first-quota", year=2021).squeeze()
    assert year["choke"].sel(stock="cod").sum() > year.sizes["fleet"] / 2
    assert not (year["landings_t"] > year["quota_t"] * (1 + 1e-6)).any()
    assert (year["fbar"] / year["f_aim"]).sel(stock="cod").item() == pytest.approx(1, rel=0.15)
    assert year["days_saved_by_avoidance"].sum() > 0


def test_every_catch_is_lowest_at_the_first_quota_and_highest_at_the_last(children):
    year = children.data.sel(year=2021).squeeze()
    catch_t = (year["landings_t"] + year["discards_t"]).sum("fleet")
    ordered = catch_t.sel(scenario=["mixed-first-quota", "north-sea-mixed", "mixed-last-quota"])
    assert (ordered.diff("scenario") > 0).all()


def test_the_dogger_bank_recovers_and_the_displaced_trawling_harms_the_rest(children):
    seabed = children.summary().query("scenario == 'mixed-dogger-bank' and quantity == 'unfished_equivalent_km2'")
    inside, outside = (
        seabed.set_index("subject").loc[zone, "change"] for zone in inside_and_outside("mixed-dogger-bank")
    )
    assert inside > 0 > outside
    closed = children.data["cell_effort_days"].sel(scenario="mixed-dogger-bank", year=2022)
    by_fleet = closed.where(children.data["zones"].str.contains("dogger-sketch")).sum("cell").to_series()
    assert by_fleet[by_fleet > 0].index.tolist() == ["dk-nets"]


def test_the_notices_name_the_stock_that_stops_fleets_and_sum_up_the_rules(children):
    text = " ".join(children.notices)
    assert "The choke stock is cod (" in text
    assert "The least limiting stock is " in text
    assert "north-sea-mixed: F misses the harvest control rule's target, at worst, for cod (" in text


def test_a_run_that_ends_before_the_quotas_gets_one_warning_for_them_all():
    with pytest.warns(spatialsim.InputWarning) as caught:
        spatialsim.run("north-sea-mixed", years=1, replicates=1)
    assert [str(each.message).split(": ", 1)[1] for each in caught] == [
        f"{table}: 8 of them have no effect: they start in 2021 and the run ends in 2019"
        for table in ("quotas", "harvest_rules")
    ]


def test_a_quota_for_a_species_of_several_stocks_is_refused_with_their_names():
    with pytest.raises(spatialsim.InputError, match=r"quotas.nephrops: is a species, .* nephrops-fu5, nephrops-fu6"):
        spatialsim.load("north-sea-mixed", set={"quotas.nephrops": {"from_year": 2021, "tac_t": 9000}})


def test_the_80_mm_beam_trawls_select_as_in_the_trials():
    """Molenaar and Chen (2018) have an L50 of 14.1-14.4 cm for plaice, and of 19 cm for sole."""
    own = spatialsim.load("north-sea-mixed").fleets["nl-beam"].metiers["sole"].selectivity
    assert [8 * own[species].selection_factor for species in ("plaice", "sole")] == pytest.approx([14.3, 19], abs=0.2)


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
