"""Reference functions within a budget: units, scales and ranges."""

import pytest
from support import budget, codes, evaluation, result, row, run, run_json

from ucalc.references.catalogue import reference_functions

AIR = "y = air_density(t, p, h)"


def exact(**values):
    return {name: f"value: {value}, standard: 0" for name, value in values.items()}


@pytest.mark.parametrize("more", ["", "check_units: false"])
@pytest.mark.parametrize(
    ("t", "p", "h"),
    [("20 °C", "1013.25 hPa", "50 %RH"), ("293.15 K", "1 atm", "50 %"), ("68 °F", "760 Torr", "50 %RH")],
)
def test_arguments_may_be_in_any_unit_and_scale(t, p, h, more):
    text = budget(AIR, more, **exact(t=t, p=p, h=h))
    assert result(text).estimate == pytest.approx(1.199313895, rel=1e-9) and codes(text) == []


def test_a_humidity_may_be_a_fraction_and_a_bare_percentage_is_out_of_range():
    assert result(budget(AIR, **exact(t="20 °C", p="1 atm", h="0.5"))).estimate == pytest.approx(1.199313895, rel=1e-9)
    (doubt,) = evaluation(budget(AIR, **exact(t="20 °C", p="1 atm", h="50"))).diagnostics
    assert doubt.message == "`air_density` is valid for h from 0 to 100 %RH, and here it is 5000 %RH"


def test_with_no_checks_of_units_an_argument_whose_unit_is_lost_is_named():
    inputs = exact(t="20 °C", p="750 mmHg", h="0.5")
    (doubt,) = evaluation(budget("y = air_density(t, 1*p, h)", "check_units: false", **inputs)).diagnostics
    assert doubt.message.endswith("the p of `air_density(t, 1*p, h)` is taken as 750 hPa")
    assert result(budget(AIR, "check_units: false", **inputs)).estimate == result(budget(AIR, **inputs)).estimate


@pytest.mark.parametrize(
    ("equation", "found"),
    [
        ("its90_ratio(T + δ)", ["error temperature-scale"]), ("its90_ratio(T + [2 mK])", []),
        ("its90_temperature(0.21585975) - T", ["error temperature-scale"]),
        ("kelvin(its90_temperature(0.21585975)) - T", []), ("[20 °C] + T", []),
    ],
)  # fmt: skip
def test_a_cryogenic_temperature_in_kelvins_is_not_taken_for_a_difference_in_silence(equation, found):
    assert codes(budget(f"y = {equation}", "allow: unused-input", **exact(T="83.8058 K", δ="0.002 °C"))) == found


def test_a_sensitivity_is_in_the_unit_of_the_input():
    per_degree = [row(result(budget("y = pt_ratio(t)", **exact(t=t))), "t").sensitivity for t in ("100 °C", "212 °F")]
    assert per_degree == pytest.approx([3.7928e-3, 3.7928e-3 / 1.8])


def test_an_inverse_gives_a_celsius_temperature():
    inputs = exact(E="4096.230219 µV")
    found = result(budget("y = type_k_temperature(E)", **inputs))
    assert (found.estimate, str(found.unit)) == (pytest.approx(100), "°C")
    assert result(budget("y = kelvin(type_k_temperature(E))", **inputs)).estimate == pytest.approx(373.15)
    assert codes(budget("y = type_k_temperature(E)", "outputs: {y: {unit: K}}", **inputs)) == [
        "error temperature-scale"
    ]


@pytest.mark.parametrize(
    ("equation", "value", "found"),
    [
        ("water_density(x)", "40 °C", []), ("water_density(x)", "0 °C", []), ("its90_ratio(x)", "13.8033 K", []),
        ("its90_temperature(x)", "4.28642053", []), ("pt_temperature(x)", "1", []),
        ("water_density(x)", "40.1 °C", ["warning out-of-range"]),
        ("water_density(x)", "20 K", ["error out-of-range"]),
        ("frost_point(x)", "700 Pa", ["warning out-of-range"]),
        ("type_b_temperature(x)", "-1 µV", ["warning out-of-range"]),
        ("type_b_temperature(x)", "-1 mV", ["error no-solution"]),
        ("pt_temperature(x)", "138.5", ["error no-solution"]), ("dew_point(x)", "-1 Pa", ["error no-solution"]),
        ("water_density(x)", "20", ["error dimension"]), ("pt_temperature(x)", "138.5 Ω", ["error dimension"]),
        ("dew_point(x)", "50 %RH", ["error dimension"]), ("water_density(x, x)", "20 °C", ["error syntax"]),
        ("type_k_temperature(x/1000)", "4096 µV", ["error unit-convention"]),
        ("air_density([20 °C], [1 atm], x/100)", "50 %RH", ["error unit-convention"]),
        ("if(x < [0 °C], ice_vapour_pressure(x), vapour_pressure(x))", "20 °C", []),
        ("if(x > [0 °C], ice_vapour_pressure(x), vapour_pressure(x))", "20 °C", ["error out-of-range"]),
        ("if(x > 0, dew_point(x), [0 °C])", "-1 Pa", []),
    ],
)  # fmt: skip
def test_ranges_and_units(equation, value, found):
    assert codes(budget(f"y = {equation}", **exact(x=value))) == found


def test_an_amount_may_call_one_and_the_report_names_its_source(write):
    amount = "22 ppm of water_density(t)"
    text = budget("y = δ", "constants: {t: 20 °C}", δ=f"value: 0 kg/m³, standard: {amount}")
    (found,) = run_json("eval", write("b.yaml", text))["budgets"]
    assert found["results"][0]["standard_uncertainty"] == pytest.approx(22e-6 * 998.2067456)
    assert [each["name"] for each in found["reference_functions"]] == ["water_density"]
    assert codes(text, set=["t=43 °C"]) == ["warning out-of-range"]
    assert codes(text, set=["t=50 °C"]) == ["error out-of-range"]
    for format in ("table", "markdown", "latex", "html"):
        assert "Tanaka" in (shown := run("eval", "b.yaml", "-f", format).stdout) and "4.5e-4" in shown


def test_the_command_lists_every_function_and_prints_each():
    listing = run("functions").stdout
    for name, function in reference_functions().items():
        assert function.signature in listing and function.source in run("functions", name).stdout
    assert "3.9083e-3*t" in run("functions", "pt_temperature").stdout
    assert "did you mean `dew_point`?" in run("functions", "dewpoint").stderr
