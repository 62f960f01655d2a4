"""The capability formulas that nowhere understate U, and the places where they must be held against it."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ucalc.statistics.arrays import Array, ratio_or_zero

POWERS = (1, 2)
"""Of the linear formula and of the one in quadrature."""
_COEFFICIENT_NOISE = 1e-14  # With x and U scaled to 1, a coefficient below this is 0.
_SLACK = 1e-4  # The part by which U may pass a formula between the values that were tried.


class Formula(NamedTuple):
    """`overstatement` is the largest of formula/U − 1, and None where U is 0 and the formula is not."""

    a: float
    b: float
    overstatement: float | None


def _bends_down(first: tuple[float, float], middle: tuple[float, float], last: tuple[float, float]) -> bool:
    return (middle[0] - first[0]) * (last[1] - first[1]) < (middle[1] - first[1]) * (last[0] - first[0])


def least_line(x: Array, y: Array, centre: float) -> tuple[float, float]:
    """The line a + b·x with a, b ≥ 0 that is nowhere below the points and lowest at `centre`.

    That is an edge of the upper convex hull, or the level line, or a line through the origin.
    """
    hull: list[tuple[float, float]] = []
    for point in sorted(zip(x.tolist(), y.tolist(), strict=True)):
        while len(hull) > 1 and not _bends_down(hull[-2], hull[-1], point):
            hull.pop()
        hull.append(point)
    slopes = [0.0, *((y2 - y1) / (x2 - x1) for (x1, y1), (x2, y2) in pairwise(hull) if x2 > x1 and y2 > y1)]
    slopes += [float((y[x > 0] / x[x > 0]).max())] if (x > 0).any() else []
    corners = np.array(hull)
    lines = [(max(float((corners[:, 1] - b * corners[:, 0]).max()), 0.0), b) for b in slopes]
    return min(lines, key=lambda line: line[0] + line[1] * centre)


def _claimed(a: float, b: float, x: Array, power: int) -> Array:
    return a + b * x if power == 1 else np.hypot(a, b * x)


def least_formula(x: Array, expanded: Array, steps: Array, power: int) -> Formula:
    """U^power = a^power + (b·x)^power, nowhere below the points, and on average least at the `steps`."""
    width, height = x.max() or 1.0, expanded.max() or 1.0
    line = least_line((x / width) ** power, (expanded / height) ** power, float(np.mean((steps / width) ** power)))
    a, b = (0.0 if each < _COEFFICIENT_NOISE else each ** (1 / power) * height for each in line)
    claimed = _claimed(a, b, x / width, power)
    overstatement = None
    if not (claimed[expanded == 0] > 0).any():
        overstatement = float((claimed[expanded > 0] / expanded[expanded > 0]).max(initial=1.0)) - 1
    return Formula(float(a), float(b / width), overstatement)


def hidden_excess(values: Array, expanded: Array, steps: Array, power: int) -> Array:
    """For each gap between the sorted values, by what part U might pass the formula there. 0 where it cannot.

    U is a saw wherever k jumps with ⌊ν_eff⌋, and a tooth can stand between two values. It shows as a bend: the straight
    line through a neighbouring gap misses the far end of this one.
    """
    formula = least_formula(np.abs(values), expanded, np.abs(steps), power)
    claimed = _claimed(formula.a, formula.b, np.abs(values), power)
    used = np.where(claimed > 0, ratio_or_zero(expanded, claimed), 1)
    widths = np.diff(values)
    turns = np.pad(np.abs(np.diff(np.diff(used) / widths)), 1)
    excess = np.maximum(used[:-1], used[1:]) + np.maximum(turns[:-1], turns[1:]) * widths - 1
    return np.where(excess > _SLACK, excess, 0)
