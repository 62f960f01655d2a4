"""Numbers, units and symbols against the rules of the SI Brochure, sections 5.2 and 5.4."""

import re
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ucalc.report.content.document import Paragraph
from ucalc.report.formats.si import after_number, si_figures, si_unit
from ucalc.report.formats.symbols import lookalikes, symbol_of
from ucalc.report.formats.typography import Typography
from ucalc.report.wording.phrases import figure, phrase, symbol
from ucalc.units.parser import find_unit


def plain(typography, text):
    return "".join(piece.text for piece in typography.pieces(text))


def spaced(text):
    return text.replace("\u202f", "_").replace("\u00a0", " ")


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("43279.16829", "43_279.168_29"), ("3279.1683", "3279.1683"), ("-0.234", "−0.234"), ("50.0000", "50.0000"),
        ("1.15e-5", "1.15 × 10⁻⁵"), ("-5E+06", "−5 × 10⁶"), ("50000838", "50_000_838"), ("[-1, -2]", "[−1, −2]"),
        ("-2 to -1", "−2 to −1"), ("INC-1", "INC-1"), ("10 000.005", "10 000.005"), ("1,23456", "1,23456"),
    ],
)  # fmt: skip
def test_figures(text, shown):
    assert spaced(si_figures(text)) == shown


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_typeset_number_is_the_same_number(value):
    digits = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-", "\u202f\u00a0")
    assert Decimal(si_figures(repr(value)).translate(digits).replace("×10", "e")) == Decimal(repr(value))


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("1/K", "K⁻¹"), ("/K", "K⁻¹"), ("1/degC^2", "°C⁻²"), ("kg/m3", "kg/m³"), ("m*s^-2", "m·s⁻²"), ("uV", "µV"),
        ("W/m/K", "W·m⁻¹·K⁻¹"), ("W/(m*K)", "W/(m·K)"), ("1/(K·s)", "K⁻¹·s⁻¹"), ("kohm", "kΩ"), ("m**2", "m²"),
        ("mH2O", "mH2O"), ("dB(A)", "dB(A)"), ("g/100 mL", "g/100 mL"), ("10^9/L", "10⁹/L"), ("u", "u"),
        ("V/Hz^0.5", "V/Hz^0.5"), ("1/(mg/L)", "(mg/L)⁻¹"),
    ],
)  # fmt: skip
def test_a_unit_keeps_its_meaning(written, shown):
    assert si_unit(written) == shown
    before, after = find_unit(written), find_unit(shown)
    assert before is None or (before.factor, before.dimension) == (after.factor, after.dimension)


def test_only_an_angle_has_no_space():
    assert [spaced(after_number(each)) for each in ("deg", "°C", "%", "")] == ["°", " °C", " %", ""]


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("l_S", ("l", "S")), ("rho", ("ρ", "")), ("u_rho", ("u", "ρ")), ("R0", ("R", "0")), ("m_S_2", ("m", "S,2")),
        ("DeltaT", ("ΔT", "")), ("delta_m_D", ("δm", "D")), ("delta_cal", ("δ", "cal")), ("lambda", ("λ", "")),
        ("CO2", ("CO2", "")), ("xi", ("xi", "")), ("_a", ("_a", "")), ("a_", ("a_", "")), ("rhodium", ("rhodium", "")),
    ],
)  # fmt: skip
def test_symbols(name, shown):
    assert symbol_of(name) == shown


def test_no_two_names_look_alike():
    assert lookalikes(["R0", "R_0", "rho", "ρ", "l_S"]) == {"R0", "R_0", "rho", "ρ"}
    assert (lookalikes(["mu", "\u00b5"]), lookalikes(["\u03bc", "\u00b5"])) == ({"mu", "\u00b5"}, set())
    text = phrase("{} {} {}", symbol("R0"), symbol("R_0"), symbol("rho"))
    assert plain(Typography([Paragraph(text)]), text) == "R0 R_0 ρ"


def test_users_text_is_not_typeset_within_a_sentence():
    text = phrase("$k$ = {} for {}", figure("-1e-6", "1/K"), "$k$ {x} -1e-6 rho_w 1234567")
    assert text == "k = -1e-6 1/K for $k$ {x} -1e-6 rho_w 1234567"
    pieces = [(spaced(each.text), each.style) for each in Typography([]).pieces(text)]
    assert pieces == [("k", "italic"), (" = −1 × 10⁻⁶ K⁻¹ for $k$ {x} -1e-6 rho_w 1234567", "")]
    assert not re.search("[⁻−]", plain(Typography([]), f"{text}!"))
