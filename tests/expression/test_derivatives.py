import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_models import expressions
from support import budget, codes, model, result, row

from ucalc.expression.curvature import Curvature
from ucalc.expression.operations import OPERATIONS
from ucalc.expression.program import (
    Step,
    evaluate,
    first_without_derivative,
    first_without_value,
    gradient,
    varying_steps,
)

SMOOTH = [each for each in OPERATIONS.values() if each.is_curved]


@pytest.mark.parametrize("operation", SMOOTH, ids=lambda each: each.name)
def test_each_derivative_is_the_slope_of_the_one_below(operation):
    point = np.array([1.7 if operation.name == "acosh" else 0.6, 1.3][: operation.ufunc.nin])

    def derivative(at, positions):
        value = operation.function(*at)
        if len(positions) < 2:
            return operation.first(*at, value)[positions[0]] if positions else value
        return operation.higher(*at, value).get(positions, 0.0)

    for order in (1, 2, 3):
        for positions in itertools.combinations_with_replacement(range(len(point)), order):
            step = 1e-6 * np.eye(len(point))[positions[-1]]
            slope = (derivative(point + step, positions[:-1]) - derivative(point - step, positions[:-1])) / 2e-6
            assert derivative(point, positions) == pytest.approx(slope, rel=1e-6, abs=1e-8)


@given(expressions, st.lists(st.floats(0.5, 2), min_size=4, max_size=4))
def test_derivatives_of_random_models_agree_with_numerical_ones(expression, values):
    inputs = {name: f"value: {value}, standard: 1" for name, value in zip("abcd", values, strict=True)}
    measurement = model(budget(f"y = {expression}", **inputs)).measurement()
    steps, target, slots = measurement.cone.steps, measurement.outputs[0].slot, [each.slot for each in measurement.rows]
    direction = dict(zip(slots, (0.3, -0.7, 0.5, 0.2), strict=True))

    def at(distance):
        leaves = [value + distance * direction.get(slot, 0) for slot, value in enumerate(measurement.leaves)]
        found = evaluate(steps, leaves)
        return found[target], np.array([gradient(steps, found, target).get(slot, 0.0) for slot in slots])

    (below, lower), (_, middle), (above, upper) = at(-1e-4), at(0), at(1e-4)
    along = Curvature(steps, measurement.values, target, set(slots)).along(direction)
    first, second, third = np.array([along.get(slot, (0, 0, 0)) for slot in slots]).T
    scale = 1 + np.abs([first, second, third]).max()
    assert middle @ list(direction.values()) == pytest.approx((above - below) / 2e-4, abs=1e-6 * scale)
    assert first == pytest.approx(middle)
    assert second == pytest.approx((upper - lower) / 2e-4, abs=1e-5 * scale)
    assert third == pytest.approx((upper - 2 * middle + lower) / 1e-8, abs=1e-4 * scale)


@pytest.mark.parametrize("expression", ["sqrt(x)", "abs(x)", "max(x, 0)", "hypot(x, 0)", "1/x", "ln(x)", "acos(1 + x)"])
def test_an_uncertain_input_at_a_singular_point_is_undefined(expression):
    assert codes(budget(f"y = {expression}", x="value: 0, standard: 1")) == ["error undefined"]


@pytest.mark.parametrize("expression", ["sqrt(x) + z", "sqrt(x*z) + z", "x^z + z", "z + abs(x)*z", "z + x^2"])
def test_an_exact_input_never_spoils_the_result(expression):
    found = result(budget(f"y = {expression}", x="value: 0, standard: 0", z="value: 2, standard: 0.1"))
    assert found.standard_uncertainty == pytest.approx(0.1)
    assert row(found, "x").contribution == 0


def test_a_power_of_0_does_not_change_with_its_exponent():
    found = result(budget("y = a^b", a="value: 0, standard: 0", b="value: 0.5, standard: 1"))
    assert row(found, "b").sensitivity == 0
    assert codes(budget("y = a^b", a="value: 0, standard: 0", b="value: 0, standard: 1")) == ["error undefined"]


def test_a_factor_that_is_0_in_only_some_runs_is_no_exact_zero():
    steps = [Step(2, OPERATIONS["*"], (0, 1))]
    assert varying_steps(steps, [1.0, np.array([0.0, 2])], {0}) == steps
    assert varying_steps(steps, [1.0, np.array([0.0, 0])], {0}) == []


def test_the_first_step_that_fails_in_any_run():
    steps = [Step(1, OPERATIONS["exp"], (0,)), Step(2, OPERATIONS["sqrt"], (0,))]
    assert first_without_value(steps, evaluate(steps, [np.array([1.0, -1]), 0, 0]), [1, 2]) == steps[1]
    assert first_without_derivative(steps, evaluate(steps, [np.array([1.0, 0]), 0, 0]), {0}) == steps[1]


def test_a_derivative_by_an_exact_operand_is_not_asked_for():
    """A negative base has none by the exponent."""
    steps = [Step(2, OPERATIONS["^"], (0, 1))]
    values = evaluate(steps, [np.float64(-3), np.float64(2), 0])
    assert [first_without_derivative(steps, values, varying) for varying in ({0}, {1})] == [None, steps[0]]
