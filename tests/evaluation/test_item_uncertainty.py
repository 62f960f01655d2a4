"""Risks over a population, where u follows the value of the item."""

import math

import pytest
from scipy import integrate, optimize, stats
from support import budget, codes, refused, reported

POPULATION = "upper: 10 mg/kg, population: {value: 7 mg/kg, standard: 2 mg/kg%s}"


def content(x, rule="", equation="c = x", carrier="", **others):
    return budget(equation, f"outputs: {{c: {{tolerance: {{{POPULATION % carrier}{rule}}}}}}}", x=x, **others)


def risks(u_of, accepted_up_to=10):
    """The false accept and the false reject, JCGM 106 (19) and (20), with the u of each true value."""

    def accepted(true):
        return stats.norm.cdf(accepted_up_to, true, u_of(true))

    density = stats.norm(7, 2).pdf
    return (
        integrate.quad(lambda true: density(true) * accepted(true), 10, 25)[0],
        integrate.quad(lambda true: density(true) * (1 - accepted(true)), 1e-6, 10, points=[accepted_up_to])[0],
    )


@pytest.mark.parametrize("measured", [1, 7, 12])
@pytest.mark.parametrize(
    ("amount", "u_of"),
    [
        ("15 % of value", lambda true: 0.15 * true),
        ("0.15 mg/kg", lambda true: 0.15),
        ("0.15*abs(x)", lambda true: 0.15 * true),
        ("0.2 mg/kg + 5 % of value", lambda true: 0.2 + 0.05 * true),
    ],
)
def test_the_risks_of_a_population_do_not_depend_on_the_item_in_hand(measured, amount, u_of):
    text = content(f"value: {measured} mg/kg, standard: {amount}")
    found = reported(text)["conformity"]
    assert ((found["false_accept"], found["false_reject"]), codes(text)) == (pytest.approx(risks(u_of), rel=2e-3), [])


def test_u_follows_a_percentage_that_stands_alone():
    text = content("value: 1 mg/kg, standard: 15 %").replace("mg/kg", "mg")
    assert reported(text)["conformity"]["false_accept"] == pytest.approx(risks(lambda true: 0.15 * true)[0], rel=2e-3)


def test_u_follows_through_a_factor_of_the_model():
    text = content("value: 1 mg/kg, standard: 0.3", equation="c = x*f", f="value: 1, standard: 0.1")
    expected = risks(lambda true: math.hypot(0.3, 0.1 * true))[0]
    assert reported(text)["conformity"]["false_accept"] == pytest.approx(expected, rel=2e-3)


def test_a_guard_band_meets_its_risk_with_the_u_of_each_item():
    text = content("value: 1 mg/kg, standard: 15 % of value", ", rule: guarded, guard: {false_accept: 1 %}")
    limit = optimize.brentq(lambda limit: risks(lambda true: 0.15 * true, limit)[0] - 0.01, 5, 10)
    assert reported(text)["conformity"]["acceptance"][1] == pytest.approx(limit, rel=1e-3)


def test_where_two_inputs_may_carry_the_value_the_population_names_one():
    def text(carrier):
        return content("value: 1 mg, standard: 0.05", "", "c = x/m", carrier, m="value: 1 kg, standard: 0.001")

    refusal = refused(text("").replace("{c: {", "{c: {unit: mg/kg, "))
    assert (refusal.code, "`input: x`" in refusal.help) == ("risk", True)
    found = reported(text(", input: x").replace("{c: {", "{c: {unit: mg/kg, "))["conformity"]
    assert found["false_accept"] == pytest.approx(risks(lambda true: math.hypot(0.05, 0.001 * true))[0], rel=2e-3)


def test_u_follows_a_value_that_lies_in_a_constant_or_in_a_chained_budget(write):
    write("part.yaml", budget("r = w", w="value: 1 mg/kg, standard: 15 % of value"))
    as_constant = content("value: 1, standard: 0.15", equation="c = w*x").replace("{c: {", "{c: {unit: mg/kg, ")
    for text in (content("from: part.yaml"), as_constant + "constants: {w: 1 mg/kg}"):
        found = reported(text)["conformity"]["false_accept"]
        assert found == pytest.approx(risks(lambda true: 0.15 * true)[0], rel=2e-3)


def test_each_item_has_the_guard_band_of_its_own_u():
    """A reading x is accepted up to x + 2·0.05·x = 10."""
    found = reported(content("value: 1 mg/kg, standard: 5 % of value", ", rule: guarded"))["conformity"]
    expected = risks(lambda true: 0.05 * true, 10 / 1.1)
    assert (found["false_accept"], found["false_reject"]) == pytest.approx(expected, rel=2e-3)
