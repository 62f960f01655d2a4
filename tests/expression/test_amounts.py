import re

import pytest
from support import budget, codes, evaluation, result

from ucalc.expression import amounts


def text_of(value, amount):
    return budget("y = x", "constants: {L: 2 m}", x=f'value: {value}, standard: "{amount}"')


@pytest.mark.parametrize(
    ("value", "amount", "size"),
    [
        ("10 g", "45 mg", 0.045), ("10 g", "±0,5", 0.5), ("-5 V", "0.01 % of reading + 0.005 % of 10 V", 0.001),
        ("1 V", "5 digits of 0.1 mV + 1 count of 1 mV", 0.0015), ("3 mm", "1.2 ppm of L", 0.0024),
        ("10 V", "50 ppm", 5e-4),
        ("10 V", "2 µV/V", 2e-5), ("45 %", "2 %", 2), ("5 ppm", "20 ppb", 0.02), ("1", "1 %", 0.01),
        ("0", "5 ppm", 5e-6),
        ("0.93", "1 % of value", 0.0093), ("30 deg", "6 arcmin", 0.1), ("30 deg", "1 %", 0.3), ("20 °C", "30 mK", 0.03),
        ("1 V", "Q[3 mV, 0.4 % of value]", 0.005), ("1 V", "±(1 mV + 1e+3 µV)", 0.002), ("5 mg/kg", "2 µg/g", 2),
    ],
)  # fmt: skip
def test_amounts_as_data_sheets_write_them(value, amount, size):
    assert result(text_of(value, amount)).rows[0].standard_uncertainty == pytest.approx(size)


@pytest.mark.parametrize(
    ("value", "amount", "code"),
    [
        *((value, "1 %", "ambiguous-percent") for value in ("0.93", "5 mg/kg", "45 %RH", "20 °C", "68 °F", "3 dB")),
        ("0 V", "50 ppm", "invalid-value"), ("0 V", "1 % of value", "invalid-value"), ("1 V", "-1 mV", "invalid-value"),
        ("1 V", "2 digits", "invalid-value"), ("1 V", "1 mA", "dimension"), ("1 V", "1 ppm of L", "dimension"),
        ("1 V", "1 % of range", "unknown-name"),
    ],
)  # fmt: skip
def test_doubtful_amounts_are_refused(value, amount, code):
    assert codes(text_of(value, amount)) == [f"error {code}"]


@pytest.mark.parametrize(
    ("amount", "is_refused"),
    [
        ("1 % of value + 0 % of value", True),
        ("0 % of value", False),
        ("1 % of value + 0 V", False),
        ("1 % of 0 V", False),
    ],
)
def test_only_parts_of_a_value_of_0_alone_are_taken_for_a_slip(amount, is_refused):
    assert codes(text_of("0 V", amount)) == (["error invalid-value"] if is_refused else [])


@pytest.mark.parametrize("amount", ["2", "0.5e-3", "3 mV", "1.2.3 V", "5 ppm", "2 L", "1 x", "0 V", "2 pi", "4 rdg"])
def test_an_amount_of_one_term_is_read_as_the_parser_reads_it(amount, monkeypatch):
    def outcome():
        found = evaluation(text_of("1 V", amount))
        return [each.figures.standard_uncertainty for each in found.results], [each.code for each in found.diagnostics]

    assert amounts._ONE_TERM.fullmatch(amount)
    by_shortcut = outcome()
    monkeypatch.setattr(amounts, "_ONE_TERM", re.compile("(?!)"))
    assert outcome() == by_shortcut
