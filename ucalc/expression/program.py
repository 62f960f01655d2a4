"""A model as a flat list of instructions, with its values and first derivatives.

Every value lives in a numbered slot. A slot that no step writes is a leaf, whose value is given. Operations run
under `np.errstate(all="ignore")`, so a value outside a domain is NaN or infinite and the caller decides.
"""

from collections.abc import Callable, Container, Iterable, Sequence
from decimal import Context, Decimal, localcontext
from functools import partial
from typing import NamedTuple

import numpy as np

from ucalc.expression.derivatives import Real
from ucalc.expression.operations import Operation, UnitRule

Adjoints = dict[int, Real]
_NOISE_RATIO = 2**48  # Sixteen steps of a float, which a long product of derivatives may gather.


class Step(NamedTuple):
    slot: int
    operation: Operation
    operands: tuple[int, ...]


class Cone(NamedTuple):
    """All that some slots depend on: the steps in order, and every slot that is read or written."""

    steps: list[Step]
    slots: set[int]


class Program:
    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.step_of: list[Step | None] = []
        self._cones: dict[tuple[int, ...], Cone] = {}

    def add_leaf(self) -> int:
        self.step_of.append(None)
        return len(self.step_of) - 1

    def add_step(self, operation: Operation, operands: tuple[int, ...]) -> int:
        step = Step(len(self.step_of), operation, operands)
        self.steps.append(step)
        self.step_of.append(step)
        return step.slot

    def with_steps(self, steps: Iterable[Step]) -> "Program":
        """A copy in which these take the places of the steps that write their slots."""
        twin = Program()
        twin.step_of = list(self.step_of)
        for step in steps:
            twin.step_of[step.slot] = step
        twin.steps = [step for step in twin.step_of if step]
        return twin

    def is_leaf(self, slot: int) -> bool:
        return self.step_of[slot] is None

    def leaves_of(self, slot: int) -> list[int]:
        return sorted(filter(self.is_leaf, self.cone(slot).slots))

    def unconverted(self, slot: int) -> int:
        """The slot of a value before a conversion of its unit, if it has had one."""
        step = self.step_of[slot]
        return step.operands[0] if step and step.operation.unit_rule is UnitRule.CONVERSION else slot

    def summands(self, *targets: int) -> frozenset[int]:
        """The slots that reach a target through sums alone."""
        found = set(targets)
        for slot, operation, operands in reversed(self.cone(*targets).steps):
            if slot in found and operation.unit_rule in (UnitRule.SUM, UnitRule.CONVERSION, UnitRule.NEGATION):
                found.update(operands)
        return frozenset(found)

    def cone(self, *targets: int) -> Cone:
        if targets not in self._cones:
            slots = set(targets)
            pending = list(slots)
            steps = []
            while pending:
                if step := self.step_of[pending.pop()]:
                    steps.append(step)
                    for operand in step.operands:
                        if operand not in slots:
                            slots.add(operand)
                            pending.append(operand)
            steps.sort(key=lambda step: step.slot)
            self._cones[targets] = Cone(steps, slots)
        return self._cones[targets]


def evaluate(steps: Iterable[Step], leaves: Sequence[Real]) -> list[Real]:
    """The value of every slot. `leaves` has an entry for each slot; those of computed slots are overwritten."""
    values = list(leaves)
    with np.errstate(all="ignore"):
        for slot, operation, operands in steps:
            values[slot] = operation.function(*[values[operand] for operand in operands])
    return values


def _where_taken(steps: Sequence[Step], values: Sequence[Real], targets: Iterable[int]) -> dict[int, Real] | None:
    """For each slot, whether the targets use it, in each run. None where no step is a branch."""
    if not any(step.operation.takes for step in steps):
        return None
    taken: dict[int, Real] = dict.fromkeys(targets, True)
    for slot, operation, operands in reversed(steps):
        uses = operation.takes(*[values[each] for each in operands]) if operation.takes else [True] * len(operands)
        for operand, is_used in zip(operands, uses, strict=True):
            taken[operand] = taken.get(operand, False) | (taken.get(slot, False) & is_used)
    return taken


def taken_steps(steps: Sequence[Step], values: Sequence[Real], targets: Iterable[int]) -> Sequence[Step]:
    """The steps without those that serve only a branch that is not taken."""
    taken = _where_taken(steps, values, targets)
    return steps if taken is None else [step for step in steps if not _is_zero(taken.get(step.slot))]


def _cancelled(total: Real, size: Real) -> Real:
    """A sum whose terms have this size, or 0 where only their noise is left, as in the derivative of (0.1·x)/x."""
    if isinstance(total, np.ndarray):
        return np.where(abs(total) < size / _NOISE_RATIO, 0.0, total)[()]
    return type(total)(0) if abs(total) < size / _NOISE_RATIO else total


def _backward(steps: Sequence[Step], target: int, one: Real, partials_of: Callable[[Step], Iterable[Real]]) -> Adjoints:
    adjoints: Adjoints = {target: one}
    # For a slot that is used more than once, the sum of the sizes of the terms in its derivative.
    sizes: Adjoints = {}
    for step in reversed(steps):
        if step.slot in sizes:
            adjoints[step.slot] = _cancelled(adjoints[step.slot], sizes.pop(step.slot))
        if step.slot in adjoints:
            adjoint = adjoints[step.slot]
            for operand, derivative in zip(step.operands, partials_of(step), strict=True):
                term = adjoint * derivative
                if operand in adjoints:
                    sizes[operand] = sizes.get(operand, abs(adjoints[operand])) + abs(term)
                adjoints[operand] = adjoints.get(operand, 0) + term
    return adjoints | {slot: _cancelled(adjoints[slot], size) for slot, size in sizes.items()}


def _partials(values: Sequence[Real], step: Step) -> tuple[Real, ...]:
    return step.operation.first(*[values[operand] for operand in step.operands], values[step.slot])


def _taken_partials(values: Sequence[Real], taken: dict[int, Real], step: Step) -> list[Real]:
    """They are 0 in the runs that do not take the step, where it need have no derivative."""
    return [np.where(taken[step.slot], each, 0.0) for each in _partials(values, step)]


def _decimal_partials(values: Sequence[Real], step: Step) -> list[Decimal]:
    plain = [Decimal(float(each)) for each in _partials(values, step)]
    if step.operation.wide_first is None:
        return plain
    wide = step.operation.wide_first(*(Decimal(float(values[slot])) for slot in (*step.operands, step.slot)))
    return [each if each.is_finite() else other for each, other in zip(wide, plain, strict=True)]


def gradient(steps: Sequence[Step], values: Sequence[Real], target: int) -> Adjoints:
    """The derivative of one slot by every slot that it depends on: the chain rule in one backward pass.

    A link of the chain may leave the range of a float where the whole does not, as in 1/exp(400). The pass is then
    made again in decimals, which have no such limit.
    """
    if np.ndim(values[target]):
        taken = _where_taken(steps, values, [target])
        partials_of = partial(_partials, values) if taken is None else partial(_taken_partials, values, taken)
        with np.errstate(all="ignore"):
            return _backward(steps, target, 1.0, partials_of)
    steps = taken_steps(steps, values, [target])
    try:
        with np.errstate(all="ignore", under="raise", over="raise"):
            return _backward(steps, target, 1.0, partial(_partials, values))
    except FloatingPointError:
        with np.errstate(all="ignore"), localcontext(Context(traps=[])):
            found = _backward(steps, target, Decimal(1), partial(_decimal_partials, values))
        return {slot: float(derivative) for slot, derivative in found.items()}


def varying_steps(steps: Iterable[Step], values: Sequence[Real], uncertain: Container[int]) -> list[Step]:
    """The steps whose result moves with the uncertain leaves. A product with an exact zero does not."""
    varying: set[int] = set()
    kept = []
    for step in steps:
        moves = [operand in varying or operand in uncertain for operand in step.operands]
        if not any(moves):
            continue
        if not any(not moves[i] and _is_zero(values[step.operands[i]]) for i in step.operation.vanishes_with):
            varying.add(step.slot)
            kept.append(step)
    return kept


def _is_zero(value: Real) -> bool:
    return not (value.any() if isinstance(value, np.ndarray) else value)


def first_without_value(steps: Sequence[Step], values: Sequence[Real], targets: Iterable[int]) -> Step | None:
    """The first step that the targets use whose result is not finite."""
    taken = taken_steps(steps, values, targets)
    return next((step for step in taken if not np.all(np.isfinite(values[step.slot]))), None)


def first_without_derivative(steps: Iterable[Step], values: Sequence[Real], varying: Container[int]) -> Step | None:
    """The first step that has no finite derivative by one of its varying operands."""
    with np.errstate(all="ignore"):
        for step in steps:
            pairs = zip(step.operands, _partials(values, step), strict=True)
            if any(operand in varying and not np.all(np.isfinite(derivative)) for operand, derivative in pairs):
                return step
    return None
