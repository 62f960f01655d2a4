"""The value and the unit of an input, from whichever way it is given."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, Diagnostic, error, quoted
from ucalc.model.inputs.converter import Converter, ReadColumn, series_unit
from ucalc.model.inputs.readings import Readings, pooled_groups, readings_of
from ucalc.schema.data_files import ColumnSpec
from ucalc.schema.inputs import InputSpec, Quantities, StatementSpec, TableSpec
from ucalc.statistics.arrays import Interval
from ucalc.statistics.readings import mean
from ucalc.text import Located
from ucalc.units.scales import DIFFERENCE, HOT
from ucalc.units.unit import ONE, Unit

OWN_STATEMENT = ""
"""The key of an input's own statement among those of its components, which all have a name."""


class Estimate(NamedTuple):
    """The estimate of an input, with the readings, limits and `pooled` groups of each of its statements.

    They are in the input's unit, but for a statement with a unit or a sensitivity of its own: `units` has that
    statement's, or None where it has bare numbers. `is_missing` says that the value is left to the points.
    """

    value: float
    unit: Unit
    readings: dict[str, Readings]
    limits: dict[str, Interval]
    warnings: list[Diagnostic]
    pooled: Mapping[str, Readings] = {}
    units: Mapping[str, Unit | None] = {}
    is_missing: bool = False


def moved_to(estimate: Estimate, spec: InputSpec, value: float) -> Estimate:
    """The readings that give the value keep their scatter, and the limits their width."""
    shift = value - estimate.value
    readings = {
        key: each.with_values([values + shift for values in each.occasions or [each.values]])
        for key, each in estimate.readings.items()
        if spec.value is None and key not in estimate.units
    }
    limits = {key: (low + shift, high + shift) for key, (low, high) in estimate.limits.items() if key == OWN_STATEMENT}
    return estimate._replace(value=value, readings=estimate.readings | readings, limits=estimate.limits | limits)


def is_scaled(statement: StatementSpec) -> bool:
    """Whether a row or a component is in a unit of its own, from which a factor leads to what it adds to."""
    return not isinstance(statement, InputSpec) and bool(statement.sensitivity or statement.unit)


def no_value(name: str, at: Located) -> BudgetError:
    advice = (
        "add `value`, which is 0 for a correction, or give it in every point or by `--set` (a sweep replaces the "
        "points); if the points give its readings, write `readings: []`"
    )
    return error("invalid-value", f"{quoted(name)} has no value", advice, at)


def _groups(statement: StatementSpec) -> list[Quantities] | ColumnSpec | None:
    return statement.pooled_sd if isinstance(statement.pooled_sd, list | ColumnSpec) else None


def written_unit(statement: StatementSpec, read: ReadColumn) -> Unit | None:
    """The unit beside its readings or limits."""
    readings = _groups(statement) if statement.readings is None else statement.readings
    if isinstance(readings, ColumnSpec):
        return read(readings).unit
    if isinstance(readings, list):
        return series_unit([item for occasion in readings for item in occasion])
    return series_unit(readings or statement.limits or ())


def _limits(statement: StatementSpec, converter: Converter) -> Interval:
    limits, at = converter.series(statement.limits or ()).tolist(), statement.at("limits")
    if len(limits) != 2:
        raise error("invalid-value", f"`limits` takes two numbers, not {len(limits)}", "write `[low, high]`", at)
    if limits[0] > limits[1]:
        raise error("invalid-value", "the lower limit is above the upper", "write `[low, high]`", at)
    return limits[0], limits[1]


def _unit_of(spec: InputSpec, read: ReadColumn) -> Unit:
    """The stated unit, or else the first that is written beside something that gives the value."""
    if unit := spec.unit or (spec.value and spec.value.unit):
        return unit
    statements: list[StatementSpec] = [spec]
    if spec.value is None:
        statements += [each for each in spec.components.values() if each.readings is not None and not is_scaled(each)]
    return next(filter(None, (written_unit(statement, read) for statement in statements)), ONE)


def _implied_value(readings: dict[str, Readings], limits: dict[str, Interval]) -> float | None:
    """For an input with no `value`: the midpoint of its own limits, or the mean of its own or its only readings."""
    if OWN_STATEMENT in limits:
        return float(sum(Decimal(repr(limit)) for limit in limits[OWN_STATEMENT]) / 2)  # 1.1 and 1.3 give the very 1.2.
    if OWN_STATEMENT in readings or len(readings) == 1:
        values = next(iter(readings.values())).values
        # An empty list stands in for the points' readings, and is an error only in a row that is evaluated.
        return mean(values) if len(values) else math.nan
    return None


def estimate_of(
    name: str, spec: InputSpec, read: ReadColumn, declared: Estimate | None, unit: Unit | None = None
) -> Estimate:
    """The estimate of an input. `declared` is the file's own, where a point or `--set` has changed the input.

    `unit` is the one that its statements give it, where its value is a bare 0.
    """
    has_only_value = not (spec.unit or spec.components) and spec.readings is None and spec.limits is None
    if declared is None and spec.value and has_only_value and _groups(spec) is None:
        return Estimate(spec.value.number, unit or spec.value.unit or ONE, readings={}, limits={}, warnings=[])
    unit = declared.unit if declared else unit or _unit_of(spec, read)
    may_be_correction = declared is not None and declared.value == 0 and not declared.readings
    is_table = isinstance(spec, TableSpec)
    values = Converter(name, unit, DIFFERENCE if may_be_correction else 0)
    deviations = Converter(name, unit, HOT)
    value = None if spec.value is None else values.quantity(spec.value)

    statements: dict[str, StatementSpec] = {OWN_STATEMENT: spec}
    statements |= {str(key): each for key, each in spec.components.items()}
    units = {key: each.unit or written_unit(each, read) for key, each in statements.items() if is_scaled(each)}
    # Readings that give only their scatter may be on any temperature scale.
    scaled = {key: Converter(key, own or ONE, math.inf) for key, own in units.items()}
    if is_table:
        scaled = {key: scaled.get(key) or Converter(key, unit, math.inf) for key in spec.components}
    readings, limits, pooled = {}, {}, {}
    for key, statement in statements.items():
        if statement.readings is not None:
            converter = scaled.get(key) or (values if value is None else deviations)
            readings[key] = readings_of(statement, converter, read, gives_value=converter is values)
        if _groups(statement) is not None:
            pooled[key] = pooled_groups(statement, scaled.get(key, deviations), read)
        if statement.limits is not None:
            limits[key] = _limits(statement, values if key == OWN_STATEMENT else scaled.get(key, deviations))
    if value is not None and OWN_STATEMENT in readings and spec.n is None:
        advice = "without `value` the mean is the value; if they give only the scatter, add `n: 1` for a single reading"
        raise error("invalid-value", f"{quoted(name)} has both `value` and `readings`", advice, spec.at("value"))
    if value is None:
        own_readings = {key: each for key, each in readings.items() if key not in scaled}
        value = 0.0 if is_table else _implied_value(own_readings, limits)
    return Estimate(
        value=math.nan if value is None else value,
        unit=unit,
        readings=readings,
        limits=limits,
        warnings=[each for converter in (values, deviations, *scaled.values()) for each in converter.warnings],
        pooled=pooled,
        units=units,
        is_missing=value is None,
    )
