"""What laboratories write first, and where its help leads."""

import re

import pytest
from support import budget, evaluation, result, run


def help_for(text):
    return evaluation(text).diagnostics[0].help


def test_decibels_on_a_linear_value_are_offered_as_percentages():
    text = budget("y = S", S="value: 12.53 mV/Pa, standard: 0.05 dB")
    amplitude, power = re.findall("`(.+?)`", help_for(text))
    for amount, decibels in ((amplitude, 20), (power, 10)):
        u = result(text.replace("0.05 dB", amount)).standard_uncertainty
        assert u == pytest.approx(12.53 * (10 ** (0.05 / decibels) - 1), rel=0.01)


@pytest.mark.parametrize(
    ("model", "x", "words"),
    [
        ("y = 20*log10(2) + x", "0 dB", "`[20 dB]*log10"),
        ("y = 273.15 + x", "20 °C", "`kelvin(t)`"),
        ("y = x + [1 HRC]", "1 MPa", "takes both units"),
        ("y = x", "448 HV", "`units: [HV]`"),
        ("y = x", "-38 dB re 1 V/Pa", "plain `dB`"),
    ],
)
def test_the_help_knows_the_trade(model, x, words):
    assert words in help_for(budget(model, "units: [HRC]", x=f"value: {x}, standard: 0.1"))


def test_the_vickers_hardness_as_the_manual_writes_it():
    inputs = {"F": "value: 98.07 N, standard: 0.1", "d": "value: 0.2034 mm, standard: 0.001"}
    found = result(budget("H = [0.1891 HV/MPa]*F/d^2", "units: [HV]\noutputs: {H: {unit: HV}}", **inputs))
    assert found.estimate == pytest.approx(0.1891 * 98.07 / 0.2034**2)


def test_a_z_weighted_level_takes_corrections_in_decibels():
    found = result(budget("L = x + d", x="value: 64 dB(Z), standard: 0.3 dB", d="value: 1 dB, standard: 0.4 dB"))
    assert (found.estimate, found.standard_uncertainty, found.unit.symbol) == (65, pytest.approx(0.5), "dB(Z)")


def test_a_foot_candle_is_a_lumen_on_a_square_foot():
    found = result(budget("E = x", "outputs: {E: {unit: lx}}", x="value: 1 fc, standard: 0.1"))
    assert found.estimate == pytest.approx(1 / 0.3048**2)


def test_a_term_of_a_sum_names_the_unit_of_a_product(write):
    inputs = {"I": "value: 1000 cd, standard: 5", "d": "value: 2000 mm, standard: 1", "s": "value: 1 lx, standard: 0.1"}
    assert "E = (251.0 ± 2.6) lx" in run("eval", write("b.yaml", budget("E = I/d^2 + s", **inputs))).stdout


def test_but_a_unit_that_the_first_term_has_as_written_stays(write):
    write("b.yaml", budget("p = a + b", a="value: 2 N/mm^2, standard: 0.3", b="value: 1000 kPa, standard: 400"))
    assert "p = (3.0 ± 1.0) N/mm^2" in run("eval", "b.yaml").stdout


def test_a_failed_validation_is_told_when_the_report_goes_to_a_file(write):
    write("b.yaml", budget("y = x", x="value: 0, half_width: 1"))
    to_file, to_screen = run("eval", "b.yaml", "--validate", "-o", "r.md"), run("eval", "b.yaml", "--validate")
    assert (to_file.exit_code, "note[not-validated]" in to_file.stderr) == (0, True)
    assert "not-validated" not in to_screen.stderr
    write("b.yaml", budget("y = x", x="value: 0, standard: 1"))
    assert not run("eval", "b.yaml", "--validate", "-o", "r.md").stderr


@pytest.mark.parametrize("points", ["", "points: [{x: 0}, {x: 1}]"])
@pytest.mark.parametrize(("cmc", "is_said"), [(3, True), (1, False)])
def test_a_probability_beside_a_cmc_says_what_it_follows_from(write, points, cmc, is_said):
    more = f"outputs: {{y: {{cmc: {cmc}, tolerance: {{half_width: 4}}}}}}\n{points}"
    printed = run("eval", write("b.yaml", budget("y = x", more, x="value: 0, standard: 1"))).stdout
    assert ("not from the CMC" in " ".join(printed.split())) == is_said
