"""The joint distribution of the rows' deviations.

Rows that share an estimate of variance are a multivariate t. Stated correlations use a Gaussian copula, which is
adjusted so that the correlation that is stated is the one that is achieved.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic, error, listed, refusal
from ucalc.model.links import Group, Link
from ucalc.model.measurement import Measurement
from ucalc.statistics.arrays import Array
from ucalc.statistics.copula import normal_correlation, reachable, shared_variance_loss
from ucalc.statistics.distributions import NORMAL, Distribution, Student

_EIGENVALUE_NOISE = 1e-6  # The adjusted correlations are only this accurate.
# Up to so many rows einsum is as quick as BLAS, and its last digits do not depend on the processor.
_MOST_WITHOUT_BLAS = 32
_HARMLESS_MISS = 0.005  # An r is seldom stated to more than two decimals.
_ADVICE = "model their common cause as an input of its own"


def _jcgm_102_dof(link: Link) -> float:
    """n − N for n simultaneous readings of N inputs (JCGM 102, 5.3.2), where the GUM has n − 1."""
    readings, inputs = link.dof + 1, len(link.rows)
    if readings <= inputs:
        message = f"`simultaneous: jcgm-102` needs more readings than inputs, and there are {readings:g} of {inputs}"
        raise error("invalid-value", message, "take more readings, or remove the option", link.at)
    return readings - inputs


class _Shape(NamedTuple):
    """What a row makes of its normal score. A row of a multivariate t is that score, which its variance `weakens`."""

    distribution: Distribution
    weakens: float = 1.0
    is_student: bool = False

    @property
    def name(self) -> str:
        return Student.name if self.is_student else self.distribution.name


class ScoreRoot(NamedTuple):
    """The root of the correlation matrix of a group's normal scores. `warnings` tell of an r that is missed."""

    root: Array
    warnings: list[Diagnostic]


def _adjust_for_link(
    matrix: Array, link: Link, group: Group, shapes: list[_Shape], names: list[str]
) -> list[Diagnostic]:
    """Give the scores of a link's rows their correlations, for each pair of shapes at once.

    An r that two shapes cannot have is an error. A t only stands for what is known of a normal row, so beside one it
    `allow` lifts the refusal, and the scores get as near as they can.
    """
    positions: dict[_Shape, list[int]] = {}
    for position in np.flatnonzero(np.isin(group.rows, link.rows)).tolist():
        positions.setdefault(shapes[position], []).append(position)
    r, missed = link.stated_r, []
    for (first, ones), (second, others) in itertools.combinations_with_replacement(positions.items(), 2):
        if len({*ones, *others}) < 2:
            continue
        kept = first.weakens * second.weakens
        adjusted = normal_correlation(first.distribution, second.distribution, r / kept)
        if adjusted is None or abs(adjusted) > 1:
            least, most = (kept * end for end in reachable(first.distribution, second.distribution))
            pair = listed((names[ones[0]], names[others[-1]]))
            message = f"{pair} are {first.name} and {second.name}, and such shapes cannot have r = {r:g}"
            if not (first.is_student or second.is_student):
                advice = f"they can reach {least:.3f} to {most:.3f}; or model their common cause as an input"
                raise error("correlation", message, advice, link.at)
            adjusted, reached = (1.0, most) if r > 0 else (-1.0, least)
            if abs(reached - r) > _HARMLESS_MISS:
                missed.append(refusal("correlation", f"{message}: the trials have {reached:.3f}", _ADVICE, link.at))
        matrix[np.ix_(ones, others)] = matrix[np.ix_(others, ones)] = adjusted
    return missed[:1]


def _is_possible(matrix: Array) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] >= -_EIGENVALUE_NOISE)


class Deviations:
    """Row i deviates by `scales[i]` times a draw from `distributions[i]`.

    Without `student`, rows of finite dof are normal: that is the real error, not our knowledge of it.
    """

    def __init__(self, measurement: Measurement, student: bool = True, jcgm_102: bool = False) -> None:
        self.measurement = measurement
        self.distributions = [row.sampled_distribution if student else row.distribution for row in measurement.rows]
        self.scales: list[float] = measurement.uncertainties.tolist()
        # The dof of each multivariate t, by the identity of its link.
        self._shared_dof: dict[int, float] = {}
        for link in measurement.links:
            if student and link.dof < math.inf:
                dof = _jcgm_102_dof(link) if jcgm_102 and link.kind == "simultaneous" else link.dof
                self._shared_dof[id(link)] = dof
                for index in link.rows.tolist():
                    self.distributions[index] = Student(dof)
                    self.scales[index] *= math.sqrt(link.dof / dof)

    def _shapes(self, group: Group) -> list[_Shape]:
        shared = {
            row: self._shared_dof.get(id(link)) for link in group.links if not link.is_stated for row in link.rows
        }
        shapes = []
        for index in group.rows:
            distribution = self.distributions[index] if self.scales[index] else NORMAL
            if dof := shared.get(index):
                shapes.append(_Shape(NORMAL, shared_variance_loss(dof), is_student=True))
            else:
                shapes.append(_Shape(distribution, is_student=isinstance(distribution, Student)))
        return shapes

    def score_root(self, group: Group) -> ScoreRoot:
        shapes, stated = self._shapes(group), [link for link in group.links if link.is_stated]
        if not stated or all(shape == _Shape(NORMAL) for shape in shapes):
            return ScoreRoot(group.root(), [])
        names = [self.measurement.rows[index].name for index in group.rows]
        matrix = group.matrix.copy()
        warnings = [missed for link in stated for missed in _adjust_for_link(matrix, link, group, shapes, names)]
        np.fill_diagonal(matrix, 1)
        if not _is_possible(matrix):
            message = f"no Gaussian copula gives {listed(names)} all these correlations"
            is_student = np.array([shape.is_student for shape in shapes])
            matrix = np.where(is_student[:, None] | is_student, group.matrix, matrix)
            if not _is_possible(matrix):
                raise error("correlation", message, _ADVICE, stated[-1].at)
            warnings = [
                refusal(
                    "correlation",
                    f"{message}: for rows with a t-distribution, the trials use weaker ones",
                    _ADVICE,
                    stated[-1].at,
                )
            ]
        return ScoreRoot(group._replace(matrix=matrix).root(), warnings)

    def joint(self, group: Group, root: Array, generator: np.random.Generator, count: int) -> Array:
        """Standardised draws [row of the group, trial]. A multivariate t is normal scores over one common √(χ²/ν)."""
        normals = generator.standard_normal((len(root), count))
        scores = np.einsum("ij,jk->ik", root, normals) if len(root) <= _MOST_WITHOUT_BLAS else root @ normals
        is_score = np.ones(len(root), dtype=bool)
        for link in group.links:
            if dof := self._shared_dof.get(id(link)):
                members = np.isin(group.rows, link.rows)
                scores[members] *= np.sqrt(dof / generator.chisquare(dof, count))
                is_score &= ~members
        for position in np.flatnonzero(is_score):
            scores[position] = self.distributions[group.rows[position]].from_normal(scores[position])
        return scores
