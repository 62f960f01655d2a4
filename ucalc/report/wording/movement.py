"""How the results moved between two evaluations of one budget, or of many."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ucalc.diagnostics import counted
from ucalc.evaluation.results import BudgetEvaluation, OutputResult, Rounding
from ucalc.report.wording import numbers
from ucalc.report.wording.stated import for_people, stated, uncertainty_unit
from ucalc.report.wording.studies import changed_decisions, decisions_of
from ucalc.units.unit import Unit, convert, with_unit

_MOST_LINES = 10
_NOISE = 1e-12  # Two values of U are the same where they differ by no more than this part.
_CONVERSION_NOISE = 1e-15  # That of an estimate in another unit. A frequency can mean its fourteenth digit.
_MOST_DIGITS = 6
_LARGEST_RATIO = 10  # Beyond this, a change in per cent says little.


class ResultName(NamedTuple):
    file: str
    output: str
    point: str | None


class Glance(NamedTuple):
    """What is compared of a result. `size` is the U of the statement before it is rounded, in `unit`."""

    size: float | None
    unit: Unit
    estimate: float
    estimate_text: str
    decisions: dict[str, object]

    def size_text(self, digits: int = 3) -> str:
        return "not stated" if self.size is None else str(numbers.amount(self.size, self.unit, digits=digits))


Glances = Mapping[ResultName, Glance]


def _glance(result: OutputResult, rounding: Rounding) -> Glance:
    size, unit, figures = result.assessment.stated_uncertainty, uncertainty_unit(result), result.figures
    shown = stated(result, rounding)
    return Glance(
        size=size and convert(size, figures.unit, unit),
        unit=unit,
        estimate=figures.estimate * float(figures.unit.factor),
        estimate_text=with_unit(numbers.decimal_text(shown.estimate), shown.unit),
        decisions=decisions_of(result),
    )


def glances_of(evaluations: Iterable[BudgetEvaluation]) -> dict[ResultName, Glance]:
    return {
        ResultName(evaluation.file, result.figures.output, result.point): _glance(result, evaluation.rounding)
        for evaluation in evaluations
        for result in for_people(evaluation).results
    }


def _ratio(before: Glance, after: Glance) -> float:
    """The new U over the old one. It is exactly 1 where they are the same, and infinite where there is no ratio."""
    if before.unit.dimension != after.unit.dimension:
        return math.inf
    if not before.size or not after.size:
        return 1.0 if before.size == after.size else math.inf
    ratio = after.size / convert(before.size, before.unit, after.unit)
    return 1.0 if math.isclose(ratio, 1, rel_tol=_NOISE) else ratio


def _size_change(before: Glance | None, after: Glance) -> str:
    if before is None:
        return f"is {after.size_text()}"
    ratio = _ratio(before, after)
    if ratio == 1:
        return f"is still {after.size_text()}"
    if not 1 / _LARGEST_RATIO < ratio < _LARGEST_RATIO:
        return f"was {before.size_text()}, and is now {after.size_text()}"
    told_apart = (digits for digits in range(3, _MOST_DIGITS) if before.size_text(digits) != after.size_text(digits))
    digits, percent = next(told_apart, _MOST_DIGITS), numbers.significant(100 * abs(ratio - 1), 2)
    direction = "rose" if ratio > 1 else "fell"
    return f"{direction} by {percent} %, from {before.size_text(digits)} to {after.size_text(digits)}"


def _other_changes(before: Glance, after: Glance) -> list[str]:
    """An estimate that is only rounded to another place has not changed."""
    changed = changed_decisions(before.decisions, after.decisions)
    has_moved = not math.isclose(before.estimate, after.estimate, rel_tol=_CONVERSION_NOISE)
    if has_moved and before.estimate_text != after.estimate_text:
        changed = {"The estimate": (before.estimate_text, after.estimate_text), **changed}
    return [f"{name} was {old}, and is now {new}." for name, (old, new) in changed.items()]


def _importance(before: Glance | None, after: Glance) -> tuple[bool, float, bool]:
    """A changed decision comes first, and then the largest change of U. All are false or 0 where nothing changed."""
    if before is None:
        return False, math.inf, False
    ratio = _ratio(before, after) or math.inf
    is_decided_anew = bool(changed_decisions(before.decisions, after.decisions))
    return is_decided_anew, abs(math.log(ratio)), bool(_other_changes(before, after))


def movement_lines(before: Glances, after: Glances, names_files: bool) -> list[str]:
    """A line for each result, in their order. Of many results, only the most important changes are listed."""
    importance = {name: _importance(before.get(name), glance) for name, glance in after.items()}
    changed = sorted((name for name in after if any(importance[name])), key=importance.__getitem__, reverse=True)
    listed = set(after if len(after) <= _MOST_LINES else changed[:_MOST_LINES])
    lines = []
    for name in filter(listed.__contains__, after):
        old, new = before.get(name), after[name]
        where = ("" if name.point is None else f" at {name.point}") + (f" in {name.file}" if names_files else "")
        others = _other_changes(old, new) if old else []
        lines.append(" ".join([f"U({name.output}){where} {_size_change(old, new)}.", *others]))
    unlisted = len(set(changed) - listed)
    counts = {
        "Also changed or new": unlisted,
        "Unchanged": len(after) - len(listed) - unlisted,
        "Removed": len(set(before) - set(after)),
    }
    return lines + [f"{what}: {counted(count, 'result')}." for what, count in counts.items() if count]
