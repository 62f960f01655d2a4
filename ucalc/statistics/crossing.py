"""Where a function of one number passes through 0, and on which side of that it is not negative."""

import math
from collections.abc import Callable
from typing import NamedTuple

_LEAST_STEPS = 4  # A bracket of so few floats is as narrow as it can be.


class Sample(NamedTuple):
    """A condition holds at `x` where its `margin` is at least 0. A NaN margin counts as failing."""

    x: float
    margin: float

    @property
    def holds(self) -> bool:
        return self.margin >= 0


def _next_part(newest: Sample, other: Sample, dropped: Sample) -> float:
    """How far from `newest` toward `other` to look: by inverse quadratic interpolation where that is safe, or half."""
    (a, fa), (b, fb), (c, fc) = newest, other, dropped
    if not math.isfinite(fa + fb + fc) or fc in (fa, fb):
        return 0.5
    xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
    if not (phi * phi < xi and (1 - phi) * (1 - phi) < 1 - xi):
        return 0.5
    return fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)


def crossing(margin: Callable[[float], float], first: Sample, second: Sample, tolerance: float) -> float:
    """An x that holds, within `tolerance` of one that fails, between a sample that holds and one that does not.

    It is Chandrupatla's method (Advances in Engineering Software 28, 1997, 145), so the margin may jump or be flat.
    """
    newest, other = first, second
    part = first.margin / (first.margin - second.margin) if math.isfinite(first.margin + second.margin) else 0.5
    while True:
        width = other.x - newest.x
        least = tolerance + _LEAST_STEPS * math.ulp(max(abs(newest.x), abs(other.x)))
        if abs(width) <= least:
            return newest.x if newest.holds else other.x
        edge = least / abs(width) / 2
        x = newest.x + min(max(part, edge), 1 - edge) * width
        found = Sample(x, margin(x))
        dropped, other = (newest, other) if found.holds == newest.holds else (other, newest)
        newest = found
        part = _next_part(newest, other, dropped)
