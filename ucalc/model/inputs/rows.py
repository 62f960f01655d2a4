"""The rows of an input: one for its own statement, and one for each component."""

from collections.abc import Callable
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, Diagnostic, Faults, error, listed, quoted
from ucalc.expression.amounts import Amount
from ucalc.model.doubts.rows import bare_row_refusals, reading_refusals
from ucalc.model.inputs.divisors import from_amount
from ucalc.model.inputs.estimates import OWN_STATEMENT
from ucalc.model.inputs.sensitivities import factor_of, row_unit
from ucalc.model.inputs.statements import InputContext, Statement
from ucalc.model.inputs.type_a import from_pooled_sd, from_readings, from_sd
from ucalc.model.inputs.type_b import from_expanded, from_half_width, from_limits, from_resolution, from_standard
from ucalc.model.measurement import BudgetRow
from ucalc.schema.first_tries import key_for_size, line_with, size_advice
from ucalc.schema.inputs import InputSpec, StatementSpec
from ucalc.text import Text


class _Kind(NamedTuple):
    """A kind of statement: what makes its row, and the keys that may go with it besides `type` and `bound`.

    `distribution` is the only one that it can have, where there is no choice.
    """

    make_row: Callable[[Statement], BudgetRow]
    companions: tuple[str, ...]
    distribution: str | None = None


_DEVIATIONS = 10  # Readings within so many times their range of 0 may be deviations.
_DOF = ("dof", "uncertainty_of_uncertainty")
_DISTRIBUTION = ("distribution", "beta", "limit_half_width")
_KINDS = {
    "readings": _Kind(from_readings, ("n", "average", "autocorrelation", "distribution"), "normal"),
    "sd": _Kind(from_sd, ("n", "distribution"), "normal"),
    "pooled_sd": _Kind(from_pooled_sd, ("n", "readings", "average", "distribution", *_DOF), "normal"),
    "standard": _Kind(from_standard, (*_DISTRIBUTION, *_DOF)),
    "expanded": _Kind(from_expanded, ("k", "probability", "distribution", *_DOF), "normal"),
    "half_width": _Kind(from_half_width, (*_DISTRIBUTION, *_DOF)),
    "amount": _Kind(from_amount, ("divisor", *_DISTRIBUTION, *_DOF)),
    "limits": _Kind(from_limits, (*_DISTRIBUTION, *_DOF)),
    "resolution": _Kind(from_resolution, ("distribution",), "rectangular"),
}
_COMPANIONS = {key for kind in _KINDS.values() for key in kind.companions} | {"type", "bound"}


class InputRows(NamedTuple):
    """`factors` are the values of the leaves that scale the rows with a unit of their own."""

    rows: list[BudgetRow]
    warnings: list[Diagnostic]
    factors: dict[int, float]


def _stray_key(statement: StatementSpec, key: Text, kind: str | None) -> BudgetError:
    written = statement.written
    message = f"`{key}` does not go with `{kind}`" if kind else f"`{key}` has no statement to go with"
    owners = [name for name, each in _KINDS.items() if key in each.companions] or list(_KINDS)
    advice = f"it belongs beside {listed(owners, 'or')}: if the figure is of that kind, write it under that key"
    advice += f"; only if it is not, remove `{key}`"
    if key == "divisor" and kind in ("half_width", "expanded", "standard", "resolution") and "k" not in written:
        advice = f"`{kind}` has its divisor already; to state it, write {line_with(written, {kind: 'amount'})}"
    elif not kind and "value" in written and key in ("divisor", "distribution", "k"):
        size, meant = written["value"], key_for_size(written) or "standard"
        advice = f"if {size} is the uncertainty, {size_advice(written, 'value', 'value: 0')}; else add `{meant}`"
    return error("invalid-value", message, advice, key)


def kind_of(statement: StatementSpec) -> str | None:
    """Which statement is made, after checking that its keys belong together."""
    written = statement.written or {}
    kinds = [key for key in written if key in _KINDS and not (key == "readings" and "pooled_sd" in written)]
    if len(kinds) > 1:
        advice = "keep one here, and make each of the others a row of its own, under `components` or `rows`"
        raise error("invalid-value", f"{listed(kinds)} are two statements in one place", advice, kinds[1])
    allowed = (*_KINDS[kinds[0]].companions, kinds[0], "type", "bound") if kinds else ()
    for key in written:
        if key in _COMPANIONS and key not in allowed:
            raise _stray_key(statement, key, str(kinds[0]) if kinds else None)
    return str(kinds[0]) if kinds else None


def refers_to_names(spec: StatementSpec) -> bool:
    """Whether an amount depends on another input or a constant, so that its row may differ from point to point."""
    for key in spec.written or ():
        stated = getattr(spec, key, None)
        if (isinstance(stated, Amount) and stated.refers) or (key == "pooled_sd" and isinstance(stated, str)):
            return True
    return isinstance(spec, InputSpec) and any(map(refers_to_names, spec.components.values()))


def _row(statement: Statement, kind: str) -> BudgetRow:
    spec = statement.spec
    make_row, _, only_distribution = _KINDS[kind]
    if only_distribution and spec.distribution not in (None, only_distribution):
        advice = "for another distribution, give its limit as `half_width` or its deviation as `standard`"
        raise statement.invalid(f"a row stated by `{kind}` is {only_distribution}", advice, "distribution")
    row = make_row(statement)
    if spec.type:
        row = row._replace(type=spec.type)
    if spec.bound is None:
        return row
    if row.type == "A":
        raise statement.invalid(
            "`bound` is for Type B rows",
            "remove it; add `type: B` only if this row is not from your own statistics",
            "bound",
        )
    return row._replace(bound=statement.size(spec.bound))


def _statement(context: InputContext, key: Text, spec: StatementSpec, warnings: list[Diagnostic]) -> Statement:
    unit = context.estimate.unit
    if key in context.scaled:
        unit = row_unit(spec, context.estimate.units[key], context.owner, context.names)
    return Statement(context=context, key=key, spec=spec, at=key, unit=unit, warnings=warnings)


def _are_bare_deviations(spec: StatementSpec, value: float) -> bool:
    """Whether a list of readings has no unit, and lies neither far from 0 nor at the value, which would show one."""
    if spec.unit or not isinstance(spec.readings, tuple) or any(each.unit for each in spec.readings):
        return False
    numbers = [each.number for each in spec.readings]
    low, high = min(numbers, default=0.0), max(numbers, default=0.0)
    return max(-low, high) < _DEVIATIONS * (high - low) and not low <= value <= high


def input_rows(context: InputContext, name: Text) -> InputRows:
    """The faults of all its statements are raised together."""
    spec = context.spec
    rows, factors, bare_readings = [], {}, {}
    warnings = list(context.estimate.warnings)
    faults = Faults()
    with faults:
        if spec.sensitivity:
            advice = f"put the factor in the equation, as `c*{name}`, or move the statement under `components`"
            raise error("invalid-value", "`model` gives an input its sensitivity", advice, spec.at("sensitivity"))
        if kind := kind_of(spec):
            unit = context.estimate.unit
            own = Statement(context=context, key=OWN_STATEMENT, spec=spec, at=name, unit=unit, warnings=warnings)
            rows.append(_row(own, kind))
        elif not spec.components and spec.budget is None:
            advice = "state it with `standard`, `expanded`, `half_width` or `readings`, or move it to `constants`"
            raise error("invalid-value", f"{quoted(name)} has no uncertainty", advice, name)
    for key, component in spec.components.items():
        with faults:
            if not (kind := kind_of(component)):
                advice = "state it with `standard`, `expanded`, `half_width` or `resolution`"
                what = "row" if context.is_table else "component"
                raise error("invalid-value", f"the {what} {quoted(key)} has no uncertainty", advice, key)
            statement = _statement(context, key, component, warnings)
            rows.append(_row(statement, kind))
            if (
                kind == "readings"
                and key not in context.scaled
                and _are_bare_deviations(component, context.estimate.value)
            ):
                bare_readings[component.written.key(kind)] = rows[-1].standard_uncertainty
            if key in context.scaled:
                factors[context.scaled[key].factor] = factor_of(statement)
    faults.check()
    warnings += bare_row_refusals(rows, context.owner, bare_readings)
    if context.is_table:
        warnings += reading_refusals(rows, context.owner, context.is_error)
    return InputRows(rows, warnings, factors)
