"""Readings that each have their own unit, in their cell or beside it."""

from operator import itemgetter

import numpy as np

from ucalc.datafiles.cells import not_a_number
from ucalc.datafiles.headings import looks_like_unit
from ucalc.datafiles.sheet import Cells, is_failed_reading
from ucalc.datafiles.unit_columns import ColumnUnits
from ucalc.datafiles.unit_hints import UnitHint, Weight, plain_unit
from ucalc.diagnostics import Diagnostic, error, quoted, warning
from ucalc.statistics.arrays import Array
from ucalc.text import Span, Text, whole
from ucalc.units.instruments import instrument_unit
from ucalc.units.parser import OwnUnits
from ucalc.units.unit import Unit, convert


class LineUnits:
    """Brings readings to the unit of the first."""

    def __init__(self, found: ColumnUnits, own: OwnUnits) -> None:
        self.hints, self.beside, self.own = list(found.hints), found.beside, own
        self.unit = self.hints[0].unit if self.beside is not None else plain_unit(self.hints)
        self.latest = self.unit  # An empty cell beside a reading stands for the one above it.
        self.unknown = ""
        self.has_changed = False
        self.is_in_cells = False
        self.bare: Text | None = None  # The first cell with no unit, where cells above it have one.

    def converted(self, number: float, unit: Unit, at: Span) -> float:
        if self.unit is not None and unit.scale and self.unit.scale and unit.scale != self.unit.scale:
            message = f"this reading is in {unit}, and those above it are in {self.unit}"
            raise error("temperature-scale", message, "export all readings on one scale", at)
        if self.unit is None or (unit.dimension, unit.scale) != (self.unit.dimension, self.unit.scale):
            message = f"{quoted(at.text)} is not in the unit of the cells above it"
            raise error("data-file", message, "keep one quantity in a column, and give each reading its unit", at.text)
        self.has_changed |= unit.factor != self.unit.factor
        return float(convert(number, unit, self.unit))

    def in_cell(self, number: float, rest: Span, is_first: bool) -> float:
        """Text that is not understood passes only if all readings have it."""
        unit = instrument_unit(str(rest), self.own)
        if is_first and self.unit is None and (unit or (looks_like_unit(str(rest)) and not is_failed_reading(rest))):
            self.hints.insert(0, UnitHint(unit, Weight.PLAIN, "in the cells", rest))
            self.unit, self.unknown = unit, "" if unit else str(rest)
        if unit is None and str(rest) != self.unknown:
            raise not_a_number(rest.text)
        self.is_in_cells = True
        return self.converted(number, unit, rest) if unit else number

    def next_to(self, number: float, cell: Text) -> float:
        unit = instrument_unit(cell, self.own) if cell else self.latest
        if unit is None:
            advice = "correct the cell, or delete its line if it is not a reading"
            raise error("data-file", f"{quoted(cell)} is not a unit, as the cells above it are", advice, cell)
        self.latest = unit
        return self.converted(number, unit, whole(cell))

    def all_next_to(self, values: Array, rows: list[Cells]) -> Array | None:
        """The same for many rows at once, or None where one of them needs a closer look."""
        if self.beside is None or self.unit is None:
            return None if self.is_in_cells else values
        cells = np.array(list(map(itemgetter(self.beside), rows)))
        for text in set(cells.tolist()):
            unit = instrument_unit(text, self.own)
            if unit is None or (unit.dimension, unit.scale) != (self.unit.dimension, self.unit.scale):
                return None
            self.has_changed |= unit.factor != self.unit.factor
            values[cells == text] = convert(values[cells == text], unit, self.unit)
        self.latest = instrument_unit(str(cells[-1]), self.own)
        return values

    def found(self) -> tuple[UnitHint, ...]:
        """The hints. Readings that were brought from several ranges to one unit are in that, whatever else hints."""
        if not self.has_changed:
            return tuple(self.hints)
        used = next(hint for hint in self.hints if hint.unit is self.unit)
        others = (hint for hint in self.hints if hint is not used)
        return (used._replace(weight=Weight.PLAIN, where=f"{used.where}, with other ranges converted"), *others)

    def warnings(self) -> list[Diagnostic]:
        if self.bare is None or not self.has_changed:
            return []
        message = f"the range changes in this column, and {quoted(self.bare)} has no unit; it is taken in {self.unit}"
        return [warning("data-file", message, "write its unit", self.bare)]
