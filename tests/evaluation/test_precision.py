"""Binary noise must decide nothing, and must be named where it drowns u."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assessment, budget, codes, evaluation, reported, result

UNITS = {"V": 0, "mV": -3, "µV": -6, "kV": 3}
units = st.sampled_from(sorted(UNITS))


def written(volts, unit):
    return f"{volts.scaleb(-UNITS[unit]):f} {unit}"


@st.composite
def sizes(draw):
    """A nominal value of up to eight digits, and a small amount in its last places."""
    place = draw(st.integers(-12, 6))
    return Decimal(draw(st.integers(1, 10**8))).scaleb(place), Decimal(draw(st.integers(1, 999))).scaleb(place)


def error_budget(nominal, error, tolerance, unit_a="V", unit_b="V", unit="V", equation="E = a - b"):
    more = f"coverage: {{k: 2}}\noutputs: {{E: {{unit: {unit}, tolerance: {{{tolerance}}}}}}}"
    a, b = written(nominal + error, unit_a), written(nominal, unit_b)
    return budget(equation, more, a=f"value: {a}, standard: {abs(error) / 8:f} V", b=f"value: {b}, standard: 0")


@settings(max_examples=200)
@given(
    sizes(), st.sampled_from([1, -1]), st.tuples(units, units, units, units), st.sampled_from(["a - b", "(a/b - 1)*b"])
)
def test_an_error_exactly_on_its_limit_passes_and_one_just_past_it_fails(size, sign, chosen, expression):
    (nominal, limit), (*others, unit) = size, chosen

    def decision(error, rule="simple"):
        tolerance = f"half_width: {written(limit, unit)}, rule: {rule}"
        return assessment(
            error_budget(nominal, sign * error, tolerance, *others, f"E = {expression}")
        ).conformity.decision

    assert decision(limit) == "pass"
    assert decision(limit * Decimal("1.00001")) == "fail"
    # U is a quarter of the error, so that at four fifths of the limit the two fill it.
    assert decision(limit * Decimal("0.8"), "guarded") == "pass"
    assert decision(limit * Decimal("0.80001"), "guarded") == "fail"


def test_a_mean_of_large_readings_on_its_limit_passes():
    more = "outputs: {y: {tolerance: {half_width: 0.2}}}"
    assert assessment(budget("y = x", more, x="readings: [1000.7, -1000.3]")).conformity.decision == "pass"


def test_an_exact_result_on_its_limit_conforms_with_certainty():
    found = assessment(budget("y = a - 100", "outputs: {y: {tolerance: {upper: 0.2}}}", a="value: 100.2, standard: 0"))
    assert (found.conformity.decision, found.conformity.probability) == ("pass", 1)


def test_trials_that_decide_by_chance_say_so():
    text = error_budget(Decimal(100), Decimal("0.2"), "half_width: 0.2 V")
    assert any("another seed" in each.message for each in evaluation(text, "monte-carlo").diagnostics)


@given(sizes())
def test_rounding_up_adds_no_digit_to_noise(size):
    """Two readings d apart have u = d/2, so U = d."""
    nominal, step = size[0], Decimal(20).scaleb(size[1].as_tuple().exponent)
    text = budget("y = a", "rounding: {mode: up}\ncoverage: {k: 2}", a=f"readings: [{nominal:f}, {nominal + step:f}]")
    assert Decimal(reported(text)["rounded"]["expanded_uncertainty"]) == step


def test_rounding_up_still_sees_a_real_excess():
    text = budget("y = a", "rounding: {mode: up}", a="value: 10000000, standard: 0.001000001")
    assert reported(text)["rounded"]["expanded_uncertainty"] == "0.0021"


@pytest.mark.parametrize(
    "demands",
    ["require: {max_expanded: 0.002}", "require: {min_tur: 4}, tolerance: {nominal: 10000, half_width: 0.008}"],
)
def test_a_requirement_that_is_met_on_paper_is_met(demands):
    more = f"coverage: {{k: 2}}\noutputs: {{y: {{{demands}}}}}"
    assert codes(budget("y = a", more, a="readings: [10000.001, 10000.003]")) == []


@pytest.mark.parametrize("method", ["gum", "second-order", "monte-carlo", "convolution"])
@pytest.mark.parametrize(("equations", "estimate"), [("[z = 0.1*x, y = z/x]", "0.1"), ("y = (x + 0.3)*3 - 3*x", "0.9")])
def test_an_input_that_cancels_leaves_an_exact_result(equations, estimate, method):
    text = budget(equations, x="value: 0.7, standard: 0.04")
    found = reported(text, method)
    assert (found["rounded"]["estimate"], found["standard_uncertainty"]) == (estimate, 0)
    assert codes(text, method) == []


@pytest.mark.parametrize(
    ("text", "method"),
    [
        (budget("y = (f0 + df)/f0 - 1", "constants: {f0: 10 MHz}", df="value: 3 nHz, standard: 0.1 nHz"), "gum"),
        (budget("y = (1e20 + x) - 1e20", x="value: 1, standard: 0.1"), "gum"),
        (budget("y = c + x - c", "constants: {c: 1.5e17}", x="value: 1, standard: 0.1"), "monte-carlo"),
        (budget("y = f", f="value: 1e15 Hz, standard: 1 mHz"), "monte-carlo"),
        (budget("y = exp(x)", x="value: -800, standard: 0.1"), "gum"),
    ],
)
def test_digits_that_are_lost_anywhere_in_the_model_are_refused(text, method):
    assert "error precision" in codes(text, method)


def test_deviations_from_an_exact_nominal_value_keep_their_digits():
    text = budget("y = df/f0", "constants: {f0: 10 MHz}", df="value: 3 nHz, standard: 0.1 nHz")
    assert codes(text) == [] and result(text).estimate == pytest.approx(3e-16, abs=0)


@pytest.mark.parametrize(
    ("equation", "method"),
    [
        ("y = 1/exp(x)", "gum"),
        ("y = exp(x)^-1", "gum"),
        ("y = atan2(1, exp(x))", "gum"),
        ("y = exp(-x)", "second-order"),
    ],
)
def test_a_derivative_survives_links_that_underflow(equation, method):
    found = result(budget(f'"{equation}"', x="value: 400, standard: 0.01"), method)
    assert found.standard_uncertainty == pytest.approx(1.915169597e-176, rel=1e-8, abs=0)
