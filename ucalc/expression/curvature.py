"""Second and third derivatives of one slot, along many directions at once, in time linear in the model."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ucalc.expression.derivatives import Real
from ucalc.expression.plain_steps import written_out
from ucalc.expression.program import Step, taken_steps, varying_steps
from ucalc.expression.sets import DisjointSets


class _Local(NamedTuple):
    """The derivatives of one step by its varying operands: (slots..., derivative), in every order of the slots."""

    slot: int
    first: list[tuple[int, float]]
    second: list[tuple[int, int, float]]
    third: list[tuple[int, int, int, float]]


@cache
def _orders(positions: tuple[int, ...]) -> list[tuple[int, ...]]:
    return sorted(set(permutations(positions)))


def _local_derivatives(step: Step, values: Sequence[Real], varying: set[int]) -> _Local:
    slot, operation, operands = step
    arguments = [*[values[operand] for operand in operands], values[slot]]
    partials = zip(operands, operation.first(*arguments), strict=True)
    first = [(a, float(derivative)) for a, derivative in partials if a in varying]
    second, third = [], []
    for positions, derivative in operation.higher(*arguments).items():
        if operands[positions[0]] not in varying or operands[positions[-1]] not in varying:
            continue
        for order in _orders(positions):
            if len(order) == 2:
                second.append((operands[order[0]], operands[order[1]], float(derivative)))
            else:
                third.append((operands[order[0]], operands[order[1]], operands[order[2]], float(derivative)))
    return _Local(slot, first, second, third)


class Curvature:
    """The expansion of the slot `target` about `values`, in the leaves that are uncertain."""

    def __init__(self, steps: Sequence[Step], values: Sequence[Real], target: int, uncertain: set[int]) -> None:
        self.target = target
        steps, values = written_out(steps, values)
        varying_part = varying_steps(taken_steps(steps, values, [target]), values, uncertain)
        varying = uncertain | {step.slot for step in varying_part}
        with np.errstate(all="ignore"):
            self.locals = [_local_derivatives(step, values, varying) for step in varying_part]

    def upper_bounds(self, spreads: Mapping[int, float]) -> tuple[float, float]:
        """Bounds on Σ|H_ij|·s_i·s_j and Σ|T_ijk|·s_i·s_j·s_k, from the same expansion with every sign dropped."""
        bounds = {slot: (spread, 0.0, 0.0) for slot, spread in spreads.items()}
        for slot, first, second, third in self.locals:
            one = two = three = 0.0
            for a, value in first:
                size, (a1, a2, a3) = abs(value), bounds[a]
                one, two, three = one + size * a1, two + size * a2, three + size * a3
            for a, b, value in second:
                two += abs(value) * bounds[a][0] * bounds[b][0]
                three += 3 * abs(value) * bounds[a][0] * bounds[b][1]
            for a, b, c, value in third:
                three += abs(value) * bounds[a][0] * bounds[b][0] * bounds[c][0]
            bounds[slot] = (one, two, three)
        return bounds.get(self.target, (0.0, 0.0, 0.0))[1:]

    def clusters(self) -> DisjointSets:
        """The slots that lie beneath a nonlinear step, in sets between which all higher derivatives are 0."""
        sets = DisjointSets()
        for slot, first, second, _ in reversed(self.locals):
            if second or slot in sets.parent:
                for operand, _ in first:
                    sets.join(slot, operand)
        return sets

    def along(self, directions: Mapping[int, Real]) -> dict[int, tuple[Real, Real, Real]]:
        """For each leaf i: g_i, Σ H_ij·z_j and Σ T_ijk·z_j·z_k, where `directions` holds the z of each leaf."""
        with np.errstate(all="ignore"):
            return self._backward(*self._forward(directions))

    def _forward(self, directions: Mapping[int, Real]) -> tuple[dict[int, Real], dict[int, Real]]:
        """The first and second derivative of each slot along the directions, as far as a curved step needs them."""
        needed = self.clusters().parent
        slope, bend = dict(directions), dict.fromkeys(directions, 0.0)
        feeds = {a for local in self.locals if local.slot in needed for a, _ in local.first}
        for slot, first, second, _ in self.locals:
            if slot in feeds:
                slope[slot] = sum(value * slope[a] for a, value in first)
                bend[slot] = sum(value * bend[a] for a, value in first)
                bend[slot] += sum(value * slope[a] * slope[b] for a, b, value in second)
        return slope, bend

    def _backward(self, slope: dict[int, Real], bend: dict[int, Real]) -> dict[int, tuple[Real, Real, Real]]:
        """The backward pass of `gradient`, with each adjoint g carrying its own two derivatives h and t."""
        zero = (0.0, 0.0, 0.0)
        adjoints: dict[int, tuple[Real, Real, Real]] = {self.target: (1.0, 0.0, 0.0)}
        for slot, first, second, third in reversed(self.locals):
            if slot not in adjoints:
                continue
            g, h, t = adjoints.pop(slot)
            for a, value in first:
                a0, a1, a2 = adjoints.get(a, zero)
                adjoints[a] = (a0 + g * value, a1 + h * value, a2 + t * value)
            for a, b, value in second:
                a0, a1, a2 = adjoints[a]
                adjoints[a] = (a0, a1 + g * value * slope[b], a2 + 2 * value * h * slope[b] + g * value * bend[b])
            for a, b, c, value in third:
                a0, a1, a2 = adjoints[a]
                adjoints[a] = (a0, a1, a2 + g * value * slope[b] * slope[c])
        return adjoints
