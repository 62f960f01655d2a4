"""A program with every operation that is made of others written out, which gives it its higher derivatives."""

from collections.abc import Hashable, Sequence

from ucalc.expression.derivatives import Real
from ucalc.expression.operations import LABEL, Operation
from ucalc.expression.program import Step


class PlainSteps:
    """New slots follow those of the program. `shared` keeps what several steps have in common, to write it once."""

    def __init__(self, values: Sequence[Real]) -> None:
        self.steps: list[Step] = []
        self.values = list(values)
        self.shared: dict[Hashable, list[int]] = {}

    def leaf(self, value: Real) -> int:
        self.values.append(value)
        return len(self.values) - 1

    def step(self, operation: Operation, operands: Sequence[int], value: Real) -> int:
        if operation.write_out:
            return operation.write_out(self, operands)
        self.steps.append(Step(self.leaf(value), operation, tuple(operands)))
        return self.steps[-1].slot


def written_out(steps: Sequence[Step], values: Sequence[Real]) -> tuple[Sequence[Step], Sequence[Real]]:
    """Every slot keeps its number and its value."""
    if not any(step.operation.write_out for step in steps):
        return steps, values
    plain = PlainSteps(values)
    for step in steps:
        if step.operation.write_out:
            step = Step(step.slot, LABEL, (step.operation.write_out(plain, step.operands),))
        plain.steps.append(step)
    return plain.steps, plain.values
