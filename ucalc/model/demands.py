"""The tolerance, capability and requirements of an output, as numbers in its unit."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ucalc.diagnostics import error, quoted, warning
from ucalc.expression.amount_size import AmountSize, amount_size, signed_size
from ucalc.expression.amounts import Amount
from ucalc.expression.figures import Names, Owner
from ucalc.model.doubts.amounts import amount_warnings
from ucalc.model.doubts.temperature.values import DIFFERENCE, HOT
from ucalc.model.inputs.converter import Converter
from ucalc.model.measurement import Demands, Output, Relative, Tolerance
from ucalc.schema.outputs import OutputSpec, RelativeSpec, RequireSpec, SignedAmount, ToleranceSpec
from ucalc.statistics.arrays import Interval
from ucalc.units.numbers import Quantity
from ucalc.units.parser import find_unit
from ucalc.units.unit import ONE

_Sizer = Callable[[Amount, Owner, Names], AmountSize]


class _Resolver(NamedTuple):
    """`needs_units` says that the output states no unit, so that a bare number beside it would be a guess."""

    output: Output
    estimate: float
    names: Names
    converter: Converter
    needs_units: bool

    def check_unit(self, quantity: Quantity) -> None:
        if quantity.unit is None and quantity.number and self.needs_units:
            message = f"{quoted(quantity.at)} has no unit, and {quoted(self.output.name)} states none"
            raise error("dimension", message, "write the unit here, or give the output a `unit`", quantity.at)

    def size(self, amount: Amount, value: float, sizer: _Sizer = amount_size) -> float:
        owner = Owner(self.output.name, value, self.output.unit)
        size = sizer(amount, owner, self.names)
        for quantity in size.bare:
            self.check_unit(quantity)
        self.converter.warnings += amount_warnings(size, amount, owner)
        return size.number

    def size_at_estimate(self, amount: Amount | None) -> float | None:
        return None if amount is None else self.size(amount, self.estimate)

    def reach(self, amount: Amount, nominal: float = 0.0, sizer: _Sizer = amount_size) -> float:
        """An amount in a tolerance. It may be a part of the nominal value, but not of the result that it judges."""
        size = self.size(amount, nominal, sizer)
        if not nominal and size != sizer(amount, Owner(self.output.name, 1.0, self.output.unit), self.names).number:
            name = quoted(self.output.name)
            message = f"{quoted(amount.at)} would be a part of {name} itself, and move with the result"
            raise error("ambiguous-percent", message, "name what it is a part of, as in `4 % of V_S`", amount.at)
        return size

    def relative(self, spec: RelativeSpec) -> Relative:
        unit = find_unit(spec.symbol) or ONE
        if spec.of is None or spec.of.is_own(-1):
            if not self.output.unit.has_true_zero:
                name = quoted(self.output.name)
                message = (
                    f"{name} is in {self.output.unit}, which has no true zero, so a part of its number means little"
                )
                advice = "remove `relative`, or name what U is a part of: `percent of F`"
                self.converter.warnings.append(warning("ambiguous-percent", message, advice, self.output.at))
            return Relative(unit)
        return Relative(unit, abs(self.size(spec.of, self.estimate, signed_size)), str(spec.of.at))

    def limit(self, limit: Quantity | SignedAmount | None, default: float) -> float:
        if limit is None:
            return default
        if isinstance(limit, SignedAmount):
            return limit.sign * self.reach(limit.amount, sizer=signed_size)
        self.check_unit(limit)
        return self.converter.quantity(limit)

    def limits(self, spec: ToleranceSpec) -> Interval:
        centre = self.limit(spec.nominal, 0.0)
        half_width = None if spec.half_width is None else self.reach(spec.half_width, centre)
        has_limits = spec.lower is not None or spec.upper is not None
        if half_width is not None and not has_limits:
            return centre - half_width, centre + half_width
        if not has_limits or half_width is not None or spec.nominal is not None:
            advice = "give `lower`, `upper` or both; or else `half_width`, with `nominal` if that is not 0"
            raise error("invalid-value", "this tolerance has no clear limits", advice, spec.written)
        lower, upper = self.limit(spec.lower, -math.inf), self.limit(spec.upper, math.inf)
        # Limits that are a part of a value meet where a point passes through 0.
        if lower > upper or lower == upper != 0:
            message = "the lower limit is not below the upper"
            raise error("invalid-value", message, "check their signs", spec.at("lower"))
        return lower, upper


def _largest_difference(estimate: float, is_temperature: bool) -> float:
    """The most kelvins that a limit on another temperature scale may have, and still be taken for a difference."""
    if is_temperature:
        return 0.0
    return HOT if estimate else DIFFERENCE


def _guard(spec: ToleranceSpec) -> float:
    if spec.rule != "simple":
        return 1.0 if spec.guard is None else spec.guard
    if spec.guard:
        advice = "add `rule: guarded` or `rule: non-binary`"
        raise error("invalid-value", "the simple rule has no guard band", advice, spec.at("guard"))
    return 0.0


def _nominal(limits: Interval, spec: ToleranceSpec) -> float | None:
    """Limits on either side of 0 are those of an error. Others lie around their centre."""
    lower, upper = limits
    if math.isinf(lower) or math.isinf(upper):
        return None
    return 0.0 if lower < 0 < upper and spec.nominal is None else lower / 2 + upper / 2


def _check_requirements(require: RequireSpec, tolerance: Tolerance | None) -> None:
    if require.conforms and tolerance is None:
        raise error("invalid-value", "`conforms` needs a `tolerance`", "add one to this output", require.at("conforms"))
    if require.min_tur is not None and (tolerance is None or any(map(math.isinf, tolerance.limits))):
        advice = "add a `tolerance` with both limits"
        raise error("invalid-value", "the TUR needs a lower and an upper limit", advice, require.at("min_tur"))


def demands_of(output: Output, spec: OutputSpec, estimate: float, is_temperature: bool, names: Names) -> Demands:
    converter = Converter(output.name, output.unit, _largest_difference(estimate, is_temperature))
    resolver = _Resolver(output, estimate, names, converter, needs_units=not spec.unit and output.unit is not ONE)
    tolerance = None
    if spec.tolerance is not None:
        limits = resolver.limits(spec.tolerance)
        tolerance = Tolerance(limits, spec.tolerance.rule, _guard(spec.tolerance), _nominal(limits, spec.tolerance))
    require = spec.require or RequireSpec.model_construct()
    _check_requirements(require, tolerance)
    return Demands(
        tolerance=tolerance,
        cmc=resolver.size_at_estimate(spec.cmc),
        max_expanded=resolver.size_at_estimate(require.max_expanded),
        min_tur=require.min_tur,
        conforms=require.conforms,
        validated=require.validated,
        at=spec.at("require"),
        warnings=converter.warnings,
        relative=spec.relative and resolver.relative(spec.relative),
    )
