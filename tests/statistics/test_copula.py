"""The correlation of normal scores, against the closed forms that some pairs of distributions have."""

import math

import pytest
from scipy import stats

from ucalc.statistics.copula import normal_correlation, reachable, shared_variance_loss
from ucalc.statistics.distributions import NORMAL, RECTANGULAR, Exponential, Lognormal, Student, TwoPoint

# Two distributions, and their correlation where that of their scores is ρ.
CLOSED_FORMS = {
    "rectangles": (RECTANGULAR, RECTANGULAR, lambda rho: 6 / math.pi * math.asin(rho / 2)),
    "normal and rectangle": (NORMAL, RECTANGULAR, lambda rho: rho * math.sqrt(3 / math.pi)),
    "lognormals": (Lognormal(1), Lognormal(1), lambda rho: 2**rho - 1),
    "normal and two-point": (NORMAL, TwoPoint(), lambda rho: rho * math.sqrt(2 / math.pi)),
    "two-points": (TwoPoint(), TwoPoint(), lambda rho: 2 / math.pi * math.asin(rho)),
}


@pytest.mark.parametrize("pair", CLOSED_FORMS)
@pytest.mark.parametrize("rho", [-0.9, -0.2, 0.5, 0.95])
def test_the_scores_get_the_correlation_that_gives_r(pair, rho):
    first, second, correlation = CLOSED_FORMS[pair]
    assert normal_correlation(first, second, correlation(rho)) == pytest.approx(rho, abs=1e-5)


@pytest.mark.parametrize("pair", CLOSED_FORMS)
def test_what_can_be_reached_is_what_scores_in_line_give(pair):
    first, second, correlation = CLOSED_FORMS[pair]
    assert reachable(first, second) == pytest.approx((correlation(-1), correlation(1)), abs=1e-5)
    for sign in (-1, 1):
        assert normal_correlation(first, second, correlation(sign) + sign * 5e-5) == sign
        assert normal_correlation(first, second, correlation(sign) + sign * 1e-3) is None


@pytest.mark.parametrize("r", [-0.995, -0.97, 0.97, 0.995])
def test_distributions_with_a_jump_near_the_end(r):
    """The series converges slowly here, and its rest counts as one term."""
    rho = normal_correlation(TwoPoint(), TwoPoint(), r)
    assert 2 / math.pi * math.asin(rho) == pytest.approx(r, abs=0.01)


def test_two_exponentials_cannot_oppose_each_other_fully():
    assert reachable(Exponential(), Exponential()) == pytest.approx((1 - math.pi**2 / 6, 1), abs=1e-5)


@pytest.mark.parametrize(
    ("first", "second", "r"),
    [(NORMAL, NORMAL, 0.7), (RECTANGULAR, Student(2), -1), (TwoPoint(), NORMAL, 0)],
)
def test_where_the_scores_simply_get_r(first, second, r):
    assert normal_correlation(first, second, r) == r


@pytest.mark.parametrize("dof", [2.5, 4, 30])
def test_what_a_shared_variance_loses(dof):
    mean = stats.chi2(dof).expect(lambda x: math.sqrt(dof / x))
    assert shared_variance_loss(dof) == pytest.approx(mean / math.sqrt(dof / (dof - 2)))
