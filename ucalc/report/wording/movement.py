"""How U moved between two evaluations of the same files."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ucalc.diagnostics import counted
from ucalc.evaluation.results import BudgetEvaluation
from ucalc.report.wording import numbers
from ucalc.report.wording.stated import for_people, uncertainty_unit
from ucalc.units.unit import Unit, convert

_MOST_LINES = 10
_NOISE = 1e-12  # U is the same where it differs by no more than this part.
_MOST_DIGITS = 6


class ResultName(NamedTuple):
    file: str
    output: str
    point: str | None


class StatedSize(NamedTuple):
    """The U of the statement before it is rounded, in the unit in which it is stated."""

    size: float
    unit: Unit

    def text(self, digits: int = 3) -> str:
        return str(numbers.amount(self.size, self.unit, numbers.readable_unit(self.size, self.unit), digits))


def stated_sizes(evaluations: Iterable[BudgetEvaluation]) -> dict[ResultName, StatedSize]:
    found = {}
    for evaluation in evaluations:
        for result in for_people(evaluation).results:
            if (size := result.assessment.stated_uncertainty) is not None:
                name, unit = ResultName(evaluation.file, result.figures.output, result.point), uncertainty_unit(result)
                found[name] = StatedSize(convert(size, result.figures.unit, unit), unit)
    return found


def _change(before: StatedSize, after: StatedSize) -> float:
    """As a part of the earlier U. It is infinite where there is no such part."""
    if before.unit.dimension != after.unit.dimension:
        return math.inf
    old = convert(before.size, before.unit, after.unit)
    if math.isclose(old, after.size, rel_tol=_NOISE):
        return 0.0
    return after.size / old - 1 if old else math.inf


def _moved(before: StatedSize, after: StatedSize) -> str:
    change = _change(before, after)
    if not change:
        return f"is still {after.text()}"
    if change == math.inf:
        return f"was {before.text()}, and is now {after.text()}"
    digits = next((each for each in range(3, _MOST_DIGITS) if before.text(each) != after.text(each)), _MOST_DIGITS)
    percent = numbers.significant(100 * abs(change), 2)
    return f"{'rose' if change > 0 else 'fell'} by {percent} %, from {before.text(digits)} to {after.text(digits)}"


def movement_lines(
    before: Mapping[ResultName, StatedSize], after: Mapping[ResultName, StatedSize], names_files: bool
) -> list[str]:
    """A line for each result that both have. Of many, only the largest changes are listed."""
    changes = {name: abs(_change(before[name], size)) for name, size in after.items() if name in before}
    listed = list(changes)
    if len(listed) > _MOST_LINES:
        listed = sorted(filter(changes.__getitem__, listed), key=lambda name: -changes[name])[:_MOST_LINES]
    lines = []
    for name in listed:
        point = "" if name.point is None else f" at {name.point}"
        file = f" in {name.file}" if names_files else ""
        lines.append(f"U({name.output}){point}{file} {_moved(before[name], after[name])}.")
    rest = [change for name, change in changes.items() if name not in listed]
    others = "other result" if listed else "result"
    if moved := sum(map(bool, rest)):
        lines.append(f"U moved less in {counted(moved, others)}.")
    if same := rest.count(0):
        lines.append(f"U is the same in {counted(same, others)}.")
    return lines
