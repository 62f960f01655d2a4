import math

import numpy as np
import pytest
from scipy import stats

from ucalc.statistics import student
from ucalc.statistics.spread import student_spread


@pytest.mark.parametrize("probability", [0.5, 0.95, 0.9973])
def test_factors_against_scipy(probability):
    dofs = np.array([[1, 2.5, 1], [1e6, 1e13, math.inf]])
    expected = stats.t.interval(probability, dofs)[1]
    assert student.student_factor(probability, dofs) == pytest.approx(expected)
    assert student.student_factor(probability, dofs[0, :2]) == pytest.approx(expected[0, :2])
    assert [student.student_factor(probability, dof) for dof in dofs.flat] == pytest.approx(expected.ravel())


@pytest.mark.parametrize("probability", [0.5, 0.68, 0.95, 0.9973, 1 - 1e-6, 1 - 1e-12])
def test_factors_have_13_digits(probability):
    """Closed forms for 1 and 2 dof. For the others, the tail that scipy finds beyond the factor."""
    tail = (1 - probability) / 2
    closed = [1 / math.tan(math.pi * tail), (1 - 2 * tail) / math.sqrt(2 * tail * (1 - tail))]
    assert student.student_factor(probability, np.array([1.0, 2.0])) == pytest.approx(closed, rel=1e-13)
    dofs = np.geomspace(0.5, 1e5, 200)  # Both sides of where the series takes over.
    t = student.student_factor(probability, dofs)
    error = (stats.t.sf(t, dofs) - tail) / stats.t.pdf(t, dofs) / t
    assert np.abs(error).max() < 1e-13


def test_a_factor_is_the_same_alone_and_among_others():
    dofs = np.array([0.3, 1, 7, 40, 900, 5000])
    assert student.student_factor(0.95, dofs).tolist() == [student.student_factor(0.95, dof) for dof in dofs]


def test_a_factor_beyond_the_floats_is_infinite():
    assert student.student_factor(0.95, 1e-5) == math.inf


def test_the_default_probability_is_that_of_k_2():
    assert pytest.approx(stats.norm.cdf(2) - stats.norm.cdf(-2)) == student.DEFAULT_PROBABILITY
    assert student.normal_factor(student.DEFAULT_PROBABILITY) == 2


@pytest.mark.parametrize("count", [7, 6000])
def test_distribution_functions_against_scipy(count):
    z = np.linspace(-6, 5, count)
    assert student.normal_cdf(z) == pytest.approx(stats.norm.cdf(z), rel=1e-12, abs=0)
    assert student_spread(1, count).within((-math.inf, -1.3)) == pytest.approx(stats.t.cdf(-1.3, count))


@pytest.mark.parametrize(
    ("dof", "cut"), [(16.7, 16), (14.999999999999998, 15), (14.9999, 14), (1.9, 1), (1 - 1e-15, 1), (0.6, 0.6)]
)
def test_dof_are_cut_to_the_next_lower_whole_number(dof, cut):
    assert student.cut_dof(dof) == cut
