"""One statement of uncertainty in its setting, with what all kinds of them need to make a row."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, Diagnostic, error
from ucalc.expression.amount_size import Lookup, amount_size
from ucalc.expression.amounts import Amount
from ucalc.model.doubts.amounts import amount_warnings
from ucalc.model.inputs.estimates import OWN_STATEMENT, Estimate
from ucalc.model.inputs.fits import FitResult
from ucalc.model.measurement import BudgetRow, InputQuantity, Scatter
from ucalc.model.origins import Origin, WrittenAmount
from ucalc.schema.inputs import InputSpec, StatementSpec
from ucalc.statistics.distributions import NORMAL, Distribution
from ucalc.text import Text


class InputContext(NamedTuple):
    """An input at one point. `allow_zero` lets a part of a value of 0 be 0, which otherwise is taken for a slip."""

    input: InputQuantity
    spec: InputSpec
    slot: int
    estimate: Estimate
    lookup: Lookup
    fits: Mapping[str, FitResult]
    allow_zero: bool


def written(amount: Amount) -> WrittenAmount:
    return WrittenAmount(str(amount.at), amount.is_bare)


class Statement(NamedTuple):
    """`key` is the component's name, or OWN_STATEMENT. What is doubtful about it is added to `warnings`."""

    context: InputContext
    key: str
    spec: StatementSpec
    at: Text
    warnings: list[Diagnostic]

    @property
    def is_component(self) -> bool:
        return self.key != OWN_STATEMENT

    @property
    def name(self) -> str:
        owner = self.context.input.name
        return f"{owner}.{self.key}" if self.is_component else owner

    @property
    def estimate(self) -> float:
        """A component is a deviation, so its estimate is 0."""
        return 0.0 if self.is_component else self.context.estimate.value

    def invalid(self, message: str, advice: str, key: str) -> BudgetError:
        return error("invalid-value", message, advice, self.spec.at(key))

    def size(self, amount: Amount) -> float:
        """An amount in the input's unit."""
        context = self.context
        name, value, unit = context.input.name, context.estimate.value, context.estimate.unit
        size = amount_size(amount, name, value, unit, context.lookup, context.allow_zero)
        if not amount.is_bare:
            self.warnings.extend(amount_warnings(amount, name, value, unit))
        return size

    def stated_dof(self) -> float:
        """`dof`, or ν = ½·(Δu/u)⁻² for a relative uncertainty of the uncertainty (GUM G.4.2), or else infinity."""
        dof, relative = self.spec.dof, self.spec.uncertainty_of_uncertainty
        if relative is None:
            return dof or math.inf
        if dof is not None:
            raise self.invalid("`dof` and `uncertainty_of_uncertainty` both set the dof", "keep one", "dof")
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
        context = self.context
        return BudgetRow(
            name=self.name,
            slot=context.slot,
            input=context.input,
            estimate=self.estimate,
            unit=context.estimate.unit,
            standard_uncertainty=standard_uncertainty,
            type=type,
            origin=origin,
            distribution=distribution,
            dof=dof,
            description=self.spec.description,
            scatter=scatter,
            at=self.at,
        )
