"""Solving n equations F(x) = 0 for n unknowns, in many trials at once.

Unknowns and residuals are indexed [unknown, trial], and matrices [trial, row, column]. A trial with no solution is NaN.
"""

import sys
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ucalc.expression.derivatives import Real
from ucalc.expression.operations import DIVIDE
from ucalc.expression.program import Adjoints
from ucalc.expression.routines import Routine

_NOISE = 4 * sys.float_info.epsilon  # Of the sum of the sizes of all terms of a residual.
_MOST_STEPS, _MOST_CHORD_STEPS = 100, 16
_SAMPLE = 8  # Trials, whose derivatives cost no more than those of one.
_SETTLED_CHORD = 1e-13  # Of an unknown.
_LONGEST_STEP = 100  # In sizes of an unknown.
_DEEPEST_FALL = 1e-6  # Of an unknown that keeps its sign, in one step.
_BESIDE_KINK = 1e-12  # In sizes of an unknown.
_SHORTENINGS = 12  # Each to a quarter.
# A step of this part of an unknown's size may cross a join, and the equations must be linear to the second part.
_SHORT_STEP, _LINEAR_REACH = 1e-6, 1e-4


def _stacked(entries: Sequence[Real], count: int) -> np.ndarray:
    found = np.empty((len(entries), count))
    for line, entry in zip(found, entries, strict=True):
        line[:] = entry
    return found


def matrix_of(gradients: Sequence[Adjoints], slots: Sequence[int], count: int) -> np.ndarray:
    """The derivative of each residual by each slot."""
    matrix = np.zeros((count, len(gradients), len(slots)))
    for row, by_slot in enumerate(gradients):
        for column, slot in enumerate(slots):
            if slot in by_slot:
                matrix[:, row, column] = by_slot[slot]
    return matrix


def inverted(matrices: np.ndarray) -> np.ndarray:
    """NaN for one that is singular or not finite."""
    is_sound = np.isfinite(matrices).all(axis=(1, 2), keepdims=True)
    if matrices.shape[1] == 1:
        return np.where(is_sound & (matrices != 0), 1 / matrices, np.nan)
    identity = np.eye(matrices.shape[1])
    is_sound &= (np.linalg.slogdet(np.where(is_sound, matrices, identity)).sign != 0)[:, None, None]
    return np.where(is_sound, np.linalg.inv(np.where(is_sound, matrices, identity)), np.nan)


def times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """One matrix may serve all trials."""
    if matrices.shape[1] == 1:
        return matrices[:, 0, 0] * vectors
    return matrices[0] @ vectors if len(matrices) == 1 else np.einsum("kij,jk->ik", matrices, vectors)


class Slope(NamedTuple):
    """The equations to first order. `noise` is what rounding may leave of residuals that are 0."""

    residuals: np.ndarray
    noise: np.ndarray
    jacobian: np.ndarray


class Problem(NamedTuple):
    """The results of `routine` are the residuals, and its parameters the unknowns and then what is `given`.

    `typical` is a size for each unknown, as a column, by which steps are judged where it is near 0. `has_sign` says
    for each whether its sign means anything, as it does for a concentration and not for a Celsius temperature.
    """

    routine: Routine
    given: Sequence[Real]
    typical: np.ndarray
    has_sign: np.ndarray

    def of(self, trials: np.ndarray | slice) -> "Problem":
        return self._replace(given=[each[trials] if np.ndim(each) else each for each in self.given])

    def sizes(self, x: np.ndarray) -> np.ndarray:
        return np.abs(x) + self.typical

    def _at(self, x: np.ndarray, slots: Sequence[int]) -> np.ndarray:
        return _stacked(self.routine.values_of(slots, [*x, *self.given]), max(map(np.size, (x[0], *self.given))))

    def residuals(self, x: np.ndarray) -> np.ndarray:
        return self._at(x, self.routine.results)

    def crosses_pole(self, x: np.ndarray, other: np.ndarray) -> Real:
        """Whether a divisor that holds an unknown has changed its sign between two points."""
        program, unknowns = self.routine.program, self.routine.parameters[: len(x)]
        divisors = [step.operands[1] for step in program.steps if step.operation is DIVIDE]
        divisors = [slot for slot in divisors if not program.cone(slot).slots.isdisjoint(unknowns)]
        return (self._at(x, divisors) * self._at(other, divisors) < 0).any(axis=0) if divisors else np.False_

    def slope(self, x: np.ndarray) -> Slope:
        """On a kink, such as that of q·|q| at 0, the Jacobian is taken just beside it."""
        found = self._slope(x)
        is_kink = np.isfinite(found.residuals).all(axis=0) & np.isnan(found.jacobian).any(axis=(1, 2))
        if (kinks := np.flatnonzero(is_kink)).size:
            beside = x + _BESIDE_KINK * self.sizes(x) * np.linspace(1, 2, len(x))[:, None]
            found.jacobian[kinks] = self.of(kinks)._slope(beside[:, kinks]).jacobian
        return found

    def _slope(self, x: np.ndarray) -> Slope:
        routine, count = self.routine, x.shape[1]
        # numpy is several times as fast on numbers as on arrays of one.
        values = routine.values([*(x[:, 0] if count == 1 and not any(map(np.ndim, self.given)) else x), *self.given])
        gradients = routine.gradients(values)
        noise = np.empty(x.shape)
        for line, by_slot in zip(noise, gradients, strict=True):
            terms = np.abs(_stacked([derivative * values[slot] for slot, derivative in by_slot.items()], count))
            line[:] = (_NOISE * terms).sum(axis=0, where=np.isfinite(terms))
        residuals = _stacked([values[slot] for slot in routine.results], count)
        return Slope(residuals, noise, matrix_of(gradients, routine.parameters[: len(x)], count))


class _Aim(NamedTuple):
    """Newton's step from x. Lengths are measured in `sizes`, so that the units of the equations do not matter."""

    problem: Problem
    x: np.ndarray
    inverse: np.ndarray
    step: np.ndarray
    sizes: np.ndarray
    keeps_side: bool

    def of(self, trials: np.ndarray) -> "_Aim":
        x, step, sizes = (each[:, trials] for each in (self.x, self.step, self.sizes))
        return self._replace(problem=self.problem.of(trials), x=x, inverse=self.inverse[trials], step=step, sizes=sizes)

    def length(self, step: np.ndarray) -> np.ndarray:
        return np.abs(step / self.sizes).max(axis=0)

    def moved(self, part: Real) -> np.ndarray:
        """To keep its side, an unknown nears 0 as its logarithm would: a step of −x leaves x/e."""
        x, step = self.x, part * self.step
        return np.where(self.keeps_side & self.problem.has_sign & (step * x < 0), x * np.exp(step / x), x + step)

    def rest(self, moved: np.ndarray) -> np.ndarray:
        """The step that remains there, by the same Jacobian."""
        return -times(self.inverse, self.problem.residuals(moved))

    def gains(self, part: np.ndarray) -> np.ndarray:
        """Whether a part of the step leaves a shorter one (Deuflhard's test of natural monotonicity)."""
        moved = self.moved(part)
        gains = self.length(self.rest(moved)) <= (1 - part / 4) * self.length(self.step)
        if not self.keeps_side:
            return gains
        vanishes = (self.problem.has_sign & (np.abs(moved) < _DEEPEST_FALL * np.abs(self.x))).any(axis=0)
        return gains & ~vanishes & ~self.problem.crosses_pole(self.x, moved)


def _damping(aim: _Aim) -> np.ndarray:
    """The longest part of each step that gains, or 0."""
    lengths = aim.length(aim.step)
    parts, found = np.minimum(1, _LONGEST_STEP / lengths), np.zeros(len(lengths))
    pending = np.flatnonzero(np.isfinite(lengths))
    for _ in range(_SHORTENINGS):
        if not pending.size:
            break
        gains = aim.of(pending).gains(parts[pending])
        found[pending[gains]] = parts[pending[gains]]
        pending = pending[~gains]
        parts[pending] /= 4
    return found


def _is_on_join(aim: _Aim) -> np.ndarray:
    """For a short step of which no part gains: whether the equations do pass through 0 there, seen from further off.

    They do in the tiny gap between two pieces of a formula, and do not at a pole or at the edge of a domain.
    """
    part, end = _LINEAR_REACH / aim.length(aim.step), aim.x + aim.step
    is_linear = aim.length(aim.rest(aim.x + part * aim.step) - (1 - part) * aim.step) < _LINEAR_REACH / 2
    leaves_side = aim.keeps_side & (aim.problem.has_sign & (end * aim.x <= 0)).any(axis=0)
    return is_linear & ~leaves_side & ~aim.problem.crosses_pole(aim.x, end)


def _damped_newton(problem: Problem, start: np.ndarray, keeps_side: bool) -> np.ndarray:
    found = np.full(start.shape, np.nan)
    trials, x = np.arange(start.shape[1]), start
    for _ in range(_MOST_STEPS):
        residuals, noise, jacobian = problem.slope(x)
        inverse = inverted(jacobian)
        step = -times(inverse, residuals)
        aim = _Aim(problem, x, inverse, step, sizes=problem.sizes(x), keeps_side=keeps_side)
        is_short = aim.length(aim.step) < _SHORT_STEP
        is_root = (np.abs(residuals) <= noise).all(axis=0)
        found[:, trials[is_root]] = np.where(is_short, x + aim.step, x)[:, is_root]
        if is_root.all():
            break
        going = np.flatnonzero(~is_root)
        trials, aim, is_short = trials[going], aim.of(going), is_short[going]
        parts = _damping(aim)
        if (stuck := np.flatnonzero(is_short & (parts == 0))).size:
            joins = stuck[_is_on_join(aim.of(stuck))]
            found[:, trials[joins]] = (aim.x + aim.step)[:, joins]
        if not (going := np.flatnonzero(parts)).size:
            break
        trials, problem, x = trials[going], aim.problem.of(going), aim.moved(parts)[:, going]
    return found


def newton(problem: Problem, start: np.ndarray) -> np.ndarray:
    """Newton's method with damping, until the residuals are within their rounding. It needs a start with a slope.

    It first keeps to the side of the start: no unknown changes its sign, and no step crosses a pole. Beyond them lie
    solutions that nobody means, such as a negative concentration. Only where that fails are the steps free.
    """
    found = _damped_newton(problem, start, keeps_side=True)
    if (failed := np.flatnonzero(np.isnan(found[0]))).size:
        found[:, failed] = _damped_newton(problem.of(failed), start[:, failed], keeps_side=False)
    return found


def solve_nearby(problem: Problem, start: np.ndarray, count: int) -> np.ndarray:
    """For trials that lie close together, and one start or one for each.

    One Jacobian serves all (the chord method), which spares their derivatives. A sample of the trials gives it, and
    the least of their rounding. Those that it does not settle, or leads across a pole, go to Newton's method.
    """
    sample = slice(None, None, max(count // _SAMPLE, 1))
    sampled = np.broadcast_to(start, (len(start), count))[:, sample]
    _, noise, jacobian = problem.of(sample).slope(sampled)
    inverse = inverted(np.nansum(jacobian, axis=0, keepdims=True) / np.isfinite(jacobian).sum(axis=0))
    rounding = times(np.abs(inverted(jacobian)), noise) + _SETTLED_CHORD * np.abs(sampled)
    settled = np.fmin.reduce(rounding, axis=1, keepdims=True)
    x = start
    for _ in range(_MOST_CHORD_STEPS):
        step = times(inverse, problem.residuals(x))
        x = x - step
        if np.all(np.abs(step).max(axis=1, keepdims=True) <= settled):
            break
    is_open = ~(np.abs(step) <= settled).all(axis=0) | problem.crosses_pole(start, x)
    if (rest := np.flatnonzero(is_open)).size:
        x[:, rest] = newton(problem.of(rest), np.broadcast_to(start, x.shape)[:, rest])
    return x
