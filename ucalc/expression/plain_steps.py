"""A program with every operation that is made of others written out, which gives it its higher derivatives."""

from collections.abc import Callable, Hashable, Sequence

from ucalc.expression.derivatives import Real, none_higher
from ucalc.expression.operations import LABEL, Arity, Growth, Operation, UnitRule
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


def composite(
    name: str,
    count: int,
    function: Callable[..., Real],
    first: Callable[..., tuple[Real, ...]],
    write_out: Callable[[PlainSteps, Sequence[int]], int],
) -> Operation:
    """An operation on so many operands that is made of others. Nothing is known of its unit or its growth."""
    return Operation(
        name=name,
        arity=Arity(count, count, ""),
        unit_rule=UnitRule.LABEL,
        function=function,
        ufunc=None,
        first=first,
        higher=none_higher,
        growth=Growth.POLE,
        write_out=write_out,
    )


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
