import numpy as np
import pytest
from scipy import stats
from support import budget, codes, evaluation, result, results

from ucalc.model.origins import FromFirstReadings, FromReadings

A, B = [1.0, 1.3, 0.9, 1.1, 1.2], [2.2, 2.0, 2.3, 1.9, 2.0]
T4 = stats.t.ppf(0.975, 4)


@pytest.mark.parametrize(
    ("keys", "bound"),
    [
        ("standard: 1", 2), ("expanded: 3, k: 3", 3), ("expanded: 1, k: 1", 2), ("standard: 1, bound: 5", 5),
        ("standard: 1, distribution: triangular", 6**0.5),
        ("half_width: 2, distribution: curvilinear, limit_half_width: 1", 3),
    ],
)  # fmt: skip
def test_bounds(keys, bound):
    assert result(budget("y = x", x=f"value: 0, {keys}"), "grabe").expanded_uncertainty == pytest.approx(bound)


def test_grabe_takes_absolute_values_once():
    text = budget("[φ = x + 2*y, Γ = φ - 3*y]", x="value: 1, half_width: 0.1", y="value: 2, half_width: 0.1")
    assert result(text, "grabe").expanded_uncertainty == pytest.approx(0.2)


def test_grabe_with_unequal_series():
    text = budget("y = a + b", "coverage: {probability: 0.95}", a=f"readings: {A[:4]}", b=f"readings: {B}")
    t3, paired = stats.t.ppf(0.975, 3), np.add(A[:4], B[:4])
    assert result(text, "grabe").expanded_uncertainty == pytest.approx(t3 * stats.sem(A[:4]) + T4 * stats.sem(B))
    assert codes(text, "grabe") == ["warning unpaired-readings"]
    cut = result(text + "options: {grabe: {unequal: truncate}}", "grabe")
    assert (cut.estimate, cut.expanded_uncertainty) == pytest.approx((paired.mean(), t3 * stats.sem(paired)))


def test_truncation_leaves_an_unrelated_output_alone():
    text = budget("[y = a, z = b]", "options: {grabe: {unequal: truncate}}", a=f"readings: {A}", b=f"readings: {B[:3]}")
    assert result(text, "grabe").dof == 4


def test_the_simple_bound_adds_the_interval_of_every_row():
    inputs = {"a": f"readings: {A}", "b": f"readings: {B}", "p": "value: 0, half_width: 0.3"}
    found = result(budget("y = a - 2*b + p", **inputs), "grabe", probability=0.95)
    assert found.basis.simple_bound == pytest.approx(T4 * (stats.sem(A) + 2 * stats.sem(B)) + 0.3)
    assert [line.contribution for line in found.rows] == pytest.approx([stats.sem(A), -2 * stats.sem(B), 0.3])
    assert [line.extras["bound"] for line in found.rows] == [None, None, pytest.approx(0.3)]


def test_a_pairing_counts_for_an_output_that_any_of_its_rows_reaches():
    text = budget(
        "[y = a + 0*c, z = c]", "columns: [b]", a=f"readings: {A}", b=f"readings: {B}", c="value: 0, sd: 1, n: 3"
    )
    assert [(each.basis.groups, each.dof) for each in results(text, "grabe")] == [(1, 4), (1, 2)]


def test_rows_without_readings_stand_alone_even_with_a_stated_correlation():
    inputs = {
        "a": "value: 0, sd: 2, n: 4",
        "b": "value: 0, standard: 3, dof: 4, type: A",
        "c": f"readings: {A}, type: B",
    }
    found = result(
        budget("y = a - b + c", "correlations: [{between: [a, b], r: 1}]", **inputs), "grabe", probability=0.95
    )
    assert (found.basis.random, found.basis.groups) == (pytest.approx(stats.t.ppf(0.975, 3) + 3 * T4), 2)
    assert found.basis.systematic == pytest.approx(2 * stats.sem(A))


def test_simultaneous_readings_are_paired_once():
    text = budget("y = a + b", "simultaneous: [[a, b]]", a=f"readings: {A}", b=f"readings: {B}")
    found = result(text, "grabe", probability=0.95)
    assert (found.basis.groups, found.basis.random) == (1, pytest.approx(T4 * stats.sem(np.add(A, B))))


@pytest.mark.parametrize("start", [0, 1e9])
def test_the_parameters_of_a_fit_have_one_student_interval(start):
    """At the middle of its points, a line has u = s/√n."""
    fit = f"fits: {{line: {{x: {[start + i for i in range(5)]}, y: {A}, parameters: [a, b]}}}}"
    found = result(budget(f"y = a + {start + 2}*b + 0*x", fit, x="value: 0, half_width: 1"), "grabe", probability=0.95)
    u = stats.linregress(range(-2, 3), A).intercept_stderr
    assert (found.basis.groups, found.basis.random) == (1, pytest.approx(stats.t.ppf(0.975, 3) * u, rel=1e-5))


def test_truncated_rows_say_what_they_were_and_move_only_an_estimate_that_is_their_mean():
    inputs = {
        "a": f"readings: {A[:3]}",
        "b": f"readings: {[[each - 1, each + 1] for each in B]}",
        "c": f"value: 7, components: {{scatter: {{readings: {A}}}}}",
    }
    found = result(budget("y = a + b + c", "options: {grabe: {unequal: truncate}}", **inputs), "grabe")
    assert found.estimate == pytest.approx(np.mean(A[:3]) + np.mean(B[:3]) + 7)
    assert [line.dof for line in found.rows] == [2, 2, 2]
    assert isinstance(found.rows[0].row.origin, FromReadings)
    assert [line.row.origin for line in found.rows[1:]] == [
        FromFirstReadings(3, 5, True),
        FromFirstReadings(3, 5, False),
    ]


def test_the_warning_of_unpaired_rows_points_at_the_first_that_contributes():
    inputs = {"z": f"readings: {A}", "p": "value: 0, half_width: 1", "a": f"readings: {A}", "b": f"readings: {B[:3]}"}
    (warning,) = evaluation(budget("y = 0*z + p + a + b", **inputs), "grabe").diagnostics
    assert (warning.line, "give `a` and `b` as many" in warning.help) == (5, True)
