"""Fits that may not be what their author meant: points far from the curve, a wrong scale, numbers as parameters."""

from collections.abc import Sequence

import numpy as np

from ucalc.diagnostics import Diagnostic, Meaning, counted, quoted, refusal, warning
from ucalc.edits import Edit
from ucalc.expression.noise import denoised
from ucalc.expression.tokens import NAME
from ucalc.schema.inputs import FitSpec
from ucalc.statistics.arrays import Array, Interval
from ucalc.statistics.fit_tests import FitTest
from ucalc.statistics.least_squares import SIGNIFICANCE, FittedCurve, with_fixed_coefficients
from ucalc.text import Text
from ucalc.units.scales import ZEROS
from ucalc.units.unit import Unit, with_unit

_HARDLY_BETTER = 0.9  # The residuals' part of the scatter of y, at which a curve accounts for a fifth of its variance.
_ROUGH_START = 80.0  # In kelvins.


def scatter_warnings(name: Text, test: FitTest | None, normalised: Array, x: Array, unit: Unit) -> list[Diagnostic]:
    if test is None or not test.p_value < SIGNIFICANCE:
        return []
    worst = with_unit(f"{x[np.abs(normalised).argmax()]:.12g}", unit)
    message = (
        f"the points of {quoted(name)} scatter {(test.chi_squared / test.dof) ** 0.5:.3g} times as much as "
        f"`y_uncertainty` says (χ² = {test.chi_squared:.3g} at {counted(test.dof, 'degree')} of freedom, p = "
        f"{test.p_value:.2g}); look at x = {worst}"
    )
    advice = (
        "look for a typing error, or a curve that does not suit the data; without `y_uncertainty`, u comes from the "
        "scatter itself"
    )
    return [warning("inconsistent", message, advice, name)]


def flat_curve_warnings(name: Text, y: Array, residuals: Array) -> list[Diagnostic]:
    """For a search, which may have ended in a minimum that has nothing to do with the data."""
    if not np.linalg.norm(residuals) > _HARDLY_BETTER * np.linalg.norm(y - y.mean()) > 0:
        return []
    message = f"the curve of {quoted(name)} follows its points hardly better than their mean does"
    advice = "the search may have ended in a wrong minimum: look at the plot in a report, and start nearer"
    return [warning("inconsistent", message, advice, name)]


def minimum_refusal(name: Text, spec: FitSpec, found: FittedCurve, lower: FittedCurve) -> Diagnostic:
    """The starts may aim at one of two peaks, so the better curve is offered and not taken."""
    pairs = zip(spec.parameters.values(), lower.coefficients.tolist(), strict=True)
    edits = [Edit(start.at, with_unit(f"{value:.6g}", start.unit or "")) for start, value in pairs if start]
    part = np.linalg.norm(lower.residuals) / np.linalg.norm(found.residuals)
    message = f"{quoted(name)} ends in a local minimum, and other starts leave {part:.2g} times its scatter"
    advice = "if this minimum is the one that is meant, fit only the points around it"
    return refusal("inconsistent", message, advice, name, Meaning("for the better fit", edits))


def start_scale_refusals(name: Text, at_start: Array, y: Array, unit: Unit, units: Sequence[Unit]) -> list[Diagnostic]:
    """A curve that starts 273 K beside its data is on another scale, and the fit would hide that in its parameters."""
    others = [each.scale for each in units if each.scale not in ("", unit.scale)]
    miss = float(np.mean(at_start - y)) * float(unit.factor)
    shift = float(ZEROS[unit.scale] - ZEROS[others[0]]) if unit.scale and others else 0.0
    if not abs(miss - shift) < _ROUGH_START < abs(miss):
        return []
    message = f"{quoted(name)} starts as a temperature in {others[0]}, but is fitted to y in {unit} with no offset"
    advice = "start a temperature on the scale of y, or convert the function with `celsius(...)` or `kelvin(...)`"
    return [refusal("temperature-scale", message, advice, name)]


def lost_digits_refusal(name: Text, x_range: Interval, unit: Unit) -> Diagnostic:
    middle = with_unit(f"{denoised(sum(x_range) / 2, (x_range[1] - x_range[0]) / 4):.15g}", unit)
    message = (
        f"the terms of {quoted(name)} cancel to more digits than floating-point arithmetic has, so its curve and its "
        "u are lost"
    )
    advice = (
        f"centre the fit on the data: state `x0: {middle}`; in a function, or in an equation of the parameters, write "
        f"`(x - [{middle}])` for x"
    )
    return refusal("precision", message, advice, name)


def _is_name(parameter: str) -> bool:
    return bool(NAME.fullmatch(parameter)) and parameter.lower() not in ("null", "none")


def _held_at(parameter: str) -> float:
    """The value that a parameter which is no name seems to ask for. A dash or the like leaves the term out."""
    try:
        return float(parameter)
    except ValueError:
        return 0.0


def parameter_refusals(spec: FitSpec, polynomial: FittedCurve, units: Sequence[Unit]) -> list[Diagnostic]:
    """`parameters: [0, b]` looks like a line through the origin, and is a free line whose intercept is called `0`."""
    parameters = list(spec.parameters)
    held = {position: _held_at(name) for position, name in enumerate(parameters) if not _is_name(name)}
    if not held:
        return []

    def shown(coefficients: Array, position: int) -> str:
        return with_unit(f"{coefficients[position]:.6g}", units[position])

    first, free = next(iter(held)), polynomial.coefficients
    message = f"{quoted(parameters[first])} only names a parameter, which is fitted as {shown(free, first)}"
    if other := [position for position in range(len(parameters)) if position not in held]:
        message += (
            f": {quoted(parameters[other[0]])} is {shown(free, other[0])}, and with that term held at {held[first]:g} "
            f"it would be {shown(with_fixed_coefficients(polynomial, held), other[0])}"
        )
    names = [parameters[position] for position in other]
    terms = [f"{parameters[position]}{('', '*x', f'*x^{position}')[min(position, 2)]}" for position in other]
    advice = "to hold a term fixed, write the `function`, as `b*x` through the origin; else give the term a name"
    if other and not any(held.values()) and not spec.x0:
        lines = f"`parameters: [{', '.join(names)}]` and `function: {' + '.join(terms)}`"
        advice = f"to leave that term out, write {lines}; to fit it, give it a name"
    return [refusal("fit-parameter", message, advice, parameters[first])]
