"""The benthos against its differential equation, a fine division of longevity, and ICES's own result."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.special import logit

from spatialsim.biology import benthos


def fine_longevity(intercept, slope):
    """Of 4,000 classes with equal shares."""
    return np.exp((logit((np.arange(4000) + 0.5) / 4000) - intercept) / slope).clip(0.1, 200)


@given(st.floats(0.02, 1), st.floats(0.03, 5), st.floats(0, 5))
def test_a_year_solves_the_logistic_equation(start, recovery, depletion):
    solved = solve_ivp(lambda _, b: recovery * b * (1 - b) - depletion * b, (0, 1), [start], rtol=1e-10, atol=1e-12)
    assert benthos.biomass_after_a_year(start, recovery, depletion, 0.01) == pytest.approx(solved.y[0, -1], rel=1e-6)


def test_depletion_equal_to_recovery_gives_a_hyperbola():
    assert benthos.biomass_after_a_year(0.5, 2.0, 2.0, 0.01) == pytest.approx(0.5 / (1 + 2 * 0.5))


@given(st.floats(0.03, 5), st.floats(0, 6), st.floats(0, 1))
def test_the_equilibrium_stays_whatever_the_recolonisation(recovery, depletion, recolonisation):
    settled = benthos.equilibrium_biomass(recovery, depletion)
    assert settled == pytest.approx(max(0, 1 - depletion / recovery))
    assert benthos.biomass_after_a_year(settled, recovery, depletion, recolonisation) == pytest.approx(settled)


def test_a_removed_class_returns_only_by_recolonisation():
    assert benthos.biomass_after_a_year(0.0, 1.0, 0.0, 0.0) == 0
    assert benthos.biomass_after_a_year(0.0, 1.0, 0.0, 0.01) == pytest.approx(1 / (1 + 99 / np.e))


@pytest.mark.parametrize(
    ("intercept", "slope", "settled", "recovering"), [(-6.3, 3.5, 0.004, 0.05), (-5, 2.5, 0.011, 0.06)]
)
def test_six_classes_follow_four_thousand(intercept, slope, settled, recovering):
    """Up to a depletion of 0.5 a year, which is a beam trawl's swept-area ratio of 3.6.

    A class that was just removed recovers late, so single patches err more than a mean of differently fished ones.
    """
    few = 5.31 / benthos.class_longevity(np.array(intercept), np.array(slope))
    many, depletion = 5.31 / fine_longevity(intercept, slope), np.linspace(0, 0.5, 26)[:, None]
    ours, fine = (benthos.equilibrium_biomass(each, depletion) for each in (few, many))
    assert_allclose(benthos.relative_benthic_state(ours), fine.mean(axis=1), atol=settled)
    for _ in range(30):
        ours, fine = (benthos.biomass_after_a_year(*each, 0.0, 0.01) for each in ((ours, few), (fine, many)))
        assert_allclose(benthos.relative_benthic_state(ours), fine.mean(axis=1), atol=recovering)
        assert benthos.relative_benthic_state(ours).mean() == pytest.approx(fine.mean(), abs=0.01)


def test_light_trawling_takes_depletion_times_the_mean_longevity_of_the_log_logistic():
    intercept, slope = -6.3, 3.5
    mean_years = np.exp(-intercept / slope) * (np.pi / slope) / np.sin(np.pi / slope)
    recovery = benthos.recovery_rate(benthos.class_longevity(np.array(intercept), np.array(slope)), 5.31)
    impact = 1 - benthos.relative_benthic_state(benthos.equilibrium_biomass(recovery, 0.02))
    assert impact == pytest.approx(0.02 * mean_years / 5.31, rel=2e-3)
