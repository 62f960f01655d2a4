"""From the name of a file to the table that a budget means. A file is read once, however many inputs name it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from ucalc.diagnostics import BudgetError, error, listed, quoted
from ucalc.sources.files import LARGEST_DATA, Files
from ucalc.tables.addresses import ColumnAddress, TableAddress
from ucalc.tables.cells import is_numeric
from ucalc.tables.delimited import TextFile
from ucalc.tables.grid import Grid, filled
from ucalc.tables.layout import Layouts, TableLayout, position_of
from ucalc.tables.prints import printed_column, reply_column
from ucalc.tables.table import DataTable, headings_of, no_column
from ucalc.text import Text
from ucalc.units.parser import OwnUnits

T = TypeVar("T")
_BY_POSITION = (True, 0, 0)  # How well a table suits that is found by its numbers: less than one by a name.


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _once(files: Files, key: object, make: Callable[[], T]) -> T:
    if key not in files.parsed:
        files.parsed[key] = make()
    return files.parsed[key]


def _text_file(address: TableAddress, files: Files) -> TextFile | None:
    """None for a workbook."""
    path = address.path
    data = files.read(path, LARGEST_DATA, address.file)
    if is_workbook(data):
        return None
    if address.sheet is not None:
        raise error("data-file", f"{quoted(address.file)} is text and has no sheets", "remove `sheet`", address.sheet)
    return _once(files, (path, address.encoding), lambda: TextFile(data, str(path), address.encoding))


def _delimiter(file: TextFile, address: TableAddress, names: Sequence[Text]) -> str:
    """Lines such as `1,5` are one number, unless their heading or the budget speaks of more columns."""
    positions = [position for name in names if (position := position_of(name)) is not None]
    if address.decimal == "comma":
        return file.delimiter(False)
    if positions != [0] or file.delimiter(True) == file.delimiter(None) or file.delimiter(True) != ",":
        return file.delimiter(any(positions) or None)
    if address.decimal is None:
        message = f"the commas of {quoted(address.file)} may be decimal marks, or part its columns"
        raise error("ambiguous-number", message, "add `decimal: comma` or `decimal: point` beside `file`", address.file)
    return ","


def grids_of(address: TableAddress, files: Files, names: Sequence[Text] = ()) -> list[Grid]:
    """That of a text file, or those of a workbook's sheets. `names` are the columns that the budget asks for."""
    if file := _text_file(address, files):
        return [file.grid(_delimiter(file, address, names))]
    from ucalc.tables.workbook import Workbook  # A text file does not wait for the parser of XML.

    path = address.path
    return _once(files, path, lambda: Workbook(files.opened[path], str(path))).grids(address.sheet)


def _layouts(grid: Grid, address: TableAddress, files: Files, own: OwnUnits) -> Layouts:
    first = address.lines.first if address.lines else None
    return _once(files, (grid, first, own), lambda: Layouts(grid, first, own))


def _table(grid: Grid, layout: TableLayout, address: TableAddress, files: Files) -> DataTable:
    return _once(files, (grid, layout, address.lines, address.where), lambda: DataTable(grid, layout, address))


def _best(
    found: list[tuple[tuple[int, ...], Grid, TableLayout]], address: TableAddress, files: Files
) -> DataTable | None:
    """The table that suits best. A hidden sheet is read only by its name."""
    shown = [each for each in found if not each[1].is_hidden or address.sheet is not None]
    best = [(grid, layout) for rank, grid, layout in shown or found if rank == max(each[0] for each in shown or found)]
    if len(best) > 1 or (best and not shown):
        titles = listed((grid.title for grid, _ in best), "and")
        message = f"the sheets {titles} of {quoted(address.file)} all hold such a table"
        if not shown:
            message = f"only a hidden sheet of {quoted(address.file)} holds such a table: {titles}"
        raise error(
            "data-file",
            message,
            f"choose one, as in `sheet: {best[0][0].title}`, or check the column's name",
            address.file,
        )
    return _table(*best[0], address, files) if best else None


def open_table(
    address: TableAddress, files: Files, names: Sequence[Text], own: OwnUnits, may_be_short: bool = True
) -> DataTable | None:
    """The table whose heading has most of some names. Where all are positions, it is that with most numbers."""
    found: list[tuple[tuple[int, ...], Grid, TableLayout]] = []
    for grid in grids_of(address, files, names):
        layouts = _layouts(grid, address, files, own)
        if named := layouts.named(names, may_be_short):
            found.append((named[0][:3], grid, named[1]))
        elif all(position_of(name) is not None for name in names) and layouts.by_its_numbers:
            found.append((_BY_POSITION, grid, layouts.by_its_numbers))
    return _best(found, address, files)


class FoundColumn(NamedTuple):
    """`name` is what a report calls the column, if it needs a name."""

    table: DataTable
    column: int
    name: str | None


def _columns_in_use(table: DataTable) -> list[int]:
    return sorted({column for row in table.sample for column, text in enumerate(row) if text})


def _lone_table(address: TableAddress, files: Files, own: OwnUnits) -> DataTable | None:
    """The table of a file that has one column, or one line of readings."""
    found: list[tuple[tuple[int, ...], Grid, TableLayout]] = []
    for whole_grid in grids_of(address, files):
        grid = reply_column(whole_grid, address.decimal) or whole_grid
        layout = _layouts(grid, address, files, own).by_its_numbers
        if layout and len(_columns_in_use(_table(grid, layout, address, files))) == 1:
            found.append((_BY_POSITION, grid, layout))
    return _best(found, address, files)


def not_found(address: TableAddress, files: Files, name: Text | None, own: OwnUnits) -> BudgetError:
    """The error for a column that a file lacks, with the headings that it has."""
    grids = sorted(grids_of(address, files), key=lambda grid: grid.is_hidden)
    layouts = ((grid, _layouts(grid, address, files, own).by_its_numbers) for grid in grids)
    grid, layout = next((each for each in layouts if each[1]), (grids[0] if grids else Grid("", b"\n"), None))
    if grid.is_blank.all():
        return error("data-file", f"{quoted(address.file)} is empty", "save the readings in it", address.file)
    heading = max(grid.head, key=filled, default=[])
    if layout:
        heading = [] if layout.heading is None else grid.row(layout.heading)
    if name is not None:
        return no_column(name, grid, heading, address.file)
    advice = "give the file one column of numbers, or headings and a `column`"
    if filled(heading) > 1:
        advice = f"name one with `column`: {headings_of(heading, 'or')}"
    elif layout and grid.is_blank[layout.start + 1 :].all():
        advice = "if all cells of its only line are readings and no comma is a decimal mark, add `decimal: point`"
    elif layout:
        advice = "choose one by counting from the left, as in `column: 2`"
    return error("data-file", f"{quoted(address.file)} does not hold a single column of numbers", advice, address.file)


def _print_out(address: ColumnAddress, files: Files, own: OwnUnits) -> FoundColumn | None:
    """There `column` is a status. A position means nothing, since a sign may stand apart from its number."""
    file, asked = _text_file(address.table, files), address.column
    if file is None or address.group or address.table.where:
        return None
    found = printed_column(file, None if asked is not None and position_of(asked) is not None else asked, own)
    return found and FoundColumn(DataTable(found[0], TableLayout(None, 0), address.table), 0, found[1] or None)


def open_column(address: ColumnAddress, files: Files, own: OwnUnits) -> FoundColumn:
    name, place = address.column, address.table
    if name is None:
        if printed := _print_out(address, files, own):
            return printed
        if table := _lone_table(place, files, own):
            column = _columns_in_use(table)[0]
            return FoundColumn(table, column, table.heading_of(column) or None)
        raise not_found(place, files, None, own)
    if position_of(name) is None and (printed := _print_out(address, files, own)):
        return printed
    table = open_table(place, files, [name], own)
    column = table.column(name, place.file) if table else 0
    if (not table or not is_numeric(table.first_in(column))) and (printed := _print_out(address, files, own)):
        return printed
    if table is None:
        raise not_found(place, files, name, own)
    return FoundColumn(table, column, table.heading_of(column) or str(name))
