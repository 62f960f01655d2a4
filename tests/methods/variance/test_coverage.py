import pytest
from support import allowing, budget, messages, refused, result

RECTANGLE = f"value: 0, half_width: {3**0.5}"  # Its u is 1.


def one_rectangle(rest, more=""):
    return budget("y = a + z", more, a=RECTANGLE, z=f"value: 0, standard: {rest}")


def two_rectangles(rest, more=""):
    """Together they have u = 1 as well."""
    return budget("y = 0.8*a - 0.6*b + z", more, a=RECTANGLE, b=RECTANGLE, z=f"value: 0, standard: {rest}")


def test_rectangles_dominate_where_the_rest_is_at_most_three_tenths_of_them():
    assert messages(one_rectangle(0.299)) == ["the rectangular row `a` dominates `y`"]
    assert messages(two_rectangles(0.299)) == ["the rectangular rows `a` and `b` dominate `y`"]
    assert messages(one_rectangle(0.301)) == messages(two_rectangles(0.301)) == []


@pytest.mark.parametrize(("rule", "text_of"), [("rectangular", one_rectangle), ("trapezoidal", two_rectangles)])
def test_a_rule_for_rectangles_is_refused_where_the_rest_is_over_half_of_them(rule, text_of):
    more = f"coverage: {{distribution: {rule}}}"
    assert messages(text_of(0.49, more)) == []
    assert [refused(text_of(0.51, more)).message.partition(";")[0]] == [
        f"a {rule} coverage rule needs rectangular rows that dominate `y`, and the u of the other rows is 0.51 times "
        "that of the rectangular ones"
    ]


def test_a_correlated_rectangle_does_not_count_as_dominant():
    assert messages(one_rectangle(0.1, "correlations: [{between: [a, z], r: 0.1}]")) == []


def test_the_trapezoid_is_that_of_the_two_largest_rectangles_whatever_their_signs():
    """The half-widths 3 and 1 give β = ½, and the two slopes hold 1 − p beyond 4·(1 − √((1 − p)(1 − β²)))."""
    inputs = dict.fromkeys("abc", "value: 0, half_width: 1") | {"z": "value: 0, standard: 5"}
    text = budget("y = 0.1*c - 3*a + b + z", "coverage: {distribution: trapezoidal, probability: 0.95}", **inputs)
    found = result(allowing(text, "coverage-rule"))
    assert found.basis.factor.beta == pytest.approx(0.5)
    assert found.coverage_factor == pytest.approx(4 * (1 - (0.05 * 0.75) ** 0.5) / (10 / 3) ** 0.5)


@pytest.mark.parametrize("rule", ["rectangular", "trapezoidal"])
def test_one_rectangle_under_either_rule(rule):
    text = budget("y = a", f"coverage: {{distribution: {rule}, probability: 0.95}}", a=RECTANGLE)
    assert result(text).coverage_factor == pytest.approx(0.95 * 3**0.5)
    stated = result(text, k=1.5)
    assert (stated.basis.factor.rule, stated.coverage_probability) == ("stated", pytest.approx(1.5 / 3**0.5))


def test_the_rectangular_rule_takes_no_notice_of_a_second_rectangle():
    found = result(
        two_rectangles(0, "coverage: {distribution: rectangular, probability: 0.95}\nallow: [coverage-rule]")
    )
    assert (found.basis.factor.rule, found.coverage_factor) == ("rectangular", pytest.approx(0.95 * 3**0.5))


def test_a_rule_for_rectangles_where_there_is_none():
    found = refused(budget("y = z", "coverage: {distribution: rectangular}", z="value: 0, standard: 1"))
    assert "there is none; the U of `y` is 1.6532 as written, and 2 with the usual k" in found.message


def test_a_negative_contribution_dominates_as_well():
    assert messages(budget("y = b/10 + c/10 - a", **dict.fromkeys("abc", RECTANGLE))) == [
        "the rectangular row `a` dominates `y`"
    ]


@pytest.mark.parametrize(
    ("dof", "coverage", "name"),
    [
        (999, "probability: 0.95", "t"), (1000, "probability: 0.95", "normal"), (1000, "probability: 0.999", "t"),
        ("inf", "probability: 0.999", "normal"), (3, "distribution: normal", "normal"),
    ],
)  # fmt: skip
def test_a_t_is_called_normal_from_1000_dof_on_unless_its_k_prints_otherwise(dof, coverage, name):
    """At 1000 dof, t is 1.962 beside 1.960, but 3.300 beside 3.291."""
    found = result(budget("y = x", f"coverage: {{{coverage}}}", x=f"value: 0, standard: 1, dof: {dof}"))
    assert found.basis.factor.distribution == name
