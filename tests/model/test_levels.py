"""Levels in decibels, and units that have no single meaning."""

import pytest
from support import budget, codes, result


def level(value):
    return f"value: {value}, standard: 0.1 dB"


@pytest.mark.parametrize(
    ("equation", "a", "b", "unit", "estimate"),
    [
        ("a + b", "40 dBµV", "2 dB", "dBµV", 42),
        ("b + a", "40 dB(A)", "2 dB", "dB(A)", 42),
        ("a + b", "40 dBuV", "12 dB/m", "dBµV/m", 52),
        ("a - b", "40 dBV", "12 dBV", "dB", 28),
        ("a - b", "40 dBµV/m", "12 dBµV", "dB/m", 28),
        ("(a + b)/2", "-60 dBc", "-62 dBc", "dBc", -61),
        ("a - [0 dBm] + [107 dBµV] + b", "-60 dBm", "1 dB", "dBµV", 48),
    ],
)
def test_references_multiply_in_a_sum(equation, a, b, unit, estimate):
    text = budget(f"y = {equation}", a=level(a), b=level(b))
    found = result(text)
    assert (str(found.unit), found.estimate, codes(text)) == (unit, estimate, [])


@pytest.mark.parametrize(
    ("equation", "more"),
    [("a + b", ""), ("a - b", ""), ("max(a, b)", ""), ("a + 0*(b - b)", "outputs: {y: {unit: dBW}}")],
)
def test_unlike_levels_do_not_meet(equation, more):
    assert codes(budget(f"y = {equation}", more, a=level("1 dBV"), b=level("3 dBm"))) == ["error dimension"]


def test_a_value_on_another_reference_is_refused():
    assert codes(budget("y = a", a=level("1 dBV")), set=["a=3 dBµV"]) == ["error dimension"]


def test_like_levels_that_are_added_warn():
    assert codes(budget("y = a + b", a=level("1 dBV"), b=level("3 dBV"))) == ["error unit-convention"]


@pytest.mark.parametrize(
    ("value", "unit", "expected"),
    [
        ("3 psig", "psig", []),
        ("3 psig", "barg", []),
        ("3 psig", "kPa", []),
        ("3 psig", "psia", ["error unit-convention"]),
        ("3 psia", "kPa", []),
        ("3 gpm", "L/min", ["error unit-convention"]),
        ("3 USgal", "L", []),
        ("3 gr", "g", ["error unit-convention"]),
        ("3 ppt", "ppb", ["error dimension"]),
        ("3 sccm", "mL/min", ["error dimension"]),
        ("3 sccm", "slm", []),
    ],
)
def test_a_unit_with_no_single_meaning_never_converts_in_silence(value, unit, expected):
    assert codes(budget("y = a", f"outputs: {{y: {{unit: {unit}}}}}", a=f"value: {value}, standard: 0.1")) == expected


@pytest.mark.parametrize(
    ("heading", "unit", "estimate"), [("c (µM)", "mM", 0.011), ("L (G)", "mm", 11), ("n (ct)", "", 11)]
)
def test_a_trades_unit_in_a_heading_counts_only_where_it_suits(write, heading, unit, estimate):
    path = write("log.csv", f"{heading}\n10\n12\n")
    found = result(budget("y = a", a=f"readings: {{file: {path}}}" + (f", unit: {unit}" if unit else "")))
    assert found.estimate == pytest.approx(estimate)


@pytest.mark.parametrize(("level", "sign"), [("-70 dBm", "+"), ("40 dBµV", "-")])
def test_an_antenna_factor_makes_no_field_strength_of_what_is_none(level, sign):
    inputs = {"V": f"value: {level}, standard: 0.5 dB", "F": "value: 12 dB/m, standard: 1"}
    assert codes(budget(f"E = V {sign} F", "outputs: {E: {unit: dBµV/m}}", **inputs)) == ["error dimension"]


def test_a_gauge_pressure_plus_the_atmosphere_is_absolute():
    text = budget("p = g + a", g="value: 30 psig, standard: 1", a="value: 14.7 psia, standard: 1")
    assert (result(text).estimate, str(result(text).unit), codes(text)) == (44.7, "psia", [])
