import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from support import budget, codes, result

BIG = 400_000
STATEMENTS = [
    "standard: {}", "half_width: {}", "half_width: {}, distribution: u-shaped",
    "half_width: {}, distribution: triangular",
    "standard: {}, dof: 4", "standard: {}, distribution: gamma", "standard: {}, distribution: lognormal",
    "standard: {}, distribution: exponential", "half_width: {}, distribution: two-point",
]  # fmt: skip


@settings(max_examples=20)
@given(
    st.lists(st.tuples(st.sampled_from(STATEMENTS), st.floats(0.1, 2), st.sampled_from("+-")), min_size=1, max_size=4)
)
def test_monte_carlo_and_convolution_agree_on_linear_models(terms):
    inputs = {f"x{i}": "value: 3, " + keys.format(size) for i, (keys, size, _) in enumerate(terms)}
    text = budget(
        "y = z" + "".join(f" {sign} x{i}" for i, (*_, sign) in enumerate(terms)), z="value: 0, standard: 0.1", **inputs
    )
    exact = result(text, "convolution")
    assert result(text, "monte-carlo", trials=BIG).interval == pytest.approx(
        exact.interval, abs=0.02 * exact.expanded_uncertainty
    )


@pytest.mark.parametrize(
    ("keys", "probability", "expected"),
    [
        (["half_width: 1"] * 2, 0.5, 2 - 2**0.5),
        (["half_width: 1"] * 2, 0.95, 2 - 0.2**0.5),
        (["half_width: 1"] * 3, 0.95, 3 - 2 * 0.15 ** (1 / 3)),
        (["standard: 1, dof: 1", "standard: 2, dof: 1"], 0.95, 3 * stats.cauchy.ppf(0.975)),
        (["standard: 1, dof: 1"] * 5, 0.99, 5 * stats.cauchy.ppf(0.995)),
        (["half_width: 1, distribution: two-point", "half_width: 0.25, distribution: two-point"], 0.95, 1.25),
        (["half_width: 1, distribution: u-shaped", "standard: 1e-7"], 0.95, np.sin(0.95 * np.pi / 2)),
        (["standard: 1, distribution: exponential"] * 3, 0.95, np.diff(stats.gamma.ppf([0.025, 0.975], 3))[0] / 2),
        (["half_width: 1"] * 2000, 0.95, 1.959964 * (2000 / 3) ** 0.5 * (1 - 1.2 / 2000 * 0.8415 / 24)),
    ],
    ids=lambda each: str(each)[:24],
)
def test_convolution_is_exact_to_a_ten_thousandth(keys, probability, expected):
    inputs = {f"x{i}": f"value: 0, {each}" for i, each in enumerate(keys)}
    found = result(budget("y = " + " + ".join(inputs), **inputs), "convolution", probability=probability)
    assert found.expanded_uncertainty == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("size", [1e-200, 3])
def test_the_interval_k_and_the_density_of_a_skewed_output(size):
    found = result(budget("y = -x", x=f"value: {2 * size}, standard: {size}, distribution: gamma"), "convolution")
    exact = stats.pearson3(-1, -2)
    low, high = exact.interval(found.coverage_probability)
    assert np.array(found.interval) / size == pytest.approx([low, high])
    assert found.coverage_factor == pytest.approx((high - low) / 2)
    edges = np.array(found.density.edges) / size
    assert edges == pytest.approx(np.linspace(1.4 * low - 0.4 * high, 1.4 * high - 0.4 * low, 61))
    assert found.density.masses == pytest.approx(np.diff(exact.cdf(edges)))


def test_terms_of_very_different_sizes():
    text = budget("y = a - b", a="value: 0, half_width: 1e-200", b="value: 0, half_width: 1")
    assert result(text, "convolution", probability=0.9).expanded_uncertainty == pytest.approx(0.9, rel=1e-4)


def test_an_exact_output_has_no_k_and_no_density():
    found = result(budget("y = x - x", x="value: 1, standard: 1"), "convolution")
    assert (found.interval, found.coverage_factor, found.density) == ((0, 0), None, None)


def test_correlated_rows_of_one_dof_are_one_t():
    inputs = {"a": "value: 0, standard: 1, dof: 4", "b": "value: 0, standard: 2, dof: 4"}
    text = budget("y = a + b", "correlations: [{between: [a, b], r: 0.5}]", **inputs)
    assert result(text, "convolution", probability=0.95).interval == pytest.approx(stats.t.interval(0.95, 4, 0, 7**0.5))


@pytest.mark.parametrize(
    ("r", "u", "dof"), [(0.1, 0.1, 4), (-0.3, 0.1, 4), (0.5, 0.02, 2), (1e-6, 1, 3), (0.3, 10, 4), (0.3, 0.5, 9)]
)
def test_a_correlated_t_row_counts_for_its_own_part(r, u, dof):
    inputs = {"a": "value: 0, standard: 1", "b": f"value: 0, standard: {u}, dof: {dof}"}
    text = budget("y = a + b", f"correlations: [{{between: [a, b], r: {r}}}]", **inputs)
    scores = np.random.default_rng(1).multivariate_normal([0, 0], [[1, r], [r, 1]], 200_000)
    sums = scores[:, 0] + u * stats.t.ppf(stats.norm.cdf(scores[:, 1]), dof)
    found = result(text, "convolution", probability=0.95)
    assert found.expanded_uncertainty == pytest.approx(np.quantile(np.abs(sums), 0.95), rel=0.02)
    assert codes(text, "convolution") == ["warning correlated-dof"]


def test_a_two_point_row_beside_a_normal_one():
    inputs = {"a": "value: 0, half_width: 1, distribution: two-point", "b": "value: 0, standard: 1"}
    end = result(budget("y = a - b", **inputs), "convolution", probability=0.6827).expanded_uncertainty
    assert stats.norm.sf(end - 1) + stats.norm.sf(end + 1) == pytest.approx(1 - 0.6827, abs=1e-5)


def test_a_shared_variance_joins_rows_that_are_not_correlated():
    text = budget("y = a + b", "simultaneous: [[a, b]]", a="readings: [1, -1, 1, -1]", b="readings: [1, 1, -1, -1]")
    expected = stats.t.interval(0.95, 3, 0, (2 / 3) ** 0.5)
    assert result(text, "convolution", probability=0.95).interval == pytest.approx(expected)


@pytest.mark.parametrize(("expression", "expected"), [("a", 0.75), ("a + c", 1)])
def test_rows_that_are_correlated_only_with_one_outside_the_output_are_independent(expression, expected):
    more = "correlations: [{between: [a, b], r: 0.5}, {between: [b, c], r: 0.5}]\ncolumns: [b, c]"
    text = budget(f"y = {expression}", more, **dict.fromkeys("abc", "value: 0, half_width: 1"))
    assert result(text, "convolution", probability=0.75).expanded_uncertainty == pytest.approx(expected, rel=1e-4)
