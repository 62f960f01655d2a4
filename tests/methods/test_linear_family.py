"""What all methods on the linearised model share: estimates, sensitivities, correlations of outputs, conformance."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from support import budget, codes, evaluated, evaluation, model, reported, result, row

from ucalc.methods.linearisation import linearise
from ucalc.methods.variance import gum

X = "value: 0, standard: 1"


def test_the_correlations_of_outputs():
    """Their contributions are (3, 4), (−3, 0), none at all, and twice the first, in units of 0.01."""
    inputs = dict.fromkeys("ab", "value: 0, standard: 0.01")
    text = budget("[y = 3*a + 4*b, z = -3*a, e = 0*a, w = 6*a + 8*b]", **inputs)
    found = {"".join(each.between): each.r for each in evaluated(text).correlations}
    assert found == pytest.approx({"yz": -0.6, "ye": None, "yw": 1, "ze": None, "zw": -0.6, "ew": None})
    assert [each.r for each in evaluated(text, "grabe").correlations] == [None] * 6


@pytest.mark.parametrize("method", ["gum", "kren", "grabe", "nbs-quadrature"])
@pytest.mark.parametrize("size", [1e-100, 1e100])
def test_u_is_in_proportion_to_negative_contributions_of_any_size(method, size):
    def expanded(factor):
        inputs = dict.fromkeys("ab", f"readings: [{-factor}, 0, {factor}]")
        return result(budget(f"y = -{factor}*(a + b)", **inputs), method).expanded_uncertainty

    assert expanded(size) / size / size == pytest.approx(expanded(1))


def test_a_group_has_the_least_dof_of_those_rows_that_contribute():
    inputs = {"a": f"{X}, dof: 2", "b": f"{X}, dof: 7", "c": f"{X}, dof: 9", "d": f"{X}, dof: 4"}
    text = budget("y = b + c + d", "correlations: [{between: [a, b, c], r: 0.5}]\ncolumns: [a]", **inputs)
    assert result(text).dof == pytest.approx(4**2 / (3**2 / 7 + 1 / 4))


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ("lower: 4, upper: 6", 1), ("lower: 5", 1), ("upper: 5", 1),
        ("lower: 5.5", 0), ("upper: 4.5", 0), ("lower: 5.5, upper: 9", 0),
    ],
)  # fmt: skip
def test_an_exact_result_conforms_or_does_not(limits, expected):
    text = budget("y = 5 + 0*x", f"outputs: {{y: {{tolerance: {{{limits}}}}}}}", x=X)
    assert result(text).conformance == expected


def test_the_probability_between_two_limits():
    text = budget("y = x", "outputs: {y: {tolerance: {lower: 4, upper: 8}}}", x="value: 5, standard: 2")
    assert result(text).conformance == pytest.approx(stats.norm.cdf(1.5) - stats.norm.cdf(-0.5))


@pytest.mark.parametrize("method", ["gum", "second-order", "monte-carlo"])
def test_no_figure_is_a_negative_zero(method):
    found = reported(budget("y = -(a*b)", a=X, b="value: 0, standard: 0"), method, trials=1000)
    figures = [found["estimate"], found["details"].get("mean_shift", 0), found["rows"][0]["contribution"]]
    assert [math.copysign(1, each) for each in figures] == [1, 1, 1]


def test_a_row_that_does_not_count_has_no_negative_zeros():
    found = row(result(budget("y = a - b", a=X, b="value: 0, standard: 0")), "b")
    assert [math.copysign(1, each) for each in (found.contribution, found.correlation, found.share)] == [1, 1, 1]


def test_a_row_says_whether_the_output_depends_on_it():
    found = result(budget("y = a + 0*b", "columns: [c]", a=X, b=X, c=X))
    assert [(line.name, line.reached) for line in found.rows] == [("a", True), ("b", True), ("c", False)]


def test_the_operation_without_a_value_is_named_with_its_operands():
    (fault,) = evaluation(budget("[w = x, y = 1 + 3/x]", x=X)).diagnostics
    assert (fault.message, fault.column) == ("`3/x` has no finite value at the estimates", 24)
    assert fault.help.startswith("`/` is given 3 and 0;")


def test_the_operation_without_a_derivative_is_named():
    text = budget("[w = x + z, y = sqrt(e) + 2*z + sqrt(3*x)]", z=X, x=X, e="value: 0, standard: 0")
    (fault,) = evaluation(text).diagnostics
    assert (fault.message, fault.column) == ("`sqrt(3*x)` has no derivative at the estimates", 40)


def test_an_exact_input_at_a_point_without_a_derivative_spoils_nothing():
    text = budget("y = sqrt(e*x) + 2*x", "columns: [z]", x="value: 1, standard: 1", e="value: 0, standard: 0", z=X)
    found = result(text)
    assert [line.sensitivity for line in found.rows] == [2, None, 0]
    assert found.standard_uncertainty == 2
    assert linearise(model(text).measurement()).sensitivities.tolist() == [[2, 0, 0]]


def test_a_result_beyond_the_floats_is_an_error():
    assert codes(budget("y = 1e100*1e100*1e100*x", x="value: 0, standard: 1e10")) == ["error undefined"]


def test_runs_are_evaluated_together_and_one_without_a_value_is_only_nan():
    more = "correlations: [{between: [a, b], r: 0.5}]"
    measurement = model(budget("[y = sqrt(a) + b, z = b]", more, a=X, b=X)).measurement()
    with np.errstate(all="ignore"):
        linear = linearise(measurement.shifted({0: np.array([0.25, 1 / 16, -1])}))
        found = gum.combine(linear)
    assert linear.estimates[:, 0] == pytest.approx([0.5, 0.25, np.nan], nan_ok=True)
    assert found.standard_uncertainty[:2] == pytest.approx(np.sqrt([[3, 1], [7, 1]]))
    assert found.dof.shape == (3, 2)


def test_an_exact_input_spoils_no_run_where_each_has_a_u_of_its_own():
    text = budget("y = sqrt(e*x) + 2*x", x="value: 1, standard: 1", e="value: 0, standard: 0")
    measurement = model(text).measurement()
    x, e = measurement.rows
    runs = replace(measurement, rows=(x.scaled(np.array([0.0, 1, 3])), e)).shifted({0: np.array([1.0, 2, 3])})
    with np.errstate(all="ignore"):
        assert linearise(runs).contributions[:, 0].tolist() == [[0, 0], [2, 0], [6, 0]]
