"""How far each value of a model can move, and how much of that its first derivatives miss.

Derivatives at the estimates know nothing of a kink nearby, and the first three are blind to x⁴ at 0. So each step is
tried at the ends of its operands' reach. Reaches add in line, which overstates them: this is a screen, and no result.
"""

import math
from collections import Counter
from collections.abc import Container, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ucalc.expression.derivatives import Real
from ucalc.expression.operations import MULTIPLY
from ucalc.expression.program import Step


class Reach(NamedTuple):
    """`linear` is what the first derivatives account for. `culprit` is the step that adds most to the `rest`.

    `scatter` is the rest with its independent parts in quadrature, as they count beside u in a sum of many terms.
    """

    linear: float = 0.0
    rest: float = 0.0
    scatter: float = 0.0
    culprit: Step | None = None


_STILL = Reach()
_MOST_MOVING = 6  # Operands, whose 64 corners are all tried.


def _corners(reaches: list[float]) -> np.ndarray:
    """The moves [operand, corner]: all of them, or a fixed sample where there are too many."""
    moving = [position for position, reach in enumerate(reaches) if reach]
    if len(moving) <= _MOST_MOVING:
        signs = np.array(list(product((-1, 1), repeat=len(moving)))).T
    else:
        signs = np.random.default_rng(0).choice((-1, 1), (len(moving), 2**_MOST_MOVING))
    moves = np.zeros((len(reaches), signs.shape[1]))
    moves[moving] = signs * np.array(reaches)[moving, None]
    return moves


def _departure(step: Step, values: Sequence[Real], partials: Sequence[Real], moves: Sequence[Real]) -> Real:
    moved = step.operation.function(*(values[slot] + move for slot, move in zip(step.operands, moves, strict=True)))
    tangent = values[step.slot] + sum(slope * move for slope, move in zip(partials, moves, strict=True) if slope)
    return abs(moved - tangent)


def _own_rest(step: Step, values: Sequence[Real], partials: Sequence[Real], reaches: list[float]) -> float:
    """The most that a step departs from its tangent at the corners. Leaving its domain counts as infinite."""
    operation = step.operation
    if operation is MULTIPLY:
        return reaches[0] * reaches[1]
    if not (operation.is_curved or operation.kink):
        return 0.0
    slopes = [slope if reach else 0.0 for slope, reach in zip(partials, reaches, strict=True)]
    if operation.write_out:  # It is slow to run, and takes all corners at once.
        moves = [each if reach else 0.0 for each, reach in zip(_corners(reaches), reaches, strict=True)]
        departures = _departure(step, values, slopes, moves).tolist()
    else:
        corners = product(*({-reach, reach} for reach in reaches))
        departures = [float(_departure(step, values, slopes, moves)) for moves in corners]
    return math.inf if any(map(math.isnan, departures)) else max(departures)


def _of_step(step: Step, values: Sequence[Real], operands: list[Reach], are_independent: bool) -> Reach:
    partials = step.operation.first(*(values[slot] for slot in step.operands), values[step.slot])
    own = _own_rest(step, values, partials, [each.linear + each.rest for each in operands])
    linear, rest, carried, largest, culprit = 0.0, own, 0.0, own, step
    for slope, each in zip(partials, operands, strict=True):
        if each is not _STILL and slope:
            size = abs(float(slope))
            linear, rest = linear + size * each.linear, rest + size * each.rest
            carried = math.hypot(carried, size * each.scatter) if are_independent else carried + size * each.scatter
            if each.culprit and size * each.rest >= largest:
                largest, culprit = size * each.rest, each.culprit
    if math.isnan(rest):
        return Reach(linear, math.inf, math.inf, culprit)
    return Reach(linear, rest, own + carried, culprit if rest else None)


def reach_of(
    steps: Sequence[Step], values: Sequence[Real], target: int, of_inputs: Mapping[int, float], linked: Container[int]
) -> Reach:
    """`linked` are the correlated inputs. A value made of other inputs, each used once, is independent of the rest."""
    found = {slot: Reach(size) for slot, size in of_inputs.items() if size}
    uses = Counter(slot for step in steps for slot in step.operands)
    shared = {slot for slot in found if uses[slot] > 1 or slot in linked}
    with np.errstate(all="ignore"):
        for step in steps:
            operands = [found.get(slot, _STILL) for slot in step.operands]
            if not any(each.linear + each.rest for each in operands):
                continue
            shared_count = sum(slot in shared for slot in step.operands)
            found[step.slot] = _of_step(step, values, operands, are_independent=shared_count < 2)
            if shared_count or uses[step.slot] > 1:
                shared.add(step.slot)
    return found.get(target, _STILL)
