"""What a budget asks of a data file. A budget with no data file loads only this module."""

from pathlib import Path
from typing import NamedTuple

from ucalc.text import Text
from ucalc.units.unit import Unit


class TableAddress(NamedTuple):
    """A table as a budget names it. `decimal` is "point" or "comma", where the budget says which."""

    budget: Path
    file: Text
    sheet: Text | None
    decimal: str | None


class ColumnAddress(NamedTuple):
    """`column` may be left out where there is only one. `group` is the column that names each reading's occasion."""

    table: TableAddress
    column: Text | None
    group: Text | None


class PointsAddress(NamedTuple):
    """`label` is the heading of the column that names the points. `columns` gives the headings of each name."""

    table: TableAddress
    label: Text | None
    columns: dict[Text, tuple[Text, ...]]


class Settable(NamedTuple):
    """What a budget lets a table set. `gathers` holds every such name, and whether its cells are readings."""

    gathers: dict[str, bool]
    units: dict[str, Unit]
    simultaneous: set[str]
