"""Angles that go on across ±180°, so that trials on both sides of that cut lie side by side."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ucalc.expression.derivatives import Real
from ucalc.expression.operations import Operation, UnitRule
from ucalc.expression.program import Step

_SCALINGS = (UnitRule.CONVERSION, UnitRule.NEGATION)


def _about(operation: Operation, centre: float) -> Operation:
    def function(*operands: Real) -> Real:
        angle = operation.function(*operands)
        return angle - operation.period * np.rint((angle - centre) / operation.period)

    return replace(operation, function=function, ufunc=None)


def unwrapped(steps: list[Step], values: Sequence[Real]) -> list[Step]:
    """The steps with each angle within half a turn of its estimate. One whose magnitude is taken keeps its cut."""
    if not any(step.operation.period for step in steps):
        return steps
    folded: set[int] = set()
    for slot, operation, operands in reversed(steps):
        if operation.unit_rule is UnitRule.MAGNITUDE or (slot in folded and operation.unit_rule in _SCALINGS):
            folded.add(operands[0])
    return [
        step._replace(operation=_about(step.operation, values[step.slot]))
        if step.operation.period and step.slot not in folded and np.isfinite(values[step.slot])
        else step
        for step in steps
    ]
