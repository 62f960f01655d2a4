"""Bringing written values, lists and columns to the unit of the quantity that they belong to."""

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from ucalc.datafiles.columns import ColumnAddress, ColumnData, read_column
from ucalc.diagnostics import Diagnostic, error, quoted
from ucalc.model.budget_file import BudgetFile
from ucalc.model.doubts.conventions import turn_warnings
from ucalc.model.doubts.temperature.values import check_scale, scale_error
from ucalc.schema.inputs import ColumnSpec
from ucalc.sources.files import Files
from ucalc.statistics.arrays import Array
from ucalc.text import whole
from ucalc.units.numbers import Quantity, mismatch
from ucalc.units.parser import find_unit
from ucalc.units.unit import Unit, convert

ReadColumn = Callable[[ColumnSpec], ColumnData]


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
        check_scale(quantity, self.name, self.unit, self.difference)
        self.warnings += turn_warnings(self.name, quantity.unit, self.unit, quantity.at)
        return convert(quantity.number, quantity.unit, self.unit)

    def series(self, series: Sequence[Quantity]) -> Array:
        return np.array([self.quantity(quantity) for quantity in series], dtype=np.float64)

    def column(self, data: ColumnData, spec: ColumnSpec) -> Array:
        self.warnings += data.warnings
        if data.unit and data.unit.symbol in ("C", "F") and self.unit.scale:  # As loggers write degrees.
            data = data._replace(unit=find_unit(f"°{data.unit}"))
        if data.unit is None:
            return data.values
        at = spec.column or spec.file
        if data.unit.dimension != self.unit.dimension:
            raise mismatch(whole(at), data.unit, self.name, self.unit)
        if data.unit.scale and data.unit.scale != self.unit.scale:
            advice = f"give the input the unit {data.unit}, and change the scale in the model, as with `celsius(t)`"
            raise scale_error(at, data.unit, self.name, self.unit, advice)
        self.warnings += turn_warnings(self.name, data.unit, self.unit, at)
        return convert(data.values, data.unit, self.unit)


def series_unit(series: Sequence[Quantity]) -> Unit | None:
    """The unit of the first item that has one. Bare items among several units would be a guess."""
    units = list(dict.fromkeys(item.unit for item in series if item.unit))
    bare = next((item for item in series if item.unit is None), None)
    if len(units) > 1 and bare:
        raise error("invalid-value", f"{quoted(bare.at)} has no unit", "give every item a unit, or none", bare.at)
    return units[0] if units else None


def column_reader(file: BudgetFile, files: Files) -> ReadColumn:
    """Reads the columns that a budget names, each of them once."""
    read = cache(partial(read_column, files=files, own=file.own_units))
    return lambda spec: read(ColumnAddress(file.table_address(spec), spec.column, spec.group))
