import pytest
from support import budget, codes, result

VALUES = (
    "t: 25 °C, t2: 20 °C, zero: 0 °C, dt: 0.1 K, T: 300 K, f: 77 °F, A: 0.004 1/°C, B: -6e-7 1/°C^2, α: 1e-5 "
    "1/K, L: 2 m, "
    "n: 3000 rpm, M: 10 Nm, P: 3 dBm, G: 10 dB, a: 30 deg, ω: 10 rad/s, V: 2 mV, S: 40 µV/K"
)


def text_of(expression, unit=None):
    return f'model: "y = {expression}"\nconstants: {{{VALUES}}}\n' + (
        f'outputs: {{y: {{unit: "{unit}"}}}}' if unit else ""
    )


@pytest.mark.parametrize(
    ("expression", "unit", "value"),
    [
        ("t + dt", "°C", 25.1), ("(t + t2)/2", "°C", 22.5), ("t - t2", "K", 5), ("t + [273.15 K]", "K", 298.15),
        ("T - [273.15 K]", "°C", 26.85), ("t - zero", "K", 25), ("kelvin(t)", "K", 298.15),
        ("kelvin(dt + t)", "K", 298.25),
        ("celsius(T)", "°C", 26.85), ("celsius(f)", "°C", 25), ("fahrenheit(t)", "°F", 77), ("kelvin(f)", "mK", 298150),
        ("1 + A*t + B*t^2", "1", 1.099625), ("t*(A + B*t)", "1", 0.099625), ("L*t*A", "m", 0.2), ("L*α*zero", "m", 0),
        ("α*(t - [20 °C])", "ppm", 50), ("t - t2", "delta_degF", 9), ("f + dt", "°F", 77.18), ("t + V/S", "°C", 75),
        ("2*pi*n*M", "W", 3141.59265), ("2*pi*n", "rad/s", 314.159265), ("n", "Hz", 50), ("P + G", "dBm", 13),
        ("P - P + P", "dBm", 3), ("L*sin(a)", "mm", 1000), ("sqrt(L*[2 mm])", "cm", 6.32455532), ("max(L, 0)", "m", 2),
        ("asin(0.5)", "deg", 30), ("fahrenheit(t + [273.15 K])", "°F", 77), ("celsius(T + zero)", "°C", 26.85),
        ("kelvin(T + (t - t2))", "K", 305), ("kelvin(zero + f)", "K", 298.15), ("kelvin(T - [273.15 K])", "K", 300),
        ("kelvin(zero + dt)", "K", 273.25), ("kelvin(t + [273.15 K])", "K", 298.15),
        ("exp(0.04*t/[1 °C])", "1", 2.7182818),
        ("V/(100*V)", "%", 1), ("G + P", "dBm", 13),
        ("M*ω", "W", 100),
    ],
)  # fmt: skip
def test_equations_mean_what_they_mean_on_paper(expression, unit, value):
    assert result(text_of(expression, unit)).estimate == pytest.approx(value)
    assert codes(text_of(expression, unit)) == []


@pytest.mark.parametrize(
    ("expression", "unit", "message"),
    [
        *((each, "K", "error temperature-scale") for each in ("t", "t + dt", "t + zero", "(t + t2)/2")),
        ("t", "°F", "error temperature-scale"), ("t - f", "K", "error temperature-scale"),
        ("T + dt", "°C", "error temperature-scale"), ("t + [273.15 K]", "°C", "error temperature-scale"),
        ("t + T", "°C", "error temperature-scale"),
        *((each, None, "error temperature-scale") for each in ("L*t", "L/t", "t^4", "t/t2", "L*t/T", "α*f")),
        ("n*M", "W", "error unit-convention"), ("n", "rad/s", "error unit-convention"),
        ("ω", "Hz", "error unit-convention"), ("P + P", "dBm", "error unit-convention"),
        *((each, None, "error dimension") for each in ("L + 1", "exp(L)", "2^L", "L^0.123", "kelvin(L)", "P + L")),
        ("L", "s", "error dimension"), ("kelvin([77 K] + zero)", "K", "error temperature-scale"),
        ("T/[1 °C]", "1", "error temperature-scale"), ("100*(V - V)/V", "%", "error unit-convention"),
    ],
)  # fmt: skip
def test_what_would_be_wrong_is_said(expression, unit, message):
    assert codes(text_of(expression, unit)) == [message]


@pytest.mark.parametrize(
    ("expression", "unit"),
    [("V", "mV"), ("V + [1 V]", "mV"), ("2*V", "V"), ("(t + t2)/2", "°C"), ("M/L", "N"), ("V/V", "")],
)
def test_the_default_unit(expression, unit):
    assert result(text_of(expression)).unit.symbol == unit


def test_without_checks_the_equations_see_bare_numbers():
    more = "check_units: false\noutputs: {y: {unit: HV}}"
    found = result(budget("y = h + t", more, h="value: 45 %, standard: 2 %", t="value: 20 °C, standard: 0 K"))
    assert (found.estimate, found.standard_uncertainty, found.unit.symbol) == (65, 2, "HV")


def test_own_units_are_dimensions_of_their_own():
    assert result(budget("y = 2*h", "units: [HRC]", h="value: 60 HRC, standard: 0.5 HRC")).unit.symbol == "HRC"
    assert codes(budget("y = h + 1", "units: [HRC]", h="value: 60 HRC, standard: 0.5")) == ["error dimension"]


def test_bare_numbers_in_two_units_are_pointed_out():
    text = budget(
        "y = a - b", "check_units: false", a="value: 1 g/cm3, standard: 0.1", b="value: 1 kg/m3, standard: 0.1"
    )
    assert codes(text) == ["error unit-convention"]
