"""Curves that are fitted by least squares, whose parameters become correlated Type A rows."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import BudgetError, Diagnostic, error, listed, quoted
from ucalc.model.doubts.fits import (
    flat_curve_warnings,
    minimum_refusal,
    parameter_refusals,
    scatter_warnings,
    start_scale_refusals,
)
from ucalc.model.doubts.outliers import point_warnings
from ucalc.model.inputs.fit_points import FitPoints
from ucalc.schema.inputs import FitSpec
from ucalc.statistics.arrays import Array
from ucalc.statistics.curve_fitting import (
    CurveFunction,
    NoFitError,
    fit_curve,
    lower_minimum,
    polynomial_function,
    polynomial_with_uncertain_x,
    weighted_distances,
)
from ucalc.statistics.fit_tests import FitTest, fit_test, loses_digits
from ucalc.statistics.least_squares import FittedCurve, least_squares_polynomial
from ucalc.text import ColumnSource, Text
from ucalc.units.unit import ONE, Unit, convert, power, quotient, with_unit

_DRAWN = 200  # Points of a curve in a chart.


class DrawnCurve(NamedTuple):
    """The curve across its data, with its standard uncertainty."""

    x: Array
    y: Array
    u: Array


class FitResult(NamedTuple):
    """The covariance of `parameters` is `factor` times its transpose. A weighted fit has infinite dof."""

    name: str
    x: Array
    y: Array
    u_x: Array
    u_y: Array
    residuals: Array
    x_unit: Unit
    y_unit: Unit
    parameters: Array
    units: list[Unit]
    factor: Array
    residual_sd: float
    dof: float
    test: FitTest | None
    has_uncertain_x: bool
    loses_digits: bool
    drawn: DrawnCurve
    sources: dict[str, ColumnSource]
    warnings: list[Diagnostic]

    @property
    def is_weighted(self) -> bool:
        return self.dof == math.inf


def parameter_unit(y: Unit, x: Unit, degree: int) -> Unit:
    if not degree or x is ONE:
        return y
    divisor = x.symbol if len(x.parts) == 1 and x.parts[0].exponent == 1 else f"({x})"
    symbol = f"{y.symbol or 1}/{divisor}"
    if degree > 1:
        symbol += f"^{degree}"
    parts = y.parts + tuple(part._replace(exponent=-degree * part.exponent) for part in x.parts)
    return replace(quotient(y, power(x, degree)), symbol=symbol, parts=parts)


def _unsolvable(name: Text, spec: FitSpec) -> BudgetError:
    advice = "scale the data, or fit fewer parameters" if spec.function else "set `x0` near the data, or fit fewer"
    return error("singular", f"{quoted(name)} cannot be solved", advice, name)


def _no_fit(name: Text, spec: FitSpec, fault: NoFitError, units: list[Unit], y_unit: Unit) -> BudgetError:
    hint = f"; a bare 1 in the function is {convert(1.0, ONE, y_unit):.6g} {y_unit}" if y_unit.is_percentage else ""
    names = list(spec.parameters)
    values = zip(names, fault.parameters.tolist(), units, strict=True)
    ended = ", ".join(f"{each} = {with_unit(f'{value:.4g}', unit)}" for each, value, unit in values)
    if not fault.free:
        advice = "start nearer to the values that you expect, and check that the function suits the data" + hint
        return error(
            "no-solution", f"the fit {quoted(name)} does not converge: its search ends at {ended}", advice, name
        )
    message = f"the points of {quoted(name)} do not determine {listed(names[index] for index in fault.free)}"
    advice = "fit fewer parameters, or add points where they matter"
    if any(spec.parameters.values()):
        message, advice = f"{message}, near {ended}", f"{advice}; if those values are far off, start nearer{hint}"
    return error("singular", message, advice, name)


def _drawn(function: CurveFunction, x: Array, parameters: Array, factor: Array) -> DrawnCurve:
    grid = np.linspace(x.min(), x.max(), _DRAWN)
    curve = function(grid, parameters)
    u = np.linalg.norm(curve.by_parameters @ factor, axis=1)
    is_finite = np.isfinite(curve.y + u)
    return DrawnCurve(grid[is_finite], curve.y[is_finite], u[is_finite])


def _result(
    name: Text, spec: FitSpec, points: FitPoints, function: CurveFunction, curve: FittedCurve, units: list[Unit]
) -> FitResult:
    """A plain fit takes the variance of y from its residuals, s² = Σr²/(n − m) with n − m dof (GUM G.3.3, H.3.2).

    A weighted one takes the stated uncertainties as they are, and tests them by the residuals.
    """
    x, y, u_x, u_y = observations = points.observations
    is_weighted, dof = spec.y_uncertainty is not None, len(x) - len(units)
    residual_sd = float(np.linalg.norm(curve.residuals)) / math.sqrt(max(dof, 1))
    factor = curve.factor if is_weighted else curve.factor * residual_sd
    if not np.isfinite([*curve.coefficients, *np.linalg.norm(factor, axis=1)]).all():
        raise _unsolvable(name, spec)
    normalised = weighted_distances(function, observations, curve.coefficients) if u_x.any() else curve.residuals / u_y
    test = fit_test(normalised, dof) if is_weighted else None
    doubts = scatter_warnings(name, test, normalised, x, points.x_unit)
    if not is_weighted:
        doubts += point_warnings(name, y, curve, points.written, points.y_unit)
    return FitResult(
        name=str(name),
        x=x,
        y=y,
        u_x=u_x,
        u_y=u_y,
        residuals=curve.residuals,
        x_unit=points.x_unit,
        y_unit=points.y_unit,
        parameters=curve.coefficients,
        units=units,
        factor=factor,
        residual_sd=residual_sd,
        dof=math.inf if is_weighted else float(dof),
        test=test,
        has_uncertain_x=bool(u_x.any()),
        loses_digits=loses_digits(
            function(x, curve.coefficients).by_parameters, curve, y, 1.0 if is_weighted else residual_sd, u_y.min()
        ),
        drawn=_drawn(function, x, curve.coefficients, factor),
        sources=points.sources,
        warnings=[*points.warnings, *doubts, *parameter_refusals(spec, curve, units)],
    )


def fit_polynomial(name: Text, spec: FitSpec, points: FitPoints) -> FitResult:
    x, y, u_x, u_y = points.observations
    count = len(spec.parameters)
    units = [parameter_unit(points.y_unit, points.x_unit, degree) for degree in range(count)]
    with np.errstate(all="ignore"):
        try:
            if u_x.any():
                curve = polynomial_with_uncertain_x(points.observations, points.x0, count)
            else:
                curve = least_squares_polynomial(x, y, 1 / u_y, points.x0, count)
        except (np.linalg.LinAlgError, NoFitError, OverflowError):
            raise _unsolvable(name, spec) from None
        return _result(name, spec, points, polynomial_function(points.x0), curve, units)


def fit_function(name: Text, spec: FitSpec, points: FitPoints, function: CurveFunction, units: list[Unit]) -> FitResult:
    """Parameters with no starting values are those of a linear function."""
    start = np.array([each.number if each else 0.0 for each in spec.parameters.values()])
    is_linear, is_weighted = not any(spec.parameters.values()), spec.y_uncertainty is not None
    with np.errstate(all="ignore"):
        at_start = function(points.observations.x, start)
        is_sound = np.isfinite(at_start.y) & np.isfinite(at_start.by_parameters).all(axis=1)
        if not is_sound.all():
            x = with_unit(f"{points.observations.x[is_sound.argmin()]:.12g}", points.x_unit)
            message = f"the function of {quoted(name)} has no finite value or slope at x = {x}"
            advice = "check that point" if is_linear else "check that point, and the starting values"
            raise error("undefined", message, advice, spec.at("function"))
        try:
            curve = fit_curve(function, points.observations, start, is_linear, is_weighted)
        except NoFitError as fault:
            raise _no_fit(name, spec, fault, units, points.y_unit) from None
        except np.linalg.LinAlgError:
            raise _unsolvable(name, spec) from None
        fit = _result(name, spec, points, function, curve, units)
        if is_linear:
            return fit
        doubts = start_scale_refusals(name, at_start.y, fit.y, fit.y_unit, units)
        if lower := lower_minimum(function, points.observations, start, curve, is_weighted):
            doubts.append(minimum_refusal(name, spec, curve, lower))
        return fit._replace(warnings=fit.warnings + (doubts or flat_curve_warnings(name, fit.y, fit.residuals)))
