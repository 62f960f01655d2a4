"""What is doubtful about a decision threshold. `blank` is the measurement with its output moved to 0."""

import math

from ucalc.diagnostics import Diagnostic, quoted, warning
from ucalc.methods.figures import Figures
from ucalc.model.measurement import DetectionTask, Measurement
from ucalc.units.unit import ONE

_LIKE_A_ROOT = 0.05  # A u within this part of the root of its value was most likely worked out as that.
_FEWEST_COUNTS = 4
_COUNT_RATES = ("cps", "cpm", "1/s", "1/min", "s^-1", "min^-1", "s⁻¹", "min⁻¹")
_FAR_BELOW = 4  # Times u. Chance takes a blank that far below 0 once in 30 000 times.


def _uncertainties(measurement: Measurement, task: DetectionTask) -> list[float]:
    return [float(row.standard_uncertainty) for row in measurement.rows if row.slot == task.slot]


def _has_root(measurement: Measurement, task: DetectionTask) -> bool:
    root = math.sqrt(abs(float(measurement.leaves[task.slot])))
    return any(math.isclose(u, root, rel_tol=_LIKE_A_ROOT) for u in _uncertainties(measurement, task))


def _counting_warnings(measured: Measurement, blank: Measurement, task: DetectionTask) -> list[Diagnostic]:
    """The scatter of counts is their root, and that of the sample is not that of the blank."""
    name, unit, value = quoted(task.gross), task.unit, measured.leaves[task.slot]
    is_count = unit is ONE and value >= _FEWEST_COUNTS and float(value).is_integer()
    if is_count and _has_root(measured, task) and not _has_root(blank, task):
        message = (
            f"u of {name} is the square root of its value, but is written so that it is not recalculated for the blank"
        )
        return [warning("detection", message, f"if it is a count, write `standard: sqrt({task.gross})`", task.at)]
    is_fixed = _uncertainties(measured, task) == _uncertainties(blank, task) and blank.leaves[task.slot] != value
    if unit.symbol in _COUNT_RATES and is_fixed:
        advice = f"if it is a count rate, write `standard: sqrt({task.gross}/t)`, with the counting time t"
        return [
            warning("detection", f"u of {name} is that of the sample, and is used for the blank too", advice, task.at)
        ]
    return []


def detection_doubts(
    figures: Figures, measured: Measurement, blank: Measurement, task: DetectionTask, threshold: float
) -> list[Diagnostic]:
    name, found = quoted(figures.output), _counting_warnings(measured, blank, task)
    if not threshold:
        message = f"u is 0 where {name} is 0, so every result above 0 counts as detected"
        advice = "add the scatter of the blank; ISO 11929 takes a background of 0 counts as 1"
        found.append(warning("detection", message, advice, task.at))
    elif figures.estimate < -max(_FAR_BELOW * (figures.standard_uncertainty or 0.0), 2 * threshold):
        message = f"{name} is more than {_FAR_BELOW} times its u below 0, which chance does not explain"
        found.append(warning("detection", message, "check the blank, and the sign of the model", task.at))
    return found
