"""One budget at all its points: its settings, its messages, and what is recorded beside the results."""

import hashlib

import pytest
from scipy import stats
from support import budget, codes, evaluated, job, messages, result

from ucalc.evaluation.evaluate import check_job
from ucalc.evaluation.guard import attempt

X = "value: 0, standard: 1"
NONLINEAR = "`y` is not linear in `x`: second-order terms would make u 1.41, not 0"


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ("{x: 0}, {x: 0}", NONLINEAR),
        ("{x: 0}", f"at the point 1: {NONLINEAR}"),
        ("{x: 50}, {x: 0}", f"at the point 2: {NONLINEAR}"),
        ("{x: 50}, {x: 0}, {x: 0}", f"at the point 2 (and likewise at 1 more): {NONLINEAR}"),
        ("{x: 0}, {x: 0.1}", f"at the point 1 (and likewise at 1 more): {NONLINEAR}"),
    ],
)
def test_a_warning_is_given_once_and_names_its_point_unless_it_is_the_same_at_all(points, expected):
    assert messages(budget("y = x^2", f"points: [{points}]", x=X), "gum") == [expected]


def test_a_requirement_fails_at_each_point_by_itself():
    more = "outputs: {y: {require: {max_expanded: 1}}}\npoints: [{x.standard: 2}, {x.standard: 3}]"
    assert messages(budget("y = x", more, x=X)) == [
        "at the point 1: U of `y` is 4, above `max_expanded`, 1",
        "at the point 2: U of `y` is 6, above `max_expanded`, 1",
    ]


def test_a_warning_fails_a_budget_only_when_strict():
    text = budget("y = x^2", "method: gum", x=X)
    assert (evaluated(text).status, evaluated(text, strict=True).status) == ("ok", "failed")


@pytest.mark.parametrize(("method", "status"), [("gum", "invalid"), ("monte-carlo", "ok")])
def test_a_check_asks_for_derivatives_only_where_the_method_needs_them(method, status):
    assert attempt("", lambda: check_job(job(budget("y = abs(x)", x=X), method))).status == status


def test_a_setting_replaces_the_coverage_of_the_file():
    text = budget("y = x", "coverage: {k: 3}", x=X)
    assert result(text, k=1).coverage_probability == pytest.approx(stats.norm.cdf(1) - stats.norm.cdf(-1))
    assert result(text, probability=0.9).coverage_factor == pytest.approx(stats.norm.ppf(0.95))


@pytest.mark.parametrize(
    ("settings", "trials", "seed"),
    [({}, 1000, 7), ({"trials": 2000, "seed": 0}, 2000, 0), ({"trials": "auto"}, None, 7)],
)
def test_a_setting_replaces_an_option_of_the_file(settings, trials, seed):
    made = job(budget("y = x", "options: {monte-carlo: {trials: 1000, seed: 7}}", x=X), "monte-carlo", **settings)
    options = made.run(made.method).options
    assert (options.trials, options.seed) == (trials, seed)


@pytest.mark.parametrize(("steps", "is_warned"), [(99.5, True), (100, False)])
@pytest.mark.parametrize(("equation", "method"), [("y = x", "gum"), ("y = 1 - x", "gum"), ("y = x", "grabe")])
def test_u_needs_a_hundred_steps_of_the_floats(equation, method, steps, is_warned):
    """The floats above 1 are 2⁻⁵² apart. Without a u, U/2 stands in."""
    text = budget(equation, x=f"value: 1, standard: {steps * 2**-52}")
    assert codes(text, method) == (["warning precision"] if is_warned else [])


def test_a_method_without_a_u_has_no_precision_to_lose():
    assert codes(budget("y = x", x="value: 1e20, half_width: 1"), "eisenhart") == []


@pytest.mark.parametrize(("method", "expected"), [("gum", 5), ("grabe", 14), ("monte-carlo", 5), ("eisenhart", None)])
def test_the_subtotal_of_a_chained_budget(write, method, expected):
    write("s.yaml", budget("s = a + b + 0*c", a="value: 0, standard: 3", b="value: 0, standard: 4", c=X))
    text = budget("y = s + x", s="from: s.yaml", x="value: 0, standard: 9")
    subtotals = evaluated(text, method, trials=1000).results[0].subtotals
    assert subtotals["s"].size == (expected and pytest.approx(expected))


def test_an_output_lists_only_those_rows_of_a_chained_budget_that_it_depends_on(write):
    write("s.yaml", budget("s = a", a=X))
    y, z = evaluated(budget("[y = s, z = x]", s="from: s.yaml", x=X)).results
    assert ([line.name for line in y.figures.rows], [line.name for line in z.figures.rows]) == (["x", "s:a"], ["x"])


def test_the_correlations_of_inputs_leave_out_a_row_that_only_borrows_from_a_fit():
    """A line through x = 0, 1, 2 has r = −x̄/√mean(x²)."""
    more = "fits: {line: {x: [0, 1, 2], y: [1, 3, 4], parameters: [a, b]}}\ncorrelations: [{between: [p, q], r: 0}]"
    found = evaluated(budget("y = a + b + x + p + q", more, x="readings: [1], pooled_sd: line", p=X, q=X))
    assert {each.between: each.r for each in found.input_correlations} == {
        ("a", "b"): pytest.approx(-(0.6**0.5)),
        ("p", "q"): 0,
    }


def test_the_record_of_what_went_in(write):
    write("s.yaml", chained := budget("s = a", a=X))
    text = budget("y = c*d*s + x", "title: T\nconstants: {c: 2, d: 3}", s="from: s.yaml", x=X)
    found = evaluated(text, set=["c=5", "x=1"]).provenance
    assert (found.title, found.description) == ("T", None)
    assert [each[:2] for each in found.constants] == [("c", "5"), ("d", "3")]
    assert [(each.name, each.file) for each in found.chained] == [("s", "s.yaml")]
    lines = [hashlib.sha256(chained.encode()).hexdigest(), "c = 5", "x = 1"]
    assert found.digest == hashlib.sha256("\n".join(lines).encode()).hexdigest()
