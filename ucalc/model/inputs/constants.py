"""Constants: exact values, series of them, and those that are left to the points."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, error, quoted
from ucalc.expression.series import ValueSeries
from ucalc.model.inputs.converter import Converter, ReadColumn, series_unit
from ucalc.schema.data_files import SeriesFileSpec
from ucalc.schema.inputs import ConstantSpec
from ucalc.statistics.arrays import Array
from ucalc.text import Located, Span, Text
from ucalc.units.unit import ONE, Unit

LONGEST_SERIES = 1_000_000


class Constant(NamedTuple):
    """A series has no slot."""

    name: Text
    slot: int | None
    unit: Unit


class StatedConstant(NamedTuple):
    """The value is NaN where the points must give it."""

    value: float | ValueSeries
    unit: Unit
    warnings: list[Diagnostic]


def checked_series(
    name: str, values: Array, unit: Unit, written: Callable[[int], Span], at: Located | None
) -> ValueSeries:
    if len(values) > LONGEST_SERIES:
        message = f"the series {quoted(name)} has {len(values)} values, and the most is {LONGEST_SERIES}"
        raise error("limit", message, "use fewer values; an input's `readings` take a longer log", at)
    return ValueSeries(values, unit, written)


def stated_constant(name: Text, spec: ConstantSpec | SeriesFileSpec, read: ReadColumn) -> StatedConstant:
    if isinstance(spec, SeriesFileSpec):
        data = read(spec)
        converter = Converter(name, spec.unit or data.unit or ONE)
        values, source = converter.column(data, spec)
        series = checked_series(name, values, converter.unit, data.written, name)
        return StatedConstant(replace(series, source=source), converter.unit, converter.warnings)
    if isinstance(spec.value, list):
        converter = Converter(name, spec.unit or series_unit(spec.value) or ONE)
        items = spec.value
        series = checked_series(name, converter.series(items), converter.unit, lambda i: items[i].at, name)
        return StatedConstant(series, converter.unit, converter.warnings)
    if spec.value is None:
        return StatedConstant(math.nan, spec.unit or ONE, [])
    converter = Converter(name, spec.unit or spec.value.unit or ONE)
    return StatedConstant(converter.quantity(spec.value), converter.unit, converter.warnings)
