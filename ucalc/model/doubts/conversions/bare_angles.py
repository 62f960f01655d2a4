"""An angle with no unit that can hardly be in radians, as in `sin(30)`."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ucalc.expression.derivatives import Real
from ucalc.expression.operations import DIVIDE
from ucalc.expression.program import Program
from ucalc.units.unit import ONE, Unit


class BareAngle(NamedTuple):
    """The function at `slot` takes the `leaf`, or half of it."""

    slot: int
    leaf: int

    def is_doubtful(self, values: Sequence[Real]) -> bool:
        return abs(float(values[self.leaf])) > math.tau


def bare_angles(
    program: Program, outputs: Iterable[int], units: Sequence[Unit], leaves: Sequence[Real]
) -> Iterator[BareAngle]:
    """A computed phase may well be many turns, and is left out."""
    for slot, operation, operands in program.cone(*outputs).steps:
        if operation.name in ("sin", "cos", "tan"):
            angle, step = operands[0], program.step_of[operands[0]]
            if step and step.operation is DIVIDE and leaves[step.operands[1]] == 2:
                angle = step.operands[0]
            if program.is_leaf(angle) and units[angle] is ONE:
                yield BareAngle(slot, angle)
