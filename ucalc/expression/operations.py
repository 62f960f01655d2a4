"""Every operation with its derivatives up to the third. Operands are numpy scalars or arrays.

A derivative that does not exist is NaN or infinite. Derivative functions take the operands and then the result.
"""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

Real = Any
"""A number, or an array that holds one for each run or trial."""

Higher = dict[tuple[int, ...], Real]
"""Second and third derivatives, keyed by the sorted positions of the operands."""


class Operation(NamedTuple):
    name: str
    function: Callable[..., Real]
    first: Callable[..., tuple[Real, ...]]
    higher: Callable[..., Higher] | None = None
    ufunc: np.ufunc | None = None


def _unary(
    name: str, ufunc: np.ufunc, first: Callable[[Real, Real], Real], higher: Callable[[Real, Real], tuple[Real, Real]]
) -> Operation:
    def keyed(x: Real, y: Real) -> Higher:
        return dict(zip(((0, 0), (0, 0, 0)), higher(x, y), strict=True))

    return Operation(name, ufunc, lambda x, y: (first(x, y),), keyed, ufunc)


def _falling(a: Real, b: Real, order: int) -> Real:
    """The derivative of a**b by a, which is 0 and not 0·∞ past the degree of a whole power."""
    coefficient = b
    for step in range(1, order):
        coefficient = coefficient * (b - step)
    return np.where(coefficient == 0, 0.0, coefficient * a ** (b - order))[()]


def _log_base(a: Real, b: Real) -> Real:
    return np.where((a == 0) & (b > 0), 0.0, np.log(a))[()]


def _power_higher(a: Real, b: Real, y: Real) -> Higher:
    log = _log_base(a, b)
    return {
        (0, 0): _falling(a, b, 2),
        (0, 1): a ** (b - 1) * (1 + b * log),
        (1, 1): y * log**2,
        (0, 0, 0): _falling(a, b, 3),
        (0, 0, 1): a ** (b - 2) * (2 * b - 1 + b * (b - 1) * log),
        (0, 1, 1): a ** (b - 1) * log * (2 + b * log),
        (1, 1, 1): y * log**3,
    }


def _quotient_higher(a: Real, b: Real, y: Real) -> Higher:
    r = 1 / b
    return {(0, 1): -r * r, (1, 1): 2 * y * r * r, (0, 1, 1): 2 * r * r * r, (1, 1, 1): -6 * y * r * r * r}


def _atan2_higher(a: Real, b: Real, y: Real) -> Higher:
    # atan2(a, b) is the imaginary part of ln(b + ia).
    second, third = -1 / (b + 1j * a) ** 2, 2 / (b + 1j * a) ** 3
    return {
        (0, 0): -second.imag, (0, 1): second.real, (1, 1): second.imag,
        (0, 0, 0): -third.real, (0, 0, 1): -third.imag, (0, 1, 1): third.real, (1, 1, 1): third.imag,
    }  # fmt: skip


def _hypot_higher(a: Real, b: Real, y: Real) -> Higher:
    c, s = a / y, b / y
    return {
        (0, 0): s * s / y, (0, 1): -c * s / y, (1, 1): c * c / y,
        (0, 0, 0): -3 * c * s * s / y**2, (0, 0, 1): s * (2 * c * c - s * s) / y**2,
        (0, 1, 1): c * (2 * s * s - c * c) / y**2, (1, 1, 1): -3 * s * c * c / y**2,
    }  # fmt: skip


def _chosen(a: Real, b: Real, y: Real) -> tuple[Real, Real]:
    first = np.where(a == b, np.nan, a == y)[()]
    return first, 1 - first


def _weighted_sum(weights: Real, *terms: Real) -> Real:
    return sum(weight * term for weight, term in zip(weights.T, terms, strict=True))


def _arc(x: Real, sign: int) -> tuple[Real, Real]:
    rest = (1 - x) * (1 + x)
    return sign * x * rest**-1.5, sign * (1 + 2 * x * x) * rest**-2.5


_LN10 = float(np.log(10))
_ALL = (
    Operation("+", operator.add, lambda a, b, y: (1.0, 1.0), None, np.add),
    Operation("-", operator.sub, lambda a, b, y: (1.0, -1.0), None, np.subtract),
    Operation("neg", operator.neg, lambda x, y: (-1.0,), None, np.negative),
    Operation("*", operator.mul, lambda a, b, y: (b, a), lambda a, b, y: {(0, 1): 1.0}, np.multiply),
    Operation("/", operator.truediv, lambda a, b, y: (1 / b, -y / b), _quotient_higher, np.divide),
    Operation("^", operator.pow, lambda a, b, y: (_falling(a, b, 1), y * _log_base(a, b)), _power_higher, np.power),
    # A change of unit: the second operand is its exact factor.
    Operation("convert*", operator.mul, lambda a, b, y: (b, 0.0), None, np.multiply),
    Operation("convert/", operator.truediv, lambda a, b, y: (1 / b, 0.0), None, np.divide),
    # The same number under another unit, and the offset between two temperature scales.
    Operation("label", operator.pos, lambda x, y: (1.0,), None, np.positive),
    Operation("rescale", operator.add, lambda a, b, y: (1.0, 0.0), None, np.add),
    # The first operand holds a weight for each of the others, along its last axis.
    Operation("weighted sum", _weighted_sum, lambda weights, *rest: (0.0, *weights.T)),
    Operation("abs", np.abs, lambda x, y: (x / y,), None, np.absolute),
    Operation("min", np.minimum, _chosen, None, np.minimum),
    Operation("max", np.maximum, _chosen, None, np.maximum),
    Operation("hypot", np.hypot, lambda a, b, y: (a / y, b / y), _hypot_higher, np.hypot),
    Operation(
        "atan2", np.arctan2, lambda a, b, y: (b / (a * a + b * b), -a / (a * a + b * b)), _atan2_higher, np.arctan2
    ),
    _unary("sqrt", np.sqrt, lambda x, y: 0.5 / y, lambda x, y: (-0.25 / y**3, 0.375 / y**5)),
    _unary("exp", np.exp, lambda x, y: y, lambda x, y: (y, y)),
    _unary("ln", np.log, lambda x, y: 1 / x, lambda x, y: (-1 / x**2, 2 / x**3)),
    _unary("log10", np.log10, lambda x, y: 1 / (_LN10 * x), lambda x, y: (-1 / (_LN10 * x**2), 2 / (_LN10 * x**3))),
    _unary("sin", np.sin, lambda x, y: np.cos(x), lambda x, y: (-y, -np.cos(x))),
    _unary("cos", np.cos, lambda x, y: -np.sin(x), lambda x, y: (-y, np.sin(x))),
    _unary("tan", np.tan, lambda x, y: 1 + y * y, lambda x, y: (2 * y * (1 + y * y), (2 + 6 * y * y) * (1 + y * y))),
    _unary("asin", np.arcsin, lambda x, y: ((1 - x) * (1 + x)) ** -0.5, lambda x, y: _arc(x, 1)),
    _unary("acos", np.arccos, lambda x, y: -(((1 - x) * (1 + x)) ** -0.5), lambda x, y: _arc(x, -1)),
    _unary(
        "atan", np.arctan, lambda x, y: 1 / (1 + x * x),
        lambda x, y: (-2 * x / (1 + x * x) ** 2, (6 * x * x - 2) / (1 + x * x) ** 3),
    ),
    _unary("sinh", np.sinh, lambda x, y: np.cosh(x), lambda x, y: (y, np.cosh(x))),
    _unary("cosh", np.cosh, lambda x, y: np.sinh(x), lambda x, y: (y, np.sinh(x))),
    _unary(
        "tanh", np.tanh, lambda x, y: np.cosh(x) ** -2,
        lambda x, y: (-2 * y * np.cosh(x) ** -2, (6 * y * y - 2) * np.cosh(x) ** -2),
    ),
    _unary(
        "asinh", np.arcsinh, lambda x, y: (x * x + 1) ** -0.5,
        lambda x, y: (-x * (x * x + 1) ** -1.5, (2 * x * x - 1) * (x * x + 1) ** -2.5),
    ),
    _unary(
        "acosh", np.arccosh, lambda x, y: (x * x - 1) ** -0.5,
        lambda x, y: (-x * (x * x - 1) ** -1.5, (2 * x * x + 1) * (x * x - 1) ** -2.5),
    ),
    _unary(
        "atanh", np.arctanh, lambda x, y: 1 / (1 - x * x),
        lambda x, y: (2 * x / (1 - x * x) ** 2, (6 * x * x + 2) / (1 - x * x) ** 3),
    ),
)  # fmt: skip
OPERATIONS = {operation.name: operation for operation in _ALL}
