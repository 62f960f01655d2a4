"""Finding a column of readings: by its name, by its position, or as the only one in its file."""

import re
from functools import partial
from typing import NamedTuple

from ucalc.datafiles.addresses import ColumnAddress
from ucalc.datafiles.headings import columns_beginning, columns_meant, columns_named, names_in
from ucalc.datafiles.prints import printed_table
from ucalc.datafiles.replies import reply_table
from ucalc.datafiles.sheet import Cells, Sheet, cell_text, filled, has_digit, is_blank, is_counting, is_numeric, text_in
from ucalc.datafiles.table import (
    DataTable,
    Match,
    first_heading,
    heading_above,
    headings_of,
    is_miscut,
    main_block,
    no_column,
    open_table,
    position_of,
    table_under,
)
from ucalc.diagnostics import BudgetError, Diagnostic, error, quoted
from ucalc.sources.files import Files
from ucalc.units.parser import OwnUnits

_EXACT, _SHORT, _POSITION, _UNSOUND = range(4)  # How doubtful a match is.


class FoundColumn(NamedTuple):
    """`name` is what the table of results calls the column, if it needs a name."""

    table: DataTable
    column: int
    name: str | None
    warnings: tuple[Diagnostic, ...] = ()


def _has_numbers_for_names(head: list[Cells], line: int) -> bool:
    """Whether a row with numbers is a heading, such as `Time,101,102` or `1,2,3`, and no line of readings."""
    rows = [row for row in head[:line] if not is_blank(row)]
    below = next((row for row in head[line + 1 :] if not is_blank(row)), [])
    row = [cell_text(cell) for cell in head[line]]
    if any(not has_digit(text) and has_digit(text_in(below, column)) for column, text in enumerate(row)):
        return True
    if rows and len(rows[-1]) == len(row) and any(map(is_numeric, rows[-1])):
        return False
    numbers = [text for text in row if is_numeric(text)]
    if not all(text.isascii() and text.isdigit() for text in numbers):
        return False
    counts = len(numbers) > 1 and is_counting(numbers)
    return counts or any(is_numeric(cell) and not cell_text(cell).isdigit() for cell in below)


def _holds_text(table: DataTable, name: str, end: int) -> bool:
    """Whether a column has something other than numbers above a line."""
    column = columns_meant(table.heading, name)[0]
    texts = (text_in(row, column) for row in table.head[table.start : end + 2])
    return any(text and not is_numeric(text) for text in texts)


def _find_named(sheet: Sheet, head: list[Cells], name: str, own: OwnUnits) -> Match | None:
    """The table with such a column. A title may hold the name too, so numbers beneath it count for more."""
    sound: list[Match] = []
    unsound: list[Match] = []
    for line, row in enumerate(head):
        exact = columns_named(row, name) if len(row) > 1 or not sheet.delimiter else []
        short = [] if exact or (len(row) < 2 and sheet.delimiter) else columns_beginning(row, name)
        if not (exact or short) or (is_numeric(name) and not _has_numbers_for_names(head, line)):
            continue
        table = table_under(sheet, head, line, own)
        rows = table.sample()
        if sheet.delimiter in (",", " ") and not any(len(each) > 1 for each in rows):
            continue  # The delimiter only cuts the heading of a single column, as in `U in mV`.
        if rows and is_miscut(sheet, row, rows[0]):
            continue
        if short and _is_cut(sheet, rows):
            continue
        column = (exact or short)[0]
        fits = is_numeric(table.first_in(column)) and (sheet.delimiter != " " or len(rows[0]) == len(row))
        if (
            sound
            and fits
            and names_in(row) != names_in(sound[-1].table.heading)
            and _holds_text(sound[-1].table, name, line)
        ):
            sound.pop()  # That was a table of settings, with a line for each channel.
        is_all_numbers = all(is_numeric(text_in(each, column)) for each in rows)
        if exact and fits and is_all_numbers and not sound:
            return Match(table, _EXACT)
        if fits and (exact or not any(map(is_numeric, row))):
            sound.append(Match(table, _EXACT if exact else _SHORT))
        elif exact or (not any(map(is_numeric, row)) and line == first_heading(head)):
            unsound.append(Match(table, _UNSOUND))
    return min([*sound, *unsound[-1:]], key=lambda match: match.doubt, default=None)


def _has_decimal_commas(rows: list[Cells]) -> bool:
    """Whether rows were cut at a decimal mark, as in `1 20,1`.

    Lines such as `10,012` are single numbers where nothing counts them, or where a second cell begins with 0.
    """
    if any(re.search(r"[0-9]\s+[-+]?[0-9]+$", cell) for cell in rows[0][:-1]):
        return True
    if not all(len(row) == 2 and re.fullmatch("[-+]?[0-9]+,[0-9]+", ",".join(row)) for row in rows):
        return False
    return len({row[0] for row in rows}) < len(rows) or any(re.match("0[0-9]", row[1]) for row in rows)


def _find_position(sheet: Sheet, head: list[Cells], column: int) -> Match | None:
    """A table with no heading, which has numbers at that position."""
    block = main_block(head)
    if not block or (sheet.delimiter and len(head[block.start]) < 2) or (not sheet.delimiter and _is_cut(sheet, head)):
        return None
    row = head[block.start]
    cuts_a_number = sheet.delimiter == "," and _has_decimal_commas(head[block.start : block.stop])
    if cuts_a_number or is_miscut(sheet, row) or filled(heading_above(head, block.start)) >= max(filled(row), 2):
        return None
    lines = (line for line, each in enumerate(head) if not is_blank(each) and has_digit(text_in(each, column)))
    table = DataTable(sheet, head, -1, next((line for line in lines if len(head[line]) >= len(row)), block.start))
    return Match(table, _POSITION) if is_numeric(text_in(row, column)) else None


def _is_cut(sheet: Sheet, rows: list[Cells]) -> bool:
    """Whether whole lines of text hold several cells."""
    lines = [text_in(row, 0) for row in rows if not is_blank(row)] if sheet.delimiter == "" else []
    return any(re.search(r"[;|\t]|[0-9]\s+[-+.0-9]|,.*[,.]", line) for line in lines)


def _lone_table(sheet: Sheet, head: list[Cells], own: OwnUnits) -> DataTable | None:
    """The table of a file with one column."""
    table = table_under(sheet, head, first_heading(head), own)
    rows = table.sample()
    used = {column for row in rows for column, cell in enumerate(row) if cell_text(cell)}
    if len(used) != 1 or (sheet.delimiter == " " and len(table.heading) > 1) or _is_cut(sheet, rows):
        return None
    # Whole lines are cells only where no heading speaks of columns: `1,5` is a number, `1,5` under `n,V` is not.
    has_commas = "," in text_in(table.heading, 0).replace(", ", "") and any("," in text_in(row, 0) for row in rows)
    if (sheet.delimiter == "" and has_commas) or not any(is_numeric(cell) for row in rows for cell in row):
        return None
    return table


def _find(sheet: Sheet, head: list[Cells], address: ColumnAddress, own: OwnUnits) -> Match | None:
    if not address.column:
        table = _lone_table(sheet, head, own) or reply_table(sheet, head, address.table.decimal)
        return None if table is None else Match(table)
    position = position_of(address.column)
    named = _find_named(sheet, head, address.column, own)
    return named or (None if position is None else _find_position(sheet, head, position))


def _not_found(address: ColumnAddress, offered: list[tuple[Sheet, list[Cells]]]) -> BudgetError:
    file, heading, width = address.table.file, [], 1
    for sheet, head in offered:
        if (block := main_block(head)) and (len(head[block.start]) > 1 or not sheet.delimiter):
            heading, width = heading_above(head, block.start), filled(head[block.start])
            heading = heading if filled(heading) > 1 or width == 1 else []
            break
    else:
        headings = [head[line] for _, head in offered if (line := first_heading(head)) >= 0]
        heading = next((row for row in headings if filled(row) > 1), headings[0] if headings else [])
    if address.column:
        return no_column(address.column, file, heading)
    advice = "give the file one column of numbers, or headings and a `column`"
    if filled(heading) > 1:
        advice = f"name one with `column`: {headings_of(heading, 'or')}"
    elif width > 1:
        advice = "choose one by counting from the left, as in `column: 2`"
        if len(block) == 1:
            advice = "if all cells of its only line are readings and no comma is a decimal mark, add `decimal: point`"
    return error("data-file", f"{quoted(file)} does not hold a single column of numbers", advice, file)


def find_column(address: ColumnAddress, files: Files, own: OwnUnits) -> FoundColumn:
    name = address.column
    names = [each for each in (name, address.group) if each]
    table = open_table(address.table, files, names, partial(_find, address=address, own=own))
    if isinstance(table, DataTable) and name and (table.line < 0 or is_numeric(table.first_in(table.column(name)))):
        column = table.column(name)
        return FoundColumn(table, column, text_in(table.heading, column) or str(name))
    sheet = table.sheet if isinstance(table, DataTable) else table[-1][0]
    if print_out := printed_table(sheet, None if name and position_of(name) else name, own):
        return FoundColumn(print_out.table, 0, print_out.status or None, print_out.warnings)
    if not isinstance(table, DataTable):
        raise _not_found(address, table)
    column = table.column(name) if name else next(i for i, cell in enumerate(table.sample()[0]) if cell_text(cell))
    return FoundColumn(table, column, text_in(table.heading, column) or None)
