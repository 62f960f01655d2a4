"""A sweep that moves one side of a difference, such as the reference of an error, and leaves the other behind."""

import math
from collections.abc import Container
from contextlib import suppress
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, error, quoted
from ucalc.evaluation.job import Job
from ucalc.evaluation.response import first_order_u, slopes_of
from ucalc.model.measurement import Measurement, Output
from ucalc.model.overrides import Moved, Point
from ucalc.model.points import targets_of
from ucalc.text import Text
from ucalc.units.unit import Unit, convert, with_unit

_CANCELS = 0.1  # Two parts in a result cancel where they leave less than this of either.
_SAME_U = 0.01
_MOST_TRIED = 8


class _Operand(NamedTuple):
    """An input or a constant of the top file, at the budget's own values."""

    name: str
    slot: int
    unit: Unit
    value: float


def _quantities(job: Job, own: Measurement) -> dict[str, _Operand]:
    top = job.model.chain.top
    slots = [(name, each.slot, each.estimate.unit) for name, each in top.inputs.items() if each.total is None]
    slots += [(name, each.slot, each.unit) for name, each in top.constants.items() if each.slot is not None]
    return {name: _Operand(name, slot, unit, float(own.leaves[slot])) for name, slot, unit in slots}


def _own_measurement(job: Job) -> Measurement | None:
    """At the values of the file, or else at its last point. None where the sweep alone gives a value."""
    for point in (Point(None), *job.model.points[-1:]):
        with suppress(BudgetError):
            return job.measurement(point)
    return None


def _is_opposite_zero(varied: _Operand, other: _Operand, slopes: dict[int, float]) -> bool:
    """Where the file has both sides at 0, only their slopes show that they cancel."""
    if other.value or other.unit.dimension != varied.unit.dimension or not slopes.get(varied.slot):
        return False
    opposite = -slopes.get(other.slot, 0.0) * convert(1.0, varied.unit, other.unit)
    return math.isclose(opposite, slopes[varied.slot], rel_tol=_CANCELS)


def _own_sizes(measurement: Measurement, operand: _Operand) -> list[float]:
    return [row.standard_uncertainty for row in measurement.rows if row.slot == operand.slot]


def _other_sides(varied: _Operand, others: list[_Operand], own: Measurement, output: Output) -> list[_Operand]:
    """Those whose part in the output cancels that of the varied one: in a small result, or as an equal value."""
    slopes = slopes_of(own, output)
    if not varied.value:
        return [other for other in others if _is_opposite_zero(varied, other, slopes)][:_MOST_TRIED]
    part = slopes.get(varied.slot, 0.0) * varied.value
    is_small = abs(own.values[output.slot]) < _CANCELS * abs(part)
    found = []
    for other in others:
        is_alike = other.unit.dimension == varied.unit.dimension
        is_equal = is_alike and math.isclose(
            convert(other.value, other.unit, varied.unit), varied.value, rel_tol=_CANCELS
        )
        if abs(slopes.get(other.slot, 0.0) * other.value + part) < _CANCELS * abs(part) and (is_small or is_equal):
            found.append(other)
    return found[:_MOST_TRIED]


def check_both_sides(job: Job, key: Text, ends: list[Point], moving: Container[str]) -> None:
    """Refuse the sweep of `key` where U at its `ends` would be another if the other side moved along.

    What is `moving` too, or is held by `--set`, is where it is meant to be.
    """
    own = _own_measurement(job)
    quantities = _quantities(job, own) if own and not job.model.chain.systems else {}
    varied = quantities.get(key.removesuffix(".value"))
    if own is None or varied is None:
        return
    held = targets_of(job.model.spec, job.settings.overrides)
    others = [each for name, each in quantities.items() if name not in moving and name not in held]
    for output in own.outputs:
        for other in _other_sides(varied, others, own, output):
            factor = other.value / varied.value if varied.value else convert(1.0, varied.unit, other.unit)
            values = [factor * float(job.measurement(end).leaves[varied.slot]) for end in ends]
            for end, value in zip(ends, values, strict=True):
                alone = together = 0.0
                with suppress(BudgetError):
                    along = end._replace(moved=(*end.moved, Moved(other.name, value)))
                    # A 0 whose own u does not follow its value is a correction, and no side.
                    if varied.value or _own_sizes(job.measurement(along), other) != _own_sizes(own, other):
                        alone, together = (first_order_u(job.measurement(each), output) for each in (end, along))
                if not math.isclose(alone, together, rel_tol=_SAME_U):
                    raise _one_side(key, other, values, output, (alone, together))


def _one_side(key: Text, other: _Operand, ends: list[float], output: Output, sizes: tuple[float, float]) -> BudgetError:
    stays = with_unit(f"{other.value:.12g}", other.unit)
    alone, together = (with_unit(f"{size:.3g}", output.unit) for size in sizes)
    message = (
        f"{quoted(key)} and {quoted(other.name)} cancel in {quoted(output.name)}, but only the first is varied: at an "
        f"end of the range u is {alone}, and {together} if both move"
    )
    along = "..".join(with_unit(f"{end:.6g}", other.unit) for end in ends)
    advice = f"add `--vary '{other.name}={along}'` to move both, or `--vary '{other.name}={stays}..{stays}'` to hold it"
    return error("invalid-value", message, advice, key)
