import json

import pytest
from support import budget, codes, evaluation, messages, result


def test_a_temperature_keeps_its_scale():
    text = budget("y = t + δt", t="value: 25 °C, standard: 0.1", δt="value: 0 K, standard: 0.1")
    assert codes(text, set=["t=298 K"]) == ["error temperature-scale"]
    assert codes(text + "outputs: {y: {tolerance: {upper: 300 K}}}") == ["error temperature-scale"]
    assert result(text, set=["δt=0.5 °C"]).estimate == 25.5


@pytest.mark.parametrize("value", ["68 °F", "77 K", "300 K"])
def test_a_placeholder_of_zero_takes_no_temperature_on_another_scale(value):
    assert codes(budget("y = t", t="value: 0 °C, standard: 0.1"), set=[f"t={value}"]) == ["error temperature-scale"]


def formula(equations, more="", **values):
    return budget(
        json.dumps(equations, ensure_ascii=False),
        more,
        **{name: f"value: {each}, standard: 0.01" for name, each in values.items()},
    )


MAGNUS = "[6.112 hPa]*exp(17.62*{0}/([243.12 °C] + {0}))"
TANAKA = "constants: {a1: -3.983035 °C, a2: 301.797 °C, a3: 522528.9 °C^2, a4: 69.34881 °C, a5: 999.97495 kg/m^3}"


@pytest.mark.parametrize(
    ("text", "estimate"),
    [
        (formula(f"y = {MAGNUS.format('t')}", t="23 °C"), 2802.510983),
        (formula(f"y = {MAGNUS.format('d')}/({MAGNUS.format('t')})", t="23 °C", d="12.02 °C"), 0.5),
        (
            formula(
                ["g = ln(h) + 17.62*t/(b + t)", "y = b*g/(17.62 - g)"], "constants: {b: 243.12 °C}", t="23 °C", h=0.5
            ),
            12.02,
        ),
        (formula("y = a5*(1 - (t + a1)^2*(t + a2)/(a3*(t + a4)))", TANAKA, t="20 °C"), 998.2067),
        (formula("y = exp((18.678 - t/[234.5 °C])*t/([257.14 °C] + t))", t="20 °C"), 2338.3 / 611.21),
        (formula("y = 10^(8.07131 - [1730.63 °C]/([233.426 °C] + t))", t="100 °C"), 760.1),
        (formula("y = R*([234.5 °C] + t2)/([234.5 °C] + t1)", R="10 Ω", t1="20 °C", t2="75 °C"), 12.161),
        (formula("y = p/([287 J/(kg K)]*(t + [273.15 °C]))", p="100000 Pa", t="20 °C"), 1.1886),
        (formula("y = p/([287 J/(kg K)]*(t + [273 K]))", p="100000 Pa", t="20 °C"), 1.1892),
        (formula("y = [273.16 K]/([273.16 K] + t)", t="20 °C"), 0.9318),
        (formula("y = [331.3 m/s]*sqrt(1 + t/[273.15 °C])", t="20 °C"), 343.2),
        (formula("y = [331.3 m/s]*sqrt(t/[273.15 K] + 1)", t="20 °C"), 343.2),
        (formula("y = kelvin(t)/[273.15 K]", t="20 °C"), 1.0732),
        (formula("y = t/[100 °C]*(t/[100 °C] - 1)", t="200 °C"), 2),
        (formula("y = [100 Ω]*(1 + [3.9e-3 1/°C]*celsius(t))", t="212 °F"), 139),
        (formula("y = 1 + [1e-3 1/°C]*(t - [68 °F])", t="86 °F"), 1.01),
        (formula("y = t + d", t="32.1 °F", d="0 °C"), 32.1),
        (formula("y = t - s + d", t="70 °F", s="68 °F", d="0 °C"), 2),
        (formula("y = t - fahrenheit(z)", t="32.1 °F", z="0 °C"), 0.1),
    ],
)
def test_a_formula_on_its_own_scale_gets_no_warning(text, estimate):
    """Water has 998.2067 kg/m³ and 2338 Pa at 20 °C, and boils at 100 °C under 760 mmHg."""
    assert codes(text) == []
    assert result(text).estimate == pytest.approx(estimate, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (formula("y = [100 Ω]*(1 + [3.9e-3 1/°C]*t)", t="212 °F"), "145.93 Ω as written, and 139 Ω"),
        (formula("y = [100 Ω]*t*[3.9e-3 1/°C]", t="212 °F"), "and 39 Ω"),
        (formula("y = [1e-6 1/°C^2]*t^2", t="212 °F"), "and 0.01 if"),
        (formula("y = t/S", t="212 °F", S="100 °C/V"), "and 1 V if"),
        (formula("y = [2 mV/°F]*t", t="100 °C"), "360 mV as written, and 424 mV"),
        (formula("y = t - z", t="32.1 °F", z="0 °C"), "32.1 °F as written, and 0.1 °F if"),
        (formula("y = (t + z)/2", t="40 °F", z="0 °C"), "20 °F as written, and 36 °F"),
        (formula("y = [1e-3 1/K]*(z - t)", t="40 °F", z="0 °C"), "-0.022222 as written, and -0.0044444"),
        (formula("y = t - z", t="10 °C", z="0 °F"), "and 27.778 °C"),
        (formula("y = kelvin(t) + [273.15 K]", t="68 °F"), "566.3 K as written, and 293.15 K"),
        (formula("y = [1 V]*(celsius(T) - [273.15 K])/[1 °C]", T="300 K"), "-246.3 V as written, and 26.85 V"),
        (formula("y = kelvin(t + [273 K])", t="20 °C"), "566.15 K as written, and 293.15 K"),
        (formula("y = kelvin(t + [273.15 K])", t="68 °F"), "566.3 K as written, and 293.15 K"),
        (formula("y = t + [273 K]", t="20 °C"), "is 293 K, but is reported in °C"),
        (formula("y = [1 V/K]*(t + T)/2", t="20 °C", T="273.1 K"), "summed with 273.1 K"),
        (formula("y = [1 L]*t/[273.15 K]", t="20 °C"), "counts as 20 K, not as 293.15 K"),
        (formula("y = 1 - t/[273.15 K]", t="20 °C"), "counts as 20 K"),
        (formula("y = p/t", p="1 Pa", t="25 °C"), "counts as 25 K, not as 298.15 K"),
        (formula("y = 1 - t/h", "constants: {h: 500 °C}", t="25 °C"), "counts as 500 K, not as 773.15 K"),
        (formula("y = [5.67e-8 W/(m^2 K^4)]*(t + [60 °C])^4", t="25 °C"), "counts as 85 K, not as 358.15 K"),
        (formula("y = p/([287 J/(kg K)]*(t + [60 °C]))", p="1 Pa", t="20 °C"), "counts as 80 K"),
    ],
)
def test_a_temperature_on_the_wrong_scale_is_shown_both_ways(text, words):
    assert codes(text) == ["error temperature-scale"]
    assert words in messages(text)[0]


def test_a_value_on_another_scale_is_converted_in_the_help():
    (found,) = evaluation(formula("y = t", t="20 °C"), set=["t=77 °F"]).diagnostics
    assert found.help.startswith("write `25 °C`")


@pytest.mark.parametrize(
    "text",
    [formula("y = t*9/5 + [32 °F]", t="100 °C"), formula("y = t + [273 K]", "outputs: {y: {unit: K}}", t="20 °C")],
)
def test_a_change_of_scale_is_offered_in_place_of_ones_own(text):
    assert "takes the place of any offset" in evaluation(text).diagnostics[0].help
