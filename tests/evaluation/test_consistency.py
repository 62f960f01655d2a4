"""The test of whether observations agree, on means, where every figure has a closed form."""

import numpy as np
import pytest
from scipy import stats
from support import allowing, budget, codes, evaluated, evaluation


def mean_of(values, sizes, more="", settings="", keys=""):
    inputs = {f"x{i}": f"value: {x}, standard: {u}{keys}" for i, (x, u) in enumerate(zip(values, sizes, strict=True))}
    observations = ", ".join(f"m = {name}" for name in inputs)
    return budget("", f"adjustment: {{unknowns: [m], observations: [{observations}]{settings}}}\n{more}", **inputs)


def agreement(*arguments, **more):
    return evaluated(allowing(mean_of(*arguments, **more), "inconsistent")).adjustments[0]


def disagreeing(*arguments, **more):
    return [i for i, each in enumerate(agreement(*arguments, **more).observations) if each.disagrees]


@pytest.mark.parametrize("size", [1e-15, 1, 1e15])
def test_the_figures_of_a_weighted_mean(size):
    values, sizes = np.array([1, 4, -2]), np.array([1, 2, 3])
    residuals = values - np.average(values, weights=sizes**-2.0)
    chi_squared = np.sum((residuals / sizes) ** 2)
    found = agreement(values * size, sizes * size)
    assert (found.chi_squared, found.dof) == (pytest.approx(chi_squared), 2)
    assert (found.p_value, found.birge_ratio) == pytest.approx((np.exp(-chi_squared / 2), (chi_squared / 2) ** 0.5))
    assert [each.standard_uncertainty / size for each in found.observations] == pytest.approx(sizes)
    assert [each.weight * size for each in found.observations] == pytest.approx(1 / sizes)
    assert [each.residual / size for each in found.observations] == pytest.approx(residuals)
    expected = residuals / np.sqrt(sizes**2 - 1 / np.sum(sizes**-2.0))
    assert [each.normalised for each in found.observations] == pytest.approx(expected)
    assert not any(each.disagrees for each in found.observations)


def test_an_observation_that_no_other_checks_is_not_tested():
    inputs = {"a": "value: 0, standard: 1", "b": "value: 9, standard: 1", "c": "value: 50, standard: 1"}
    found = evaluated(budget("", "adjustment: {unknowns: [m, n], observations: [m = a, m = b, n = c]}", **inputs))
    assert [(each.normalised, each.disagrees) for each in found.adjustments[0].observations] == [
        (pytest.approx(-9 / 2**0.5), True),
        (pytest.approx(9 / 2**0.5), True),
        (None, False),
    ]


def test_without_redundancy_there_is_no_test():
    text = mean_of([1], [1], keys=", dof: 3, type: A")
    found = evaluated(text)
    assert (found.adjustments[0].p_value, found.adjustments[0].birge_ratio, found.diagnostics) == (None, None, ())


@pytest.mark.parametrize(("z", "expected"), [(1.95, []), (1.97, [0, 1])])
def test_two_observations_disagree_from_the_level_of_5_percent_on(z, expected):
    assert disagreeing([0, 5 * z], [3, 4]) == expected
    assert codes(mean_of([0, 5 * z], [3, 4])) == (["warning inconsistent"] if expected else [])


@pytest.mark.parametrize(("z", "expected"), [(2.49, [0, 1]), (2.51, [0, 1, 2, 3])])
def test_beside_the_worst_only_those_beyond_5_percent_over_the_dof_are_named(z, expected):
    """At 4 dof the limit is the normal factor of 98.75 %, 2.498. A residual has the variance 4/5."""
    assert disagreeing(np.array([9, -9, z, -z, 0]) * 0.8**0.5, [1] * 5) == expected


def test_the_worst_is_named_even_within_the_limit():
    assert disagreeing([-2.1, -1.4, 1.2, 1.1, 1.2], [1] * 5) == [0]


def test_the_p_value_of_two_means_is_that_of_welchs_t_test():
    """For two, Welch's analysis of variance is his t test."""
    inputs = {"a": "value: 0, sd: 1, n: 4", "b": "value: 3, sd: 3, n: 7"}
    found = evaluated(budget("", "comparison: {participants: [a, b]}", **inputs)).comparisons[0].agreement
    assert found.p_value == pytest.approx(stats.ttest_ind_from_stats(0, 1, 4, 3, 3, 7, equal_var=False).pvalue)


def test_correlated_rows_count_as_one_of_their_least_dof():
    inputs = {"a": "value: 0, standard: 1, dof: 9", "b": "value: 3, standard: 2, dof: 4"}
    more = "comparison: {participants: [a, b]}\ncorrelations: [{between: [a, b], r: 0.5}]"
    found = evaluated(budget("", more, **inputs)).comparisons[0].agreement
    assert found.p_value == pytest.approx(2 * stats.t.sf(3 / 3**0.5, 4))


@pytest.mark.parametrize("size", [1e-9, -1e9])
def test_exact_observations_contradict_each_other_beyond_rounding(size):
    assert agreement([size, size * (1 + 1e-15), 0], [0, 0, abs(size)]).chi_squared == pytest.approx(1)
    contradicting = [size, size, size * (1 + 1e-9), 0], [0, 0, 0, abs(size)]
    found = agreement(*contradicting)
    assert (found.chi_squared, found.p_value, found.birge_ratio) == (None, 0, None)
    assert disagreeing(*contradicting)[:3] == [0, 1, 2]


def test_each_kind_of_system_has_its_own_remedy():
    inputs = {"a": "value: 0, standard: 1", "b": "value: 9, standard: 1"}
    (of_comparison,) = evaluation(budget("", "comparison: {participants: [a, b]}", **inputs)).diagnostics
    (of_adjustment,) = evaluation(mean_of([0, 9], [1, 1])).diagnostics
    assert of_comparison.message == (
        "the participants do not agree within their uncertainties (χ² = 40.5 at 1 degree of freedom, p = 2e-10); "
        "look at `a` and `b`"
    )
    assert ("mandel-paule" in of_comparison.help, "enlarge: birge" in of_adjustment.help) == (True, True)


@pytest.mark.parametrize(
    ("keys", "weights", "is_noted"),
    [
        ("type: A, dof: 29", "covariance", True), ("type: A, dof: 30", "covariance", False),
        ("type: B, dof: 5", "covariance", False), ("type: A, dof: 5", "equal", False),
    ],
)  # fmt: skip
def test_weights_from_fewer_than_30_dof_are_noted(keys, weights, is_noted):
    found = evaluation(mean_of([0, 0], [1, 1], settings=f", weights: {weights}", keys=f", {keys}")).diagnostics
    assert [each.code for each in found] == (["overfitted-weights"] if is_noted else [])


def test_only_rows_that_are_behind_the_weights_are_named():
    inputs = {"z": "readings: [1, 2]", "a": "value: 0, standard: 1", "b": "readings: [0, 1]"}
    found = evaluation(budget("y = m + z", "adjustment: {unknowns: [m], observations: [m = a, m = b]}", **inputs))
    assert found.diagnostics[0].message.startswith("the weights depend on the few readings of `b`, so")
