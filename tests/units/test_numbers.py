import pytest

from ucalc.diagnostics import BudgetError
from ucalc.text import loose_text, whole
from ucalc.units.numbers import parse_quantity


def read(text):
    return parse_quantity(whole(loose_text(text, "test")))


@pytest.mark.parametrize(
    ("text", "number", "unit"),
    [
        ("1e-6", 1e-6, None), ("010", 10, None), ("-.5", -0.5, None), ("−1,5 g", -1.5, "g"), ("+3.", 3, None),
        ("10 000.005", 10000.005, None), ("10 000,005 g", 10000.005, "g"), ("0,045", 0.045, None),
        ("1234,567", 1234.567, None), ("1.000 012 5", 1.0000125, None), ("0 1/K", 0, "1/K"), ("1.000 1/K", 1, "1/K"),
        ("30mg", 30, "mg"), ("11.5e-6/K", 11.5e-6, "/K"), ("1.5 × 10^-6 m", 1.5e-6, "m"), ("2·10⁻³", 0.002, None),
        ("5 eV", 5, "eV"), ("1,5e3", 1500, None),
    ],
)  # fmt: skip
def test_numbers_are_what_they_look_like(text, number, unit):
    found = read(text)
    assert (found.number, found.unit and found.unit.symbol) == (number, unit)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        *(
            (text, "ambiguous-number")
            for text in ("1,500", "1,500.25", "1.500,25", "1,000,000", "1_000", "10 20", "1'000")
        ),
        *((text, "invalid-value") for text in ("", "nan", "1e999", "1e-999", "10 ± 1", "10.0(2)", "1/3", "two", "٣")),
        ("0x1F", "unknown-unit"),
        ("2.4x10-4", "invalid-value"),
    ],
)
def test_doubtful_numbers_are_refused(text, code):
    with pytest.raises(BudgetError) as raised:
        read(text)
    assert raised.value.diagnostics[0].code == code
