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
