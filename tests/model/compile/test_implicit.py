"""Implicit equations, against their closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_models import expressions
from scipy.optimize import brentq
from scipy.special import lambertw
from support import budget, codes, evaluated, evaluation, model, result, results, row, run_json

from ucalc.expression.curvature import Curvature
from ucalc.expression.program import gradient
from ucalc.methods.registry import METHODS

X = "value: 2, standard: 0.01"
PT100 = "constants: {A: 3.9083e-3 1/°C, B: -5.775e-7 1/°C^2, R0: 100 Ω}\n"
R = "readings: [138.501, 138.507, 138.503, 138.509], unit: Ω, components: {meter: {half_width: 0.5}}"
CLOSED = budget("t = (sqrt(A^2 - 4*B*(1 - R/R0)) - A)/(2*B)", PT100, R=R)


def implicit(unknowns, *equations, model="", more="", **inputs):
    lines = "".join(f"    - {each}\n" for each in equations)
    return budget(model, f"implicit:\n  unknowns: {{{unknowns}}}\n  equations:\n{lines}{more}", **inputs)


SOLVED = implicit("t: 0 °C", "R = R0*(1 + A*t + B*t^2)", more=PT100, R=R)


def expansion(text):
    """The value of the first output, and its first three derivatives along a direction."""
    measurement = model(text).measurement()
    steps, target, slots = measurement.cone.steps, measurement.outputs[0].slot, [each.slot for each in measurement.rows]
    direction = dict(zip(slots, (0.3, -0.7, 0.5, 0.2), strict=False))
    along = Curvature(steps, measurement.values, target, set(slots)).along(direction)
    first = gradient(steps, measurement.values, target)
    by_leaf = [(first.get(slot, 0), *along.get(slot, (0, 0, 0))) for slot in slots]
    return np.r_[measurement.values[target], np.ravel(by_leaf)]


FORMS = [
    ("y: 1", ["sinh(y) = P"], "asinh(P)"),
    ("y: 0.1", ["y^3 + 3*y = Q/2"], "2*sinh(asinh(Q/4)/3)"),
    ("y: 1, z: 1", ["y + z = P", "y - z = exp(z) + exp(-z) + P - 2*z - 2*cosh(z) + z - Q"], "P - Q"),
    ("y: 1, z: 1", ["y*z = P", "ln(z) = tanh(Q)"], "P/exp(tanh(Q))"),
    ("y: 2, z: 1", ["y^2 + z^2 = 4 + P^2", "z = y*tanh(Q)/2"], "sqrt((4 + P^2)/(1 + tanh(Q)^2/4))"),
]


@settings(max_examples=80)
@given(st.sampled_from(FORMS), expressions, expressions, st.lists(st.floats(0.5, 2), min_size=4, max_size=4))
def test_an_implicit_model_agrees_with_its_closed_form_to_third_derivatives(form, p, q, values):
    unknowns, equations, closed = form
    inputs = {name: f"value: {value}, standard: 1" for name, value in zip("abcd", values, strict=True)}
    given = f"|\n  P = 3*sin({p})\n  Q = 3*cos({q})\n"
    wanted = expansion(budget(f"{given}  y = {closed}", "outputs: y", **inputs))
    found = expansion(implicit(unknowns, *equations, model=given, more="outputs: y", **inputs))
    assert found == pytest.approx(wanted, abs=1e-10 * (1 + np.abs(wanted).max()))


def test_an_inverse_within_an_implicit_equation_has_its_third_derivatives():
    inputs = {"W": "value: 0.7, standard: 1", "k": "value: 1.1, standard: 1"}
    found = expansion(implicit("y: 1", "pt_temperature(y/k) = pt_temperature(W^2)", **inputs))
    assert found == pytest.approx(expansion(budget("y = k*W^2", **inputs)), abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_what_it_gives_for_the_closed_form(method):
    ours, closed = (result(text, method, trials=20_000) for text in (SOLVED, CLOSED))
    for key in ("estimate", "standard_uncertainty", "expanded_uncertainty", "interval"):
        assert getattr(ours, key) == pytest.approx(getattr(closed, key))


def test_simulated_runs_are_those_of_the_closed_form(write):
    ours, closed = (
        run_json("simulate", write("b.yaml", text), "-m", "gum", "-m", "second-order", "--runs", 30)["coverage"]
        for text in (SOLVED, CLOSED)
    )
    for key in ("fraction", "mean_expanded"):
        assert [each[key] for each in ours] == pytest.approx([each[key] for each in closed])


def test_wide_trials_of_two_unknowns_are_those_of_the_closed_form():
    inputs = {"s": "value: 10, half_width: 2", "p": "value: 8, half_width: 7.9"}
    solved = implicit("a: 9, b: 1", "a + b = s", "a*b = p", **inputs)
    closed = budget("|\n  a = s/2 + sqrt(s^2/4 - p)\n  b = s/2 - sqrt(s^2/4 - p)", **inputs)
    for ours, theirs in zip(*(results(text, "monte-carlo", trials=50_000) for text in (solved, closed)), strict=True):
        assert (ours.estimate, *ours.interval) == pytest.approx((theirs.estimate, *theirs.interval), rel=1e-10)


def test_equations_may_use_the_unknowns_and_be_used_by_them():
    equations = "|\n  w = ε/3.7 + 2.51/(Re*sqrt(f))\n  loss = 50*f"
    inputs = {"Re": "value: 1e5, standard: 2000", "ε": "value: 1e-4, standard: 0"}
    text = implicit("f: 0.03", "1/sqrt(f) = -2*log10(w)", model=equations, **inputs)

    def colebrook(reynolds):
        return brentq(lambda f: f**-0.5 + 2 * math.log10(1e-4 / 3.7 + 2.51 / reynolds / f**0.5), 1e-3, 1, xtol=1e-16)

    f, loss = results(text)
    assert (f.output, f.estimate, loss.estimate) == ("f", pytest.approx(colebrook(1e5)), pytest.approx(50 * f.estimate))
    assert row(f, "Re").sensitivity == pytest.approx((colebrook(1e5 + 1) - colebrook(1e5 - 1)) / 2)
    (w,) = results(text + "outputs: w")
    assert row(w, "Re").sensitivity == pytest.approx(
        w.estimate * math.log(10) / 4 * f.estimate**-1.5 * row(f, "Re").sensitivity
    )


@pytest.mark.parametrize(
    ("start", "equation", "root"),
    [
        (0, "exp(y) = 1e30*x", math.log(2e30)), (500, "exp(y) = x", math.log(2)), (-1e4, "exp(y) = x", math.log(2)),
        (-1, "ln(y) = x", math.exp(2)), (0, "1/y = x", 0.5), (1e9, "sqrt(y) = x/1e6", 4e-12),
        (50, "atan(y) = x/2", math.tan(1)), (1, "y^2 = 1e-40*x", math.sqrt(2e-40)), (0, "y^2 = x", math.sqrt(2)),
        (-3, "y^2 = x", -math.sqrt(2)), (1, "y*exp(y) = 1e5*x", lambertw(2e5).real),
        (0, "y^3 - 2*y + x = 0", -1.76929235424),
        (0.1, "cos(y) = x/4", math.pi / 3), (1000, "y - 1/y + 50*x = 0", math.sqrt(2501) - 50),
        (1, "y^3 + y = x - 2", 0),
        (0.01, "if(y < 5, 0, y - 5) = x", 7), (1, "y = -1e-9*x", -2e-9),
        (709.5, "exp(y) = x", math.log(2)), (0, "atan(1e9*y - 9) + y = 0*x", 9e-9 - 9e-18),
    ],
)  # fmt: skip
def test_a_rough_start_will_do(start, equation, root):
    assert result(implicit(f"y: {start}", equation, x=X)).estimate == pytest.approx(root, rel=1e-10, abs=1e-300)


def test_a_start_at_which_the_equations_are_singular_will_do():
    found = results(implicit("a: 1, b: 1", "a + b = 2.5*x", "a*b = 6", x=X))
    assert sorted(each.estimate for each in found) == pytest.approx([2, 3])


def test_points_far_apart_are_each_solved():
    values = [10.0**power for power in (9, -9, 0, 30, -30)]
    points = f"points: [{', '.join(f'{{x: {each}}}' for each in values)}]"
    found = results(implicit("y: 1", "y*exp(y) = x", more=points, x="value: 1, standard: 0.1 % of value"))
    assert [each.estimate for each in found] == pytest.approx(lambertw(values).real, rel=1e-12, abs=0)


def test_trials_set_out_from_the_solution_and_stay_on_its_branch():
    found = result(implicit("y: 1.5", "sin(y) = x", x="value: 0.5, half_width: 0.4"), "monte-carlo", trials=20_000)
    assert found.interval == pytest.approx([math.asin(0.5 + side * 0.9545 * 0.4) for side in (-1, 1)], abs=0.01)


ACID = "constants: {Kw: 1e-14, Ka: 1.75e-5, Cb: 0.1}\noutputs: H"


def acid_by_bisection(acid, base):
    return brentq(lambda h: h + base - 1e-14 / h - acid * 1.75e-5 / (1.75e-5 + h), 1e-20, 1, xtol=1e-30)


@pytest.mark.parametrize(
    ("unknowns", "equations"),
    [
        ("H: 0.1", ["H + Cb = Kw/H + Ca*Ka/(Ka + H)"]),
        ("H: 1e-7, A: 1e-7, HA: 1e-7, OH: 1e-7", ["H*A = Ka*HA", "H*OH = Kw", "A + HA = Ca", "H + Cb = A + OH"]),
    ],
)
def test_a_concentration_stays_positive_through_a_titration_and_in_every_trial(unknowns, equations):
    text = implicit(unknowns, *equations, more=ACID, Ca="value: 0.1, half_width: 2e-4")
    for base in (0, 0.099, 0.11, 0.2):
        assert result(text, set=[f"Cb={base}"]).estimate == pytest.approx(acid_by_bisection(0.1, base), abs=0, rel=1e-8)
    ends = [acid_by_bisection(0.1 + side * 0.9545 * 2e-4, 0.1) for side in (-1, 1)]
    assert result(text, "monte-carlo", trials=5000).interval == pytest.approx(ends, rel=0.02, abs=0)


def test_a_trial_does_not_follow_an_asymptote_across_a_pole():
    x = "value: 1, half_width: 2"
    ours = result(implicit("y: 1", "y - 1e-6/y = x", x=x), "monte-carlo", trials=2000)
    closed = result(budget("y = (x + sqrt(x^2 + 4e-6))/2", x=x), "monte-carlo", trials=2000)
    assert ours.interval == pytest.approx(closed.interval, rel=1e-8)


def test_a_sign_does_change_where_the_solution_lies_beyond_zero():
    text = implicit("t: 20", "R = 100*(1 + 3.9083e-3*t - 5.775e-7*t^2)", R="value: 60.3395, standard: 0")
    assert result(text).estimate == pytest.approx(-100)


def test_a_solution_within_the_range_of_a_formula_is_preferred():
    text = implicit("t: 20 °C", "type_b_emf(t) = E", E="value: 4.834338699 mV, standard: 1 µV")
    assert result(text).estimate == pytest.approx(1000) and codes(text) == []


def test_trials_cross_the_gap_between_two_pieces_of_a_formula():
    text = implicit("t: 20 °C", "type_k_emf(t) = E", E="value: 1e-9 mV, half_width: 3e-9 mV")
    assert result(text, "monte-carlo", trials=2000).estimate == pytest.approx(0, abs=1e-7)


def test_a_trial_with_no_solution_is_outside_the_domain():
    text = implicit("y: 1", "y^2 = x", x="value: 1, half_width: 2")
    (fault,) = evaluation(text, "monte-carlo", trials=4000).diagnostics
    assert fault.code == "undefined" and "`y` has no solution in " in fault.message
    dropped = result(text + "options: {monte-carlo: {outside_domain: drop}}", "monte-carlo", trials=4000)
    assert (dropped.basis.dropped, dropped.estimate) == pytest.approx((1000, 2 / math.sqrt(3)), rel=0.07)


def test_a_gap_within_reach_is_warned_of():
    text = implicit("y: 1", "if(y < 1, y, y + 0.02) = x", x="value: 0.99, standard: 0.01")
    (doubt,) = evaluation(text).diagnostics
    assert doubt.message == "`y` has no solution within reach of the inputs, in 16 % of trials"


def test_trials_set_out_from_a_kink():
    text = implicit("q: 1", "q + 2*q*abs(q) = x", x="value: 0, half_width: 1")
    end = (math.sqrt(1 + 8 * 0.9545) - 1) / 4
    assert result(text, "monte-carlo", trials=20_000).interval == pytest.approx((-end, end), abs=0.005)


def test_a_bend_within_reach_is_warned_of():
    assert codes(implicit("y: 1", "y^2 = x", x="value: 1, standard: 0.4")) == ["warning nonlinear"]


def test_a_chained_budget_may_be_implicit_too(write):
    write("first.yaml", implicit("y: 1", "y^3 = x", x="value: 8, standard: 0.12"))
    found = result(implicit("z: 1", "exp(z) = y", y="from: first.yaml"))
    assert (found.estimate, found.standard_uncertainty) == pytest.approx((math.log(2), 0.005))


def test_an_adjustment_may_feed_the_equations_and_be_fed_by_them():
    adjustment = "adjustment: {unknowns: [m], observations: [m = a, m = FROM]}\noutputs: [y, m]"
    inputs = {"a": "value: 4, standard: 0.1", "b": "value: 4, standard: 0.1"}
    y, _ = results(implicit("y: 1", "y^2 = m", more=adjustment.replace("FROM", "b"), **inputs))
    assert (y.estimate, y.standard_uncertainty) == pytest.approx((2, 0.1 / math.sqrt(2) / 4))
    _, m = results(implicit("y: 1", "y^3 = 16*b", more=adjustment.replace("FROM", "y"), **inputs))
    assert m.standard_uncertainty == pytest.approx(0.1 / math.sqrt(10))
    assert codes(implicit("y: 1", "y^2 = m + b", more=adjustment.replace("FROM", "y"), **inputs)) == ["error cycle"]


def test_an_unknown_has_the_unit_of_its_start():
    found = result(implicit("d: 1 mm", "pi/4*d^2 = S", S="value: 1 m², standard: 0"))
    assert (found.estimate, str(found.unit)) == (pytest.approx(2000 / math.sqrt(math.pi)), "mm")


def test_a_complex_equation_gives_two_unknowns():
    inputs = {"a": "value: 3 Ω, standard: 0.1", "b": "value: 4 Ω, standard: 0"}
    r, phase = results(implicit("r: 1 Ω, φ: 10 deg", "polar(r, φ) = complex(a, b)", **inputs))
    assert (r.estimate, r.standard_uncertainty, phase.estimate) == pytest.approx((5, 0.06, 53.1301023542))


@pytest.mark.parametrize(
    ("equation", "inputs", "found"),
    [
        ("y*(1 - w/100) = 1", {"w": "value: 5 %, standard: 0"}, "error unit-convention"),
        ("y*[1 K] = [1 K]*[300 K]/t", {"t": "value: 20 °C, standard: 0"}, "error temperature-scale"),
        ("y*[1 kg/m³] = water_density(t)", {"t": "value: 60 °C, standard: 0"}, "error out-of-range"),
    ],
)
def test_the_doubts_about_units_reach_into_the_equations(equation, inputs, found):
    assert codes(implicit("y: 1", equation, **inputs)) == [found]


@pytest.mark.parametrize(
    ("unknowns", "equations", "code", "words"),
    [
        ("y: 1", ["y^2 = -x"], "no-solution", "from y = 1, where the sides of `y^2 = -x` are 1 and -2"),
        ("y: -1", ["sqrt(y) = -x"], "no-solution", "`sqrt(y)` has no finite value"),
        ("y: 1", ["if(y > 0, y + 5, y - 5) = x"], "no-solution", "other starts"),
        ("y: 1", ["x/(y - 3) = 0"], "no-solution", "other starts"),
        ("y: 1", ["y = ln(-x)"], "undefined", "`ln(-x)` has no finite value"),
        ("y: 1", ["y^2 = x - 2"], "singular", "do not determine `y` at y = 0"),
        ("y: 3", ["y^2 - x*y + 1 = 0"], "singular", "do not determine `y` at y = 1"),
        ("y: 3", ["y - y = x"], "singular", "do not determine `y`"),
        ("a: 1, b: 2", ["a + b = x", "2*a + 2*b = 2*x"], "singular", "do not determine `a` and `b`"),
        ("a: 1, b: 2", ["0.1*a + 0.7*b = x", "0.3*a + 2.1*b = 3*x"], "singular", "do not determine `a` and `b`"),
        ("a: 1, b: 2", ["a + b = x"], "singular", "only 1 equation for 2 unknowns"),
        ("a: 1, b: 2", ["a = x", "a^2 = 4"], "singular", "`b` is in no implicit equation"),
        ("a: 1", ["a = x", "a^2 = 4"], "invalid-value", "2 equations for 1 unknown"),
        ("a: 1", ["x = 2"], "invalid-value", "contains no unknown"),
        ("a: 1", ["a = complex(x, x)"], "invalid-value", "list its two parts"),
        ("a: 1", ["a = x*[1 m]"], "dimension", "`a` may lack one"),
        ("a", ["a = x"], "invalid-value", "needs a starting value"),
        ("x: 1", ["x = 2"], "duplicate-key", "defined twice"),
        ("", ["x = 2"], "invalid-value", "needs unknowns and equations"),
    ],
)
def test_faults(unknowns, equations, code, words):
    fault = evaluation(implicit(unknowns, *equations, x=X)).diagnostics[0]
    assert fault.code == code and words in str(fault)


def ladder(count):
    """The nodes of a chain of equal resistors between 0 and x."""
    nodes = ["0", *(f"v{i}" for i in range(count)), "x"]
    equations = (f"sinh({b} - {a}) = sinh({c} - {b})" for a, b, c in zip(nodes, nodes[1:], nodes[2:], strict=False))
    return implicit(", ".join(f"{name}: 0" for name in nodes[1:-1]), *equations, more="outputs: [v0, v9]", x=X)


def test_the_most_unknowns_are_solved_and_one_more_is_refused():
    found = evaluated(ladder(50)).results[1].figures
    assert (found.estimate, found.standard_uncertainty) == pytest.approx((20 / 51, 0.1 / 51))
    assert codes(ladder(51)) == ["error limit"]
