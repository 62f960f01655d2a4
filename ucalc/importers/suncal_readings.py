"""Suncal's Type A uncertainty where its rule is not ucalc's, so that a warning can give both figures."""

import math

import numpy as np

from ucalc.statistics.arrays import Array
from ucalc.statistics.readings import autocorrelations
from ucalc.statistics.student import special, student_factor

_CONFIDENCE = 0.95
_LONG_SERIES = 50  # Suncal looks for autocorrelation beyond so many readings,
_LEAST_FACTOR = 1.3  # and allows for it where it raises the variance by more than this.


def autocorrelation_factor(values: Array) -> float:
    """1 + 2·Σ(1 − k/n)·r_k up to the last significant lag, at most n/4 (Zhang, Metrologia 43, S276, 2006)."""
    n = len(values)
    if n <= _LONG_SERIES:
        return 1.0
    r = autocorrelations(values)
    noise = np.sqrt((1 + 2 * np.cumsum(r**2)) / n)
    significant = np.flatnonzero(np.abs(r) > float(student_factor(_CONFIDENCE, n)) * noise) + 1
    last = min(int(significant.max(initial=0)), n // 4)
    factor = 1 + 2 * float(r[:last] @ (1 - np.arange(1, last + 1) / n))
    return factor if factor > _LEAST_FACTOR else 1.0


def grouped_scatter(groups: list[list[float]]) -> tuple[float, int]:
    """The s and n of u = s/√n: of the groups' means where an F test finds that they differ, else of all readings."""
    values, means = np.concatenate(groups), np.array([np.mean(group) for group in groups])
    within = sum(float(np.var(group)) * len(group) for group in groups)
    between = float(np.var(values)) * len(values) - within
    dof_between, dof_within = len(groups) - 1, len(values) - len(groups)
    if (
        dof_within
        and between / dof_between > special().fdtri(dof_between, dof_within, _CONFIDENCE) * within / dof_within
    ):
        return float(np.std(means, ddof=1)), len(groups)
    return math.sqrt((between + within) / (len(values) - 1)), len(values)
