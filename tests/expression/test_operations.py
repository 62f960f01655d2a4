"""What the table of operations claims of each one, held against what the operation computes."""

import pickle

import numpy as np
import pytest
from support import budget, codes

from ucalc.expression.operations import FUNCTIONS, OPERATIONS, UnitRule

OF_EQUATIONS = [each for each in OPERATIONS.values() if each.unit_rule is not UnitRule.WEIGHTED_SUM]
STEP = 1e-6


def each_of(operations):
    return pytest.mark.parametrize("operation", list(operations), ids=lambda each: each.name)


def operand_count(operation):
    return operation.ufunc.nin if operation.ufunc else operation.arity.least


def ordinary_point(operation):
    return np.array([1.7 if operation.name == "acosh" else 0.6, 1.3, 0.4][: operand_count(operation)])


def varying(operation):
    """The positions of the operands that may be uncertain. A conversion's factor and a scale's offset are exact."""
    is_exact = operation.unit_rule in (UnitRule.CONVERSION, UnitRule.TEMPERATURE_SCALE)
    return range(1 if is_exact else operand_count(operation))


def slopes(operation, point):
    return np.array(operation.first(*point, operation.function(*point)))[list(varying(operation))]


@each_of(OF_EQUATIONS)
def test_the_first_derivatives_are_the_slopes_of_the_function(operation):
    point = ordinary_point(operation)
    steps = STEP * np.eye(len(point))[list(varying(operation))]
    differences = [operation.function(*(point + step)) - operation.function(*(point - step)) for step in steps]
    assert slopes(operation, point) == pytest.approx(np.array(differences) / (2 * STEP), abs=1e-8)
    assert (operation.ufunc or operation.function)(*point) == operation.function(*point)


@each_of(OF_EQUATIONS)
def test_an_operation_is_curved_if_and_only_if_its_slopes_change(operation):
    point = ordinary_point(operation)
    nearby = point.copy()
    nearby[list(varying(operation))] += 0.1
    assert operation.is_curved != np.array_equal(slopes(operation, point), slopes(operation, nearby))


@pytest.mark.parametrize(("name", "point"), [("abs", [0]), ("min", [2, 2]), ("max", [2, 2]), ("hypot", [0, 0])])
def test_a_kink_is_zero_where_the_slope_jumps(name, point):
    operation, step = FUNCTIONS[name], STEP * np.eye(len(point))[0]
    jump = slopes(operation, point + step) - slopes(operation, point - step)
    assert abs(jump[0]) >= 1
    assert operation.kink(*point) == 0
    assert operation.kink(*ordinary_point(operation)) != 0


@each_of(each for each in OF_EQUATIONS if len(varying(each)) == 2)
def test_a_result_vanishes_with_just_the_operands_that_the_table_names(operation):
    def vanishes(position):
        points = [np.insert([other], position, 0.0) for other in (-2.0, 3.0)]
        with np.errstate(all="ignore"):
            return all(operation.function(*point) == 0 for point in points)

    assert operation.vanishes_with == tuple(position for position in (0, 1) if vanishes(position))


@each_of(each for each in OF_EQUATIONS if each.unit_rule is UnitRule.SUM)
def test_the_signs_of_a_sum_are_its_slopes(operation):
    assert operation.function(5, 3) == np.dot(operation.signs, (5, 3))


def test_a_weighted_sum_has_its_weights_as_slopes():
    operation, weights = OPERATIONS["weighted sum"], np.array([2.0, -3.0])
    assert operation.function(weights, 5.0, 7.0) == -11
    assert operation.first(weights, 5.0, 7.0, -11.0) == (0, 2, -3)


def test_an_operation_is_itself_after_a_trip_to_another_process():
    assert all(pickle.loads(pickle.dumps(each)) is each for each in OPERATIONS.values())


@pytest.mark.parametrize(
    ("call", "is_refused"),
    [
        ("sin(x)", False), ("sin(x, x)", True), ("atan2(x)", True), ("atan2(x, 2)", False), ("atan2(x, 2, 3)", True),
        ("hypot(x)", True), ("hypot(x, 2)", False), ("hypot(x, 2, 3)", False),
    ],
)  # fmt: skip
def test_the_number_of_arguments(call, is_refused):
    assert bool(codes(budget(f"y = {call}", x="value: 1, standard: 0.01"))) == is_refused
