"""How far binary arithmetic may have moved a result, and the `precision` message where u drowns in that."""

import math
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, quoted, refusal, warning
from ucalc.expression.noise import first_to_underflow
from ucalc.methods.figures import Figures
from ucalc.methods.linearisation import operation_at
from ucalc.model.measurement import Measurement, Output
from ucalc.model.origins import FromFit, FromLimits, FromReadings
from ucalc.statistics.arrays import TINY

_FEWEST_STEPS = 100  # So that the two digits of u are sound.
_FORGIVEN_STEPS = 4  # Rounding is off by half a step at most, so this leaves room for many that conspire.
_PLAIN_NOISE = 1e-12  # Of a U that is made of stated figures alone.
_MOST_FORGIVEN = 1e-3  # Of U. Where the noise is larger, `precision` warns, and no figure is tidied by more.


class Noise(NamedTuple):
    """How far an estimate and its U may be from what paper arithmetic gives. Decisions and rounding forgive it."""

    estimate: float = 0.0
    uncertainty: float = 0.0


def _relative_noise(measurement: Measurement, slots: set[int]) -> float:
    """The largest among those that are more than noise themselves."""
    values, noise = measurement.values, measurement.noise
    sound = [slot for slot in slots if noise.get(slot, 0.0) * _FEWEST_STEPS < abs(values[slot])]
    return max((noise.get(slot, 0.0) / abs(float(values[slot])) for slot in sound), default=0.0)


def noise_of(figures: Figures, output: Output, measurement: Measurement, cmc: float | None) -> Noise:
    """A scatter or a width is a difference of values, and so has their noise. A sensitivity has that of its factors."""
    of_estimate = _FORGIVEN_STEPS * measurement.noise[output.slot]
    contributions = math.hypot(*(line.contribution or 0.0 for line in figures.rows))
    expanded = max(figures.expanded_uncertainty or 0.0, cmc or 0.0) if figures.interval else contributions
    if not expanded:
        return Noise(of_estimate)
    steps = measurement.program.cone(output.slot).steps
    factors = {operand for step in steps if step.operation.is_curved for operand in step.operands}
    if cmc:
        factors.add(output.slot)
    of_expanded = expanded * (_PLAIN_NOISE + _FORGIVEN_STEPS * _relative_noise(measurement, factors))
    if any(line.row and isinstance(line.row.origin, FromReadings | FromLimits | FromFit) for line in figures.rows):
        of_expanded += of_estimate * max(figures.coverage_factor or 0.0, 2)
    most = _MOST_FORGIVEN * expanded
    return Noise(min(of_estimate, most), min(of_expanded, most))


def _underflow_warnings(output: Output, measurement: Measurement) -> list[Diagnostic]:
    step = first_to_underflow(measurement.program.cone(output.slot).steps, measurement.values)
    if step is None:
        return []
    message = (
        f"{operation_at(measurement, step)} is too small for floating-point arithmetic, so {quoted(output.name)} has "
        "no u"
    )
    return [refusal("precision", message, "scale the model, or work with logarithms", output.at)]


def precision_warnings(figures: Figures, output: Output, measurement: Measurement) -> list[Diagnostic]:
    """Trials that all round to one value give u = 0, so the sensitivities say what u they have lost."""
    u = figures.standard_uncertainty
    if u is None:
        u = (figures.expanded_uncertainty or 0) / 2
    if not u and not any(line.contribution for line in figures.rows):
        u = math.hypot(*((line.sensitivity or 0) * (line.standard_uncertainty or 0) for line in figures.rows))
    if u < TINY and (warnings := _underflow_warnings(output, measurement)):
        return warnings
    step = measurement.noise[output.slot]
    if not 0 < u < _FEWEST_STEPS * step:
        return []
    message = f"u of {quoted(output.name)} is only {u / step:.2g} steps of floating-point arithmetic"
    advice = "write the model for deviations from a nominal value, so that no large numbers cancel"
    return [(refusal if u < step else warning)("precision", message, advice, output.at)]
