"""Complex quantities, against GTC and closed forms."""

import cmath
import math

import GTC
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import budget, codes, evaluated, evaluation, example, result, results, run_json

INPUTS = {"a": "value: 3 Ω, standard: 0.1", "b": "value: 4000 mΩ, standard: 200"}
Z = "|\n  Z = complex(a, b)\n  "
FORMS = [
    "({} + {})", "({} - {})", "({}*{})", "({}/{})", "(-{})", "({})^2", "({})^3", "({})^-2", "conj({})", "sqrt({})",
    "exp({}/9)", "(abs({})*z)", "(re({}) + w)", "(im({}) - z)", "(arg({})*w)", "(abs({})^2/w)", "(r*{})", "(r/{})",
    "({}/r)", "(r - {})", "({} - r)", "(r + {})", "tanh({}/9)", "sinh({}/9)", "cosh({}/9)", "ln({})",
]  # fmt: skip
formulas = st.recursive(
    st.sampled_from(["z", "w"]), lambda parts: st.builds(str.format, st.sampled_from(FORMS), parts, parts), max_leaves=5
)


def off_the_cut(function):
    def checked(z):
        assume(abs(GTC.value(z)) > 1e-3 and abs(cmath.phase(GTC.value(z))) < 3.1)
        return function(z)

    return checked


@settings(max_examples=150)
@given(formulas, st.lists(st.floats(0.3, 2), min_size=5, max_size=5, unique=True))
def test_random_models_agree_with_gtc(formula, values):
    a, b, m, p, r = (GTC.ureal(value, 1e-4 * (1 + index)) for index, value in enumerate(values))
    names = {"z": a + 1j * b, "w": m * GTC.exp(1j * p), "r": r, "exp": GTC.exp, "abs": off_the_cut(GTC.magnitude)}
    names |= {"sqrt": off_the_cut(GTC.sqrt), "arg": off_the_cut(GTC.phase), "conj": lambda z: z.conjugate()}
    names |= {"ln": off_the_cut(GTC.log), "tanh": GTC.tanh, "sinh": GTC.sinh, "cosh": GTC.cosh}
    names |= {"re": lambda z: z.real, "im": lambda z: z.imag}
    try:
        theirs = eval(formula.replace("^", "**"), names)
    except (ZeroDivisionError, OverflowError):
        assume(False)
    assume(1e-6 < abs(theirs.x) < 1e9)
    inputs = {name: f"value: {each.x}, standard: {each.u}" for name, each in zip("abmpr", (a, b, m, p, r), strict=True)}
    found = evaluated(
        budget(
            f"|\n  z = complex(a, b)\n  w = polar(m, p)\n  Y = {formula}",
            "outputs: Y\nmethod: gum\nallow: [unused-input, precision]",
            **inputs,
        )
    )
    re, im = (each.figures for each in found.results)
    size = sum(theirs.u) + 1e-5 * abs(theirs.x)
    assert complex(re.estimate, im.estimate) == pytest.approx(theirs.x)
    assert (re.standard_uncertainty, im.standard_uncertainty) == pytest.approx(theirs.u, abs=1e-8 * size)
    covariance = (found.correlations[0].r or 0) * re.standard_uncertainty * im.standard_uncertainty
    assert covariance == pytest.approx(theirs.v.ri, abs=1e-8 * size**2)


def test_gum_h2_as_one_complex_quantity():
    text = budget(
        "Z = polar(V/I, φ)",
        "simultaneous: [[V, I, φ]]",
        V="readings: [5.007, 4.994, 5.005, 4.990, 4.999], unit: V",
        I="readings: [19.663, 19.639, 19.640, 19.685, 19.678], unit: mA",
        φ="readings: [1.0456, 1.0438, 1.0468, 1.0428, 1.0433], unit: rad",
    )
    found = [(each.output, str(each.unit), each.estimate, each.standard_uncertainty) for each in results(text)]
    assert found[0] == pytest.approx(("Z.re", "Ω", 127.732, 0.071), abs=5e-4)
    assert found[1] == pytest.approx(("Z.im", "Ω", 219.847, 0.295), abs=6e-4)
    assert evaluated(text).correlations[0].r == pytest.approx(-0.588, abs=5e-4)


def test_both_parts_are_in_one_unit():
    assert [(each.estimate, str(each.unit)) for each in results(budget(Z, **INPUTS))] == [(3, "Ω"), (4, "Ω")]
    found = results(budget("Z = complex(0, b)", b=INPUTS["b"]))
    assert [(each.estimate, str(each.unit)) for each in found] == [(0, "mΩ"), (4000, "mΩ")]


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("re(a)/a", 1), ("im(a)/a", 0), ("arg(-a)", math.pi), ("conj(a)/a", 1), ("re(Z^0)", 1),
        ("abs(sqrt(Z*Z))/a", 5 / 3),
        ("im(if(a < b, Z, a))/a", 4 / 3), ("im(if(a > b, Z, a))/a", 0), ("im(polar(2, [30 deg]))", 1),
    ],
)  # fmt: skip
def test_real_and_complex_operands_mix(formula, value):
    assert result(budget(f"{Z}y = {formula}", "outputs: y", **INPUTS)).estimate == pytest.approx(value)


def test_the_square_of_a_magnitude_has_derivatives_at_zero():
    """JCGM 101, 9.4: u is 2·u(x)² to second order."""
    inputs = dict.fromkeys("ab", "value: 0, standard: 0.005")
    text = budget("y = 1 - abs(complex(a, b))^2", **inputs)
    assert codes(text, "gum") == ["warning nonlinear"]
    assert result(text, "second-order").standard_uncertainty == pytest.approx(50e-6)
    assert codes(budget("y = abs(complex(a, b))", **inputs)) == ["error undefined"]


def test_a_part_can_be_an_output_by_itself_and_feed_another_budget(write):
    text = budget(Z, "outputs: {Z.im: {unit: kΩ, tolerance: {upper: 5 Ω}}}", **INPUTS)
    (found,) = evaluated(text).results
    assert (found.figures.estimate, found.assessment.conformity.decision) == (0.004, "pass")
    write("z.yaml", budget(Z, **INPUTS))
    assert result(budget("y = X", X="from: z.yaml, output: Z.im")).standard_uncertainty == pytest.approx(0.2)


def test_the_region_of_the_two_parts(write):
    found = run_json("region", write("z.yaml", example("lab-mismatch")), "Z_L.re", "Z_L.im")
    gamma = complex(-0.08, 0.12)
    impedance, u = 50 * (1 + gamma) / (1 - gamma), 0.004 * abs(100 / (1 - gamma) ** 2)
    assert found["centre"] == pytest.approx([impedance.real, impedance.imag])
    assert np.ravel(found["covariance"]) == pytest.approx([u * u, 0, 0, u * u], abs=1e-12)


@pytest.mark.parametrize(
    ("equation", "more", "code", "words"),
    [
        ("y = sin(Z/a)", "", "invalid-value", "what `sin` is given must be real"),
        ("y = if(Z < a, 1, 2)", "", "invalid-value", "must be real"),
        ("y = complex(Z, a)", "", "invalid-value", "must be real"),
        ("y = water_density(Z)", "", "invalid-value", "must be real"),
        ("y = Z^0.5", "", "invalid-value", "whole exponent"),
        ("y = Z^(a/b)", "", "invalid-value", "whole exponent"),
        ("y = 2^(Z/a)", "", "invalid-value", "whole exponent"),
        ("y = Z + 1", "", "dimension", "differ"),
        ("y = complex(a, 1)", "", "dimension", "the real and the imaginary part"),
        ("y = exp(Z)", "", "dimension", "pure number"),
        ("y = polar([-3 dB], 1)", "", "dimension", "`10^(L/[20 dB])`"),
        ("y = 10^([-3 dB]/20)", "", "dimension", "`10^(L/[20 dB])`"),
        ("y = 20*log10(a/b)", "outputs: {y: {unit: dB}}", "dimension", "`[20 dB]*log10(a)`"),
        ("y = complex(a)", "", "syntax", "`complex(re, im)`"),
        ("y = a + j*b", "", "unknown-name", "`complex(a, b)`"),
        ("y = a", "outputs: [y.re]", "invalid-value", "`y` is real"),
        ("y = a", "outputs: [Z, Z.re]", "duplicate-key", "`Z.re` is an output twice"),
        ("y = a", "outputs: {Z: {tolerance: {upper: 1}}}", "invalid-value", "takes no tolerance"),
        ("y = a", "outputs: {y: {cmc: 1 % of Z}}", "invalid-value", "`Z` must be real"),
    ],
)
def test_faults(equation, more, code, words):
    (fault,) = evaluation(budget(Z + equation, more, **INPUTS)).diagnostics
    assert fault.code == code and words in str(fault)


@pytest.mark.parametrize(
    ("formula", "found"),
    [
        ("complex(r, φ)", ["error unit-convention"]), ("polar(φ, r)", ["error unit-convention"]),
        ("polar(r, φ)", []), ("r*exp(complex(0, φ))", []),
    ],
)  # fmt: skip
def test_an_angle_in_the_wrong_place_is_doubted(formula, found):
    assert codes(budget(f"Z = {formula}", r="value: 0.2, standard: 0", φ="value: 45 deg, standard: 0")) == found


def test_no_point_can_change_a_power():
    assert codes(budget(f"{Z}Y = (Z/a)^n", "constants: {n: 2}", **INPUTS), set=["n=3"]) == ["error invalid-value"]
