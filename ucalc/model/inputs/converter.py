"""Bringing written values, lists and columns to the unit of the quantity that they belong to."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ucalc.diagnostics import Diagnostic, error, quoted
from ucalc.expression.derivatives import Real
from ucalc.expression.operations import TO_SCALE
from ucalc.model.budget_file import BudgetFile
from ucalc.model.doubts.conventions import meaning_refusals, unlike_levels
from ucalc.schema.data_files import ColumnSpec, SeriesFileSpec
from ucalc.sources.files import Files
from ucalc.statistics.arrays import Array
from ucalc.tables.addresses import ColumnAddress, file_unit_entry
from ucalc.text import ColumnSource, Span, Text
from ucalc.units.kinds import turns_between
from ucalc.units.levels import are_unlike
from ucalc.units.numbers import Quantity, mismatch
from ucalc.units.scales import ZEROS
from ucalc.units.unit import Unit, convert

if TYPE_CHECKING:
    from ucalc.tables.readings import ColumnData

ReadColumn = Callable[[ColumnSpec | SeriesFileSpec], "ColumnData"]


class Converter:
    """Brings the values of one quantity to its unit. `difference` is the most kelvins that another scale may give."""

    def __init__(self, name: str, unit: Unit, difference: float = 0.0) -> None:
        self.name, self.unit, self.difference = name, unit, difference
        self.warnings: list[Diagnostic] = []

    def quantity(self, quantity: Quantity) -> float:
        if quantity.unit is None or quantity.unit is self.unit:
            return quantity.number
        if quantity.unit.dimension != self.unit.dimension:
            raise mismatch(quantity.at, quantity.unit, self.name, self.unit)
        if quantity.unit.scale not in ("", self.unit.scale):
            self._check_scale(quantity, quantity.unit)
        return self._converted(quantity.number, quantity.unit, quantity.at)

    def _check_scale(self, quantity: Quantity, given: Unit) -> None:
        """A value on another scale may be a small difference, but never from °F to °C."""
        size, unit = quantity.number * float(given.factor), self.unit
        if not self.difference or "K" not in (given.scale, unit.scale) or abs(size) > self.difference:
            shift = float(ZEROS[given.scale] - ZEROS[unit.scale or "K"])
            temperature, difference = (f"`{each / float(unit.factor):.10g} {unit}`" for each in (size + shift, size))
            message = f"{quoted(self.name)} is a temperature in {unit}, and this value is in {given}"
            advice = f"write {temperature}, or {difference} for a difference"
            raise error("temperature-scale", message, advice, quantity.at)

    def _converted(self, numbers: Real, given: Unit, at: Span | Text) -> Real:
        """1 rpm for a value in rad/s is 2π/60 rad/s."""
        if are_unlike(given, self.unit):
            raise unlike_levels(f"this is in {given}, but {quoted(self.name)} is in {self.unit}", at)
        self.warnings += meaning_refusals(given, self.unit, at)
        turns, converted = turns_between(given, self.unit), convert(numbers, given, self.unit)
        return converted * math.tau**turns if turns else converted

    def series(self, series: Sequence[Quantity]) -> Array:
        return np.array([self.quantity(quantity) for quantity in series], dtype=np.float64)

    def column(self, data: "ColumnData", spec: ColumnSpec | SeriesFileSpec) -> tuple[Array, ColumnSource]:
        """The values of a column, and where they and their unit were found."""
        found = data.numbers.chosen_unit(self.name, self.unit, data.stated_unit)
        self.warnings += [*data.messages, *found.refusals]
        chosen, values = found.hint, data.numbers.values_in(found)
        if chosen is None or chosen.unit is None:
            return values, data.source
        at, unit = spec.column or spec.file, chosen.unit
        if unit.dimension != self.unit.dimension:
            message = f"this column is {unit.phrase}, but {quoted(self.name)} is {self.unit.phrase}"
            advice = (
                f"check the column and the unit; if {quoted(chosen.at)} {chosen.where} is no unit, add "
                f"`{file_unit_entry(self.unit)}` beside `file`"
            )
            raise error("dimension", message, advice, at)
        if unit.scale and unit.scale != self.unit.scale:
            message = f"{quoted(self.name)} is a temperature in {self.unit}, and its column is in {unit}"
            raise error("temperature-scale", message, self._scale_advice(unit), at)
        return self._converted(values, unit, at), data.source._replace(unit=(str(unit), chosen.where))

    def _scale_advice(self, given: Unit) -> str:
        function = TO_SCALE[self.unit.scale or "K"].name
        return (
            f"give {quoted(self.name)} the unit {given}, write {self.unit} after each of its amounts that have no "
            f"unit, and use `{function}({self.name})` in the model; for a difference, use {quoted(self.name)} as it is"
        )


def series_unit(series: Sequence[Quantity]) -> Unit | None:
    """The unit of the first item that has one. Bare items among several units would be a guess."""
    units = list(dict.fromkeys(item.unit for item in series if item.unit))
    bare = next((item for item in series if item.unit is None), None)
    if len(units) > 1 and bare:
        raise error("invalid-value", f"{quoted(bare.at)} has no unit", "give every item a unit, or none", bare.at)
    return units[0] if units else None


def column_reader(file: BudgetFile, files: Files) -> ReadColumn:
    """Reads the columns that a budget names, each of them once."""

    @cache
    def read(address: ColumnAddress) -> "ColumnData":
        from ucalc.tables.readings import ColumnData  # Most budgets have no data file, and start sooner without it.

        return ColumnData(address, files, file.own_units)

    return lambda spec: read(ColumnAddress(file.table_address(spec), spec.column, getattr(spec, "group", None)))
