import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import brentq, curve_fit

from spatialsim.assessment.reference import per_recruit
from spatialsim.assessment.reference.biomass import biomass_points
from spatialsim.assessment.reference.equilibrium import b_50, equilibrium, f_crash, msy
from spatialsim.assessment.reference.per_recruit import Schedule, spawners_per_recruit, yield_per_recruit
from spatialsim.assessment.reference.points import Case, all_points
from spatialsim.assessment.reference.uncertainty import bootstrap, delta_method
from spatialsim.assessment.stock_recruit import MODELS, Curve, Pairs, fit_curve
from spatialsim.biology.production import production_t
from spatialsim.scenario.biomass import Production
from tests.assessment.reference_stocks import SCHEDULE, ricker, working_group_stock


def noisy_pairs(replicates, years=40, log_sd=0.25):
    ssb_t = np.tile(np.geomspace(600, 8000, years)[:, None], replicates)
    return Pairs(ssb_t, ricker(ssb_t) * np.random.default_rng(2).lognormal(0, log_sd, ssb_t.shape))


def case_of(pairs, model="ricker", schedule=SCHEDULE):
    return Case(schedule, fit_curve(model, pairs), pairs, 600.0, percents=(30,))


@pytest.mark.parametrize(
    ("k", "selection", "f_01", "f_msy"),
    [
        (1.5, "uniform", 0.181, 0.185),
        (1.5, "mature", 0.388, 0.584),
        (0.4, "uniform", 0.115, 0.113),
        (0.4, "mature", 0.287, 0.367),
    ],
)
def test_the_working_groups_stocks(k, selection, f_01, f_msy):
    schedule, curve = working_group_stock(k, selection, 0.1)
    assert_allclose([per_recruit.f_01(schedule), msy(schedule, curve).f], [[f_01], [f_msy]], atol=5e-4)


@pytest.mark.parametrize("k", [1.5, 0.4])
def test_a_stock_that_spawns_before_it_is_caught_has_no_maximum(k):
    points = all_points(Case(*working_group_stock(k, "mature", 0.01), Pairs(*np.empty((2, 0, 1)))))
    assert np.isnan(points["f_msy"].value)
    assert points["f_msy"].reason == "yield has no maximum below F = 4"


def test_fish_of_one_size_have_closed_forms():
    """Yield per recruit is F / Z, and spawners are 1 / (1 - exp(-Z))."""
    ones = np.ones((3, 1))
    schedule = Schedule(ones, 0.2 * ones, ones, ones, ones)
    assert_allclose(per_recruit.f_01(schedule), 0.2 * (np.sqrt(10) - 1), 1e-6)
    assert np.isnan(per_recruit.f_max(schedule))
    assert_allclose(per_recruit.f_percent(schedule, 40), -np.log(1 + np.expm1(-0.2) / 0.4) - 0.2, 1e-6)
    assert_allclose(per_recruit.settled_exploitation_rate(schedule, np.array([0.3])), 1 - np.exp(-0.3))


@given(st.integers(0, 10**6), st.floats(0, 3))
def test_per_recruit_figures_are_those_of_a_cohort_followed_to_its_end(seed, f):
    parts = np.random.default_rng(seed).uniform(0.1, 1, (7, 4, 1))
    alive, landed, spawned = 1.0, 0.0, 0.0
    for age in range(300):
        selection, m, landed_kg, maturity, weight, f_before, m_before = parts[:, min(age, 3), 0]
        z = f * selection + m
        spawned += alive * np.exp(-f * selection * f_before - m * m_before) * maturity * weight
        landed += alive * f * selection / z * (1 - np.exp(-z)) * landed_kg
        alive *= np.exp(-z)
    schedule, at = Schedule(*parts), np.array([f])
    assert_allclose(
        [yield_per_recruit(schedule, at), spawners_per_recruit(schedule, at)], [[landed], [spawned]], 1e-9, 1e-12
    )


@pytest.mark.parametrize("model", MODELS)
def test_a_curves_points_meet_their_definitions(model):
    curve = Curve(model, np.array([5000.0]), np.array([3000.0]))
    states = equilibrium(SCHEDULE, curve, np.linspace(0, 2, 4001)[:, None])
    assert_allclose(curve.recruits_thousands(states.ssb_t), states.recruits_thousands, 1e-9)
    best = msy(SCHEDULE, curve)
    assert_allclose(best.f, states.f[states.yield_t.argmax()], atol=5e-4)
    assert best.yield_t >= states.yield_t.max() * (1 - 1e-5)
    assert_allclose(f_crash(SCHEDULE, curve), states.f[(states.ssb_t == 0).argmax()], atol=5e-4)
    assert_allclose(curve.recruits_thousands(b_50(curve)), 2500)


def test_the_points_that_are_read_from_the_year_classes():
    pairs = noisy_pairs(1)
    case, survival = case_of(pairs), pairs.recruits_thousands / pairs.ssb_t
    points = {name: point.value for name, point in all_points(case).items()}
    lines = dict(zip(["f_low", "f_med", "f_high"], np.percentile(survival, [10, 50, 90]), strict=True))
    for name, line in (lines | {"f_loss": case.curve.recruits_thousands(600) / 600}).items():
        assert_allclose(spawners_per_recruit(SCHEDULE, points[name]), 1 / line, 1e-6)
    assert_allclose(points["b_90"], np.percentile(pairs.recruits_thousands, 90) / lines["f_high"])


@pytest.mark.parametrize("model", MODELS)
def test_fits_are_those_of_another_optimiser(model):
    def logs(ssb_t, level, scale):
        return np.log(Curve(model, level, scale).recruits_thousands(ssb_t))

    pairs = noisy_pairs(1)
    theirs, _ = curve_fit(
        logs, pairs.ssb_t[:, 0], np.log(pairs.recruits_thousands[:, 0]), [4000, 1000], bounds=(1, 1e5)
    )
    assert_allclose(np.ravel(fit_curve(model, pairs)[1:3]), theirs, 1e-3)


@pytest.mark.parametrize("model", MODELS)
def test_no_replicate_depends_on_another_and_a_bad_one_raises_nothing(model):
    pairs = noisy_pairs(6, years=20)
    pairs.ssb_t[:, 1], pairs.recruits_thousands[:, 2], pairs.ssb_t[3:, 3], pairs.ssb_t[5, 4] = 1000, 0, np.nan, np.inf
    selection = SCHEDULE.selection * [1, 1, 1, 0, 2, np.nan]
    together = all_points(case_of(pairs, model, SCHEDULE._replace(selection=selection)))
    assert_array_equal(np.isnan(together["f_msy"].value), [False, True, True, True, False, True])
    assert all(((point.reason != "") == np.isnan(point.value)).all() for point in together.values())
    for own in ([0], [4]):
        alone = case_of(Pairs(*(part[:, own] for part in pairs)), model, SCHEDULE._replace(selection=selection[:, own]))
        for name, point in all_points(alone).items():
            assert_array_equal(point.value, np.broadcast_to(together[name].value, 6)[own])


@settings(max_examples=8)
@given(st.floats(1e-3, 1e3), st.sampled_from(MODELS))
def test_the_unit_of_weight_changes_no_f(factor, model):
    pairs = noisy_pairs(1)
    heavier = SCHEDULE._replace(spawning_weight_kg=SCHEDULE.spawning_weight_kg * factor)
    before = msy(SCHEDULE, fit_curve(model, pairs))
    after = msy(heavier, fit_curve(model, pairs._replace(ssb_t=pairs.ssb_t * factor)))
    assert_allclose([after.f, after.ssb_t / factor], [before.f, before.ssb_t], 1e-4)


def test_the_delta_method_is_the_papers_for_rickers_curve():
    """Section 2.2.2.1, in its a and b, which a regression of log(R / S) on S gives."""
    pairs, f = noisy_pairs(1), np.array([0.3])
    ssb_t, survival = pairs.ssb_t[:, 0], np.log(pairs.recruits_thousands / pairs.ssb_t)[:, 0]
    (b, log_a), covariance = np.polyfit(-ssb_t, survival, 1, cov=True)
    spawners = spawners_per_recruit(SCHEDULE, f).item()
    log = log_a + np.log(spawners)
    variance = covariance[1, 1] / b**2 + covariance[0, 0] * log**2 / b**4 - 2 * covariance[0, 1] * log / b**3
    errors = delta_method(case_of(pairs), SCHEDULE, f)
    assert_allclose(errors.yield_t, np.sqrt(variance) / spawners * yield_per_recruit(SCHEDULE, f), 1e-4)


def test_both_errors_match_the_spread_over_fresh_data():
    many = noisy_pairs(300, years=60)
    spread = {name: point.value.std() for name, point in all_points(case_of(many)).items()}
    names, errors, f = ("f_msy", "b_msy", "msy", "f_crash", "f_loss", "b_50"), [], np.zeros(1)
    for own in range(4):  # one data set's errors are themselves uncertain by a fifth
        case = case_of(Pairs(*(part[:, [own]] for part in many)))
        delta = delta_method(case, SCHEDULE, f).points
        drawn = [bootstrap(case, SCHEDULE, f, 100, own, residuals=residuals).points for residuals in (False, True)]
        errors.append([[delta[name], *(draws[name].value.std() for draws in drawn)] for name in names])
    for name, estimates in zip(names, np.mean(errors, axis=0), strict=True):
        assert_allclose(estimates, spread[name], 0.2, err_msg=name)


def test_the_errors_of_percentiles_match_the_spread_over_fresh_data():
    ssb_t, recruits = np.random.default_rng(3).lognormal(8, 0.3, (2, 200, 300))
    no_curve, pairs = Curve("ricker", *np.full((2, 1), np.nan)), Pairs(ssb_t, recruits)
    points = all_points(Case(SCHEDULE, no_curve, pairs))
    delta = delta_method(Case(SCHEDULE, no_curve, Pairs(ssb_t[:, :1], recruits[:, :1])), SCHEDULE, np.zeros(1)).points
    for name in ("f_low", "f_med", "f_high", "b_90"):
        assert_allclose(delta[name], points[name].value.std(), 0.25, err_msg=name)


def test_years_that_differ_spread_the_points_per_recruit():
    factors = np.array([0.97, 1.0, 1.03])
    years = Schedule(*(np.tile(part, 3) for part in SCHEDULE[:5]), *np.zeros((2, 5, 3)))
    years, case = years._replace(selection=years.selection * factors), case_of(noisy_pairs(1))
    expected = (per_recruit.f_01(SCHEDULE) / factors).std()
    assert_allclose(delta_method(case, years, np.zeros(1)).points["f_01"], expected, 0.02)
    assert_allclose(bootstrap(case, years, np.zeros(1), 200, 0).points["f_01"].value.std(), expected, 0.1)


@pytest.mark.parametrize(
    "curve",
    [
        {"model": "schaefer"},
        {"model": "schaefer", "ceiling_t": 400},
        {"model": "pella-tomlinson", "shape": 3},
        {"model": "cubelog"},
        {"model": "cubelog", "b_msy_t": -900, "ceiling_t": 400},
    ],
)
def test_a_biomass_stocks_points_are_those_of_its_curve(curve):
    production = Production(**{"msy_t": 100, "b_msy_t": 500} | curve)
    points = {name: point.value.item() for name, point in biomass_points(production, 0.8, None).items()}
    biomass_t = np.geomspace(0.01, production.ceiling_t or 1000, 20_000)
    produced_t = production_t(production, biomass_t)
    assert_allclose([points["msy"], points["b_msy"]], [0.8 * produced_t.max(), biomass_t[produced_t.argmax()]], 2e-3)
    assert_allclose(points["f_crash"], (produced_t / biomass_t).max(), 1e-4)


def test_foxs_curve_never_crashes():
    production = Production(model="fox", msy_t=100, b_msy_t=500)
    points = biomass_points(production, 1, 200)
    assert "no limit" in points["f_crash"].reason.item()
    settles_t = brentq(
        lambda biomass: production_t(production, biomass) - points["f_lim"].value.item() * biomass, 1, 1e3
    )
    assert_allclose(settles_t, 200)
