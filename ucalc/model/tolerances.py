"""A tolerance at one point: its limits, its guard band, and the population of the items."""

import math

from ucalc.diagnostics import error, quoted, warning
from ucalc.expression.tokens import name_key
from ucalc.model.measurement import RiskTarget, Tolerance
from ucalc.model.resolver import Resolver
from ucalc.schema.outputs import GuardSpec, PopulationSpec, SignedAmount, ToleranceSpec
from ucalc.statistics.arrays import Interval
from ucalc.statistics.distributions import NORMAL, PLAIN_BOUNDED, Distribution, Exponential, positive_shape
from ucalc.statistics.risk import Population
from ucalc.statistics.student import normal_factor

_FEWEST_INSIDE = 0.05  # Where fewer of the items are in tolerance, a value or a unit is more likely wrong.


def _limits(resolver: Resolver, spec: ToleranceSpec) -> Interval:
    centre = resolver.limit(spec.nominal, 0.0)
    half_width = None if spec.half_width is None else resolver.reach(spec.half_width, centre)
    has_limits = spec.lower is not None or spec.upper is not None
    if half_width is not None and not has_limits:
        return centre - half_width, centre + half_width
    if not has_limits or half_width is not None or spec.nominal is not None:
        advice = "give `lower`, `upper` or both; or else `half_width`, with `nominal` if that is not 0"
        raise error("invalid-value", "this tolerance has no clear limits", advice, spec.written)
    lower, upper = resolver.limit(spec.lower, -math.inf), resolver.limit(spec.upper, math.inf)
    # Limits that are a part of a value meet where a point passes through 0.
    if lower > upper or lower == upper != 0:
        message = "the lower limit is not below the upper"
        raise error("invalid-value", message, "check their signs", spec.at("lower"))
    return lower, upper


def _guard(spec: ToleranceSpec, limits: Interval) -> float | str | RiskTarget:
    guard, at = spec.guard, spec.at("guard")
    if spec.rule == "simple":
        if guard:
            advice = "add `rule: guarded` or `rule: non-binary`"
            raise error("invalid-value", "the simple rule has no guard band", advice, at)
        return 0.0
    if isinstance(guard, GuardSpec):
        if spec.population is None:
            raise error("invalid-value", "a guard band for a risk needs a `population`", population_advice(limits), at)
        return RiskTarget(guard.false_accept)
    if isinstance(guard, str) and any(map(math.isinf, limits)):
        advice = "with one limit, write a multiple of U, or `{false_accept: 2 %}` and a `population`"
        raise error("invalid-value", f"`{guard}` goes by the TUR, which needs a lower and an upper limit", advice, at)
    return 1.0 if guard is None else guard


def _nominal(limits: Interval, spec: ToleranceSpec) -> float | None:
    """Limits on either side of 0 are those of an error. Others lie around their centre."""
    lower, upper = limits
    if math.isinf(lower) or math.isinf(upper):
        return None
    return 0.0 if lower < 0 < upper and spec.nominal is None else lower / 2 + upper / 2


def population_advice(limits: Interval) -> str:
    stated = "`population: {value: ..., standard: ...}`"
    forms = stated if any(map(math.isinf, limits)) else f"`population: {{in_tolerance: ... %}}` or {stated}"
    return f"describe the items that come in, from your records: write {forms} under `tolerance`"


def _centred(spec: PopulationSpec, in_tolerance: float, limits: Interval) -> Population:
    if spec.value is not None or spec.standard is not None or spec.distribution != "normal":
        message = "`in_tolerance` describes the population by itself, as normal and centred"
        advice = "keep it alone, or else give `value`, `standard` and `distribution`"
        raise error("invalid-value", message, advice, spec.at("in_tolerance"))
    lower, upper = limits
    if math.isinf(lower) or math.isinf(upper):
        message = "`in_tolerance` centres the items between two limits, and this tolerance has one"
        raise error("invalid-value", message, population_advice(limits), spec.at("in_tolerance"))
    return Population(lower / 2 + upper / 2, (upper - lower) / 2 / normal_factor(in_tolerance), NORMAL)


def _shape(spec: PopulationSpec, value: float, standard: float) -> Distribution:
    name = spec.distribution
    if name in ("lognormal", "gamma"):
        shape = positive_shape(name, value, standard)
        if shape is None:
            message = f"the value cannot be the mean of a {name} distribution"
            advice = "give a positive value that is not far below `standard`, or choose another distribution"
            raise error("invalid-value", message, advice, spec.at("distribution"))
        return shape
    return Exponential() if name == "exponential" else PLAIN_BOUNDED.get(name, NORMAL)


def _population(resolver: Resolver, spec: PopulationSpec, limits: Interval) -> Population:
    if spec.in_tolerance is not None:
        return _centred(spec, spec.in_tolerance, limits)
    if spec.value is None or spec.standard is None:
        message = f"this population has no `{'value' if spec.value is None else 'standard'}`"
        raise error("invalid-value", message, population_advice(limits), spec.written)
    for stated in (spec.value.amount if isinstance(spec.value, SignedAmount) else None, spec.standard):
        if stated and name_key(resolver.output.name) in stated.names:
            message = (
                f"{quoted(stated.at)} would move with the result, but a population is known before any measurement"
            )
            raise error(
                "invalid-value", message, "write a figure, or a part of the nominal value by its name", stated.at
            )
    value = resolver.limit(spec.value, 0.0)
    standard = resolver.reach(spec.standard, value)
    population = Population(value, standard, _shape(spec, value, standard))
    if limits[0] < limits[1] and population.within(limits) < _FEWEST_INSIDE:
        message = f"fewer than {100 * _FEWEST_INSIDE:g} % of this population are within the tolerance"
        advice = f"check its `value` and `standard`, which describe the true values of {quoted(resolver.output.name)}"
        resolver.converter.warnings.append(warning("risk", message, advice, spec.written))
    return population


def tolerance_of(resolver: Resolver, spec: ToleranceSpec) -> Tolerance:
    limits = _limits(resolver, spec)
    population = _population(resolver, spec.population, limits) if spec.population else None
    tolerance = Tolerance(limits, spec.rule, _guard(spec, limits), _nominal(limits, spec), population)
    return tolerance._replace(carrier=spec.population.input if spec.population else None)
