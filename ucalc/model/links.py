"""Rows with known correlations, and the groups that they form."""

import math
from typing import Literal, NamedTuple

import numpy as np

from ucalc.statistics.arrays import Array, Indices, matrix_root, transposed
from ucalc.text import Located

_FACTOR_NOISE = 1e-14  # A singular value of a factor below this part of the largest is rounding noise about 0.


class Link(NamedTuple):
    """Rows with a known correlation matrix.

    Unless it is stated, the rows share one estimate of variance, with `dof`. They then keep `factor`, whose product
    with its own transpose is the matrix: a line fitted far from x0 has r so near ±1 that the matrix loses every digit.
    """

    kind: Literal["stated", "simultaneous", "fit"]
    rows: Indices
    matrix: Array
    at: Located | None = None
    dof: float = math.inf
    factor: Array | None = None

    @property
    def is_stated(self) -> bool:
        return self.kind == "stated"

    @property
    def stated_r(self) -> float:
        """The coefficient that a stated link gives every pair of its rows."""
        return float(self.matrix[0, 1])


class Split(NamedTuple):
    """A correlation matrix as factor·factorᵀ + rest, where the rest is what has no factor, such as a stated r."""

    factor: Array
    rest: Array

    def whitened_rest(self) -> Array:
        """E in matrix = factor·(I + E)·factorᵀ."""
        inverse = np.linalg.pinv(self.factor, rcond=_FACTOR_NOISE)
        return inverse @ self.rest @ inverse.T

    def possible_part(self) -> Array:
        """The largest part of the rest, up to 1, with which the whole is still a correlation matrix."""
        return 1 / np.maximum(-np.linalg.eigvalsh(self.whitened_rest())[..., :1, None], 1)

    def joined(self) -> Array:
        """One factor for the whole. It keeps what the data show, and as much of the rest as goes with that."""
        return self.factor @ matrix_root(np.eye(self.factor.shape[1]) + self.possible_part() * self.whitened_rest())


class Group(NamedTuple):
    """Rows that are joined by links, directly or through others."""

    rows: Indices
    matrix: Array
    links: tuple[Link, ...]

    @property
    def factor(self) -> Array | None:
        return self.links[0].factor if len(self.links) == 1 else None

    def split(self) -> Split | None:
        """Where links with a factor meet others, the matrix in a form that keeps their digits."""
        if len(self.links) == 1 or all(link.factor is None for link in self.links):
            return None
        factor, rest = np.eye(len(self.rows)), self.matrix * (1 - np.eye(len(self.rows)))
        for link in self.links:
            if link.factor is not None:
                own = np.searchsorted(self.rows, link.rows)
                factor[own, own] = 0
                factor[own[:, None], own[: link.factor.shape[1]]] = link.factor
                rest[..., own[:, None], own] = 0
        return Split(factor, rest)

    def root(self) -> Array:
        """The symmetric square root of the matrix, which exists for a singular one too."""
        factor = split.joined() if (split := self.split()) else self.factor
        if factor is None:
            return matrix_root(self.matrix)
        vectors, values, _ = np.linalg.svd(factor, full_matrices=False)
        return (vectors * values[..., None, :]) @ transposed(vectors)
