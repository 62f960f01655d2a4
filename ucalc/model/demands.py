"""The tolerance, capability and requirements of an output, as numbers in its unit."""

import math

from ucalc.diagnostics import error, quoted, refusal
from ucalc.expression.amount_size import signed_size
from ucalc.expression.figures import Names
from ucalc.model.measurement import Demands, Output, Relative, Tolerance
from ucalc.model.resolver import Resolver, resolver_for
from ucalc.model.tolerances import population_advice, tolerance_of
from ucalc.schema.outputs import OutputSpec, RelativeSpec, RequireSpec
from ucalc.units.parser import find_unit
from ucalc.units.scales import DIFFERENCE, HOT
from ucalc.units.unit import ONE


def _relative(resolver: Resolver, spec: RelativeSpec) -> Relative:
    unit = find_unit(spec.symbol) or ONE
    if spec.of is None or spec.of.is_own(-1):
        if not resolver.output.unit.has_true_zero:
            name = quoted(resolver.output.name)
            message = (
                f"{name} is in {resolver.output.unit}, which has no true zero, so a part of its number means little"
            )
            advice = "remove `relative`, or name what U is a part of: `percent of F`"
            resolver.converter.warnings.append(refusal("ambiguous-percent", message, advice, resolver.output.at))
        return Relative(unit)
    return Relative(unit, abs(resolver.size(spec.of, resolver.estimate, signed_size)), str(spec.of.at))


def _largest_difference(estimate: float, is_temperature: bool) -> float:
    """The most kelvins that a limit on another temperature scale may have, and still be taken for a difference."""
    if is_temperature:
        return 0.0
    return HOT if estimate else DIFFERENCE


def _check_requirements(require: RequireSpec, tolerance: Tolerance | None) -> None:
    if require.conforms and tolerance is None:
        raise error("invalid-value", "`conforms` needs a `tolerance`", "add one to this output", require.at("conforms"))
    if require.min_tur is not None and (tolerance is None or any(map(math.isinf, tolerance.limits))):
        advice = "add a `tolerance` with both limits"
        raise error("invalid-value", "the TUR needs a lower and an upper limit", advice, require.at("min_tur"))
    if require.max_false_accept is not None and (tolerance is None or tolerance.population is None):
        advice = population_advice(tolerance.limits) if tolerance else "add a `tolerance` with a `population`"
        raise error("invalid-value", "`max_false_accept` needs a `population`", advice, require.at("max_false_accept"))


def demands_of(output: Output, spec: OutputSpec, estimate: float, is_temperature: bool, names: Names) -> Demands:
    resolver = resolver_for(output, spec, estimate, names, _largest_difference(estimate, is_temperature))
    tolerance = tolerance_of(resolver, spec.tolerance) if spec.tolerance else None
    require = spec.require or RequireSpec.model_construct()
    _check_requirements(require, tolerance)
    own_parts = spec.cmc.parts_of_own() if spec.cmc else ()
    return Demands(
        tolerance=tolerance,
        cmc=resolver.size_at_estimate(spec.cmc),
        cmc_of_reading=next((at for _, at, word in own_parts if word != "value"), None),
        max_expanded=resolver.size_at_estimate(require.max_expanded),
        min_tur=require.min_tur,
        conforms=require.conforms,
        validated=require.validated,
        at=spec.at("require"),
        warnings=resolver.converter.warnings,
        relative=spec.relative and _relative(resolver, spec.relative),
        max_false_accept=require.max_false_accept,
        tolerance_at=spec.at("tolerance"),
    )
