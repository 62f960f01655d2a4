"""Whether the distribution of an output has a variance, as far as the model tells."""

import math
from collections.abc import Sequence
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from ucalc.expression.derivatives import Real
from ucalc.expression.operations import DIVIDE, FUNCTIONS, MULTIPLY, RAISE, Growth, UnitRule
from ucalc.expression.program import Step, gradient
from ucalc.methods.sampled.sampling import Sampler
from ucalc.model.measurement import Output
from ucalc.statistics.distributions import Distribution, Lognormal, Normal, Student

_START_NOISE = 1e-9  # The part of an estimate by which rounding may move the start of its distribution off 0.
_KEEP_SIZE = (UnitRule.CONVERSION, UnitRule.LABEL, UnitRule.NEGATION, UnitRule.MAGNITUDE, UnitRule.ROOT)


class _Tail(IntEnum):
    """How far out a value can lie, at worst."""

    BOUNDED = auto()
    NORMAL = auto()  # Its exponential is still light.
    LIGHT = auto()  # All its moments are finite, as a lognormal's are.
    HEAVY = auto()  # It has a variance, but its square may have none.
    UNKNOWN = auto()


class _TailKind(NamedTuple):
    """A value that `avoids_zero` keeps its sign, and its reciprocal is light."""

    tail: _Tail
    avoids_zero: bool


_FIXED = _TailKind(_Tail.BOUNDED, avoids_zero=True)
_UNKNOWN = _TailKind(_Tail.UNKNOWN, avoids_zero=False)
_TAIL_OF: dict[type, _Tail] = {Normal: _Tail.NORMAL, Student: _Tail.HEAVY}


def rows_without_variance(sampler: Sampler, output: Output) -> list[int]:
    """The rows that move an output and are a t of at most 2 dof. In a linear model, one that cancels does not count."""
    measurement, distributions = sampler.measurement, sampler.deviations.distributions
    rows = [index for index in sorted(sampler.active) if distributions[index].standard_deviation == math.inf]
    if not rows:
        return []
    derivatives = gradient(sampler.steps, measurement.values, output.slot)
    is_curved = any(step.operation.is_curved for step in sampler.steps if step.slot in derivatives)
    moving = {slot for slot, derivative in derivatives.items() if is_curved or np.any(derivative != 0)}
    return [index for index in rows if measurement.rows[index].slot in moving]


def _input_spread(rows: list[tuple[Distribution, float]], estimate: float) -> _TailKind:
    """`rows` are the distributions and scales of an input's rows."""
    tails, below, above = [], 0.0, 0.0
    for distribution, scale in rows:
        reach = scale * (distribution.half_width or math.inf)
        below += scale / distribution.spread if isinstance(distribution, Lognormal) else reach
        above += reach
        tails.append(_Tail.BOUNDED if distribution.half_width else _TAIL_OF.get(type(distribution), _Tail.LIGHT))
    # A lognormal row starts at 0 itself, but is as thin there as it is at its other end.
    margin = _START_NOISE if all(isinstance(each, Lognormal) for each, _ in rows) else -_START_NOISE
    return _TailKind(max(tails), (below if estimate > 0 else above) < abs(estimate) * (1 + margin))


def _product_tail(first: _Tail, second: _Tail) -> _Tail:
    lighter, heavier = sorted((first, second))
    if lighter <= _Tail.BOUNDED:
        return heavier
    return max(heavier, _Tail.LIGHT) if lighter <= _Tail.LIGHT else _Tail.UNKNOWN


def _power(base: _TailKind, exponent: float) -> _TailKind:
    if base.tail > _Tail.LIGHT or (exponent < 0 and not base.avoids_zero):
        return _UNKNOWN
    return _TailKind(_product_tail(base.tail, base.tail), base.avoids_zero)


def _exponential(argument: _TailKind) -> _TailKind:
    if argument.tail > _Tail.NORMAL:
        return _UNKNOWN
    return _TailKind(_product_tail(argument.tail, argument.tail), avoids_zero=True)


def _result_spread(step: Step, operands: list[_TailKind], values: Sequence[Real]) -> _TailKind:
    operation, first, last = step.operation, operands[0], operands[-1]
    if operation in (MULTIPLY, DIVIDE):
        last = last if operation is MULTIPLY or last is _FIXED else _power(last, -1)
        return _TailKind(_product_tail(first.tail, last.tail), first.avoids_zero and last.avoids_zero)
    if operation is RAISE and last is _FIXED:
        return _power(first, float(values[step.operands[1]]))
    if operation is RAISE:
        return _exponential(last) if first is _FIXED else _UNKNOWN
    if operation.growth is Growth.EXPONENTIAL:
        return _exponential(first)._replace(avoids_zero=operation is FUNCTIONS["exp"] and first.tail <= _Tail.NORMAL)
    if operation.growth is Growth.POLE:
        return _UNKNOWN
    tail = max(each.tail for each in operands)
    avoids_zero = operation.unit_rule in _KEEP_SIZE and all(each.avoids_zero for each in operands)
    if operation.signs:
        sides = {sign * values[slot] > 0 for sign, slot in zip(operation.signs, step.operands, strict=True)}
        avoids_zero = len(sides) == 1 and all(each.avoids_zero for each in operands)
    return _TailKind(max(tail, _Tail.LIGHT) if operation.is_curved else tail, avoids_zero)


def lacks_variance(sampler: Sampler, output: Output) -> bool | None:
    """None where the model could take the variance away: by a pole, by fast growth, or by multiplying t rows."""
    if rows_without_variance(sampler, output):
        return True
    measurement, deviations = sampler.measurement, sampler.deviations
    rows: dict[int, list[tuple[Distribution, float]]] = {}
    for index in sampler.active:
        rows.setdefault(measurement.rows[index].slot, []).append(
            (deviations.distributions[index], deviations.scales[index])
        )
    spreads = {slot: _input_spread(each, measurement.values[slot]) for slot, each in rows.items()}
    for step in sampler.steps:
        operands = [spreads.get(slot, _FIXED) for slot in step.operands]
        spreads[step.slot] = _result_spread(step, operands, measurement.values)
    return None if spreads.get(output.slot, _FIXED).tail is _Tail.UNKNOWN else False
