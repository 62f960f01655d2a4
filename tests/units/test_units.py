import math
from fractions import Fraction
from pathlib import Path

import pint
import pytest
from scipy import constants

import ucalc.units
from ucalc.units.catalogue import PREFIXED, trade_symbols, unprefixed_symbols
from ucalc.units.definitions import read_definitions
from ucalc.units.parser import find_common_unit, find_unit, with_prefix
from ucalc.units.unit import coherent, convert

# Spellings that pint's own list lacks, or reads as something else.
OURS = {
    "ppb",
    "cc",
    "Nm",
    "Ncm",
    "Nmm",
    "%RH",
    "dB",
    "dBm",
    "pH",
    "rpm",
    "°C",
    "°F",
    "mil",
    "μin",
    "gon",
    "var",
    "gauss",
    "mmH2O",
    "inH2O",
}


def test_both_lists_are_read_as_pint_reads_them():
    common = read_definitions("definitions.txt", {})
    ours = common | read_definitions("trade_units.txt", common)
    registry = pint.UnitRegistry(None, non_int_type=Fraction)
    for name in ("definitions.txt", "trade_units.txt"):
        registry.load_definitions(Path(ucalc.units.__file__).with_name(name))
    assert set(ours) == set(registry)
    for spelling, unit in ours.items():
        assert (unit.name, unit.symbol) == (registry.get_name(spelling), registry.get_symbol(unit.name))
        assert unit.factor == registry.get_root_units(unit.name)[0]
        assert unit.powers == dict(registry.get_dimensionality(unit.name))


def test_factors_agree_with_pints_own_list():
    registry = pint.UnitRegistry()
    for symbol in {*PREFIXED.values(), *unprefixed_symbols()} - OURS:
        theirs = registry.Quantity(1, {"Torr": "torr"}.get(symbol, symbol)).to_base_units().magnitude
        assert float(find_unit(symbol).factor) == pytest.approx(theirs, rel=1e-9, abs=0), symbol


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("Nm", "N·m", 1), ("N m", "J", 1), ("rpm", "Hz", 1 / 60), ("°", "rad", math.pi / 180), ("µm", "um", 1),
        ("μm", "nm", 1000), ("mohm", "Ω", 1e-3), ("Ω", "Ω", 1), ("kg/m3", "g/L", 1), ("m s⁻²", "m/s/s", 1),
        ("° C", "K", 1), ("℃", "mK", 1000), ("degF", "K", 5 / 9), ("% RH", "1", 0.01), ("min", "s", 60),
        ("J/(kg K)", "m^2/s**2/K", 1), ("V/Hz^0.5", "mV*s^(1/2)", 1000), ("lbf·ft", "Nm", 1.3558179483314004),
    ],
)  # fmt: skip
def test_laboratory_spellings(source, target, factor):
    one, other = find_unit(source), find_unit(target)
    assert one.dimension == other.dimension
    assert convert(1.0, one, other) == pytest.approx(factor, rel=1e-15)


@pytest.mark.parametrize(
    "text", ["Kg", "Pas", "mms", "J/kg K", "m^", "kin", "(m", "m^99", "MM", "lbs", "MBAR", "Mmols", "KG"]
)
def test_doubtful_units_are_unknown(text):
    assert find_unit(text) is None


def test_a_conversion_rounds_once():
    assert convert(45.0, find_unit("mg"), find_unit("g")) == 0.045


@pytest.mark.parametrize(("text", "symbol"), [("mV*mA", "W"), ("kN*mm", "N·m"), ("g/L", "kg/m³"), ("1/min", "1/s")])
def test_coherent_units_have_their_names(text, symbol):
    assert coherent(find_unit(text)).symbol == symbol


@pytest.mark.parametrize(("text", "symbol"), [("g", "mg"), ("kg", "g"), ("mg/L", "µg/L"), ("mm²", "mm²"), ("°C", "°C")])
def test_a_prefix_goes_only_on_a_plain_first_factor(text, symbol):
    assert with_prefix(find_unit(text), -3).symbol == symbol


# NIST SP 811 (2008), appendix B, to the seven digits that it prints.
SP_811 = {
    "Ci": (3.7e10, "Bq"), "rem": (1e-2, "Sv"), "R": (2.58e-4, "C/kg"), "G": (1e-4, "T"), "Oe": (79.57747, "A/m"),
    "kip": (4448.222, "N"), "ksi": (6.894757e6, "Pa"), "psia": (6894.757, "Pa"), "psig": (6894.757, "Pa"),
    "cmHg": (1333.224, "Pa"), "ftH2O": (2989.067, "Pa"), "mH2O": (9806.65, "Pa"), "gal": (3.785412e-3, "m3"),
    "USgal": (3.785412e-3, "m3"), "UKgal": (4.54609e-3, "m3"), "gpm": (3.785412e-3 / 60, "m3/s"), "ct": (2e-4, "kg"),
    "gr": (6.479891e-5, "kg"), "ozt": (3.110348e-2, "kg"), "hp": (745.6999, "W"), "Btu": (1055.056, "J"),
    "dyn": (1e-5, "N"), "kn": (0.5144444, "m/s"),
}  # fmt: skip


@pytest.mark.parametrize("symbol", SP_811)
def test_the_trades_factors_are_those_of_sp_811(symbol):
    factor, si = SP_811[symbol]
    assert find_unit(symbol).dimension == find_unit(si).dimension
    assert convert(1.0, find_unit(symbol), find_unit(si)) == pytest.approx(factor, rel=5e-7)


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("mM", "mol/m3", 1), ("µM", "nmol/mL", 1), ("kDa", "kg", 1e3 * constants.atomic_mass), ("mcg", "mg", 1e-3),
        ("ppmv", "µL/L", 1), ("g/100 mL", "g/L", 10), ("mg/24 h", "mg/d", 1), ("g/100g", "%", 1),
        ("10^9/L", "1/nL", 1), ("×10⁹/L", "10^3/µL", 1), ("µCi", "kBq", 37), ("cpm", "cps", 1 / 60),
        ("cfm", "L/min", 28.316846592), ("r/min", "rpm", 1), ("µε", "µm/m", 1), ("mG", "nT", 100),
        ("nV/√Hz", "nV*s^0.5", 1), ("V/sqrt(Hz)", "V/rtHz", 1), ("ohms", "Ω", 1), ("kOhms", "Ω", 1000),
        ("Millivolts", "V", 1e-3), ("inches", "mm", 25.4), ("feet", "in", 12), ("metres per second", "km/h", 3.6),
        ("degrees Celsius", "°C", 1), ("cubic metres", "L", 1000), ("hours", "mins", 60), ("slm", "sccm", 1000),
        ("Liters", "mL", 1000), ("US gallons", "gal", 1), ("mbarg", "Pa", 100), ("mph", "m/s", constants.mph),
    ],
)  # fmt: skip
def test_spellings_of_the_trades(source, target, factor):
    one, other = find_unit(source), find_unit(target)
    assert one.dimension == other.dimension
    assert convert(1.0, one, other) == pytest.approx(factor, rel=1e-8)


@pytest.mark.parametrize(("text", "same"), [("Gs", "Ts"), ("dB (A)", "dB*A"), ("mm", "millimetre"), ("Pa", "N/m2")])
def test_a_common_spelling_wins_over_the_trades(text, same):
    assert find_common_unit(text) is find_unit(text)
    assert find_unit(text).dimension == find_unit(same).dimension


def test_a_laboratorys_own_unit_wins():
    assert find_unit("M/ct", frozenset({"M", "ct"})).dimension == (("[M]", 1), ("[ct]", -1))


def test_every_listed_symbol_is_read():
    assert all(map(find_unit, trade_symbols()))
