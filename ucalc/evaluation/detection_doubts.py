"""What is doubtful about a decision threshold. `blank` is the measurement with its output moved to 0."""

import math

from ucalc.diagnostics import Diagnostic, Meaning, quoted, refusal, warning
from ucalc.edits import around
from ucalc.methods.figures import Figures
from ucalc.model.measurement import BudgetRow, DetectionTask, Measurement
from ucalc.model.origins import FromStandard
from ucalc.text import whole
from ucalc.units.unit import ONE

_LIKE_A_ROOT = 0.05  # A u within this part of the root of its value was most likely worked out as that.
_FEWEST_COUNTS = 4
_COUNT_RATES = ("cps", "cpm", "1/s", "1/min", "s^-1", "min^-1", "s⁻¹", "min⁻¹")
_FAR_BELOW = 4  # Times u. Chance takes a blank that far below 0 once in 30 000 times.


def _uncertainties(measurement: Measurement, task: DetectionTask) -> list[float]:
    return [float(row.standard_uncertainty) for row in measurement.rows if row.slot == task.slot]


def _roots(measurement: Measurement, task: DetectionTask) -> list[BudgetRow]:
    """The rows of the gross input whose u is the root of its value."""
    root = math.sqrt(abs(float(measurement.leaves[task.slot])))
    own = (row for row in measurement.rows if row.slot == task.slot)
    return [row for row in own if math.isclose(row.standard_uncertainty, root, rel_tol=_LIKE_A_ROOT)]


def _counting_refusals(measured: Measurement, blank: Measurement, task: DetectionTask) -> list[Diagnostic]:
    """The scatter of counts is their root, and that of the sample is not that of the blank."""
    name, unit, value = quoted(task.gross), task.unit, measured.leaves[task.slot]
    is_count = unit is ONE and value >= _FEWEST_COUNTS and float(value).is_integer()
    allow = "if u is truly the same for a blank, add `allow: [detection]`"
    if is_count and (roots := _roots(measured, task)) and not _roots(blank, task):
        message = f"u of {name} is the square root of its value, but is not worked out anew for the blank"
        origin = roots[0].origin
        edits = (
            around(whole(origin.amount.formula.at), f"sqrt({task.gross})") if isinstance(origin, FromStandard) else []
        )
        advice = f"a count has `standard: sqrt({task.gross})`; {allow}"
        return [refusal("detection", message, advice, task.at, Meaning("if it is a count", edits))]
    is_fixed = _uncertainties(measured, task) == _uncertainties(blank, task) and blank.leaves[task.slot] != value
    if unit.symbol in _COUNT_RATES and is_fixed:
        advice = f"if it is a count rate, write `standard: sqrt({task.gross}/t)`, with the counting time t; {allow}"
        return [
            refusal("detection", f"u of {name} is that of the sample, and is used for the blank too", advice, task.at)
        ]
    return []


def detection_doubts(
    figures: Figures, measured: Measurement, blank: Measurement, task: DetectionTask, threshold: float
) -> list[Diagnostic]:
    name, found = quoted(figures.output), _counting_refusals(measured, blank, task)
    if not threshold:
        message = f"u is 0 where {name} is 0, so every result above 0 counts as detected"
        advice = "add the scatter of the blank; ISO 11929 takes a background of 0 counts as 1"
        found.append(refusal("detection", message, advice, task.at))
    elif figures.estimate < -max(_FAR_BELOW * (figures.standard_uncertainty or 0.0), 2 * threshold):
        message = f"{name} is more than {_FAR_BELOW} times its u below 0, which chance does not explain"
        found.append(warning("detection", message, "check the blank, and the sign of the model", task.at))
    return found
