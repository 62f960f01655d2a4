"""The model to first order: its estimates and sensitivities, or why it has none.

Arrays are indexed [..., output, row], where the leading axis, if any, counts runs.
"""

from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import BudgetError, error, quoted
from ucalc.expression.derivatives import Real
from ucalc.expression.program import (
    Step,
    first_without_derivative,
    first_without_value,
    gradient,
    taken_steps,
    varying_steps,
)
from ucalc.expression.roots import SOLVE
from ucalc.model.measurement import Measurement, Output
from ucalc.statistics.arrays import Array, stacked


class Linearisation(NamedTuple):
    """`sensitivities` are the `derivatives`, but 0 where that of an exact row does not exist."""

    measurement: Measurement
    estimates: Array
    sensitivities: Array
    derivatives: Array

    @property
    def contributions(self) -> Array:
        return self.sensitivities * self.measurement.uncertainties[..., None, :]


def operation_at(measurement: Measurement, step: Step) -> str:
    span = measurement.spans[step.slot]
    return quoted(span) if span else f"`{step.operation.name}`"


def failure_at(measurement: Measurement, step: Step) -> str:
    what = "no solution" if step.operation.name == SOLVE else "no finite value"
    return f"{operation_at(measurement, step)} has {what}"


def _no_value(measurement: Measurement, output: Output) -> BudgetError:
    step = first_without_value(measurement.program.cone(output.slot).steps, measurement.values, [output.slot])
    if step is None:
        return error("undefined", f"{quoted(output.name)} has no finite value", "check the inputs", output.at)
    operands = " and ".join(f"{np.ravel(measurement.values[slot])[0]:.6g}" for slot in step.operands[-2:])
    message = f"{failure_at(measurement, step)} at the estimates"
    advice = f"`{step.operation.name}` is given {operands}; check the values and units of its inputs"
    return error("undefined", message, advice, measurement.spans[step.slot] or output.at)


def uncertain_slots(measurement: Measurement) -> set[int]:
    uncertainties = measurement.uncertainties
    largest = np.abs(uncertainties).max(axis=0) if uncertainties.ndim > 1 else uncertainties
    return {row.slot for row, u in zip(measurement.rows, largest.tolist(), strict=True) if u}


def _gradient_by_uncertain(measurement: Measurement, output: Output) -> dict[int, Real]:
    """The derivatives by the uncertain leaves, where an exact input at a point with none must not spoil them."""
    uncertain, values = uncertain_slots(measurement), measurement.values
    steps = varying_steps(measurement.program.cone(output.slot).steps, values, uncertain)
    by_slot = gradient(steps, values, output.slot)
    return {slot: by_slot.get(slot, 0.0) for slot in uncertain}


def derivatives_of(measurement: Measurement) -> Array:
    """The exact total derivative of each output by each row. One that does not exist is not finite."""
    values = measurement.values
    slots = [row.slot for row in measurement.rows]
    has_runs = any(isinstance(values[slot], np.ndarray) for slot in slots)

    def by_row(by_slot: dict[int, Real]) -> Array:
        found = [by_slot.get(slot, 0.0) for slot in slots]
        return stacked(found) if has_runs else np.array(found, dtype=np.float64)

    lines = []
    for output in measurement.outputs:
        by_slot = gradient(measurement.program.cone(output.slot).steps, values, output.slot)
        line = by_row(by_slot)
        if not np.isfinite(line).all():
            line = by_row(by_slot | _gradient_by_uncertain(measurement, output))
        lines.append(line)
    return np.stack(np.broadcast_arrays(*lines), axis=-2) if has_runs else np.array(lines)


def _no_derivative(measurement: Measurement, output: Output) -> BudgetError:
    uncertain, values = uncertain_slots(measurement), measurement.values
    steps = varying_steps(measurement.program.cone(output.slot).steps, values, uncertain)
    taken = taken_steps(steps, values, [output.slot])
    step = first_without_derivative(taken, values, uncertain | {step.slot for step in steps})
    what = operation_at(measurement, step) if step else quoted(output.name)
    advice = "a linear method cannot go on from here: use `--method monte-carlo`"
    at = measurement.spans[step.slot] if step else None
    return error("undefined", f"{what} has no derivative at the estimates", advice, at or output.at)


def linearise(measurement: Measurement) -> Linearisation:
    """The model to first order. With runs, one that has no value or derivative is NaN instead of an error."""
    outputs = measurement.outputs
    estimates = stacked([measurement.values[output.slot] for output in outputs])
    is_single = estimates.ndim == 1
    if is_single and not np.isfinite(estimates).all():
        raise _no_value(measurement, outputs[int(np.isfinite(estimates).argmin())])
    sensitivities = derivatives = derivatives_of(measurement)
    if not np.isfinite(derivatives).all():
        is_uncertain = measurement.uncertainties[..., None, :] > 0
        sensitivities = np.where(np.isfinite(derivatives) | is_uncertain, derivatives, 0.0)
        if is_single and not np.isfinite(sensitivities).all():
            raise _no_derivative(measurement, outputs[int(np.isfinite(sensitivities).all(axis=-1).argmin())])
    return Linearisation(measurement, estimates, sensitivities, derivatives)
