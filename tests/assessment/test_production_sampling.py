"""The sampler and its diagnostics, against closed forms and against simulation from the priors."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spatialsim.assessment.production import bayes as bayes_module
from spatialsim.assessment.production.bayes import bayes
from spatialsim.assessment.production.convergence import bulk_size, r_hat, tail_size
from spatialsim.assessment.production.fit import Series
from spatialsim.assessment.production.priors import Lognormal, Uniform, default_priors
from spatialsim.assessment.production.sampler import Chains
from spatialsim.assessment.production.state_space import StateSpace
from spatialsim.errors import InputError
from tests.assessment.production_series import PLAICE, changed


@pytest.fixture
def random():
    return np.random.default_rng(1)


@pytest.mark.parametrize("correlation", [0, 0.8, -0.3])
def test_the_effective_sample_of_an_autoregression(correlation, random):
    draws = random.standard_normal((4000, 8))
    for step in range(1, len(draws)):
        draws[step] += correlation * draws[step - 1]
    assert bulk_size(draws) == pytest.approx(draws.size * (1 - correlation) / (1 + correlation), rel=0.1)
    assert bulk_size(np.exp(5 * draws)) == pytest.approx(bulk_size(draws))  # only ranks count
    assert r_hat(draws) < 1.01
    if not correlation:
        assert tail_size(draws) == pytest.approx(draws.size, rel=0.1)


def test_r_hat_sees_a_shift_a_drift_and_a_narrow_chain_even_without_a_variance(random):
    draws = random.standard_cauchy((1000, 4))
    assert r_hat(draws) < 1.01
    for faulty in (draws + np.array([2, 0, 0, 0]), draws + np.linspace(0, 4, 1000)[:, None], draws * [0.2, 1, 1, 1]):
        assert r_hat(faulty) > 1.03


def test_the_sampler_gives_the_moments_of_gamma_distributions(random):
    shape = np.array([1.0, 3, 50])
    chains = Chains(lambda x: ((shape * x - np.exp(x)).sum(axis=1), shape - np.exp(x)), np.zeros((16, 3)), random)
    draws = np.exp(chains.sample(800)).reshape(-1, 3)
    assert_allclose(draws.mean(axis=0), shape, rtol=0.03)
    assert_allclose(draws.var(axis=0), shape, rtol=0.1)


@pytest.mark.parametrize("priors", [{}, {"r": Uniform(0.1, 1), "qK": Uniform(1, 4), "process_sd": Uniform(0.05, 0.3)}])
def test_the_gradient_is_the_densitys(priors, random):
    model = StateSpace(changed("index", [0, 9], np.nan), default_priors(PLAICE) | priors)
    position = model.start(1, random)
    nudges = 1e-6 * np.eye(position.size)
    slopes = (model.density(position + nudges)[0] - model.density(position - nudges)[0]) / 2e-6
    assert_allclose(model.density(position)[1][0], slopes, rtol=1e-4, atol=1e-4)


def test_the_posterior_is_that_of_stocks_simulated_from_the_priors_and_weighted_by_the_index(random):
    series = Series(np.arange(6), np.array([90.0, 160, 200, 120, 40, 30]), np.array([2, 1.9, np.nan, 0.8, 0.6, 1]))
    priors = {
        "r": Uniform(0.1, 0.8),
        "K": Lognormal(900, 0.4),
        "qK": Lognormal(2, 0.4),
        "process_sd": Lognormal(0.2, 0.3),
        "observation_sd": Lognormal(0.3, 0.3),
        "b1_over_K": Lognormal(0.8, 0.3),
    }
    count = 300_000
    drawn = {"r": random.uniform(0.1, 0.8, count)}
    drawn |= {key: random.lognormal(np.log(each[0]), each[1], count) for key, each in priors.items() if key != "r"}
    r, capacity, full_index, process_sd, observation_sd, share = drawn.values()
    biomass, weights = share * capacity, np.ones(count)
    for catch, index in zip(series.catch, series.index, strict=True):
        if not np.isnan(index):
            weights *= np.exp(-((np.log(index * capacity / full_index / biomass) / observation_sd) ** 2) / 2)
            weights /= observation_sd
        biomass = np.maximum(biomass + r * biomass * (1 - biomass / capacity) - catch, 1e-30)
        biomass *= random.lognormal(-(process_sd**2) / 2, process_sd)

    fit = bayes(series, priors, random)
    assert fit.details["converged"]
    for key, values in (drawn | {"biomass": biomass}).items():
        low, high = fit.intervals[80][key]
        shares = [weights[values < edge].sum() / weights.sum() for edge in (low, fit.values[key], high)]
        assert_allclose(shares, [0.1, 0.5, 0.9], atol=0.04, err_msg=key)


def test_chains_that_stop_early_and_priors_that_fight_the_data_are_reported(random, monkeypatch):
    monkeypatch.setattr(bayes_module, "_ROUNDS", (20,))
    fit = bayes(PLAICE, default_priors(PLAICE) | {"observation_sd": Uniform(0.3, 2)}, random)
    assert not fit.details["converged"]
    assert "have not converged" in " ".join(fit.warnings)
    assert "pull observation_sd" in " ".join(fit.warnings)


def test_priors_that_no_stock_can_meet_are_refused(random):
    with pytest.raises(InputError, match="no stock within the priors"):
        bayes(PLAICE, default_priors(PLAICE) | {"K": Uniform(1, 4)}, random)
