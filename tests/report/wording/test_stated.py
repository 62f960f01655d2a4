"""`uncertainty_unit`, `step` and |error| + U."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import budget, codes, evaluated, messages, reported, run

from ucalc.report.content.data import budget_data
from ucalc.report.wording import numbers
from ucalc.report.wording.stated import error_cell
from ucalc.units.parser import find_unit


def one(value, expanded, output="", more=""):
    return budget("y = x", f"outputs: {{y: {{{output}}}}}\n{more}", x=f"value: {value}, expanded: {expanded}, k: 2")


def headline(text):
    return reported(text)["statement"].partition(". The")[0]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (one("50.0008384 mm", "92.4 nm", "uncertainty_unit: nm"), "y = 50.000838 mm, U = 92 nm"),
        (one("20.12345 °C", "0.0123 K", "uncertainty_unit: mK"), "y = 20.123 °C, U = 12 mK"),
        (one("30 deg", "0.0005 deg", "uncertainty_unit: arcsec"), "y = 30.00000 deg, U = 1.8 arcsec"),
        (one("-10 dBm", "0.3 dB", "uncertainty_unit: dB"), "y = -10.00 dBm, U = 0.30 dB"),
        (one("1 V", "2 mV", "uncertainty_unit: V"), "y = (1.0000 ± 0.0020) V"),
        (one("25.004 mm", "0.0123 mm", more="rounding: {step: 0.01 mm}"), "y = (25.00 ± 0.02) mm"),
        (one("25.005 mm", "0.03 mm", more="rounding: {step: 10 µm}"), "y = (25.01 ± 0.03) mm"),
        (one("-23.26 °C", "0.6 K", more="rounding: {step: 0.5 °C}"), "y = (-23.5 ± 1.0) °C"),
        (one("-0.2 g", "1e-12 g", more="rounding: {step: 2 g}"), "y = (0 ± 2) g"),
        (one("1234 N", "123 N", more="rounding: {step: 20 N}"), "y = (1240 ± 140) N"),
        (one("1 V", "1.234 mV", "uncertainty_unit: µV", "rounding: {step: 10 µV}"), "y = 1.00000 V, U = 1240 µV"),
        (
            one("10 V", "0.013 V", "relative: percent", "rounding: {step: 0.01 V}"),
            "y = (10.00 ± 0.02) V; U is 0.20 % of the value",
        ),
    ],
)
def test_the_statement(text, shown):
    assert headline(text) == shown


def test_the_json_keeps_the_unit_of_the_result():
    found = reported(one("50.0008384 mm", "92.4 nm", "uncertainty_unit: nm"))
    assert (found["unit"], found["expanded_uncertainty"]) == ("mm", pytest.approx(92.4e-6))
    assert list(found["rounded"].values()) == ["50.000838", "0.000092", "92", "nm"]


@settings(max_examples=40)
@given(st.integers(-(10**7), 10**7), st.integers(1, 10**4), st.sampled_from(["0.001", "0.02", "0.25", "5", "100"]))
def test_a_step_never_lessens_u(value, expanded, step):
    value, expanded, step = Decimal(value) / 1000, Decimal(expanded) / 1000, Decimal(step)
    rounded = reported(one(value, expanded, more=f"rounding: {{step: {step}}}"))["rounded"]
    estimate, uncertainty = map(Decimal, rounded.values())
    assert estimate % step == uncertainty % step == 0
    assert abs(estimate - value) <= step / 2 and expanded <= uncertainty < expanded + step


def test_a_step_follows_the_points_and_skips_other_kinds():
    more = "constants: {d: {unit: V}}\nrounding: {step: d}\npoints: [{d: 0.1}, {d: 0.5}]"
    text = budget("|\n  y = x\n  z = x/[1 V]", more, x="value: 1.234 V, standard: 0.06")
    rounded = [tuple(each["rounded"].values()) for each in budget_data(evaluated(text))["results"]]
    assert rounded == [("1.2", "0.2"), ("1.23", "0.12"), ("1.0", "0.5"), ("1.23", "0.12")]


def test_a_step_in_another_unit_is_not_understated_in_d_si(write):
    text = one("10.004 psi", "0.011 psi", "unit: psi", "rounding: {step: 0.01 psi}")
    shown = run("eval", write("b.yaml", text), "-f", "dsi").stdout  # 10.00 psi and 0.02 psi are 68 948 Pa and 137.9 Pa.
    assert "<si:value>68950<" in shown and "<si:valueExpandedMU>140<" in shown


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (one("1 V", "1 mV", "uncertainty_unit: mm"), "dimension", "cannot be in mm"),
        (one("1 V", "1 mV", "uncertainty_unit: ppm"), "ambiguous-percent", "read as a part"),
        (one("0.5", "0.01", "uncertainty_unit: '%'"), "ambiguous-percent", "read as a part"),
        (one("0.5", "0.01", "uncertainty_unit: deg"), "dimension", "cannot be in deg"),
        (one("1 dBm", "1 dB", "uncertainty_unit: dBV"), "dimension", "cannot be in dBV"),
        (one("1500 rpm", "1 rpm", "unit: rpm, uncertainty_unit: rad/s"), "dimension", "by 2π"),
        (one("1 V", "1 mV", more="rounding: {step: 1 mm}"), "dimension", "suits no output"),
        (one("1 V", "1 mV", more="rounding: {step: 0.1}"), "dimension", "has no unit"),
        (one("1 V", "1 mV", more="rounding: {step: 0 V}"), "invalid-value", "no step"),
        (one("1 V", "1 mV", more="rounding: {step: 1 % of y}"), "invalid-value", "no step"),
    ],
)
def test_refusals(text, code, words):
    assert codes(text) == [f"error {code}"] and words in messages(text)[0]


@pytest.mark.parametrize(
    ("output", "shown"),
    [
        ("tolerance: {half_width: 1 V}", "0.323 V"),
        ("tolerance: {lower: -1 V, upper: 3 V}", "0.323 V"),
        ("tolerance: {nominal: -0.25 V, half_width: 1 V}", "0.073 V"),
        ("tolerance: {lower: -0.5 V, upper: -0.3 V}, uncertainty_unit: mV", "123 mV"),
        ("tolerance: {lower: -0.301 V, upper: -0.3 V}", "0.0235 V"),
        ("tolerance: {lower: -0.30106 V, upper: -0.3 V}", "0.0236 V"),
        ("tolerance: {upper: 1 V}", ""),
        ("", ""),
    ],
)
def test_error_plus_uncertainty(output, shown):
    found = evaluated(one("-0.3004 V", "0.0234 V", output))
    assert str(error_cell(found.results[0], found.rounding)) == shown


def test_a_volt_is_not_shown_as_a_million_microvolts(write):
    text = one("1 V", "2.1 µV", "unit: µV")
    assert " y = 1.0000000 V, U = 2.1 µV\n" in run("eval", write("b.yaml", text)).stdout
    assert "1000000" not in run("sweep", "b.yaml", "--vary", "x=1 V..2 V", "--steps", 2).stdout
    assert reported(text)["rounded"]["estimate"] == "1000000.0"
    kept = run("eval", write("b.yaml", one("1 V", "2.1 µV", "unit: µV, uncertainty_unit: µV")))
    assert "(1000000.0 ± 2.1) µV" in kept.stdout


def test_a_column_has_one_prefix_where_it_can():
    amounts = [(3.65e-4, "mm"), (37.5, "nm"), (0, "m"), (0.289, "K"), (2e-6, "m"), (1e-15, "m")]
    units = numbers.column_units([(size, find_unit(unit)) for size, unit in amounts])
    assert [each.symbol for each in units] == ["µm", "µm", "µm", "K", "µm", "fm"]


def test_the_json_has_error_plus_uncertainty_unrounded():
    conformity = reported(one("9.6996 V", "0.0234 V", "tolerance: {nominal: 10 V, half_width: 1 V}"))["conformity"]
    assert conformity["error_plus_uncertainty"] == pytest.approx(0.3004 + 0.0234)


def test_a_step_takes_a_skewed_interval_outward():
    """The 2.275 % and 97.725 % points of exp(N(0, 1)) are e⁻² = 0.135 and e² = 7.39."""
    text = budget("y = exp(x)", "rounding: {step: 1}", x="value: 0, standard: 1")
    assert "within [0, 8]" in reported(text, "monte-carlo", trials=50_000)["statement"]
