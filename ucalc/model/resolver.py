"""Amounts and limits that are stated for an output, as numbers in its unit."""

from collections.abc import Callable
from typing import NamedTuple

from ucalc.diagnostics import error, quoted
from ucalc.expression.amount_size import AmountSize, amount_size, signed_size
from ucalc.expression.amounts import Amount
from ucalc.expression.figures import Names, Owner
from ucalc.model.doubts.amounts import amount_messages
from ucalc.model.inputs.converter import Converter
from ucalc.model.measurement import Output
from ucalc.schema.outputs import OutputSpec, SignedAmount
from ucalc.units.numbers import Quantity
from ucalc.units.unit import ONE

_Sizer = Callable[[Amount, Owner, Names], AmountSize]


class Resolver(NamedTuple):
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
        self.converter.warnings += amount_messages(size, amount, owner)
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

    def limit(self, limit: Quantity | SignedAmount | None, default: float) -> float:
        if limit is None:
            return default
        if isinstance(limit, SignedAmount):
            return limit.sign * self.reach(limit.amount, sizer=signed_size)
        self.check_unit(limit)
        return self.converter.quantity(limit)


def resolver_for(
    output: Output, spec: OutputSpec | None, estimate: float, names: Names, difference: float = 0.0
) -> Resolver:
    """`difference` is the most kelvins that a limit on another temperature scale may have."""
    needs_units = not (spec and spec.unit) and output.unit is not ONE
    return Resolver(output, estimate, names, Converter(output.name, output.unit, difference), needs_units)
