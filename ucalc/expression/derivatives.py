"""The derivatives that are too long for the table of operations.

Each takes the operands and then the result y. A derivative that does not exist is NaN or infinite.
"""

from typing import Any

import numpy as np

Real = Any
"""A number, or an array that holds one for each run or trial."""

Higher = dict[tuple[int, ...], Real]
"""Second and third derivatives, keyed by the sorted positions of the operands. Those that are left out are 0."""

_LOW_POWERS = frozenset(range(3, 13))


def none_higher(*operands_and_result: Real) -> Higher:
    """For an operation that is linear, at least between its kinks."""
    return {}


def power(a: Real, b: Real) -> Real:
    """A low whole power of an array is a product, which is many times as fast as numpy's power of a negative base."""
    if isinstance(a, np.ndarray) and not isinstance(b, np.ndarray) and b in _LOW_POWERS:
        return power(a, b - 1) * a
    return a**b


def _power_by_base(a: Real, b: Real, order: int) -> Real:
    """b·(b − 1)···a^(b − order). Past the degree of a whole power it is 0, and not 0·∞."""
    coefficient = b
    for step in range(1, order):
        coefficient = coefficient * (b - step)
    return np.where(coefficient == 0, 0.0, coefficient * power(a, b - order))[()]


def _log_of_base(a: Real, b: Real) -> Real:
    """ln a, but 0 at a = 0 for b > 0, where a^b·ln a tends to 0."""
    return np.where((a == 0) & (b > 0), 0.0, np.log(a))[()]


def power_first(a: Real, b: Real, y: Real) -> tuple[Real, Real]:
    return _power_by_base(a, b, 1), y * _log_of_base(a, b)


def power_higher(a: Real, b: Real, y: Real) -> Higher:
    log = _log_of_base(a, b)
    return {
        (0, 0): _power_by_base(a, b, 2),
        (0, 1): a ** (b - 1) * (1 + b * log),
        (1, 1): y * log**2,
        (0, 0, 0): _power_by_base(a, b, 3),
        (0, 0, 1): a ** (b - 2) * (2 * b - 1 + b * (b - 1) * log),
        (0, 1, 1): a ** (b - 1) * log * (2 + b * log),
        (1, 1, 1): y * log**3,
    }


def quotient_higher(a: Real, b: Real, y: Real) -> Higher:
    r = 1 / b
    return {(0, 1): -r * r, (1, 1): 2 * y * r * r, (0, 1, 1): 2 * r * r * r, (1, 1, 1): -6 * y * r * r * r}


def atan2_first(a: Real, b: Real, y: Real) -> tuple[Real, Real]:
    return b / (a * a + b * b), -a / (a * a + b * b)


def atan2_higher(a: Real, b: Real, y: Real) -> Higher:
    """atan2(a, b) is the imaginary part of ln(b + ia), and each derivative by a brings a factor i."""
    second = -1 / (b + 1j * a) ** 2
    third = 2 / (b + 1j * a) ** 3
    return {
        (0, 0): -second.imag,
        (0, 1): second.real,
        (1, 1): second.imag,
        (0, 0, 0): -third.real,
        (0, 0, 1): -third.imag,
        (0, 1, 1): third.real,
        (1, 1, 1): third.imag,
    }


def hypot_higher(a: Real, b: Real, y: Real) -> Higher:
    c, s = a / y, b / y
    return {
        (0, 0): s * s / y,
        (0, 1): -c * s / y,
        (1, 1): c * c / y,
        (0, 0, 0): -3 * c * s * s / y**2,
        (0, 0, 1): s * (2 * c * c - s * s) / y**2,
        (0, 1, 1): c * (2 * s * s - c * c) / y**2,
        (1, 1, 1): -3 * s * c * c / y**2,
    }


def choice_first(a: Real, b: Real, y: Real) -> tuple[Real, Real]:
    """For min and max: 1 by the operand that is chosen, and 0 by the other. At a tie there is no derivative."""
    by_a = np.where(a == b, np.nan, a == y)[()]
    return by_a, 1 - by_a


def one_less_square(x: Real) -> Real:
    """1 − x², in the form that keeps its digits near ±1."""
    return (1 - x) * (1 + x)
