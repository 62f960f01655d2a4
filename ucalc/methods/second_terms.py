"""The second-order terms of u²: ½·tr((HV)²) + Σ g_i·V_ij·T_jkl·V_kl.

g, H and T are the first three derivatives of the model and V is the covariance of the rows. For independent rows this
is the note to GUM 5.1.2, which holds for normal inputs. An independent row of skewness γ and kurtosis κ adds
γ·g·H·u³ + (κ − 3)·(H²/4 + g·T/3)·u⁴ to its own term. All this holds where the Taylor series converges fast.

With V = S·Sᵀ, each column of S is a direction for the derivatives and belongs to one row. Rows that never meet
beneath a nonlinear step can share a pass, so a sum of 5000 products needs two directions and not 10 000.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ucalc.expression.curvature import Curvature
from ucalc.methods.linearisation import uncertain_slots
from ucalc.model.measurement import Measurement, Output
from ucalc.statistics.arrays import Array, Indices
from ucalc.statistics.distributions import NORMAL

# Past this many rows in one cluster, the warning estimates the terms from as many random directions.
_PROBES = 64
_MOST_FLOATS = 4_000_000  # In one array of a batch of directions.
# The terms are squares, so this is an error of 1e-12 in the derivatives: what rounding leaves in a long model.
_TERM_NOISE = 1e-24


class TermBatch(NamedTuple):
    """Terms, each with its two rows, and the batch's part of tr(HV)."""

    rows: Indices
    partners: Indices
    terms: Array
    trace: float


class SecondTerms:
    def __init__(self, measurement: Measurement, output: Output) -> None:
        self.measurement = measurement
        steps = measurement.program.cone(output.slot).steps
        self.curvature = Curvature(steps, measurement.values, output.slot, uncertain_slots(measurement))

    def upper_bound(self, first_order: float) -> float:
        """A bound on the size of the terms, cheap enough for every budget."""
        spreads: dict[int, float] = {}
        for row, size in zip(self.measurement.rows, self.measurement.uncertainties.tolist(), strict=True):
            spreads[row.slot] = spreads.get(row.slot, 0.0) + size
        second, third = self.curvature.upper_bounds(spreads)
        shapes = {NORMAL, *(row.distribution for row in self.measurement.rows)}
        skewness, kurtosis = max(shape.skewness for shape in shapes), max(shape.kurtosis for shape in shapes)
        return second * second * (kurtosis - 1) / 4 + first_order * (third * kurtosis / 3 + second * skewness)

    def is_noise(self, size: float) -> bool:
        """Whether terms of this size are only what rounding leaves of an input that cancels, as in (V*a)/(V*b)."""
        return size <= _TERM_NOISE * self.upper_bound(0.0) < math.inf

    def clusters(self) -> list[list[int]]:
        """The rows that can have a term together."""
        measurement, sets = self.measurement, self.curvature.clusters()
        for group in measurement.groups:
            slots = [measurement.rows[index].slot for index in group.rows]
            if any(slot in sets.parent for slot in slots):
                for slot in slots:
                    sets.join(slots[0], slot)
        members: dict[int, list[int]] = {}
        for index, row in enumerate(measurement.rows):
            if row.slot in sets.parent:
                members.setdefault(sets.find(row.slot), []).append(index)
        return list(members.values())

    @cached_property
    def _shapes(self) -> Array:
        """[row, 2]: its skewness, and its kurtosis less 3. A correlated row is taken as normal."""
        shapes = [(row.distribution.skewness, row.distribution.kurtosis - 3) for row in self.measurement.rows]
        found = np.array(shapes).reshape(-1, 2)
        for group in self.measurement.groups:
            found[group.rows] = 0
        return found

    def _correlated(self, matrix: Array) -> Array:
        """The root of the correlation matrix times a matrix [row, column], in place."""
        for group in self.measurement.groups:
            matrix[group.rows] = group.root() @ matrix[group.rows]
        return matrix

    def terms(self, selection: Array) -> tuple[Array, Array]:
        """The term of each row with each column, and SᵀHS. `selection` [row, column] weights the rows' directions."""
        rows, u = self.measurement.rows, self.measurement.uncertainties[:, None]
        is_own = selection == 1
        directions: dict[int, Array] = {}
        for row, direction in zip(rows, self._correlated(selection) * u, strict=True):
            directions[row.slot] = directions[row.slot] + direction if row.slot in directions else direction
        by_slot = self.curvature.along(directions)
        first, second, third = np.zeros((len(rows), 1)), np.zeros(selection.shape), np.zeros(selection.shape)
        for index, row in enumerate(rows):
            if row.slot in by_slot and row.standard_uncertainty:
                first[index], second[index], third[index] = by_slot[row.slot]
        with np.errstate(all="ignore"):
            hessian = self._correlated(second * u)
            slope = self._correlated(first * u)
            of_third = slope * self._correlated(third * u)
            skewness, excess = self._shapes.T
            of_shape = skewness[:, None] * slope * hessian + excess[:, None] * (hessian**2 / 4 + of_third / 3)
            return hessian**2 / 2 + of_third + np.where(is_own, of_shape, 0), hessian

    def pairs(self) -> Iterator[TermBatch]:
        """Every term exactly, a batch at a time."""
        clusters, count = self.clusters(), len(self.measurement.rows)
        widest = max(map(len, clusters), default=0)
        width = max(_MOST_FLOATS // max(len(self.curvature.locals), count, 1), 8)
        for start in range(0, widest, width):
            partners = np.full((count, min(width, widest - start)), -1)
            for members in clusters:
                chosen = members[start : start + width]
                partners[members, : len(chosen)] = chosen
            own = partners == np.arange(count)[:, None]
            terms, hessian = self.terms(own.astype(np.float64))
            rows, columns = np.nonzero((terms != 0) & (partners >= 0))
            yield TermBatch(rows, partners[rows, columns], terms[rows, columns], float(hessian[own].sum()))

    def by_row(self) -> Array:
        """Each row's part of the terms: exact for small clusters, and estimated with a fixed seed for large ones."""
        clusters = self.clusters()
        width = min(max(map(len, clusters), default=1), _PROBES)
        selection = np.zeros((len(self.measurement.rows), width))
        for members in clusters:
            if len(members) <= _PROBES:
                selection[members, range(len(members))] = 1
            else:
                signs = np.random.default_rng(members[0]).choice((-1.0, 1.0), (len(members), width))
                selection[members] = signs / math.sqrt(width)
        terms, _ = self.terms(selection)
        return terms.sum(axis=1)
