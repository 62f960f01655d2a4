"""The `nonlinear` warning of the methods that stop at first or second order.

A screen lets most models through at once. The others are held against their second-order terms, and then against a few
trials, which also see kinks and higher orders.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import Diagnostic, listed, quoted, warning
from ucalc.expression.program import Step
from ucalc.expression.reach import Reach, reach_of
from ucalc.methods.covariance import quadrature
from ucalc.methods.linearisation import Linearisation, failure_at, operation_at
from ucalc.methods.second_terms import SecondTerms
from ucalc.methods.spot_check import SpotCheck, spot_check
from ucalc.model.measurement import Measurement, Output
from ucalc.statistics.arrays import Array
from ucalc.units.numbers import LARGEST_NUMBER
from ucalc.units.unit import with_unit

_TOLERATED = 0.05  # The change of u that is put up with. It is the most that rounding U down may lose, too.
_MISSED = 0.2  # Of the right u.
_LEAST_NAMED = 0.05  # An input is named where its part in the terms is this much of the largest.
_REACH = 3  # In standard uncertainties.
_HARMLESS_REST = 0.25  # Of u. At that reach, second-order terms of this size change u by less than 3 %.
_NOISE_STEPS, _NOISE_OF_REACH = 100, 1e-12  # What rounding leaves in the trials of an input that cancels.
_STANDARD_ERRORS = 2
_LEAST_LOST = 0.01  # Of the trials. So many would move an end of the interval.
_TRIALS = "use `--method monte-carlo`"


@dataclass(frozen=True)
class MissedUncertainty(Diagnostic):
    """The warning where a method misses the u of an `output` by over 20 %. That is no default, and is not certified."""

    output: str = ""


class _Tangent(NamedTuple):
    """One output to first order. `u` is what the method gives, which may hold second-order terms."""

    measurement: Measurement
    output: Output
    contributions: Array
    first_order: float
    u: float


def output_reach(measurement: Measurement, output: Output) -> Reach:
    of_inputs: dict[int, float] = {}
    for row, u in zip(measurement.rows, measurement.uncertainties.tolist(), strict=True):
        of_inputs[row.slot] = of_inputs.get(row.slot, 0.0) + _REACH * u
    linked = {measurement.rows[index].slot for group in measurement.groups for index in group.rows}
    return reach_of(measurement.program.cone(output.slot).steps, measurement.values, output.slot, of_inputs, linked)


def noise_in_trials(measurement: Measurement, output: Output) -> float:
    """The scatter that rounding alone can give the trials of an output."""
    reach = output_reach(measurement, output).linear
    return _NOISE_STEPS * measurement.noise[output.slot] + (_NOISE_OF_REACH * reach if reach < math.inf else 0.0)


def _is_bent(measurement: Measurement, output: Output) -> bool:
    return any(step.operation.is_curved or step.operation.kink for step in measurement.program.cone(output.slot).steps)


def _misses(u: float, right: float, slack: float = 0.0) -> bool:
    return abs(u - right) > _MISSED * right + slack


def _as_missed(found: Diagnostic, output: Output) -> MissedUncertainty:
    return MissedUncertainty(found.level, found.code, found.message, found.help, found.place, output=output.name)


def _second_terms_warning(tangent: _Tangent, is_kinked: bool) -> Diagnostic | None:
    """Where the second-order terms (GUM 5.1.2, note) change u by over 5 %."""
    measurement, output, u = tangent.measurement, tangent.output, tangent.first_order
    terms = SecondTerms(measurement, output)
    if terms.upper_bound(u) <= (1 - (1 - _TOLERATED) ** 2) * u * u:
        return None
    by_row = terms.by_row()
    variance = u * u + float(by_row.sum())
    if not by_row.any() or (variance >= 0 and abs(math.sqrt(variance) - u) <= _TOLERATED * u):
        return None
    if terms.is_noise(np.abs(by_row).sum()):
        return None
    weights = np.nan_to_num(np.abs(by_row), nan=LARGEST_NUMBER, posinf=LARGEST_NUMBER)
    names = [measurement.rows[row].input.name for row in np.flatnonzero(weights >= _LEAST_NAMED * weights.max())]
    effect, advice = "swamp u", _TRIALS
    if 0 <= variance < math.inf:
        second, first = (with_unit(f"{each:.3g}", output.unit) for each in (math.sqrt(variance), u))
        effect = f"would make u {second}, not {first}"
        advice = _TRIALS if is_kinked else "use `--method second-order` or `monte-carlo`"
    message = f"{quoted(output.name)} is not linear in {listed(dict.fromkeys(names))}: second-order terms {effect}"
    found = warning("nonlinear", message, advice, output.at)
    is_near = 0 <= variance < math.inf and not _misses(u, math.sqrt(variance))
    return found if is_near else _as_missed(found, output)


def _finding(tangent: _Tangent, check: SpotCheck, is_kinked: bool) -> str | None:
    """How the trials differ from the series. A kink may move one end of the interval, and hardly u."""
    unit, noise = tangent.output.unit, noise_in_trials(tangent.measurement, tangent.output)
    if abs(check.u - tangent.u) > _TOLERATED * tangent.u + _STANDARD_ERRORS * check.error + noise:
        return f"u = {with_unit(f'{check.u:.2g}', unit)}, not {with_unit(f'{tangent.u:.2g}', unit)}"
    half_width = (check.linear_interval[1] - check.linear_interval[0]) / 2
    for side, end, linear_end in zip(("below", "above"), check.interval, check.linear_interval, strict=True):
        if is_kinked and tangent.u == tangent.first_order and abs(end - linear_end) > _TOLERATED * half_width + noise:
            found, linear = (with_unit(f"{abs(each):.3g}", unit) for each in (end, linear_end))
            return f"an interval that ends {found} {side} the estimate, not {linear}"
    return None


def _warning(tangent: _Tangent, is_second_order: bool) -> Diagnostic | None:
    measurement, output = tangent.measurement, tangent.output
    _, _, scatter, culprit = output_reach(measurement, output)
    if culprit is None or scatter <= _HARMLESS_REST * tangent.first_order:
        return None
    of_terms = None if is_second_order else _second_terms_warning(tangent, culprit.operation.kink is not None)
    if isinstance(of_terms, MissedUncertainty):
        return of_terms

    check = spot_check(measurement, output, tangent.contributions, tangent.first_order)
    of_trials = _trials_warning(tangent, check, culprit)
    # The terms are exact, so the trials overrule them only by more than their own scatter.
    scatter_of_trials = _STANDARD_ERRORS * check.error if of_terms else 0.0
    if of_trials and _misses(tangent.u, check.u, scatter_of_trials + noise_in_trials(measurement, output)):
        return _as_missed(of_trials, output)
    return of_terms or of_trials


def _trials_warning(tangent: _Tangent, check: SpotCheck, culprit: Step) -> Diagnostic | None:
    measurement, output, is_kinked = tangent.measurement, tangent.output, culprit.operation.kink is not None
    if check.lost > _LEAST_LOST and (culprit.operation.write_out or culprit.operation.takes):
        message = (
            f"{failure_at(measurement, culprit)} within reach of the inputs, in {100 * check.lost:.2g} % of trials"
        )
        advice = "the interval may reach beyond what the model covers: extend the model, or check the inputs"
        return warning("nonlinear", message, advice, output.at)
    finding = _finding(tangent, check, is_kinked)
    if not finding:
        return None
    what = "has a sharp corner" if is_kinked else "bends"
    if culprit.operation.takes:
        what = "switches"
    cause = f"{operation_at(measurement, culprit)} {what} within reach of the inputs"
    return warning("nonlinear", f"{cause}: trials of {quoted(output.name)} give {finding}", _TRIALS, output.at)


def nonlinear_warnings(linear: Linearisation, second_order: Array | None = None) -> list[Diagnostic]:
    """`second_order` is the u of each output, for the method that has those terms already."""
    measurement = linear.measurement
    bent = [position for position, output in enumerate(measurement.outputs) if _is_bent(measurement, output)]
    if not bent:
        return []
    contributions = linear.contributions
    first_order = quadrature(measurement, contributions).total
    stated = first_order if second_order is None else second_order
    found = []
    for position in bent:
        first, u = float(first_order[position]), float(stated[position])
        tangent = _Tangent(measurement, measurement.outputs[position], contributions[position], first, u)
        found.append(_warning(tangent, is_second_order=second_order is not None))
    return [each for each in found if each]
