"""What binary arithmetic may have done to each value of a model.

A step is the spacing of the floats at a number. Every input and every intermediate is off by up to one, and the
derivatives carry that to the results.
"""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ucalc.expression.derivatives import Real
from ucalc.expression.operations import UnitRule
from ucalc.expression.program import Step

_LARGEST_WHOLE = 2**53  # Up to here every whole number is a float.
_MOST_DIGITS = 16


def _of_exact(value: Real) -> float:
    """A whole number has no noise. Nor has an array of weights, whose effect counts among the steps of their sum."""
    if isinstance(value, np.ndarray) or (abs(value) < _LARGEST_WHOLE and value == int(value)):
        return 0.0
    return math.ulp(value)


def rounding_noise(steps: Iterable[Step], values: Sequence[Real], of_inputs: Mapping[int, float]) -> dict[int, float]:
    """The noise of each slot, as a root sum of squares of steps. Adding 0 rounds nothing."""
    noise = dict(of_inputs)
    with np.errstate(all="ignore"):
        for slot, operation, operands in steps:
            arguments = [values[operand] for operand in operands]
            is_exact = operation.unit_rule is UnitRule.SUM and not all(arguments)
            total = 0.0 if is_exact else math.ulp(values[slot])
            for operand, partial in zip(operands, operation.first(*arguments, values[slot]), strict=True):
                if operand not in noise:
                    noise[operand] = _of_exact(values[operand])
                carried = partial * noise[operand]
                if math.isfinite(carried):
                    total = math.hypot(total, carried)
            noise[slot] = total if math.isfinite(total) else 0.0
    return noise


def first_to_underflow(steps: Iterable[Step], values: Sequence[Real]) -> Step | None:
    """The first step whose result is too small for a float."""
    for step in steps:
        try:
            with np.errstate(all="ignore", under="raise"):
                step.operation.function(*(values[operand] for operand in step.operands))
        except FloatingPointError:
            return step
    return None


def denoised(value: float, noise: float) -> float:
    """The shortest decimal within the noise of a value, which is the one that paper arithmetic would give."""
    if abs(value) <= noise:
        return 0.0
    shorter = (float(f"{value:.{digits}g}") for digits in range(1, _MOST_DIGITS))
    return next((each for each in shorter if abs(each - value) <= noise), value) if noise else value
