"""Amounts as formulas."""

import json
import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import allowing, assessment, budget, codes, evaluation, result, run

CONSTANTS = (
    "constants: {h: 0.4 mV, t: -50 °C, N: 16, L: 200 mm, V: 2 V, R: 4, a: 3 %, b: 4 %,"
    " xs: [0 V, 20 V], us: [1 mV, 3 mV]}"
)


def text_of(amount, value="10 V", more=CONSTANTS):
    return budget("y = x", more, x=f"value: {value}, standard: {json.dumps(amount)}")


def help_of(text):
    return evaluation(text).diagnostics[0].help


@pytest.mark.parametrize(
    ("amount", "value", "expected"),
    [
        ("h/2", "10 mV", 0.2),
        ("0.5*h", "10 mV", 0.2),
        ("1/4 of value", "10", 2.5),
        ("h/V of value/2", "10 V", 0.001),
        ("1/sqrt(N) of h", "10 mV", 0.1),
        ("0.5 h", "10 min", 30),
        ("0.5/sqrt(3)", "10 V", 0.5 / math.sqrt(3)),
        ("0.5 mV/√3", "10 mV", 0.5 / math.sqrt(3)),
        ("1/2√3", "10 V", 1 / math.sqrt(12)),
        ("1.25*0.05 mg", "1 g", 6.25e-5),
        ("0.15 °C + 0.002*abs(t)", "5 °C", 0.25),
        ("max(0.01 % of reading, 0.4 mV)", "10 V", 1e-3),
        ("max(0.01 % of reading, 0.4 mV)", "1 V", 4e-4),
        ("(0.1 % + 2 mV + 0.003)/2", "10 V", 0.0075),
        ("sqrt(x)", "400", 20),
        ("0.3 mV × N", "10 mV", 4.8),
        ("2 ohm/R", "10 ohm", 0.5),
        ("U = 1 mV + 0.5 mV/V × |V|", "10 mV", 2),
        ("Q[3 mV, 0.02 mV/mm × L]", "10 mV", 5),
        ("2*a", "10 V", 0.6),
        ("2*a", "10 %", 6),
        ("sqrt(a^2 + b^2)", "10 V", 0.5),
        ("0.001 %/K*abs(t)", "10 V", 0.005),
        ("0.1 %*reading", "5", 0.005),
        ("1e-4*kelvin(t)", "300 K", 0.022315),
        ("1 % of (V + 1 V)", "10 V", 0.03),
        ("(1/N) of value", "8 V", 0.5),
        ("1 % of pi", "1", math.pi / 100),
        ("interpolate(x, xs, us)", "10 V", 0.002),
        ("0.5 dB", "12 dB/m", 0.5),
    ],
)
def test_a_formula_is_worked_out_at_the_estimates(amount, value, expected):
    text = text_of(amount, value)
    assert result(text).standard_uncertainty == pytest.approx(expected, rel=1e-12)
    assert codes(text) == []


@pytest.mark.parametrize(
    ("amount", "value", "code", "advice"),
    [
        ("0.5 h", "10 mV", "dimension", "`0.5*h`"),
        ("0.5 mg/L", "10 mg", "dimension", "`[0.5 mg]/L`"),
        ("0.05 + 0.001*L", "10 µm", "dimension", "`L*[1 µm]/[1 mm]`"),
        ("1/sqrt(N)", "10 V", "dimension", "`(1/sqrt(N))*[1 V]` for an absolute amount, or `(1/sqrt(N)) of value`"),
        ("2*a", "5", "ambiguous-percent", "of value"),
        ("h/2*10^3", "10 V", "ambiguous-number", "`/(2*10^3)`"),
        ("max(1,2)", "10 V", "ambiguous-number", "space"),
        ("0.002*t", "5 °C", "invalid-value", "abs"),
        ("h/(N - 16)", "10 V", "invalid-value", "divides"),
        ("sqrt(-N)", "10", "invalid-value", "negative"),
        ("0.5/sqrt(3) mV", "10 V", "invalid-value", "`(0.5/sqrt(3))*[1 mV]`"),
        ("2*u(x)", "10 V", "cycle", "constant"),
        ("x.standard/2", "10 V", "invalid-value", "worked out from values"),
        ("xs", "10 V", "invalid-value", "`mean(xs)`"),
        ("sd(h)", "10 V", "invalid-value", "`constants`"),
        ("(" * 300 + "1" + ")" * 300, "10 V", "limit", "split"),
    ],
)
def test_what_is_unclear_is_refused_with_the_text_to_write(amount, value, code, advice):
    assert codes(text_of(amount, value)) == [f"error {code}"]
    assert advice in help_of(text_of(amount, value))


def test_a_unit_that_is_also_a_name_of_its_dimension_is_refused():
    text = text_of("0.5 N*m", "2 Nm", "constants: {m: 3 m}")
    assert (result(allowing(text, "unit-convention")).standard_uncertainty, codes(text)) == (
        0.5,
        ["error unit-convention"],
    )


def test_a_formula_follows_each_point_and_adds_no_uncertainty():
    text = budget("y = N", "points: [{N: 100}, {N: 2500}]", N="value: 1, standard: sqrt(N)")
    assert [each.figures.standard_uncertainty for each in evaluation(text).results] == [10, 50]


def test_a_limit_may_be_a_formula():
    text = text_of("1 mV", "0.1 mV", f"{CONSTANTS}\noutputs: {{y: {{tolerance: {{lower: -2*h, upper: h/2}}}}}}")
    assert assessment(text).conformity.tolerance.limits == (-0.8, 0.2)


@pytest.mark.parametrize(
    ("name", "ends"), [("L", "1 mm..100 mm"), ("V", "-5 V..5 V"), ("N", "1..9"), ("w", "1 mg/L..9 mg/L")]
)
def test_what_sweep_prints_can_be_pasted_into_cmc(write, name, ends):
    value = ends.partition("..")[2]
    text = budget(
        f"y = d + k*{name}/[{value}]",
        f"constants: {{{name}: {value}}}",
        d="value: 0 µm, standard: 1",
        k="value: 0 µm, standard: 2",
    )
    printed = run("sweep", write("b.yaml", text), "--vary", f"{name}={ends}", "-f", "markdown").stdout
    formulas = [each.replace("\\", "") for each in re.findall(r"(U = .*?) \|", printed)]
    assert len(formulas) == 2
    for formula in formulas:
        cmc = assessment(f"{text}outputs: {{y: {{cmc: {json.dumps(formula)}}}}}").cmc
        assert cmc == pytest.approx(2 * math.sqrt(5), rel=0.03)


# Each term of format 1 for a value of 8 V, with the volts that it stands for where its number is 1.
TERMS = {
    "": 1, " V": 1, "mV": 1e-3, " W/A": 1, " mA*Ω": 1e-3, " %": 0.08, "ppm": 8e-6, " µV/V": 8e-6, " % of reading": 0.08,
    "% rdg": 0.08, " ppm of value": 8e-6, " % of 10 V": 0.1, " % of -10": 0.1, " % of V": 0.02, " of h": 4e-4,
    " digits of 0.1 mV": 1e-4, " count of 2": 2, " mV/mm of L": 0.2,
}  # fmt: skip
NUMBERS = {"2": 2, "0.5": 0.5, "0,05": 0.05, "1e+2": 100, "1 000": 1000, "2×10^-3": 0.002, ".5": 0.5, "3·10⁻²": 0.03}


@settings(max_examples=150, derandomize=True)
@given(
    st.lists(st.tuples(st.sampled_from(list(NUMBERS)), st.sampled_from(list(TERMS))), min_size=1, max_size=4),
    st.sampled_from(["", "±", "+/- ", "+"]),
    st.sampled_from(["{}", "({})", "Q[{}]"]),
    st.booleans(),
)
def test_every_amount_of_format_1_reads_as_before(terms, sign, form, is_tight):
    sizes = [NUMBERS[number] * TERMS[term] for number, term in terms]
    in_quadrature = form.startswith("Q") and (len(terms) > 1 or "," not in terms[0][0])
    separator = ("; ", ", ") if in_quadrature else (" + ", "+")
    body = separator[is_tight].join(number + term for number, term in terms)
    amount = sign + (form.format(body) if in_quadrature or not form.startswith("Q") else body)
    expected = math.hypot(*sizes) if in_quadrature else sum(sizes)
    assert result(text_of(amount, "8 V")).standard_uncertainty == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("amount", "value", "found"),
    [
        ("h/V*100", "5 %", ["error unit-convention"]), ("100*h/V", "5 %", ["error unit-convention"]),
        ("h/1000", "5 V", ["error unit-convention"]), ("h/V", "5 %", []), ("h/V*[100 V/V]", "5 %", []),
        ("h/1000", "5 mV", []),
    ],
)  # fmt: skip
def test_a_factor_that_converts_a_second_time_warns(amount, value, found):
    assert codes(text_of(amount, value)) == found


@pytest.mark.parametrize(("t", "warns"), [("212 °F", True), ("373.15 K", True), ("100 °C", False), ("2 K", False)])
def test_a_formula_for_one_temperature_scale_warns_of_another(t, warns):
    text = text_of("0.15 °C + 0.002*abs(t)", "100 °C", f"constants: {{t: {t}}}")
    assert codes(text) == ["error temperature-scale"] * warns


@pytest.mark.parametrize(
    ("amount", "value", "expected"), [("1/sqrt(N)", "50 %", 25), ("h/V", "10 V", 0.002), ("1/2 mV", "5 mV", 0.5)]
)
def test_the_first_fix_in_the_help_gives_what_was_meant(amount, value, expected):
    fix = re.search("`(.*?)`", help_of(text_of(amount, value)))[1]
    assert result(text_of(fix, value)).standard_uncertainty == pytest.approx(expected)
