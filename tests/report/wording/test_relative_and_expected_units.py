"""U as a part of a value, and the unit that people are shown."""

import re

import pytest
from support import budget, codes, reported, run


@pytest.mark.parametrize(
    ("output", "fraction", "words"),
    [
        ("", 0.05, "mV. The"),
        ("relative: percent", 0.05, "; U is 5.0 % of the value."),
        ("relative: ppm of F", 1e-4, "; U is 100 ppm of F."),
        ("relative: '% of 4 V'", 5e-5, "; U is 0.0050 % of 4 V."),
        ("relative: percent, cmc: 0.3 mV", 0.075, "; U is 7.5 % of the value."),
    ],
)
def test_u_is_stated_as_a_part(output, fraction, words):
    found = reported(
        budget("y = x", f"constants: {{F: -2 V}}\noutputs: {{y: {{{output}}}}}", x="value: -4 mV, standard: 0.1")
    )
    assert found["relative_expanded_uncertainty"] == pytest.approx(fraction)
    assert words in found["statement"]


@pytest.mark.parametrize("equation", ["x - 0.3", "x - 0.1 - 0.2"])
def test_there_is_no_part_of_0(equation):
    found = reported(budget(f"y = {equation}", "outputs: {y: {relative: percent}}", x="value: 0.3, standard: 0.1"))
    assert found["relative_expanded_uncertainty"] is None and "U is" not in found["statement"]


def test_the_name_must_be_of_the_outputs_kind():
    text = budget("y = x", "constants: {F: 2 N}\noutputs: {y: {relative: percent of F}}", x="value: 1 V, standard: 0.1")
    assert codes(text) == ["error dimension"]


def test_a_table_of_points_has_the_relative_u(write):
    text = budget(
        "y = x", "outputs: {y: {relative: percent}}\npoints: [{x: 10}, {x: 0}]", x="value: 1 V, standard: 0.1"
    )
    lines = run("eval", write("b.yaml", text), "-f", "markdown").stdout.splitlines()
    assert any("Relative U" in line for line in lines) and any("2.0" in line and "10.00" in line for line in lines)


@pytest.mark.parametrize(
    ("equation", "x", "z", "shown", "unit"),
    [
        ("x*z", "200 µg/L", "1.5", "(300.0 ± 6.0) µg/L", "kg/m³"),
        ("x/z", "200 mg", "50 mL", "(4.000 ± 0.080) mg/mL", "kg/m³"),
        ("x*z", "200 µg/L", "0.5 L", "(100.0 ± 2.0) µg", "kg"),
        ("x*z/[1 g]", "200 mg/L", "0.5 L", "(100.0 ± 2.0) mg/g", ""),
        ("x*z", "20 %", "2", "(40.00 ± 0.80) %", ""),
        ("x^2*z", "10 mm", "1", "(100.0 ± 4.0) mm²", "m²"),
        ("x*z", "200 mV", "500 mA", "(0.1000 ± 0.0020) W", "W"),
        ("x/z", "2 kΩ", "1000 Ω", "2.000 ± 0.040", ""),
        ("2*pi*x*z", "1 kHz", "1", "(6280 ± 130) 1/s", "1/s"),
    ],
)
def test_people_see_the_unit_that_the_author_expects_and_programs_the_coherent_one(write, equation, x, z, shown, unit):
    text = budget(f"y = {equation}", f"constants: {{z: {z}}}", x=f"value: {x}, standard: 1 % of value")
    assert f"y = {shown}" in run("eval", write("b.yaml", text)).stdout
    assert reported(text)["unit"] == unit


DILUTED = budget(
    "c = c0*V2/V1", c0="value: 13 µg/L, standard: 0.3", V2="value: 0.1 L, standard: 0", V1="value: 10 mL, standard: 0"
)


@pytest.mark.parametrize(
    "arguments",
    [["eval"], ["diff", "-m", "gum", "-m", "inc-1"], ["sweep", "--vary", "c0=10..13"], ["simulate", "--runs", 10]],
)
def test_every_command_shows_the_unit_of_the_factor_that_is_scaled(write, arguments):
    printed = run(arguments[0], write("b.yaml", DILUTED), *arguments[1:], "-f", "markdown").stdout
    assert (re.search(r"\b6\.0+\b", printed) is not None, "µg/L" in printed, "m³" in printed) == (True, True, False)


def test_the_chart_of_the_trials_has_that_unit_too(write):
    printed = run("eval", write("b.yaml", DILUTED), "-m", "monte-carlo", "--trials", 2000).stdout
    assert ("c [µg/L]" in printed, "m³" in printed) == (True, False)


@pytest.mark.parametrize("value", ["42 dBµV/m", "20 °C"])
def test_a_part_of_a_number_with_no_true_zero_warns(value):
    text = f"outputs: {{E: {{value: {value}, relative: percent}}}}\nrows: {{a: {{standard: 1}}}}"
    assert codes(text) == ["error ambiguous-percent"]
