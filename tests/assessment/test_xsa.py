"""XSA against stocks whose history is known, and against the ICES assessment of plaice."""

import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spatialsim.assessment import at_age
from spatialsim.assessment import xsa as module
from spatialsim.assessment.survivors import Tuning
from spatialsim.assessment.xsa import Index, xsa
from spatialsim.errors import InputError, InputWarning
from spatialsim.workflows.condition.stocks.vpa import analysed
from spatialsim.workflows.stock_data import read_assessment
from spatialsim.workflows.vpa.method import Method
from spatialsim.workflows.vpa.reading import read_stock
from spatialsim.workflows.vpa.stock import fitted
from tests.assessment.cohort_truth import fishery, long_table, survey_table

FALLING = np.r_[np.full(19, 0.8), np.linspace(0.7, 0.3, 6)]
CATCHABILITY = np.array([3, 2, 1.5, 1, 1, 1])
UNSHRUNK = Tuning(shrinkage_sd=100)


def surveyed(effort=FALLING, seed=0, noise=0.0, timing=0.6):
    mortality, natural, numbers, catch = fishery(effort, seed)
    seen = CATCHABILITY * numbers[:-1] * np.exp(-timing * (mortality + natural))
    return mortality, natural, numbers, catch, seen * np.random.default_rng(seed).lognormal(0, noise, seen.shape)


def one(catch, natural, seen, timing=0.6, tuning=None):
    return xsa(catch[..., None], natural[..., None], [Index(seen[..., None], timing)], tuning)


@settings(max_examples=15)
@given(st.integers(0, 10_000), st.integers(8, 30), st.floats(0, 1))
def test_an_exact_survey_gives_any_history_back(seed, years, timing):
    effort = np.random.default_rng(seed).uniform(0.3, 1, years)
    mortality, natural, numbers, catch, seen = surveyed(effort, seed, timing=timing)
    fit = one(catch, natural, seen, timing, UNSHRUNK)
    assert fit.converged.all()
    assert fit.mortality[..., 0] == pytest.approx(mortality, rel=1e-3)
    assert fit.numbers[..., 0] == pytest.approx(numbers[:-1], rel=1e-3)
    assert fit.survivors[1:, 0] == pytest.approx(numbers[-1, 1:], rel=1e-3)


def test_noisy_surveys_find_a_fall_in_f_that_strong_shrinkage_hides():
    cases = [surveyed(seed=seed, noise=0.25) for seed in range(40)]
    mortality, natural, _, catch, seen = (np.stack(part, axis=-1) for part in zip(*cases, strict=True))
    tuned, shrunk = (xsa(catch, natural, [Index(seen, 0.6)], Tuning(shrinkage_sd=sd)) for sd in (1, 0.05))
    ratios = tuned.mortality[-1].mean(axis=0) / mortality[-1].mean(axis=0)
    assert np.median(ratios) == pytest.approx(1, abs=0.08)
    assert np.nanstd(tuned.residuals) == pytest.approx(0.25, rel=0.15)
    assert shrunk.mortality[-1].mean() > 1.5 * mortality[-1].mean()


def test_a_survey_after_the_last_catches_counts_the_survivors():
    mortality, natural, numbers, catch = fishery(FALLING)
    seen = CATCHABILITY * numbers
    seen[-3:-1] = np.nan  # so the youngest cohorts are seen only then
    assert one(catch, natural, seen, 0, UNSHRUNK).mortality[..., 0] == pytest.approx(mortality, rel=1e-3)


def test_a_taper_forgets_an_old_catchability_and_a_wrong_plateau_shows_in_the_residuals():
    mortality, natural, _, catch, seen = surveyed()
    level = one(catch, natural, seen, tuning=UNSHRUNK._replace(plateau=0))
    assert np.nanmean(level.residuals[0, :, 0]) - np.nanmean(level.residuals[0, :, 3]) > 0.8  # log 3, less what F hides
    seen[:12] /= 2
    whole, tapered = (one(catch, natural, seen, tuning=UNSHRUNK._replace(taper_years=n)) for n in (None, 12))
    assert tapered.mortality[-1, :, 0] == pytest.approx(mortality[-1], rel=1e-3)
    assert whole.mortality[-1].mean() < 0.8 * mortality[-1].mean()


def test_each_replicate_is_fitted_as_if_alone_and_a_bad_one_only_says_so():
    cases = [surveyed(FALLING * scale, seed, 0.3) for seed, scale in enumerate([1, 0.3, 1, 1, 1, 1])]
    _, natural, _, catch, seen = (np.stack(part, axis=-1) for part in zip(*cases, strict=True))
    catch[3, 2, 2], catch[..., 3], catch[-2:, :, 4], seen[..., 5] = np.nan, 0, 0, 0
    together = xsa(catch, natural, [Index(seen, 0.6)])
    assert together.converged[:5].tolist() == [True, True, False, False, True]
    assert together.passes[0] != together.passes[1]
    for replicate in range(6):
        alone = one(catch[..., replicate], natural[..., replicate], seen[..., replicate])
        np.testing.assert_array_equal(alone.numbers[..., 0], together.numbers[..., replicate])


def test_a_closed_fishery_is_followed_by_its_survey():
    mortality, natural, numbers, catch, seen = surveyed(np.r_[np.full(20, 0.7), 0, 0, 0])
    fit = one(catch, natural, seen, tuning=UNSHRUNK)
    assert fit.numbers[..., 0] == pytest.approx(numbers[:-1], rel=1e-3)
    assert fit.mortality[..., 0] == pytest.approx(mortality, rel=1e-3)


def test_a_warm_start_reaches_the_same_answer_sooner():
    _, natural, _, catch, seen = (part[..., None] for part in surveyed(noise=0.3))
    cold = xsa(catch, natural, [Index(seen, 0.6)])
    warm = xsa(catch, natural, [Index(seen, 0.6)], start=cold.mortality)
    assert warm.numbers == pytest.approx(cold.numbers, rel=1e-4)
    assert warm.passes < cold.passes


def doubts(catch, natural, seen):
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        table, _ = analysed(long_table(catch, natural), survey_table(seen, 0.6), None, [3, 4])
    return table, " ".join(str(each.message) for each in caught)


def test_good_data_raise_no_doubt_and_zeros_and_gaps_are_left_out_with_a_word():
    mortality, natural, _, catch, seen = surveyed(noise=0.1)
    assert doubts(catch, natural, seen)[1] == ""
    seen[5, 1], seen[8], seen[4:, 0] = 0, np.nan, np.nan
    table, said = doubts(catch, natural, seen)
    for words in ("age 1, for lack of 5 years", "indices of zero (1 of", "2008, for which", "at age 1, the F of 2024"):
        assert words in said
    assert table["f"].to_numpy()[-5:] == pytest.approx(mortality[-1, 1:], rel=0.2)


@pytest.mark.parametrize(
    ("effort", "spoil", "words"),
    [
        (FALLING[:7], lambda seen: seen, "has only 7 years"),
        (FALLING[:4], lambda seen: seen, 'the survey "survey" is left out'),
        (FALLING, np.ones_like, "no contrast"),
        (FALLING, lambda seen: np.random.default_rng(0).lognormal(0, 0.5, seen.shape), "does not follow the numbers"),
        (FALLING, np.zeros_like, "weak guess"),
        (np.full(25, 0.05), lambda seen: seen, "fishing has lately caused few of the deaths"),
    ],
)
def test_weak_data_get_a_warning(effort, spoil, words):
    _, natural, _, catch, seen = surveyed(effort)
    assert words in doubts(catch, natural, spoil(seen))[1]


def test_a_gap_in_the_catches_cuts_the_series_and_a_year_without_any_is_refused():
    _, natural, _, catch, seen = surveyed()
    catch[5, 2] = np.nan
    assert "uses only 2006-2024" in doubts(catch, natural, seen)[1]
    catch[10] = 0
    with pytest.raises(InputError, match="2010 has none"):
        doubts(catch, natural, seen)


def test_an_xsa_that_does_not_converge_is_an_error(monkeypatch):
    _, natural, _, catch, seen = surveyed()
    monkeypatch.setattr(module, "MOST_PASSES", 3)
    with pytest.raises(InputError, match="XSA does not converge"):
        doubts(catch, natural, seen)


@pytest.mark.filterwarnings("ignore::spatialsim.errors.InputWarning")
@pytest.mark.parametrize(
    ("catches", "indices"),
    [("lowestoft/plaice_wcsam", None), ("plaice_at_age_1957_2017.csv", "plaice_survey_indices.csv")],
)
def test_plaice_stay_near_the_ices_assessment(data_folder, catches, indices):
    """The first has observed catches, the second the assessment's fitted ones. The manual has more."""
    folder = data_folder / "stock"
    ices = read_assessment(folder / "plaice_at_age_1957_2017.csv")
    method = Method(plus_group=10, fbar_ages=[2, 6])
    ours = fitted(read_stock(folder / catches, indices and folder / indices, method)).summary
    ssb = (ours["ssb_t"] / at_age.ssb_t(ices) - 1).abs().dropna()
    fbar = (ours["fbar"] / ices.query("2 <= age <= 6").groupby("year")["f"].mean() - 1).abs().dropna()
    assert ssb.mean() < 0.07
    assert ssb.iloc[-1] < 0.2
    assert fbar.mean() < 0.1
