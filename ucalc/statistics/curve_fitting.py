"""Least squares for any function, and for points that are uncertain in both x and y."""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ucalc.statistics.arrays import TINY, Array
from ucalc.statistics.least_squares import FittedCurve, binomial_expansion, free_unknowns, least_squares_polynomial

_MOST_EVALUATIONS = 3000
_EPSILON = sys.float_info.epsilon
_NOISE = 100 * _EPSILON  # Of the terms of the curve.
_MOST_POLISHES = 20
_CONVERGED = 1e-4  # The distance that is left to the minimum, in standard uncertainties.
_MOST_ADJUSTMENTS, _HALVINGS = 100, 20
_ADJUSTED = 1e-10  # Of u(x).
_LEAST_RISE = 0.01  # Of the rise that the sum of squares should have, one standard uncertainty from its minimum.
_CLEAR_OF_NOISE = 1000  # With a scatter of fewer roundings than this, that rise cannot be measured.
_START_FACTORS = (*np.geomspace(1 / 4, 4, 24), -1.0)  # Steps of 13 %, which find a frequency over several periods.
_SCREENING_STEPS, _MOST_SCREENED, _MOST_SEARCHED = 5, 400, 4
# Another minimum counts where Σe² is lower by so many variances of a point, and falls to this part of itself.
_CLEARLY_LOWER, _MOST_LEFT = 4, 0.9


class CurveValues(NamedTuple):
    """A function at each x, with its derivatives by x and [point, parameter] by its parameters."""

    y: Array
    by_x: Array
    by_parameters: Array


CurveFunction = Callable[[Array, Array], CurveValues]
"""Takes x and the parameters."""


class Observations(NamedTuple):
    """Points with their standard uncertainties. `u_x` is 0 for an exact x."""

    x: Array
    y: Array
    u_x: Array
    u_y: Array


class NoFitError(Exception):
    """The search ended at `parameters`. It found no minimum, or one at which the data leave some of them `free`."""

    def __init__(self, parameters: Array, free: list[int]) -> None:
        super().__init__()
        self.parameters, self.free = parameters, free


class _Distances(NamedTuple):
    """The weighted distance e of each point from the curve, and the derivatives of −e by the parameters."""

    distances: Array
    design: Array

    @property
    def is_finite(self) -> bool:
        return bool(np.isfinite(self.distances).all() and np.isfinite(self.design).all())

    def step(self) -> Array:
        """That of Gauss and Newton."""
        lengths = np.maximum(np.abs(self.design).max(axis=0), TINY)
        return np.linalg.lstsq(self.design / lengths, self.distances, rcond=_EPSILON)[0] / lengths


def polynomial_function(x0: float) -> CurveFunction:
    def function(x: Array, parameters: Array) -> CurveValues:
        powers = np.vander(x - x0, len(parameters), increasing=True)
        return CurveValues(powers @ parameters, powers[:, :-1] @ (parameters * range(len(parameters)))[1:], powers)

    return function


def _adjusted_x(function: CurveFunction, points: Observations, parameters: Array) -> Array:
    """For each point, the ξ with the least ((x − ξ)/u_x)² + ((y − f(ξ))/u_y)², by Gauss-Newton steps."""
    x, y, u_x, u_y = points

    def squares(adjusted: Array, curve: CurveValues) -> Array:
        return ((x - adjusted) / np.maximum(u_x, TINY)) ** 2 + ((y - curve.y) / u_y) ** 2

    adjusted, curve = x, function(x, parameters)
    for _ in range(_MOST_ADJUSTMENTS):
        miss = y - curve.y - curve.by_x * (x - adjusted)
        aim = x + np.nan_to_num(u_x**2 * curve.by_x * miss / (u_y**2 + (curve.by_x * u_x) ** 2))
        step, before = aim - adjusted, squares(adjusted, curve)
        if np.all(np.abs(step) <= _ADJUSTED * u_x + _NOISE * np.abs(x)):
            break
        for _ in range(_HALVINGS):
            curve = function(adjusted + step, parameters)
            is_worse = ~(squares(adjusted + step, curve) <= before + _CONVERGED**2) & np.isfinite(before)
            if not is_worse.any():
                break
            step = np.where(is_worse, step / 2, step)
        adjusted = adjusted + step
        curve = function(adjusted, parameters) if is_worse.any() else curve
    return adjusted


def _distances(function: CurveFunction, points: Observations, parameters: Array) -> _Distances:
    """e = (y − f(ξ) − f'(ξ)·(x − ξ))/√(u_y² + f'(ξ)²·u_x²) at the adjusted points ξ (York 2004; ISO/TS 28037)."""
    x, y, u_x, u_y = points
    adjusted = _adjusted_x(function, points, parameters) if u_x.any() else x
    curve = function(adjusted, parameters)
    slope = np.where(u_x > 0, curve.by_x, 0.0)
    u = np.hypot(u_y, slope * u_x)
    return _Distances((y - curve.y - slope * (x - adjusted)) / u, curve.by_parameters / u[:, None])


class _Fitter(NamedTuple):
    function: CurveFunction
    points: Observations

    def at(self, parameters: Array) -> _Distances:
        return _distances(self.function, self.points, parameters)

    def squares(self, parameters: Array) -> float:
        return float(np.sum(self.at(parameters).distances ** 2))

    def descended(self, parameters: Array) -> tuple[float, Array]:
        """The least Σe² that a few Gauss-Newton steps pass, and where. It is infinite outside the domain."""
        best = (np.inf, parameters)
        for _ in range(_SCREENING_STEPS):
            found = self.at(parameters)
            if not found.is_finite:
                break
            best = min(best, (float(found.distances @ found.distances), parameters), key=lambda end: end[0])
            parameters = parameters + found.step()
        return best

    def searched(self, start: Array, method: str) -> Array:
        from scipy.optimize import least_squares  # It takes as long to load as a plain budget takes to evaluate.

        @lru_cache(maxsize=1)  # scipy asks for the distances and their derivatives apart.
        def at(*parameters: float) -> _Distances:
            found = self.at(np.array(parameters))
            return found if found.is_finite else found._replace(distances=found.distances * np.inf)

        try:
            return least_squares(
                lambda parameters: at(*parameters).distances,
                start,
                jac=lambda parameters: -at(*parameters).design,
                method=method,
                x_scale="jac",
                ftol=_NOISE,
                xtol=_NOISE,
                gtol=_EPSILON if method == "lm" else None,
                max_nfev=_MOST_EVALUATIONS,
            ).x
        except ValueError:  # The sums have left the range of a float.
            return start

    def polished(self, parameters: Array) -> Array:
        """Gauss-Newton steps, while they get shorter. They give the last digits, and solve a linear function."""
        best, shortest = parameters, np.inf
        for _ in range(_MOST_POLISHES):
            found = self.at(parameters)
            if not found.is_finite:
                break
            step = found.step()
            if not (length := np.linalg.norm(found.design @ step)) < shortest:
                break
            best, shortest, parameters = parameters, float(length), parameters + step
        return best

    def flat_directions(self, curve: FittedCurve, scatter: float) -> list[int]:
        """The parameters that can move by their u, the others following, with no rise of the sum of squares."""
        least = self.squares(curve.coefficients)
        flat = []
        for index, row in enumerate(curve.factor):
            move = scatter * curve.factor @ (row / np.abs(row).max()) / np.linalg.norm(row / np.abs(row).max())
            rises = [self.squares(curve.coefficients + each) - least for each in (move, -move)]
            if not np.isfinite(move).all() or any(rise < _LEAST_RISE * scatter**2 for rise in rises):
                flat.append(index)
        return flat

    def result(self, parameters: Array, is_linear: bool, is_weighted: bool) -> FittedCurve:
        """The covariance is (JᵀJ)⁻¹, with J the design at the minimum, which holds as far as the function is linear."""
        distances, design = found = self.at(parameters)
        if not found.is_finite:
            raise NoFitError(parameters, [])
        if free := free_unknowns(design / np.maximum(np.abs(design).max(axis=0), TINY)):
            raise NoFitError(parameters, free)
        q, r = np.linalg.qr(design)
        residuals = self.points.y - self.function(self.points.x, parameters).y
        curve = FittedCurve(parameters, np.linalg.inv(r), residuals, (q * q).sum(axis=1))
        scatter = 1.0 if is_weighted else float(np.linalg.norm(distances)) / np.sqrt(len(design) - len(parameters))
        noise = _NOISE * np.linalg.norm(np.abs(design) @ np.abs(parameters) + np.abs(self.points.y / self.points.u_y))
        if not np.linalg.norm(q.T @ distances) <= _CONVERGED * scatter + noise:
            raise NoFitError(parameters, [])
        if not is_linear and scatter > _CLEAR_OF_NOISE * noise and (flat := self.flat_directions(curve, scatter)):
            raise NoFitError(parameters, flat)
        return curve


def fit_curve(
    function: CurveFunction, points: Observations, start: Array, is_linear: bool, is_weighted: bool
) -> FittedCurve:
    """The least Σe², by scipy's trust region and, where that fails, by its Levenberg-Marquardt.

    With uncertain x, the fit for exact x gives the start. Like any such search, it finds a local minimum.
    """
    fitter, for_exact_x = _Fitter(function, points), _Fitter(function, points._replace(u_x=0 * points.u_x))

    def by(method: str) -> FittedCurve:
        parameters = for_exact_x.polished(start) if is_linear else for_exact_x.searched(start, method)
        if points.u_x.any():
            parameters = fitter.searched(parameters, method)
        return fitter.result(fitter.polished(parameters), is_linear, is_weighted)

    with np.errstate(all="ignore"):
        try:
            return by("trf")
        except NoFitError as first:
            try:
                return by("lm")
            except NoFitError:
                raise first from None


def _other_starts(parameters: Array) -> list[Array]:
    """Each parameter in turn, from a quarter of its size to four times, and with the other sign."""
    alone = np.eye(len(parameters))
    return [parameters * np.where(one, factor, 1.0) for one in alone for factor in _START_FACTORS]


def lower_minimum(
    function: CurveFunction, points: Observations, start: Array, curve: FittedCurve, is_weighted: bool
) -> FittedCurve | None:
    """A curve that fits clearly better than the one found from `start`, if other starts lead to one.

    A few Gauss-Newton steps on some of the points rank the starts, and the best are searched in full. Of minima that
    are equally low, as the aliases of a frequency are, it gives the nearest.
    """
    chosen = np.linspace(0, len(points.x) - 1, min(len(points.x), _MOST_SCREENED)).astype(int)
    screen = _Fitter(function, Observations(points.x[chosen], points.y[chosen], 0 * chosen, points.u_y[chosen]))
    fitter = _Fitter(function, points)
    least = fitter.squares(curve.coefficients)
    variance = 1.0 if is_weighted else least / (len(points.x) - len(start))
    clearly_less = min(least - _CLEARLY_LOWER * variance, least * _MOST_LEFT)
    if clearly_less <= (_CLEAR_OF_NOISE * _NOISE * np.linalg.norm(points.y / points.u_y)) ** 2:
        return None

    with np.errstate(all="ignore"):
        starts = _other_starts(np.where(start == 0, curve.coefficients, start)) + _other_starts(curve.coefficients)
        ends = sorted((screen.descended(each) for each in starts), key=lambda end: end[0])
        to_beat = screen.squares(curve.coefficients) * _MOST_LEFT
        lower = []
        for _, parameters in (end for end in ends[:_MOST_SEARCHED] if end[0] < to_beat):
            with suppress(NoFitError, np.linalg.LinAlgError):
                found = fit_curve(function, points, parameters, is_linear=False, is_weighted=is_weighted)
                lower += [found] if fitter.squares(found.coefficients) < clearly_less else []
    lowest = min((fitter.squares(each.coefficients) for each in lower), default=0.0)
    equals = [each for each in lower if fitter.squares(each.coefficients) * _MOST_LEFT <= lowest + TINY]
    sizes = np.maximum(np.abs(curve.coefficients), TINY)
    return min(equals, key=lambda each: float(np.abs((each.coefficients - start) / sizes).sum()), default=None)


def weighted_distances(function: CurveFunction, points: Observations, parameters: Array) -> Array:
    """The sum of their squares is χ²."""
    return _distances(function, points, parameters).distances


def polynomial_with_uncertain_x(points: Observations, x0: float, count: int) -> FittedCurve:
    """It is fitted about the middle of the data, where it is well conditioned, and then expanded about x0."""
    centre = float(points.x.max() + points.x.min()) / 2
    start = least_squares_polynomial(points.x, points.y, 1 / points.u_y, centre, count).coefficients
    curve = fit_curve(polynomial_function(centre), points, start, is_linear=True, is_weighted=True)
    expansion = binomial_expansion(count, x0 - centre, 1.0)
    return curve._replace(coefficients=expansion @ curve.coefficients, factor=expansion @ curve.factor)
