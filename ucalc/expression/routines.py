"""A program of its own, with parameters: a reference formula, the function of a fit, or implicit equations."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ucalc.expression.derivatives import Real
from ucalc.expression.operations import Operation
from ucalc.expression.plain_steps import PlainSteps, composite
from ucalc.expression.program import Adjoints, Program, evaluate, gradient


class Routine(NamedTuple):
    """`leaves` has an entry for each slot. `parameters` and `results` are slots."""

    program: Program
    leaves: list[Real]
    parameters: tuple[int, ...]
    results: tuple[int, ...]

    def _given(self, arguments: Sequence[Real]) -> list[Real]:
        leaves = list(self.leaves)
        for slot, argument in zip(self.parameters, arguments, strict=True):
            leaves[slot] = argument
        return leaves

    def values(self, arguments: Sequence[Real]) -> list[Real]:
        return evaluate(self.program.steps, self._given(arguments))

    def values_of(self, slots: Sequence[int], arguments: Sequence[Real]) -> list[Real]:
        """Any other value is let go after its last use. Arrays then reuse their memory, and stay in the cache."""
        values, steps = self._given(arguments), self.program.cone(*slots).steps
        last_use = {operand: step.slot for step in steps for operand in step.operands} | dict.fromkeys(slots, -1)
        with np.errstate(all="ignore"):
            for slot, operation, operands in steps:
                values[slot] = operation.function(*[values[operand] for operand in operands])
                for operand in operands:
                    if last_use[operand] == slot:
                        values[operand] = None
        return [values[slot] for slot in slots]

    def value(self, *arguments: Real) -> Real:
        """That of the first result."""
        return self.values_of(self.results[:1], arguments)[0]

    def gradients(self, values: Sequence[Real]) -> list[Adjoints]:
        """For each result, its derivative by every slot that it depends on."""
        return [gradient(self.program.cone(slot).steps, values, slot) for slot in self.results]

    def slopes(self, values: Sequence[Real]) -> list[Real]:
        """The derivatives of the first result by the parameters."""
        by_slot = self.gradients(values)[0]
        return [by_slot.get(slot, 0.0) for slot in self.parameters]

    def write_out(self, plain: PlainSteps, arguments: Sequence[int]) -> list[int]:
        """Copy the steps, and give the slots of the results."""
        values = self.values([plain.values[slot] for slot in arguments])
        slots = dict(zip(self.parameters, arguments, strict=True))
        for slot, step in enumerate(self.program.step_of):
            if step:
                slots[slot] = plain.step(step.operation, [slots[each] for each in step.operands], values[slot])
            elif slot not in slots:
                slots[slot] = plain.leaf(values[slot])
        return [slots[slot] for slot in self.results]

    def operation(self, name: str) -> Operation:
        """The first result as one step, whose inside no check of units looks at."""
        return composite(
            name,
            len(self.parameters),
            function=self.value,
            first=lambda *operands_and_result: tuple(self.slopes(self.values(operands_and_result[:-1]))),
            write_out=lambda plain, operands: self.write_out(plain, operands)[0],
        )


class RoutineWriter:
    """Writes a routine on numbers alone."""

    def __init__(self) -> None:
        self.program = Program()
        self.leaves: list[Real] = []

    def leaf(self, value: float = 0.0) -> int:
        self.leaves.append(np.float64(value))
        return self.program.add_leaf()

    def step(self, operation: Operation, *operands: int) -> int:
        self.leaves.append(0.0)
        return self.program.add_step(operation, operands)

    def routine(self, parameters: Sequence[int], *results: int) -> Routine:
        return Routine(self.program, self.leaves, tuple(parameters), results)


def cut_routine(program: Program, variables: Sequence[int], results: Sequence[int]) -> tuple[Routine, list[int]]:
    """The steps that lead from some leaves to the results, and the other slots that they read.

    The parameters of the routine are the variables, and then those slots.
    """
    inside = set(variables)
    steps = []
    for step in program.cone(*results).steps:
        if not inside.isdisjoint(step.operands):
            inside.add(step.slot)
            steps.append(step)
    read = [slot for step in steps for slot in step.operands]
    given = [slot for slot in dict.fromkeys([*read, *results]) if slot not in inside]
    writer = RoutineWriter()
    slots = {slot: writer.leaf() for slot in (*variables, *given)}
    parameters = list(slots.values())
    for slot, operation, operands in steps:
        slots[slot] = writer.step(operation, *(slots[each] for each in operands))
    return writer.routine(parameters, *(slots[each] for each in results)), given
