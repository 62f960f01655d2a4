import numpy as np
import pytest
from scipy import stats
from support import budget, codes, messages, result, row


def test_a_product_of_zeros():
    found = result(budget("y = a*b", a="value: 0, standard: 2", b="value: 0, standard: 3"), "second-order")
    assert (found.standard_uncertainty, row(found, "a × b").share) == pytest.approx((6, 1))


def test_the_third_derivative_counts():
    found = result(budget("y = exp(x)", x="value: 0, standard: 0.1, dof: 9"), "second-order")
    assert (found.standard_uncertainty**2, found.basis.mean_shift) == pytest.approx((0.01 + 1.5e-4, 0.005))
    assert found.dof == pytest.approx(9 * 1.015**2)


@pytest.mark.parametrize("r", [0.6, -0.3, 1])
def test_correlated_inputs_follow_the_matrix_formula(r):
    a, b, covariance = 2.0, 3.0, np.array([[0.04, r * 0.06], [r * 0.06, 0.09]])
    gradient, hessian = np.array([2 * a * b, a * a]), np.array([[2 * b, 2 * a], [2 * a, 0]])
    third = np.array([[[0, 2], [2, 0]], [[2, 0], [0, 0]]])
    variance = gradient @ covariance @ gradient + np.trace(hessian @ covariance @ hessian @ covariance) / 2
    variance += np.einsum("i,ij,jkl,kl", gradient, covariance, third, covariance)
    text = budget(
        "y = a^2*b",
        f"correlations: [{{between: [a, b], r: {r}}}]",
        a="value: 2, standard: 0.2",
        b="value: 3, standard: 0.3",
    )
    found = result(text, "second-order")
    assert found.standard_uncertainty**2 == pytest.approx(variance)
    assert found.basis.mean_shift == pytest.approx(np.trace(hessian @ covariance) / 2)
    assert sum(line.share for line in found.rows) == pytest.approx(1)


def test_many_separate_products_are_exact():
    inputs = {f"x{i}": "value: 0, standard: 1" for i in range(1000)}
    found = result(budget("y = " + " + ".join(f"x{i}*x{i + 1}" for i in range(0, 1000, 2)), **inputs), "second-order")
    assert (found.standard_uncertainty**2, sum(line.share for line in found.rows)) == pytest.approx((500, 1))


def test_a_negative_variance_is_undefined():
    assert codes(budget("y = sin(x)", x="value: 0, standard: 1.5"), "second-order") == ["error undefined"]


def term_rows(found):
    return {line.name: line.contribution for line in found.rows if line.row is None}


def test_a_term_has_its_root_and_its_sign_as_its_contribution():
    """sin x at 0 has the term −u⁴."""
    inputs = {"a": "value: 0, standard: 0.5", "b": "value: 0, standard: 2", "c": "value: 0, standard: 3"}
    found = result(budget("y = sin(a) + b*c", **inputs), "second-order")
    variance = 0.25 - 0.0625 + 36
    assert term_rows(found) == pytest.approx({"a × a": -0.25, "b × c": 6})
    assert row(found, "a × a").share == pytest.approx(-0.0625 / variance)
    assert (row(found, "a").share, row(found, "a").correlation) == pytest.approx((0.25 / variance, 0.5 / variance**0.5))


@pytest.mark.parametrize(("factor", "name"), [(0.0011, "b × c"), (0.0009, "other terms")])
@pytest.mark.parametrize("size", [0.01, 100])
def test_a_term_below_a_millionth_of_the_variance_is_not_listed(factor, name, size):
    inputs = dict.fromkeys("abc", "value: 0, standard: 1")
    found = result(budget(f"y = {size}*(a + {factor}*b*c)", **inputs), "second-order")
    assert term_rows(found) == pytest.approx({name: factor * size})


def test_only_the_largest_terms_are_listed(monkeypatch):
    monkeypatch.setattr("ucalc.methods.variance.second_order._MOST_LISTED", 2)
    inputs = dict.fromkeys("abcdefg", "value: 0, standard: 0.5")
    found = result(budget("y = sin(a) + 2*sin(b) + 4*c*d + 3*sin(e) + 0.5*f*g", **inputs), "second-order")
    rest = (1 + 4 - 0.25) / 16
    assert term_rows(found) == pytest.approx({"c × d": 1, "e × e": -0.75, "other terms": -(rest**0.5)})


def test_an_input_that_cancels_has_no_terms():
    found = result(budget("y = (V*3)/(V*7)", V="value: 1.1, standard: 0.01"), "second-order")
    assert (term_rows(found), found.basis.mean_shift) == ({}, 0)


@pytest.mark.parametrize(("expression", "what"), [("sin(2*x)", "negative"), ("1e80*1e80*x*x", "not finite")])
def test_a_variance_that_the_series_cannot_give(expression, what):
    assert messages(budget(f"y = {expression}", x="value: 0, standard: 1"), "second-order") == [
        f"with the second-order terms the variance of `y` is {what}"
    ]


@pytest.mark.parametrize(
    ("keys", "distribution"),
    [
        ("half_width: 1", stats.uniform(-1, 2)),
        ("half_width: 1, distribution: triangular", stats.triang(0.5, -1, 2)),
        ("half_width: 1, distribution: u-shaped", stats.arcsine(-1, 2)),
        ("half_width: 1, distribution: trapezoidal, beta: 0.5", stats.trapezoid(0.25, 0.75, -1, 2)),
        ("standard: 1", stats.norm()),
    ],
)
@pytest.mark.parametrize("value", [0, 0.7])
def test_a_square_has_the_variance_that_the_shape_of_its_input_gives(keys, distribution, value):
    mean_square = distribution.expect(lambda x: (value + x) ** 2)
    variance = distribution.expect(lambda x: ((value + x) ** 2 - mean_square) ** 2)
    found = result(budget("y = x^2", x=f"value: {value}, {keys}"), "second-order")
    assert found.standard_uncertainty**2 == pytest.approx(variance, rel=1e-6)


def test_a_skewed_input_has_a_term_of_its_own():
    """For x exponential with mean 1, E x² = 2 and E x⁴ = 24."""
    found = result(budget("y = x^2", x="value: 1, standard: 1, distribution: exponential"), "second-order")
    assert found.standard_uncertainty**2 == pytest.approx(20)


@pytest.mark.parametrize(
    ("keys", "moments"),
    [
        ("standard: 0.3, distribution: gamma", stats.gamma(1 / 0.09, scale=0.09).moment),
        ("standard: 0.3, distribution: lognormal", stats.lognorm(np.log(1.09) ** 0.5, scale=1.09**-0.5).moment),
        ("half_width: 1, distribution: two-point", lambda n: 2**n / 2),
        (
            "half_width: 1, distribution: curvilinear, limit_half_width: 0.5",
            lambda n: stats.uniform(0.5, 1).expect(lambda a: stats.uniform(1 - a, 2 * a).moment(n)),
        ),
    ],
)
def test_the_variance_of_a_square_is_the_fourth_moment_less_the_square_of_the_second(keys, moments):
    found = result(budget("y = x^2", x=f"value: 1, {keys}"), "second-order")
    assert found.standard_uncertainty**2 == pytest.approx(moments(4) - moments(2) ** 2, rel=1e-6)
