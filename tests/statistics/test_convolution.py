"""Sums whose distribution has a closed form. The interval is promised to 1e-4 of its length."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from ucalc.statistics.convolution import Summand, sum_distribution
from ucalc.statistics.distributions import NORMAL, RECTANGULAR, Exponential, Gamma, Student, TwoPoint, UShaped

HALF_WIDTH = 1 / math.sqrt(3)  # The scale of a rectangle that reaches to ±1.


def terms(*pairs):
    return [Summand(*pair) for pair in pairs]


SUMS = {
    "normals": (terms((NORMAL, 0.6), (NORMAL, -0.8)), stats.norm()),
    "nothing": ([], stats.norm()),
    "one rectangle": (terms((RECTANGULAR, -HALF_WIDTH)), stats.uniform(-1, 2)),
    "one exponential": (terms((Exponential(), 0.5)), stats.expon(-0.5, 0.5)),
    "one exponential, negated": (terms((Exponential(), -0.5)), stats.pearson3(-2, scale=0.5)),
    "two rectangles": (
        terms((RECTANGULAR, HALF_WIDTH), (RECTANGULAR, -HALF_WIDTH / 4)),
        stats.trapezoid(0.2, 0.8, -1.25, 2.5),
    ),
    "twelve rectangles": (terms(*[(RECTANGULAR, HALF_WIDTH / 2)] * 12), stats.irwinhall(12, -6)),
    "two Cauchy terms": (terms((Student(1), 1), (Student(1), -0.5)), stats.cauchy(0, 1.5)),
    "exponentials": (terms(*[(Exponential(), 0.5)] * 3), stats.gamma(3, -1.5, 0.5)),
    "exponentials, negated": (terms(*[(Exponential(), -0.5)] * 4), stats.pearson3(-1)),
    "exponentials, opposed": (terms((Exponential(), 1), (Exponential(), -1)), stats.laplace()),
    "gammas": (terms((Gamma(0.5), 1), (Gamma(1), 0.5)), stats.gamma(5, -2.5, 0.5)),
    "exponential and normal": (terms((Exponential(), 1), (NORMAL, 0.25)), stats.exponnorm(4, -1, 0.25)),
    "many small terms": (terms((NORMAL, 0.01), *[(RECTANGULAR, 1e-5)] * 10**4), stats.norm(0, math.hypot(0.01, 1e-3))),
}


@pytest.mark.parametrize("probability", [0.68, 0.95, 0.99])
@pytest.mark.parametrize("name", SUMS)
def test_the_interval_and_the_distribution_function(name, probability):
    summands, exact = SUMS[name]
    low, high = exact.interval(probability)
    found = sum_distribution(summands, probability)
    assert found.interval == pytest.approx((low, high), abs=1e-4 * (high - low))
    assert not found.is_coarse
    x = np.linspace(low, high, 7)
    assert found.cdf(x) == pytest.approx(exact.cdf(x), abs=1e-4)
    assert found.cdf(np.array([-1e9, 1e9])) == pytest.approx([0, 1], abs=1e-9)


@pytest.mark.parametrize("probability", [0.6827, 0.95, 0.9999])
@pytest.mark.parametrize("scale", [1e-4, 0.01, 0.05, 0.3, 1, 7, 300])
@pytest.mark.parametrize("other", [NORMAL, Student(4)], ids=["normal", "t"])
def test_a_sharp_term_beside_a_smooth_one(other, scale, probability):
    smooth = stats.norm(0, scale) if other is NORMAL else stats.t(4, 0, scale)
    end = optimize.brentq(lambda x: smooth.sf(x - 1) + smooth.sf(x + 1) - (1 - probability), 0, 1e4)
    found = sum_distribution(terms((TwoPoint(), 1), (other, scale)), probability)
    assert found.interval == pytest.approx((-end, end), rel=1e-4)
    assert found.interval[0] == -found.interval[1]


def test_two_sinusoids_against_an_integral():
    def below(x):
        return integrate.quad(lambda phase: stats.arcsine.cdf(x - 0.5 * math.cos(phase), -1, 2), 0, math.pi)[0]

    end = optimize.brentq(lambda x: below(x) / math.pi - 0.975, 1, 1.5, xtol=1e-6)
    found = sum_distribution(terms((UShaped(), 0.5**0.5), (UShaped(), 0.5**1.5)), 0.95)
    assert found.interval == pytest.approx((-end, end), rel=2e-4)


def test_the_far_tail_is_good_enough_for_a_probability_of_conformance():
    beyond = integrate.quad(lambda x: stats.t.sf(15 - x, 3), -1, 1)[0] / 2
    found = sum_distribution(terms((Student(3), 1), (RECTANGULAR, HALF_WIDTH)), 0.95)
    assert found.cdf(np.array([-15.0])) == pytest.approx(beyond, rel=0.01)


def test_tails_that_no_grid_can_hold_are_reported():
    assert sum_distribution(terms((Student(0.3), 1), (Student(0.3), 0.5)), 0.95).is_coarse
