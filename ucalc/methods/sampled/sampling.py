"""Running the model on drawn inputs, in buffers that are used again and again."""

import itertools
from collections.abc import Iterator

import numpy as np

from ucalc.expression.angles import unwrapped
from ucalc.expression.derivatives import Real
from ucalc.expression.program import Step, evaluate, first_without_value, varying_steps
from ucalc.methods.sampled.deviations import Deviations
from ucalc.statistics.arrays import Array

_MOST_FLOATS = 24_000_000  # In the buffers of one thread: 192 MB.
_SHORTEST_CHUNK = 64


def stream(seed: int, block: int) -> np.random.Generator:
    """Each block has a stream of its own, so that it does not matter which thread draws it."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(block,))))


class Sampler:
    """A plan for evaluating the outputs on drawn inputs. It is shared by threads; each has its own `workspace`."""

    def __init__(self, deviations: Deviations) -> None:
        self.deviations = deviations
        self.measurement = measurement = deviations.measurement
        rows, reached = measurement.rows, measurement.cone.slots
        # The rows that move an output, and the leaves that they add to.
        self.active = {index for index, row in enumerate(rows) if deviations.scales[index] and row.slot in reached}
        self.leaves = sorted({rows[index].slot for index in self.active})
        self.steps = unwrapped(
            varying_steps(measurement.cone.steps, measurement.values, set(self.leaves)), measurement.values
        )
        groups = [group for group in measurement.groups if self.active.intersection(group.rows.tolist())]
        roots = [deviations.score_root(group) for group in groups]
        self.groups = [(group, each.root) for group, each in zip(groups, roots, strict=True)]
        self.warnings = [warning for each in roots for warning in each.warnings]
        grouped = {index for group, _ in self.groups for index in group.rows.tolist()}
        self.lone = sorted(self.active - grouped)
        self.buffer_of = self._assigned_buffers()
        self.buffers = max(self.buffer_of.values(), default=-1) + 2  # The last is spare, for an input's further rows.
        self.chunk = max(_MOST_FLOATS // (self.buffers + 3 * len(grouped)), _SHORTEST_CHUNK)

    def _assigned_buffers(self) -> dict[int, int]:
        """Give each step a buffer that is free by then. Inputs keep theirs, so that a failed trial can be traced."""
        buffer_of = {slot: number for number, slot in enumerate(self.leaves)}
        unused = itertools.count(len(self.leaves))
        last_use = {operand: step.slot for step in self.steps for operand in step.operands}
        kept = {*self.leaves, *(output.slot for output in self.measurement.outputs)}
        free: list[int] = []
        for slot, _, operands in self.steps:
            temporary = [each for each in dict.fromkeys(operands) if each in buffer_of and each not in kept]
            free += [buffer_of[each] for each in temporary if last_use[each] == slot]
            buffer_of[slot] = free.pop() if free else next(unused)
        return buffer_of

    def workspace(self, block: int) -> Array:
        return np.empty((self.buffers, min(block, self.chunk)))

    def _draws(
        self, generator: np.random.Generator, work: Array, filled: set[int]
    ) -> Iterator[tuple[int, Array, float, float]]:
        """Each row with its raw draws, their shift and scale. They go into the input's buffer while it is empty."""
        rows, distributions = self.measurement.rows, self.deviations.distributions
        for index in self.lone:
            slot = rows[index].slot
            target = work[-1 if slot in filled else self.buffer_of[slot]]
            yield index, target, *distributions[index].draw(generator, target)
        for group, root in self.groups:
            joint = self.deviations.joint(group, root, generator, work.shape[1])
            for index, draws in zip(group.rows.tolist(), joint, strict=True):
                if index in self.active:
                    yield index, draws, 0.0, 1.0

    def _run_chunk(self, generator: np.random.Generator, work: Array) -> list[Real]:
        values = list(self.measurement.values)
        filled: set[int] = set()
        for index, draws, shift, scale in self._draws(generator, work, filled):
            slot, u = self.measurement.rows[index].slot, self.deviations.scales[index]
            draws *= scale * u
            if slot in filled:
                draws += shift * u
                values[slot] += draws
            else:
                values[slot] = np.add(draws, values[slot] + shift * u, out=work[self.buffer_of[slot]])
                filled.add(slot)
        for slot, operation, operands in self.steps:
            arguments, out = [values[operand] for operand in operands], work[self.buffer_of[slot]]
            if operation.ufunc:
                operation.ufunc(*arguments, out=out)
            else:
                out[:] = operation.function(*arguments)
            values[slot] = out
        return values

    def run(self, generator: np.random.Generator, work: Array, results: Array) -> Step | None:
        """Fill `results` [output, trial]. Where a trial has no finite value, give the step at fault."""
        fault = None
        with np.errstate(all="ignore"):
            for start in range(0, results.shape[1], work.shape[1]):
                part = results[:, start : start + work.shape[1]]
                values = self._run_chunk(generator, work[:, : part.shape[1]])
                for line, output in zip(part, self.measurement.outputs, strict=True):
                    line[:] = values[output.slot]
                if fault is None and not np.isfinite(part).all():
                    fault = self._fault(values, int(np.isfinite(part).all(axis=0).argmin()))
        return fault

    def _fault(self, values: list[Real], trial: int) -> Step | None:
        leaves, steps = list(self.measurement.leaves), self.measurement.cone.steps
        for slot in self.leaves:
            leaves[slot] = values[slot][trial]
        return first_without_value(steps, evaluate(steps, leaves), [each.slot for each in self.measurement.outputs])
