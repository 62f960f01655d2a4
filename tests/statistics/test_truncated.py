import math

import pytest
from scipy import stats

from ucalc.statistics.truncated import best_estimate


@pytest.mark.parametrize("z", [-30, -3, 0, 0.5, 2, 50])
@pytest.mark.parametrize("gamma", [0.05, 0.3])
def test_it_is_a_normal_distribution_cut_off_at_zero(z, gamma):
    cut = stats.truncnorm(-z, math.inf, 3 * z, 3)
    estimate, u, interval = best_estimate(3 * z, 3, gamma)
    assert (estimate, u, *interval) == pytest.approx((cut.mean(), cut.std(), *cut.interval(1 - gamma)), rel=1e-6)


@pytest.mark.parametrize("z", [-999, -1001, -1e12])
def test_far_below_zero_it_is_exponential(z):
    estimate, u, interval = best_estimate(z, 1, 0.05)
    assert (estimate, u, *interval) == pytest.approx((-1 / z, -1 / z, *stats.expon(0, -1 / z).interval(0.95)), rel=1e-3)


def test_a_ratio_beyond_the_floats_cuts_nothing_off():
    assert best_estimate(1e300, 1e-9, 0.05) == (1e300, 1e-9, (1e300, 1e300))


def test_an_exact_value_stays_unless_it_is_negative():
    assert best_estimate(2, 0, 0.05) == (2, 0, (2, 2))
    assert best_estimate(-2, 0, 0.05) == (0, 0, (0, 0))
