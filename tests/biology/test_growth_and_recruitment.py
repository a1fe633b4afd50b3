import numpy as np
import pytest

from spatialsim.biology.growth import LENGTH_SHARES, lengths_cm, weight_kg
from spatialsim.biology.recruitment import recruitment_noise
from spatialsim.engine.randomness import normal_draws
from spatialsim.scenario.stocks import Growth, Recruitment


def test_length_at_age_has_the_stated_mean_and_spread():
    growth = Growth(l_infinity_cm=50, k_per_year=np.log(2), t0_years=-1, length_cv=0.15)
    lengths = lengths_cm(growth, np.array(1.0))
    assert lengths @ LENGTH_SHARES == pytest.approx(37.5)
    assert np.sqrt((lengths - 37.5) ** 2 @ LENGTH_SHARES) == pytest.approx(0.15 * 37.5, rel=1e-3)
    assert weight_kg(growth, lengths) @ LENGTH_SHARES == pytest.approx(1e-5 * 37.5**3 * (1 + 0.15**2) ** 3, rel=1e-4)


@pytest.mark.parametrize("autocorrelation", [0, 0.7, -0.4])
def test_recruitment_noise_has_mean_one_and_the_stated_spread_and_memory(autocorrelation):
    recruitment = Recruitment(model="mean", level_thousands=1, log_sd=0.6, autocorrelation=autocorrelation)
    noise = recruitment_noise(recruitment, normal_draws(1, range(4000), "test", 20))
    logs = np.log(noise)
    assert noise.mean() == pytest.approx(1, abs=0.015)
    assert logs.std(axis=1) == pytest.approx(0.6, abs=0.025)
    assert np.corrcoef(logs[1:].ravel(), logs[:-1].ravel())[0, 1] == pytest.approx(autocorrelation, abs=0.015)


def test_streams_are_independent():
    first, second = (normal_draws(1, range(200), name, 50).ravel() for name in ("plaice", "sole"))
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.03
