"""What a budget asks of a data file. A budget with no data file loads only this module."""

from pathlib import Path
from typing import NamedTuple

from ucalc.sources.files import beside
from ucalc.sources.root import real_path
from ucalc.tables.choices import Condition, Lines
from ucalc.text import Text
from ucalc.units.unit import Unit


class TableAddress(NamedTuple):
    """A table as a budget names it, relative to the file `budget`. `decimal` is "point" or "comma".

    `key` is the word `file` in the budget, before which a message can offer to write another key.
    """

    budget: Path
    file: Text
    sheet: Text | None = None
    decimal: str | None = None
    encoding: Text | None = None
    lines: Lines | None = None
    where: tuple[Condition, ...] = ()
    file_unit: Unit | None = None
    key: Text | None = None

    @property
    def path(self) -> Path:
        return beside(self.budget, self.file)

    @property
    def real_path(self) -> Path:
        return real_path(self.path)


def file_unit_entry(unit: Unit) -> str:
    """As a budget writes it between braces."""
    symbol = str(unit) or "1"
    return f'file_unit: "{symbol}"' if "%" in symbol else f"file_unit: {symbol}"


def has_sheets(file: str) -> bool:
    """Whether a name is that of a workbook, in which the `sheet` of a file that it replaces can be looked for."""
    return Path(file).suffix.lower() in (".xlsx", ".xlsm", ".ods")


class ColumnAddress(NamedTuple):
    """`column` may be left out where there is only one. `group` is the column that names each reading's occasion."""

    table: TableAddress
    column: Text | None
    group: Text | None = None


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
