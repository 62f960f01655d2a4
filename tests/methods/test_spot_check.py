"""Failures of first and second order that no derivative at the estimates shows."""

import math

import pytest
from support import budget, codes, evaluation, messages, result

AT_ZERO = "value: 0, standard: 1"


@pytest.mark.parametrize("method", ["gum", "second-order", "convolution", "grabe"])
@pytest.mark.parametrize(
    ("equation", "inputs", "u"),
    [
        # A folded normal at its kink has u² = 1 − 2/π, and one that is cut off there u² = 1/2 − 1/(2π).
        ("y = abs(x)", {"x": "value: 0.01, standard: 1"}, math.sqrt(1 - 2 / math.pi)),
        ("y = max(a, b)", {"a": "value: 10, standard: 0.001", "b": "value: 9.99, standard: 1"}, 0.584),
        ("y = min(x, 10)", {"x": "value: 9.99, standard: 1"}, 0.584),
        ("y = a*b*c", dict.fromkeys("abc", AT_ZERO), 1),
        ("y = x^3", {"x": AT_ZERO}, math.sqrt(15)),
        ("y = x^4", {"x": AT_ZERO}, math.sqrt(96)),
        ("y = a*b*c + d", dict.fromkeys("abcd", AT_ZERO), math.sqrt(2)),
    ],
)
def test_the_warning_gives_the_u_of_the_trials(equation, inputs, u, method):
    (found,) = (
        each for each in evaluation(budget(f'"{equation}"', **inputs), method).diagnostics if each.level != "note"
    )
    assert found.code == "nonlinear" and "second-order" not in found.help
    assert float(found.message.partition("u = ")[2].partition(",")[0]) == pytest.approx(u, rel=0.06)


def test_a_kink_that_moves_only_an_end_of_the_interval_is_seen():
    """Φ(0.225 − 2) − Φ(−0.225 − 2) is 2.5 %."""
    assert "ends 1.77 below the estimate, not 1.96" in messages(budget("y = abs(x)", x="value: 2, standard: 1"))[0]


@pytest.mark.parametrize("method", ["gum", "second-order"])
@pytest.mark.parametrize(
    ("equation", "inputs"),
    [
        ("y = abs(x)", {"x": "value: -10, standard: 1"}),
        ("y = abs(x)", {"x": "value: 2.9, standard: 1"}),
        ("y = abs(x)", {"x": "value: 1.01, half_width: 1"}),
        ("y = abs(x) + z", {"x": "value: 0.001, standard: 0.01", "z": AT_ZERO}),
        ("y = a*b*c + d", dict.fromkeys("abc", "value: 0, standard: 0.3") | {"d": AT_ZERO}),
        ("y = x*a/a - x", {"x": AT_ZERO, "a": "value: 3, standard: 0.3"}),
        ("y = atan2(b, a)", {"b": "value: 0.001, standard: 0.01", "a": "value: -1, standard: 0.01"}),
    ],
)
def test_what_is_out_of_reach_or_too_small_to_matter_raises_nothing(equation, inputs, method):
    assert codes(budget(f'"{equation}"', **inputs), method) == []


def test_second_order_is_content_where_its_terms_suffice():
    assert codes(budget("y = a*b", a=AT_ZERO, b=AT_ZERO), "second-order") == []


def test_correlated_inputs_that_never_cross_raise_nothing():
    text = budget('"y = max(a, b)"', a="value: 10, standard: 1", b="value: 9.9, standard: 1")
    assert codes(text, "gum") == ["warning nonlinear"]
    assert codes(text + "correlations: [{between: [a, b], r: 1}]") == []


def phase(equation, b):
    more = "outputs: {y: {unit: deg}}"
    return budget(f'"{equation}"', more, b=f"value: {b}, standard: 0.01", a="value: -1, standard: 0.01")


@pytest.mark.parametrize("sign", [1, -1])
def test_trials_of_an_angle_go_on_across_the_half_turn(sign):
    found = result(phase("y = atan2(b, a)", sign * 0.001), "monte-carlo")
    assert found.estimate == pytest.approx(sign * (180 - math.degrees(0.001)), abs=0.005)
    assert found.standard_uncertainty == pytest.approx(math.degrees(0.01), abs=0.005)
    assert abs(found.rows[0].contribution) == pytest.approx(math.degrees(0.01), abs=0.005)


def test_the_magnitude_of_an_angle_folds_at_the_half_turn():
    text = phase("y = abs(atan2(b, a))", 1e-6)
    assert result(text, "monte-carlo").estimate == pytest.approx(
        180 - math.degrees(0.01 * math.sqrt(2 / math.pi)), abs=0.005
    )
    assert codes(text, "gum") == ["warning nonlinear"]
