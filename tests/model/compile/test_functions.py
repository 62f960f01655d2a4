"""A budget's own functions, and `if`."""

import math

import pytest
from support import budget, codes, evaluation, messages, result, results, row, run_json

X = "value: 2, standard: 0.1"
CALLENDAR = """
constants: {A: 3.9083e-3 1/°C, B: -5.775e-7 1/°C^2, C: -4.183e-12 1/°C^4}
model: |
  y = W(t1)/W(t2)
  W(t) = 1 + A*t + B*t^2
    + if(t <= [0 °C], C*(t - [100 °C])*t^3, 0)
inputs:
  t1: {value: -100 °C, standard: 0.01}
  t2: {value: 850 °C, standard: 0}
"""


def block(*equations):
    return "|\n" + "".join(f"  {each}\n" for each in equations)


def test_a_function_with_a_branch_gives_the_figures_of_iec_60751():
    slope = 3.9083e-3 + 2 * 5.775e-5 + 4.183e-12 * 7e6
    found = result(CALLENDAR)
    assert (found.estimate, row(found, "t1").sensitivity) == pytest.approx((0.6025584 / 3.90481125, slope / 3.90481125))
    assert codes(CALLENDAR) == []


def test_arguments_hide_names_only_in_their_own_function():
    text = budget(block("f(x) = x + g(10)", "g(z) = z*x", "y = f(3)"), x=X)
    assert (result(text).estimate, row(result(text), "x").sensitivity) == (23, 10)


def test_each_call_has_its_own_units():
    text = budget(block("sq(v) = v^2", "y = sq(L)/sq(T)"), L="value: 3 mm, standard: 0", T="value: 2 s, standard: 0")
    assert (result(text).estimate, str(result(text).unit)) == (pytest.approx(2.25e-6), "m²/s²")


def test_a_result_may_have_the_name_of_its_function():
    assert result(budget(block("R(t) = 3*t", "R = R(x)"), x=X)).estimate == 6


def test_a_function_wins_over_a_reference_function():
    assert result(budget(block("water_density(t) = 5*t", "y = water_density(x)"), x=X)).estimate == 10


def test_an_equation_that_a_function_uses_comes_first_and_is_no_output():
    (found,) = results(budget(block("y = f(1)", "f(v) = v + w", "w = 2*x"), x=X))
    assert (found.output, found.estimate) == ("y", 5)


def test_an_input_of_a_function_that_is_never_called_is_unused():
    assert codes(budget(block("f(v) = v*z", "y = x"), x=X, z=X)) == ["error unused-input"]


@pytest.mark.parametrize(
    ("equations", "code", "words"),
    [
        (["f(v) = f(v - 1)", "y = f(x)"], "cycle", "`f` calls itself: f → f"),
        (["f(v) = g(v)", "g(v) = f(v)", "y = x"], "cycle", "calls itself"),
        (["f(v) = v*y", "y = f(x)"], "cycle", "implicit: {unknowns: {y: START}"),
        (["f(v) = v", "f(w) = w", "y = f(x)"], "duplicate-key", "defined twice"),
        (["f(v, v) = v", "y = x"], "duplicate-key", "two arguments of one name"),
        (["f(2*v) = v", "y = x"], "syntax", "must be names"),
        (["re(v) = v", "y = x"], "syntax", "built in"),
        (["sqrt(y) = x"], "syntax", "`implicit`"),
        (["f(v) = v", "y = f(x, 1)"], "syntax", "takes 1 argument, not 2"),
        (["f(v) = v", "y = f*x"], "unknown-name", "it is a function"),
        (["f(v) = v*x"], "invalid-value", "`y = f(v)`"),
        (["y = x(1 + x)"], "unknown-name", "`x*(...)`"),
        (["y = water_densty(x)"], "unknown-name", "did you mean `water_density`?"),
        (["f(v) = v + [1 m]", "g(v) = f(v)", "y = g(x)"], "dimension", "in m, within `g(x)` on line 4 "),
        (["f(v, w) = v", "y = f(1,5)"], "ambiguous-number", "one number or two"),
        (["y = if(x, 1, 2)"], "syntax", "one comparison"),
        (["y = if(x == 1, 1, 2)"], "syntax", "one comparison"),
        (["y = if(0 < x < 1, 1, 2)"], "syntax", "one comparison"),
        (["y = if(x < 1, 1)"], "syntax", "three arguments"),
        (["y = x < 1"], "syntax", "first argument of `if`"),
        (["y = if(x < [1 m], 1, 2)"], "dimension", "the sides of a comparison"),
        (["y = if(x < 1, [1 m], 2)"], "dimension", "the branches of `if`"),
        (["y = if(sqrt(-x) < 1, 1, 2)"], "undefined", "`sqrt(-x)`"),
        (["y = if(x > 0, ln(x), sqrt(-x)) + ln(-x)"], "undefined", "`ln(-x)`"),
    ],
)
def test_faults(equations, code, words):
    (fault,) = evaluation(budget(block(*equations), x=X)).diagnostics
    assert fault.code == code and words in str(fault)


@pytest.mark.parametrize(
    ("definitions", "calls"),
    [
        ([f"f{i + 1}(v) = f{i}(v) + f{i}(v)" for i in range(45)], "f45(x)"),
        ([f"f{i + 1}(v) = f{i}(v)" for i in range(2000)], "f2000(x)"),
        ([f"f{i + 1}(v) = f{i}(v) + f{i}(v)" for i in range(13)], " + ".join(["f13(x)"] * 500)),
    ],
)
def test_functions_that_grow_without_bound_are_refused_before_they_are_written_out(definitions, calls, monkeypatch):
    monkeypatch.delattr("ucalc.model.compile.compiler.Compiler.step")
    assert codes(budget(block("f0(v) = v", *definitions, f"y = {calls}"), x=X)) == ["error limit"]
    in_amount = budget(block("f0(v) = v", *definitions, "y = x"), x=f"value: 1, standard: {calls}")
    assert codes(in_amount) == ["error limit"]


@pytest.mark.parametrize(
    ("sign", "values"), [("<", [1, 0, 0]), ("<=", [1, 1, 0]), ("≤", [1, 1, 0]), (">", [0, 0, 1]), (">=", [0, 1, 1])]
)
def test_each_comparison_below_on_and_above_its_switch(sign, values):
    text = budget(f"y = if(L {sign} [100 mm], 1, 0)", L="value: 1 m, standard: 0")
    assert [result(text, set=[f"L={each} m"]).estimate for each in (0.09, 0.1, 0.11)] == values


@pytest.mark.parametrize("method", ["gum", "second-order", "monte-carlo", "grabe"])
def test_the_branch_that_is_not_taken_may_be_undefined(method):
    text = budget(block("r = sqrt(x)", "y = if(x > 0, r*ln(x), -3*x)"), x="value: -4, half_width: 0.1")
    found = result(text, method)
    assert (found.estimate, row(found, "x").sensitivity) == pytest.approx((12, -3), rel=1e-3)
    assert codes(text, method) == []


def test_each_simulated_run_takes_its_own_branch(write):
    name = write("b.yaml", budget("y = if(x > 0, sqrt(x)^2, x)", x="value: 0.05, standard: 0.1"))
    (score,) = run_json("simulate", name)["coverage"]
    assert score["failed"] == 0 and score["fraction"] == pytest.approx(0.9545, abs=0.01)


def test_a_switch_within_reach_warns_only_where_it_matters():
    step = budget("y = x + if(x > 0, 1, 0)", x="value: -0.1, standard: 0.1")
    assert "`if(x > 0, 1, 0)` switches within reach" in messages(step)[0]
    share = (1 - math.erf(1 / math.sqrt(2))) / 2
    assert result(step, "monte-carlo").estimate == pytest.approx(share - 0.1, abs=0.005)
    assert codes(step, set=["x=-1"]) == codes(CALLENDAR, set=["t1=0.001 °C"]) == []


@pytest.mark.parametrize(
    ("condition", "found"),
    [
        ("T < [0 °C]", ["error temperature-scale"]), ("t < [273.15 K]", ["error temperature-scale"]),
        ("t < [0 °F]", ["error temperature-scale"]), ("celsius(T) < t", []), ("t < 0", []),
        ("t - [20 °C] < [2 K]", []), ("kelvin(t) < T", []),
        ("t < [77 K]", ["error temperature-scale"]), ("[4.2 K] > [0 °C]", ["error temperature-scale"]),
    ],
)  # fmt: skip
def test_temperatures_are_compared_on_one_scale(condition, found):
    inputs = {"T": "value: 263 K, standard: 0", "t": "value: 5 °C, standard: 0"}
    assert codes(budget(f"y = if({condition}, 1, 2)", "allow: unused-input", **inputs)) == found


def test_a_bare_number_beside_a_percentage_is_doubted_in_a_comparison_too():
    assert codes(budget("y = if(h > 50, 1, 2)", h="value: 60 %RH, standard: 0")) == ["error unit-convention"]


@pytest.mark.parametrize(("value", "u"), [("0.5 V", 3e-6), ("1 V", 5e-6), ("-10 V", 6e-5)])
def test_an_amount_follows_the_ranges_of_a_data_sheet(value, u):
    amount = "if(abs(V) <= 1 V, 4 ppm of reading + 1 µV, 6 ppm of reading)"
    found = result(budget("y = V", V=f"value: {value}, standard: '{amount}'"))
    assert found.standard_uncertainty == pytest.approx(u)


@pytest.mark.parametrize(
    ("value", "amount", "found"),
    [
        ("150 °C", "if(x < 373.15 K, 0.1 K, 0.5 K)", ["error temperature-scale"]),
        ("150 °C", "if(x < 100 °C, 0.1 K, 0.5 K)", []),
        ("95 %RH", "if(x < 90, 1 %RH, 2 %RH)", ["error dimension"]),
        ("95 %RH", "if(x < 90 %RH, 1 %RH, 2 %RH)", []),
    ],
)
def test_a_comparison_in_an_amount_is_checked_too(value, amount, found):
    assert codes(budget("y = x", x=f"value: {value}, standard: '{amount}'")) == found


def test_an_amount_calls_a_function_and_never_works_out_the_other_branch():
    amount = "2*if(x > 0, spec(V), sqrt(-x))"
    text = budget(block("spec(v) = v/N + [1 mV]", "y = V + 0*[1 V]*x"), "constants: {N: 1000}", x=X, V="value: 3 V")
    assert result(text.replace("3 V", f"3 V, standard: '{amount}'")).standard_uncertainty == pytest.approx(0.008)
