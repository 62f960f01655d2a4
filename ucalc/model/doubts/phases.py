"""Readings of an angle on both sides of the cut of its display, such as 179.8° and −179.9°."""

import math

import numpy as np

from ucalc.diagnostics import Diagnostic, quoted, warning
from ucalc.statistics.arrays import Array
from ucalc.text import Located
from ucalc.units.unit import Unit

_NARROW = 0.1  # Of a turn.


def wrap_warnings(name: str, values: Array, unit: Unit, at: Located | None) -> list[Diagnostic]:
    """Where they span about a turn as written, and lie close together on the circle."""
    if not unit.is_angle:
        return []
    turn = math.tau / float(unit.factor)
    unwrapped = values + turn * np.rint((values.max() - values) / turn)
    if not (1 - _NARROW < np.ptp(values) / turn <= 1 and np.ptp(unwrapped) < _NARROW * turn):
        return []
    message = (
        f"the readings of {quoted(name)} lie on both sides of the point where the angle jumps by a full turn: their "
        f"mean is {values.mean():.6g} {unit} as written, and {unwrapped.mean():.6g} {unit} on the circle"
    )
    return [warning("unit-convention", message, f"for a phase, add {turn:.6g} {unit} to the low readings", at)]
