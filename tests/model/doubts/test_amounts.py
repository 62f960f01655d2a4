"""Amounts that may be relative or absolute."""

import pytest
from support import allowing, budget, codes, evaluation, result


def doubts(text):
    return [each for each in evaluation(text).diagnostics if each.code == "ambiguous-percent"]


def stated(value, amount):
    return budget("y = x", x=f"value: {value}, standard: {amount}")


@pytest.mark.parametrize(
    ("value", "amount", "u", "readings"),
    [
        ("50 ppm", "2 %", 20_000, "20000 ppm as written, and 1 ppm"),
        ("400 ppm", "30 ppm + 3 %", 30_030, "30030 ppm as written, and 42 ppm"),
        ("5 %", "200 ppm", 0.02, "0.02 % as written, and 0.001 %"),
        ("11.5 ppm/K", "1 ppm", 11.5e-6, "1.15e-05 ppm/K as written, and 1 ppm/K"),
        ("11.5e-6 1/K", "1 ppm", 11.5e-12, "1.15e-11 1/K as written, and 1e-06 1/K"),
        ("11.5 µm/(m K)", "1 ppm", 11.5e-6, "and 1 µm/(m K)"),
        ("0.4 %/K", "0.01 %", 4e-5, "and 0.01 %/K"),
        ("50 mg/L", "2 ppm", 1e-4, "0.0001 mg/L as written, and 2 mg/L"),
        ("-20 dBm", "1 % of value", 0.2, "0.2 dB as written, and 0.04321 dB"),
    ],
)
def test_an_amount_with_two_meanings_is_refused_with_both(value, amount, u, readings):
    (found,) = doubts(stated(value, amount))
    assert found.level == "error" and readings in found.message
    assert result(allowing(stated(value, amount), found.code)).standard_uncertainty == pytest.approx(u, abs=0)


@pytest.mark.parametrize(
    ("value", "amount"),
    [
        ("50 ppm", "2 % of value"),
        ("50 ppm", "1 ppm"),
        ("2 ppm", "20 ppb"),
        ("20.9 %", "50 ppm"),
        ("20 %", "0.5 %"),
        ("0 ppm", "0.01 %"),
        ("99.9 %", "50 ppm"),
        ("11.5 ppm/K", "10 %"),
        ("11.5 ppm/K", "1 ppm/K"),
        ("10 V", "5 ppm"),
        ("50 mg/L", "2 %"),
        ("998.2 kg/m3", "5 ppm"),
        ("20 dB", "1 % of value"),
    ],
)
def test_a_clear_amount_gets_no_warning(value, amount):
    assert codes(stated(value, amount)) == []


@pytest.mark.parametrize(
    "more",
    [
        "outputs: {y: {cmc: 2 %}}",
        "outputs: {y: {tolerance: {nominal: 50 ppm, half_width: 2 %}}}",
        "fits: {f: {x: [1, 2], y: [50 ppm, 60 ppm], y_uncertainty: 2 %, parameters: [a, b]}}",
    ],
)
def test_the_same_doubt_arises_wherever_an_amount_stands(more):
    assert len(doubts(stated("50 ppm", "1") + more)) == 1


@pytest.mark.parametrize(
    ("value", "amount", "offered", "withheld"),
    [
        ("20 dB", "1.5 %", "`0.0647 dB` for a part of a power, or `0.129 dB`", "of value"),
        ("25 °C", "1 %", "`1 % of value` for 0.25 °C", "`1 °C`"),
        ("50 mg/kg", "2 %", "`2 % of value` for 1 mg/kg", "20000"),
        ("0 %RH", "2 %", "`2 %RH`", "of value"),
    ],
)
def test_the_refusal_offers_only_what_is_plausible(value, amount, offered, withheld):
    (found,) = doubts(stated(value, amount))
    assert found.level == "error" and offered in found.help and withheld not in found.help
