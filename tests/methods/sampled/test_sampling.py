"""The draws of a model's rows, and the model evaluated on them."""

import math

import numpy as np
import pytest
from scipy import stats
from support import budget, codes, evaluation, model, result, results

from ucalc.methods.sampled.deviations import Deviations
from ucalc.methods.sampled.sampling import Sampler, stream
from ucalc.methods.sampled.tails import lacks_variance

X = "value: 0, standard: 1"
FIT = "fits: {line: {x: [-2, -1, 0, 1, 2, 0], y: [1, 2, 4, 4, 6, 3], parameters: [a, b]}}"


def sampler_of(text, **options):
    return Sampler(Deviations(model(text).measurement(), **options))


def trials_of(text, count=40_000, chunk=15_000, **options):
    sampler = sampler_of(text, **options)
    results = np.full((len(sampler.measurement.outputs), count), np.nan)
    assert sampler.run(stream(1, 0), sampler.workspace(chunk), results) is None
    return results


def follows(trials, distribution):
    return stats.kstest(trials[::4], distribution.cdf).pvalue > 0.001


def test_every_step_sees_the_same_draws_although_buffers_are_used_again():
    equations = "[p = a, q = b, s = a*b + a, t = (s - b)*(s + 2*a)/(3 + sin(s)*sin(s)), u = t*t - s, c = 4]"
    outputs = "outputs: {p: {}, q: {}, s: {}, t: {}, u: {}, c: {}}"
    a, b, *found = trials_of(budget(equations, outputs, a=X, b="value: 5, half_width: 1"), count=50, chunk=20)
    s = a * b + a
    t = (s - b) * (s + 2 * a) / (3 + np.sin(s) ** 2)
    assert np.array(found) == pytest.approx(np.array([s, t, t * t - s, np.full(50, 4)]))
    assert len(set(a)) == 50


def test_the_components_of_an_input_add_about_its_value():
    components = "components: {a: {half_width: 3}, b: {half_width: 1}}"
    x, z = trials_of(budget("[y = x, w = z]", x=f"value: 10, {components}", z="value: 5, half_width: 2"))
    assert follows(x, stats.trapezoid(0.25, 0.75, 6, 8))
    assert follows(z, stats.uniform(3, 4))


def test_a_long_sum_needs_few_buffers():
    assert sampler_of(budget("y = " + " + ".join(["2*x"] * 50), x=X)).buffers <= 4


SERIES = {"a": [1, 2, 4, 3, 7, 5], "b": [2, 1, 5, 3, 5, 9]}
PAIRED = {name: f"readings: {values}" for name, values in SERIES.items()}


@pytest.mark.parametrize(("options", "dof"), [({}, 5), ({"jcgm_102": True}, 4), ({"student": False}, np.inf)])
def test_any_sum_of_simultaneous_readings_is_a_t(options, dof):
    combined = np.subtract(*SERIES.values())
    widening = 5 / 4 if dof == 4 else 1
    (y,) = trials_of(budget("y = a - b", "simultaneous: [[a, b]]", **PAIRED), count=160_000, **options)
    assert follows(y, stats.t(dof, combined.mean(), stats.sem(combined) * widening**0.5))


def test_the_dof_of_a_fit_are_the_same_under_jcgm_102():
    measurement = model(budget("y = a + b + x", FIT, x=X)).measurement()
    assert [each.dof for each in Deviations(measurement, jcgm_102=True).distributions[1:]] == [4, 4]


@pytest.mark.parametrize(("count", "expected"), [(2, ["error invalid-value"]), (3, ["warning no-variance"])])
def test_jcgm_102_needs_more_readings_than_inputs(count, expected):
    more = "simultaneous: [[a, b]]\noptions: {monte-carlo: {simultaneous: jcgm-102}}"
    inputs = {name: f"readings: {values[:count]}" for name, values in SERIES.items()}
    assert codes(budget("y = a + b", more, **inputs), "monte-carlo", trials=1000) == expected


def test_a_group_of_three_shapes_keeps_each_shape_and_every_r():
    more = "correlations: [{between: [a, b], r: 0.6}, {between: [b, c], r: -0.5}]"
    inputs = {"a": X, "b": "value: 0, half_width: 1", "c": f"{X}, distribution: exponential"}
    trials = trials_of(budget("[p = a, q = b, s = c]", more, **inputs), count=160_000)
    assert all(map(follows, trials, (stats.norm(), stats.uniform(-1, 2), stats.expon(-1))))
    assert np.corrcoef(trials)[np.triu_indices(3, 1)] == pytest.approx([0.6, 0, -0.5], abs=0.008)


def test_a_stated_correlation_beside_simultaneous_readings():
    more = "simultaneous: [[a, b]]\ncorrelations: [{between: [a, c], r: 0.2}]"
    a, c = trials_of(budget("[p = a + 0*b, s = c]", more, **PAIRED, c="value: 0, half_width: 1"))
    assert follows(a, stats.t(5, np.mean(SERIES["a"]), stats.sem(SERIES["a"])))
    assert follows(c, stats.uniform(-1, 2))


def test_a_large_group_has_its_correlations():
    inputs = {f"x{i}": X for i in range(40)}
    text = budget("y = " + " + ".join(inputs), f"correlations: [{{between: [{', '.join(inputs)}], r: 0.5}}]", **inputs)
    assert follows(trials_of(text, count=8000)[0], stats.norm(0, (40 + 40 * 39 / 2) ** 0.5))


@pytest.mark.parametrize(("r", "expected"), [(-0.48, []), (-0.49, ["error correlation"])])
def test_three_rectangles_oppose_each_other_less_than_three_normals(r, expected):
    """Their scores can have ρ = −½ at least, which is r = (6/π)·asin(−¼) = −0.4826."""
    inputs = dict.fromkeys("abc", "value: 0, half_width: 1")
    text = budget("y = a + b + c", f"correlations: [{{between: [a, b, c], r: {r}}}]", **inputs)
    assert codes(text, "monte-carlo", trials=1000) == expected


def test_the_pair_that_cannot_reach_its_r_is_named():
    more = "correlations: [{between: [a, b], r: -0.7}]"
    text = budget("y = a + b", more, **dict.fromkeys("ab", f"{X}, distribution: exponential"))
    (fault,) = evaluation(text, "monte-carlo").diagnostics
    assert fault.message == "`a` and `b` are exponential and exponential, and such shapes cannot have r = -0.7"


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("x + t", False), ("x*x", False), ("x/2 + t*2", False), ("x + w - w", False),
        ("x + w", True), ("(w - 1)^2", True), ("(w - 1)^2 + x", True),
        ("1/x", None), ("x + t*t", None), ("tan(x)", None), ("t^2", None), ("x^-1", None), ("x^x", None),
        ("exp(x*x)", None), ("exp(t)", None), ("exp(g)", None), ("1/(g - 1)", None), ("1/(b - 1)", None),
        ("1/sinh(x)", None), ("1/(b + x)", None), ("1/wide", None), ("1/(g - b/2)", None),
        ("x + exp(x)", False), ("sinh(x)", False), ("cosh(x)", False), ("x^2", False), ("10^(x/20)", False),
        ("sin(x)", False), ("sqrt(x)", False), ("x*t", False), ("x*b/g", False), ("g^-2", False), ("t/b", False),
        ("1/(1 + exp(x*b))", False), ("x/sqrt(g + b)", False), ("exp(1/b)", False),
    ],
)  # fmt: skip
def test_whether_the_model_tells_that_there_is_no_variance(expression, expected):
    """None leaves it to the trials. `t` has a variance, and `w` has none. `g` is lognormal and `b` bounded."""
    inputs = {"x": "value: 1, standard: 0.1", "t": f"{X}, dof: 3", "w": "value: 1, standard: 1, dof: 2"}
    inputs |= {"g": "value: 1, standard: 3, distribution: lognormal", "b": "value: 1, half_width: 0.5"}
    sampler = sampler_of(budget(f"y = {expression}", wide="value: 1, half_width: 1", **inputs))
    assert lacks_variance(sampler, sampler.measurement.outputs[0]) is expected


@pytest.mark.parametrize("order", [1, -1])
def test_a_skewed_component_keeps_its_side_wherever_it_stands(order):
    """An exponential has a third central moment of 2·u³, to which a symmetric component adds nothing."""
    components = ["a: {standard: 0.5}", "b: {standard: 2, distribution: exponential}"][::order]
    (x,) = trials_of(budget("y = x", x=f"value: 10, components: {{{', '.join(components)}}}"))
    assert (x.mean(), stats.moment(x, 3)) == (pytest.approx(10, abs=0.05), pytest.approx(2 * 2**3, rel=0.1))


def test_a_shape_need_not_reach_with_itself_the_r_that_it_has_with_another():
    """Two exponentials cannot have r = −0.7, but one and a normal can."""
    more = "correlations: [{between: [a, b], r: -0.7}]"
    trials = trials_of(budget("[y = a, z = b]", more, a=f"{X}, distribution: exponential", b=X))
    assert np.corrcoef(trials)[0, 1] == pytest.approx(-0.7, abs=0.02)


def test_a_lognormal_output_has_its_variance_whatever_stands_beside_it():
    """exp of a normal with σ = 2 has u = √((e⁴ − 1)·e⁴), which a few trials make."""
    text = budget("[y = exp(x), z = 1/x]", "outputs: [y, z]", x="value: 0.1, standard: 2")
    lognormal, reciprocal = results(text, "monte-carlo", trials=2_000_000)
    assert lognormal.standard_uncertainty == pytest.approx(stats.lognorm.std(2, scale=math.exp(0.1)), rel=0.3)
    assert reciprocal.standard_uncertainty is None


@pytest.mark.parametrize(
    ("a", "deviation", "b", "r"),
    [
        ("standard: 1, value: 0, dof: 1000", (1000 / 998) ** 0.5, "distribution: rectangular", 0.97),
        ("standard: 1, value: 0, dof: 6", 1.5**0.5, "distribution: normal", 0.95),
        ("standard: 1, value: 0, dof: 6", 1.5**0.5, "distribution: u-shaped", 0.8),
        ("readings: [-3, -2, -1, 0, 1, 2, 3]", 1, "distribution: normal", 0.9),
    ],
)
def test_a_stated_r_is_achieved_beside_finite_dof(a, deviation, b, r):
    more = f"correlations: [{{between: [a, b], r: {r}}}]\n"
    inputs = {"a": a, "b": f"value: 0, standard: 1, {b}"}
    if "readings" in a:
        more, inputs["c"] = more + "simultaneous: [[a, c]]\ncolumns: [c]", "readings: [1, 0, 0, 0, 0, 0, 1]"
    found = result(budget("y = a - b", more, **inputs), "monte-carlo", trials=1_000_000)
    assert found.standard_uncertainty == pytest.approx((deviation**2 + 1 - 2 * r * deviation) ** 0.5, rel=0.012)


@pytest.mark.parametrize(("dof", "expected"), [(3, ["error correlation"]), (50, []), (2, ["warning no-variance"])])
def test_an_r_that_a_t_row_cannot_reach_is_a_warning(dof, expected):
    inputs = {"a": f"value: 0, standard: 1, dof: {dof}", "b": "value: 0, standard: 1"}
    text = budget("y = a + b", "correlations: [{between: [a, b], r: 1}]", **inputs)
    assert codes(text, "monte-carlo", trials=1000) == expected


def test_correlations_of_t_rows_that_no_copula_gives_are_a_warning():
    inputs = dict.fromkeys("abc", "value: 0, standard: 1, dof: 4")
    text = budget("y = a + 2*b + 3*c", "correlations: [{between: [a, b, c], r: -0.5}]", **inputs)
    assert codes(text, "monte-carlo", trials=1000) == ["error correlation"]
