"""One statement of uncertainty in its setting, with what all kinds of them need to make a row."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, Diagnostic, error, quoted
from ucalc.expression.amount_size import AmountSize, amount_size
from ucalc.expression.amounts import Amount
from ucalc.expression.figures import Names, Owner
from ucalc.model.doubts.amounts import amount_messages
from ucalc.model.inputs.estimates import OWN_STATEMENT, Estimate
from ucalc.model.inputs.fits import FitResult
from ucalc.model.inputs.readings import Readings
from ucalc.model.measurement import MOST_LISTED, BudgetRow, InputQuantity, Record, Scatter
from ucalc.model.origins import Origin, WrittenAmount
from ucalc.schema.inputs import InputSpec, StatementSpec, TableSpec
from ucalc.statistics.distributions import NORMAL, Distribution
from ucalc.text import Text
from ucalc.units.unit import Unit


class ScaledSlots(NamedTuple):
    """The leaves of a row that has a unit of its own: its deviation, and the factor to what it adds to."""

    deviation: int
    factor: int


class InputContext(NamedTuple):
    """An input at one point. `allow_zero` lets a part of a value of 0 be 0, which otherwise is taken for a slip."""

    input: InputQuantity
    spec: InputSpec
    slot: int
    estimate: Estimate
    names: Names
    fits: Mapping[str, FitResult]
    allow_zero: bool
    scaled: Mapping[str, ScaledSlots]
    # Whether it is the output of a table, with a tolerance about 0.
    is_error: bool

    @property
    def is_table(self) -> bool:
        return isinstance(self.spec, TableSpec)

    @property
    def owner(self) -> Owner:
        return Owner(self.input.name, self.estimate.value, self.estimate.unit)


def _record(readings: Readings | None) -> Record | None:
    """Only a series that is listed needs its typed digits, which take another look into its file."""
    if readings is None:
        return None
    groups = readings.taken
    return Record(groups, readings.written(0) if 0 < len(groups[0]) <= MOST_LISTED else None)


class Statement(NamedTuple):
    """`key` is the component's name, or OWN_STATEMENT. What is doubtful about it is added to `warnings`.

    `unit` is that of its row: the input's, unless it has one of its own.
    """

    context: InputContext
    key: str
    spec: StatementSpec
    at: Text
    unit: Unit
    warnings: list[Diagnostic]

    @property
    def is_component(self) -> bool:
        return self.key != OWN_STATEMENT

    @property
    def name(self) -> str:
        owner, file = self.context.input.name, self.context.input.file
        if self.context.is_table:
            return f"{file}:{self.key}" if file else str(self.key)
        return f"{owner}.{self.key}" if self.is_component else owner

    @property
    def estimate(self) -> float:
        """A component is a deviation, so its estimate is 0."""
        return 0.0 if self.is_component else self.context.estimate.value

    def invalid(self, message: str, advice: str, key: str) -> BudgetError:
        return error("invalid-value", message, advice, self.spec.at(key))

    def size(self, amount: Amount) -> float:
        """An amount in the row's unit."""
        return self.written(amount).size

    def written(self, amount: Amount) -> WrittenAmount:
        if (number := amount.bare_number) is not None:
            return WrittenAmount(amount, number)
        context, owner = self.context, self.context.owner
        size = amount_size(amount, owner, context.names, self.unit)
        if not context.allow_zero:
            _check_not_zero(size, amount, owner.name, context.is_table)
        self.warnings.extend(amount_messages(size, amount, owner) if self.unit is owner.unit else size.warnings)
        return WrittenAmount(amount, size.number, tuple(size.relative))

    def stated_dof(self) -> float:
        """`dof`, or ν = ½·(Δu/u)⁻² for a relative uncertainty of the uncertainty (GUM G.4.2), or else infinity."""
        dof, relative = self.spec.dof, self.spec.uncertainty_of_uncertainty
        if relative is None:
            return dof or math.inf
        if dof is not None:
            raise self.invalid(
                "`dof` and `uncertainty_of_uncertainty` both set the degrees of freedom", "keep one", "dof"
            )
        return float(f"{0.5 / relative**2:.12g}")  # So that 10 % gives 50, and not 49.99999999999999.

    def row(
        self,
        *,
        type: str,
        standard_uncertainty: float,
        dof: float,
        origin: Origin,
        distribution: Distribution = NORMAL,
        scatter: Scatter | None = None,
    ) -> BudgetRow:
        context, scaled = self.context, self.context.scaled.get(self.key)
        own_input = (
            InputQuantity(self.name, context.input.file, estimate=0.0, description=None, unit=None)
            if context.is_table
            else None
        )
        category = self.spec.category or context.spec.category
        return BudgetRow(
            name=self.name,
            slot=scaled.deviation if scaled else context.slot,
            input=own_input or context.input,
            estimate=self.estimate,
            unit=self.unit,
            category=None if category is None else str(category),
            standard_uncertainty=standard_uncertainty,
            type=type,
            origin=origin,
            distribution=distribution,
            dof=dof,
            description=self.spec.description,
            scatter=scatter,
            at=self.at,
            stated_sensitivity=self.spec.sensitivity,
            readings=_record(context.estimate.readings.get(self.key)),
            pooled=_record(context.estimate.pooled.get(self.key)),
        )


def _check_not_zero(size: AmountSize, amount: Amount, name: str, is_table: bool) -> None:
    """An amount that is wholly a part of a value of 0 is taken for a slip."""
    if size.number or not size.is_only_parts:
        return
    message = f"{quoted(amount.at)} is a part of a value of 0, which leaves {quoted(name)} with no uncertainty"
    advice = f"name the quantity that it is a part of, as in `{amount.first_number} of V_S`"
    if is_table:
        advice = f"give {quoted(name)} its `value`, or name a constant, as in `{amount.first_number} of load`"
    raise error("invalid-value", message, advice, amount.at)
