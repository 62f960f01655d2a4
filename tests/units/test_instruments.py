import pytest

from ucalc.units.instruments import instrument_unit
from ucalc.units.parser import find_unit

SPELLINGS = {
    "mV": "mVDC|mV DC|mVdc|mV AC|mVrms|mV (DC)|millivolts|Millivolt|mVolts|DC mV|mVpp|mV=",
    "V": "VDC|Volt DC|Volts|VOLTS|DCV|V~|v|V AC+DC|Vac",
    "A": "ADC|AAC|Amps|amperes|A DC",
    "µA": "uADC|microamps|ÂµA",
    "Ω": "OHM|Ohms|OHM4W",
    "kΩ": "kOhms|KOHM|kiloohms|KOhm",
    "MΩ": "MOhms|megaohms",
    "mΩ": "mOhms|mOHM",
    "°F": "Deg F|*F|oF|DEGF|degrees Fahrenheit|deg_F|Â°F",
    "°C": "oC|Deg C|Celsius|CEL|Grad C|'C|?C",
    "K": "Kelvin|°K|deg K",
    "in": "inches|Inch|INCHES",
    "mm": "millimeters|Millimetres",
    "µm": "microns|Micron|micrometers",
    "g": "grams|Gramm",
    "kg": "KG|Kg|kilograms",
    "kHz": "KHZ|khz",
    "s": "SECS|seconds",
    "psi": "PSI|psig|psia",
    "kPa": "KPA|kpa|kPa(g)",
    "mbar": "mbar abs|millibars",
    "%RH": "RH%|% r.H.|%rh",
    "m/s": "meters/second|metres per second",
    "L/min": "liters/min",
}


@pytest.mark.parametrize("symbol", SPELLINGS)
def test_spellings_of_instruments(symbol):
    meant = find_unit(symbol)
    for written in SPELLINGS[symbol].split("|"):
        found = instrument_unit(written)
        assert found, written
        assert (found.dimension, found.factor, found.scale) == (meant.dimension, meant.factor, meant.scale), written
        assert find_unit(found.symbol) == found


@pytest.mark.parametrize("written", ["mv", "MOHM", "mhz", "mpa", "fur", "DC", "Avg", "", "ch1", "G", "of", "OK", "NA"])
def test_what_is_no_unit_or_may_be_two(written):
    assert instrument_unit(written) is None


def test_a_unit_of_the_laboratory_keeps_its_name():
    assert instrument_unit("oC", frozenset({"oC"})).dimension != find_unit("°C").dimension
