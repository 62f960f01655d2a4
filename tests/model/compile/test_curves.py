"""Fits of any function, with uncertain x, and called by their names."""

import math

import GTC
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import least_squares
from strd import STRD
from support import codes, evaluated, evaluation, result, results

from ucalc.report.content.document import PlaneChart
from ucalc.report.content.systems import fit_blocks

X, Y = [1, 2, 3, 4, 5], [2.1, 3.9, 6.2, 7.8, 10.1]


def fit(keys, more="outputs: a", x=X, y=Y):
    return f"fits:\n  f: {{x: {list(x)}, y: {list(y)}, {keys}}}\n{more}\n"


def figures(text):
    return [value for each in results(text) for value in (each.estimate, each.standard_uncertainty)]


@pytest.mark.parametrize("start", [0, 1])
@pytest.mark.parametrize("name", STRD)
def test_nist_certified_values_from_both_starts(name, start):
    function, x, y, table = STRD[name]
    names = [f"b{number + 1}" for number in range(len(table))]
    starts = ", ".join(f"{each}: {line[start]}" for each, line in zip(names, table, strict=True))
    text = fit(f"function: {function}, parameters: {{{starts}}}", f"outputs: [{', '.join(names)}]", x, y)
    assert figures(text) == pytest.approx([value for line in table for value in line[2:]], rel=1e-9)
    assert result(text).dof == pytest.approx(len(x) - len(table))


def test_nist_no_intercept():
    text = fit("function: y = b*x, parameters: b", "model: y = f(65)", range(60, 71), range(130, 141))
    assert figures(text) == pytest.approx([65 * 2.07438016528926, 65 * 0.0165289256198347], rel=1e-13)


def test_a_linear_function_is_the_polynomial_with_its_units():
    units, outputs = "x_unit: °C, y_unit: mV, parameters: [a, b, c]", "outputs: [a, b, c]"
    ours = fit(f"function: 'a + b*(x - [2 °C]) + c*(x - [2 °C])^2', {units}", outputs)
    assert figures(ours) == pytest.approx(figures(fit(f"x0: 2, {units}", outputs)))
    assert [str(each.unit) for each in results(ours)] == ["mV", "mV/°C", "mV/°C^2"] and codes(ours) == []


def test_starting_values_give_their_units_and_the_function_converts():
    x = np.arange(8.0)
    keys = "x_unit: min, y_unit: mV, function: a*decay(x), parameters: {a: 1 V, τ: 10 s}"
    text = fit(keys, "model: decay(t) = exp(-t/τ)\noutputs: [a, τ]", x.tolist(), (500 * np.exp(-x / 2)).tolist())
    assert [(each.estimate, str(each.unit)) for each in results(text)] == [
        (pytest.approx(0.5), "V"),
        (pytest.approx(120), "s"),
    ]


def test_the_example_of_iso_ts_28037():
    keys = "parameters: [a, b], x_uncertainty: 0.2, y_uncertainty: [0.2, 0.2, 0.2, 0.4, 0.4, 0.4]"
    text = fit(keys, "outputs: [a, b]", [1.2, 1.9, 2.9, 4, 4.7, 5.9], [3.4, 4.4, 7.2, 8.5, 10.8, 13.5])
    assert figures(text) == pytest.approx([0.5788, 0.4764, 2.1597, 0.1355], abs=5e-5)
    assert figures(text.replace("parameters", "function: a + b*x, parameters")) == pytest.approx(figures(text))
    assert result(text).dof == math.inf


def test_pearsons_points_with_yorks_weights_against_gtc():
    x, y = [0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4], [5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5]
    u_x = [weight**-0.5 for weight in (1000, 1000, 500, 800, 200, 80, 60, 20, 1.8, 1)]
    u_y = [weight**-0.5 for weight in (1, 1.8, 4, 8, 20, 20, 70, 70, 100, 500)]
    text = fit(f"parameters: [a, b], x_uncertainty: {u_x}, y_uncertainty: {u_y}", "outputs: [a, b]", x, y)
    theirs = GTC.type_a.line_fit_wtls(x, y, u_x, u_y)
    assert figures(text)[::2] == pytest.approx([each.x for each in theirs.a_b], rel=1e-6)
    assert evaluated(text).fits[0].test.chi_squared == pytest.approx(theirs.ssr)


@settings(max_examples=10)
@given(st.integers(0, 1000))
def test_a_curve_with_uncertain_x_is_the_least_squares_over_the_true_x_too(seed):
    generator, true = np.random.default_rng(seed), np.linspace(0, 3, 8)
    u_x = np.r_[1e-9, np.full(7, 0.1)]
    x, y = generator.normal(true, u_x), generator.normal(2 * np.exp(0.7 * true), 0.2)

    def distances(all):
        return np.r_[all[2:], (y - all[0] * np.exp(all[1] * (x + all[2:] * u_x))) / 0.2]

    full = least_squares(distances, np.r_[2, 0.7, 0 * x], jac="cs", xtol=1e-15, ftol=1e-15, gtol=1e-15)
    u = np.sqrt(np.diag(np.linalg.inv(full.jac.T @ full.jac)))
    keys = f"function: a*exp(b*x), parameters: {{a: 1, b: 1}}, y_uncertainty: 0.2, x_uncertainty: {[0] + [0.1] * 7}"
    found = figures(fit(keys, "outputs: [a, b]", x.tolist(), y.tolist()))
    assert found == pytest.approx([full.x[0], u[0], full.x[1], u[1]], rel=1e-6)


@pytest.mark.parametrize("curve", ["", "x0: 3,", "function: a + b*x,"])
def test_a_fit_is_called_and_solved_for_x_as_gtc_does_it(curve):
    line = GTC.type_a.line_fit(X, Y)
    keys = f"{curve} parameters: [a, b], x_unit: mg, y_unit: mV"
    (called,) = results(fit(keys, "model: y = f([0.0025 g])"))
    wanted = line.intercept + 2.5 * line.slope
    assert (called.estimate, called.standard_uncertainty, str(called.unit)) == pytest.approx((wanted.x, wanted.u, "mV"))
    sample = "inputs: {E: {readings: [5.0, 5.2], unit: mV, pooled_sd: f}}"
    back = result(fit(keys, f"implicit: {{unknowns: {{m: 1 mg}}, equations: [f(m) = E]}}\n{sample}"))
    wanted = line.x_from_y([5.0, 5.2])
    assert (back.estimate, back.standard_uncertainty, back.dof) == pytest.approx((wanted.x, wanted.u, wanted.df))


def test_a_call_beyond_the_data_is_a_note():
    (doubt,) = evaluation(fit("parameters: [a, b]", "model: y = f(9)")).diagnostics
    assert (doubt.level, doubt.message) == ("note", "`f(9)` takes the curve at 9, beyond its data from 1 to 5")


def test_a_call_is_a_temperature_on_the_scale_of_y():
    text = fit("x_unit: mV, y_unit: °C, function: a*x, parameters: a", "model: T = f([2 mV])\noutputs: {T: {unit: K}}")
    assert codes(text) == ["error temperature-scale"]


def test_an_amount_may_call_a_fit():
    text = fit("function: a*x, parameters: a", "model: y = z\ninputs: {z: {value: 3, standard: f(z)/100}}", X, X)
    assert result(text).standard_uncertainty == pytest.approx(0.03)


def test_the_checks_of_units_reach_into_a_function_that_is_never_called():
    keys = "x_unit: °C, function: a*exp(b/x), parameters: {a: 10, b: -2 K}"
    assert codes(fit(keys)) == ["error temperature-scale"]


def test_no_point_can_change_a_constant_of_the_function():
    text = fit("function: a*(x - c), parameters: a", "outputs: a\nconstants: {c: 0}")
    (fault,) = evaluation(text, set=["c=1"]).diagnostics
    assert fault.message == "`c` is in the function of the fit `f`, and cannot change"
    of_series = fit("function: a*(x - mean(c)), parameters: a", "outputs: a\nconstants: {c: [0, 1]}")
    assert codes(of_series, set=["c=[1, 2]"]) == ["error invalid-value"]


def test_a_parameter_that_can_move_with_no_worse_a_fit_is_not_fixed():
    text = fit("function: a*x + exp(-b*x), parameters: {a: 2, b: 5}", y=[1.9985, 4.1, 5.8, 8.1, 10])
    (fault,) = evaluation(text).diagnostics
    assert fault.code == "singular" and "do not determine `b`, near" in fault.message


@pytest.mark.parametrize("method", ["gum", "second-order", "monte-carlo"])
def test_a_call_does_not_depend_on_how_the_function_is_written(method):
    data = [293, 298, 303, 308, 313, 318], [1.02, 1.69, 2.95, 4.70, 7.90, 12.3]
    raw = fit("function: a*exp(-b/x), parameters: {a: 1e13, b: 9000}", "model: y = f(305)", *data)
    centred = fit("function: a*exp(b/305 - b/x), parameters: {a: 3, b: 9000}", "model: y = f(305)", *data)
    wanted = result(centred.replace("f(305)", "a"))
    assert result(raw, method, trials=50_000).interval == pytest.approx(wanted.interval, abs=0.005)
    assert codes(raw, method, trials=50_000) == []


def test_a_blank_may_stand_where_the_chain_rule_gives_no_slope():
    x = np.array([0, 0.1, 0.3, 1, 3, 10, 30, 100])
    y = 2.5 - 2.45 / (1 + (x / 4) ** 0.8)
    keys = "function: d + (a - d)/(1 + (x/c)^b), parameters: {a: 0, b: 1, c: 5, d: 2}"
    assert result(fit(keys, "model: y = f(0)", x.tolist(), y.tolist())).estimate == pytest.approx(0.05)
    assert figures(fit(keys, "outputs: [a, b, c, d]", x.tolist(), y.tolist()))[::2] == pytest.approx(
        [0.05, 0.8, 4, 2.5]
    )


def test_a_curve_that_explains_nothing_is_doubted():
    x = np.arange(40) / 10
    text = fit("function: a*sin(b*x), parameters: {a: 1, b: 9}", x=x.tolist(), y=np.sin(12 * x).tolist())
    assert codes(text) == ["error inconsistent"] and codes(text.replace("b: 9", "b: 11.8")) == []
    noise = np.random.default_rng(1).standard_normal(40).tolist()
    assert codes(fit("function: a*exp(b*x), parameters: {a: 1, b: -1}", x=x.tolist(), y=noise))[-1].endswith(
        "inconsistent"
    )


def test_a_start_on_another_scale_than_y_is_doubted():
    text = fit("y_unit: °C, function: a + b*x, parameters: {a: 273 K, b: 1 K}")
    assert codes(text) == ["error temperature-scale"] and codes(text.replace("273 K", "1 K")) == []


def test_with_no_checks_of_units_a_call_still_takes_an_input_in_the_unit_of_x():
    more = "check_units: false\nmodel: y = f(R)\ninputs: {R: {value: 3000 Ω, standard: 0}}"
    assert result(fit("x_unit: kΩ, parameters: [a, b]", more)).estimate == pytest.approx(np.mean(Y))


@pytest.mark.parametrize("first", [0, 2015, 6e4, 2.46e6, 1.7e9])
@pytest.mark.parametrize("names", ["a, b", "a, b, c", "a, b, c, d"])
def test_a_call_far_from_zero_is_right_or_refused_with_an_x0_that_makes_it_right(first, names):
    x, y = [first + step for step in range(6)], [10.001, 10.014, 10.034, 10.053, 10.079, 10.104]
    wanted = figures(fit(f"parameters: [{names}]", "model: z = f(2.5)", range(6), y))
    text = fit(f"parameters: [{names}]", f"model: z = f({first + 2.5})", x, y)
    if faults := evaluation(text).diagnostics:
        assert (faults[0].level, faults[0].code) == ("error", "precision") and first > 2015
        text = text.replace("parameters", f"{faults[0].help.split('`')[1]}, parameters")
    assert figures(text) == pytest.approx(wanted, abs=0.01 * wanted[1])


def test_such_a_curve_in_an_equation_is_refused_and_its_parameters_alone_are_not():
    data = [1.7e9 + step for step in X], Y
    assert "error precision" in codes(fit("parameters: [a, b, c]", "model: y = a + b*1.7e9 + c*1.7e9^2", *data))
    assert codes(fit("parameters: [a, b, c]", "outputs: [a, b, c]", *data)) == []


def test_the_charts_hold_the_data_the_curve_and_its_band():
    (found,) = evaluated(fit("function: a*x, parameters: a")).fits
    curve, residuals = (each for each in fit_blocks(found, "full") if isinstance(each, PlaneChart))
    slope = np.dot(X, Y) / np.dot(X, X)
    half_width = 2.776445 * 5 * np.linalg.norm(Y - slope * np.array(X)) / math.sqrt(4 * np.dot(X, X))
    band, line, data = curve.series
    assert data.points == list(zip(X, Y, strict=True)) and line.points[-1] == pytest.approx((5, 5 * slope))
    assert max(band.points) == pytest.approx((5, 5 * slope + half_width))
    assert residuals.series[2].points[0] == pytest.approx((1, 2.1 - slope))


@pytest.mark.parametrize(
    ("keys", "more", "code", "words"),
    [
        ("function: a*b*x, parameters: {a: 1, b: 1}", "", "singular", "do not determine `a` and `b`, near a ="),
        ("function: a*x + b*2*x, parameters: [a, b]", "", "singular", "do not determine `a` and `b` (help"),
        ("function: a*x + exp(-b*x), parameters: {a: 1, b: 60}", "", "no-solution", "`f` does not converge"),
        ("function: a*x, parameters: [a, b]", "", "singular", "does not hold `b`"),
        ("function: a*exp(b*x), parameters: [a, b]", "", "invalid-value", "`parameters: {a: ..., b: ...}`"),
        ("function: a*g(x), parameters: [a, b]", "model: g(v) = v^b", "invalid-value", "not plainly linear in `b`"),
        ("function: a*ln(x - 2), parameters: a", "", "undefined", "at x = 1"),
        ("function: a*t, parameters: a", "", "unknown-name", "takes `x`"),
        ("function: a*x*z, parameters: a", "inputs: {z: {value: 1, standard: 1}}", "invalid-value", "not a constant"),
        ("function: a*x*c, parameters: a", "constants: {c: {unit: m}}", "invalid-value", "made once"),
        ("function: a*f(x), parameters: a", "", "invalid-value", "`f` is a fit"),
        ("function: 'complex(a, x)', parameters: {a: 1}", "", "invalid-value", "must be real"),
        ("function: x*x, parameters: x", "", "duplicate-key", "the variable"),
        ("function: a*x, parameters: {a: 1}, y_unit: V", "", "dimension", "`a` may lack one"),
        ("function: a*x, parameters: a, x0: 1", "", "invalid-value", "subtract that value"),
        ("parameters: {a: 1, b: 1}", "", "invalid-value", "go with a `function`"),
        ("parameters: [a, b], x_uncertainty: 0.1", "", "invalid-value", "needs `y_uncertainty`"),
        ("parameters: [a, b], x_uncertainty: [1, 2], y_uncertainty: 1", "", "invalid-value", "give 5 figures"),
        ("parameters: [a, b], y_uncertainty: f(1)", "", "unknown-name", "not fitted yet"),
        ("parameters: [a, b], x_unit: m", "model: y = f([1 s])", "dimension", "must convert to m"),
        ("parameters: [a, b], x_unit: °C", "model: y = f([275 K])", "temperature-scale", "`celsius(...)`"),
        ("parameters: [a, b], x_unit: deg", "model: y = f(3)", "dimension", "has no unit"),
        ("function: a*c + b, parameters: [a, b]", "constants: {c: 1}", "invalid-value", "does not hold `x`"),
        ("parameters: [a, b]", "model: f(v) = v", "duplicate-key", "defined twice"),
    ],
)
def test_faults(keys, more, code, words):
    found = evaluation(fit(keys, f"outputs: a\n{more}")).diagnostics
    assert found[0].code == code and words in str(found[0])
