"""One column of a data file, as an input's readings, a series or a fit reads it."""

from functools import cached_property

import numpy as np

from ucalc.sources.files import Files
from ucalc.statistics.arrays import Indices
from ucalc.tables.addresses import ColumnAddress
from ucalc.tables.columns import Columns
from ucalc.tables.line_messages import LineMessages
from ucalc.tables.opening import open_column
from ucalc.text import Span, whole
from ucalc.units.parser import OwnUnits
from ucalc.units.unit import ONE, Unit


class ColumnData:
    """`numbers` has no empty cells. `gaps` are the positions that they had, and those of the lines under `not`.

    `groups` numbers the occasion of each reading, in the order in which they first come.
    """

    def __init__(self, address: ColumnAddress, files: Files, own: OwnUnits) -> None:
        table, column, name = open_column(address, files, own)
        group = table.column(address.group, address.table.file) if address.group else None
        readings = Columns(table, address.table, [column], own, table.label_column if group is None else group)
        self.numbers, self.stated_unit = readings.columns[column], address.table.file_unit
        is_filled = ~np.isnan(self.numbers.values)
        self.numbers.keep(is_filled)
        lines = self.numbers.lines
        # Empty cells after the last number only mean that this column is shorter than another.
        empty = readings.lines[~is_filled & (readings.lines < lines[-1])]
        missing = np.union1d(empty, table.excepted[table.excepted < lines[-1]])
        self.gaps = tuple((np.searchsorted(lines, missing) + np.arange(len(missing))).tolist())
        self.source = readings.source(name, lines, len(empty))
        self.groups: Indices | None = None
        if group is not None:
            self.groups = readings.labels(group, lines, "this reading has no occasion")[1]
        self.messages = [*readings.messages, *LineMessages(table, address.table).gaps(empty, column)]

    @cached_property
    def unit(self) -> Unit | None:
        """The unit that the file gives to a quantity that has none."""
        hint = self.numbers.chosen_unit("", ONE, self.stated_unit).hint
        return hint.unit if hint else None

    def written(self, position: int) -> Span:
        """A reading as it is written."""
        return whole(self.numbers.table.grid.cell(self.numbers.lines[position], self.numbers.column))
