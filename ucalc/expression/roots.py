"""The solution x(p) of equations F(x, p) = 0 as operations, with the derivatives of the implicit function theorem."""

import threading
from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from ucalc.expression.derivatives import Real
from ucalc.expression.newton import Problem, inverted, matrix_of, newton, solve_nearby
from ucalc.expression.operations import WEIGHTED_SUM, Operation
from ucalc.expression.plain_steps import PlainSteps, composite
from ucalc.expression.routines import Routine

SOLVE = "implicit"
_MOST_FLOATS = 1 << 20  # In the values and matrices of the trials that are solved together: 8 MB.
_FEWEST_TRIALS, _MOST_TRIALS = 64, 32_768
_ORDER = 3


class _Root:
    """The solution for one set of operands, whose `shape` is () or that of the trials."""

    def __init__(self, equations: "ImplicitEquations", operands: Sequence[Real]) -> None:
        self.shape = np.broadcast_shapes(*map(np.shape, operands))
        self.routine, unknowns = equations.routine, len(equations.typical)
        # The buffers of Monte Carlo are written over, so arrays are copied.
        self.operands = [each.copy() if np.ndim(each) else each for each in operands]
        self.problem = equations.problem(self.operands[unknowns:])
        start = np.array(np.broadcast_arrays(*operands[:unknowns]), dtype=np.float64).reshape(unknowns, -1)
        with np.errstate(all="ignore"):
            self.x = self._of_trials(start) if self.shape else newton(self.problem, start)

    def _of_trials(self, start: np.ndarray) -> np.ndarray:
        (count,), floats_a_trial = self.shape, len(self.routine.leaves) + len(start) ** 2
        length = min(max(_MOST_FLOATS // floats_a_trial, _FEWEST_TRIALS), _MOST_TRIALS)
        found = np.empty((len(start), count))
        for first in range(0, count, length):
            part = slice(first, first + length)
            own_start = start if start.shape[1] == 1 else start[:, part]
            found[:, part] = solve_nearby(self.problem.of(part), own_start, found[:, part].shape[1])
        return found

    def is_for(self, operands: Sequence[Real]) -> bool:
        return all(
            ours is theirs or np.array_equal(ours, theirs) for ours, theirs in zip(self.operands, operands, strict=True)
        )

    def shaped(self, by_trial: np.ndarray) -> Real:
        return by_trial if self.shape else by_trial[0]

    @cached_property
    def derivatives(self) -> tuple[np.ndarray, np.ndarray]:
        """J⁻¹ with J = ∂F/∂x, and ∂x/∂p = −J⁻¹·∂F/∂p. Both are indexed [trial, unknown, column]."""
        routine, (unknowns, count) = self.routine, self.x.shape
        gradients = routine.gradients(routine.values([*map(self.shaped, self.x), *self.problem.given]))
        matrix = matrix_of(gradients, routine.parameters, count)
        with np.errstate(all="ignore"):
            inverse = inverted(matrix[:, :, :unknowns])
            return inverse, -inverse @ matrix[:, :, unknowns:]


class ImplicitEquations:
    """Each unknown is an operation on the same operands: a start for every unknown, and then the given values p.

    A start should be near its solution, and has no part in the derivatives. Each thread keeps its last solutions, so
    that the equations are solved once for all their unknowns.
    """

    def __init__(self, routine: Routine, typical: Sequence[float], has_sign: Sequence[bool]) -> None:
        self.routine = routine
        self.typical = np.array(typical)[:, None]
        self.has_sign = np.array(has_sign)[:, None]
        self._last = threading.local()

    def problem(self, given: Sequence[Real]) -> Problem:
        return Problem(self.routine, given, self.typical, self.has_sign)

    def _root(self, operands: Sequence[Real]) -> _Root:
        kind = "of_trials" if any(isinstance(each, np.ndarray) for each in operands) else "at_estimates"
        root = getattr(self._last, kind, None)
        if root is None or not root.is_for(operands):
            root = _Root(self, operands)
            setattr(self._last, kind, root)
        return root

    def _value(self, position: int, *operands: Real) -> Real:
        root = self._root(operands)
        return root.shaped(root.x[position])

    def _first(self, position: int, *operands_and_result: Real) -> tuple[Real, ...]:
        root = self._root(operands_and_result[:-1])
        _, slopes = root.derivatives
        return *[0.0] * len(self.typical), *map(root.shaped, slopes[:, position].T)

    def _write_out(self, position: int, plain: PlainSteps, operands: Sequence[int]) -> int:
        """x ← x − J⁻¹·F(x, p), from the solution and with its J held fixed, is right to one more order in p each time.

        So three such steps have the first three derivatives of x(p).
        """
        key = (self, *operands)
        if key not in plain.shared:
            root = self._root([plain.values[slot] for slot in operands])
            solution, (inverse, _) = root.x[:, 0], root.derivatives
            x, weights = [plain.leaf(each) for each in solution], [plain.leaf(np.r_[1, -row]) for row in inverse[0]]
            for _ in range(_ORDER):
                residuals = self.routine.write_out(plain, [*x, *operands[len(x) :]])
                x = [plain.step(WEIGHTED_SUM, (weights[j], x[j], *residuals), solution[j]) for j in range(len(x))]
            plain.shared[key] = x
        return plain.shared[key][position]

    def operation(self, position: int) -> Operation:
        return composite(
            SOLVE,
            len(self.routine.parameters),
            function=partial(self._value, position),
            first=partial(self._first, position),
            write_out=partial(self._write_out, position),
        )
