"""Numbers in the cells of a data file, where the decimal mark has to be found from the evidence."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ucalc.datafiles.sheet import cell_text
from ucalc.datafiles.table import DataTable
from ucalc.datafiles.workbook_xml import NEVER_CALCULATED
from ucalc.diagnostics import BudgetError, error, quoted
from ucalc.text import Span, Text, text_at, whole
from ucalc.units.instruments import instrument_unit
from ucalc.units.numbers import Quantity, leading_number
from ucalc.units.parser import OwnUnits

# Instruments that follow SCPI send 9.9E37 for an overload and 9.91E37 for "not a number".
OVERLOAD = 9e37
_NUMBER = re.compile(r"'?([-+−–]?)\s*([0-9][0-9.,'’]*)(.*)", re.DOTALL)
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = {
    ".": re.compile(r"[1-9][0-9]{0,2}(?:[,'’][0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[1-9][0-9]{0,2}(?:[.'’][0-9]{3})+(?:,[0-9]*)?"),
}


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """The decimal marks that some cell shows beyond doubt."""
    marks = set()
    for cell in cells:
        match = _NUMBER.fullmatch(cell_text(cell)) if isinstance(cell, str) else None
        digits = match[2] if match and not re.match(r"\s*[0-9]*[:/-]", match[3]) else ""
        last = max(digits.rfind("."), digits.rfind(","))
        if last >= 0 and digits.count(digits[last]) == 1 and last < len(digits) - 1:
            doubtful = _EITHER.fullmatch(digits) and not (match and re.match(r"[eE][-+]?[0-9]", match[3]))
            marks |= set() if doubtful else {digits[last]}
    return marks


class DecimalMark(NamedTuple):
    """`mark` is the decimal mark, if known. Only a `stated` one makes a thousand of a cell such as `1.234`."""

    mark: str | None
    stated: bool = False


def notation(table: DataTable, column: int, stated: str | None) -> DecimalMark:
    """The decimal mark of a column: as stated, as its own cells show, as other columns show, or by custom."""
    if stated:
        return DecimalMark("," if stated == "comma" else ".", True)
    rows = table.sample()
    cells = [row[column] for row in rows if column < len(row)]
    if marks := decimal_marks(cells) or decimal_marks(cell for row in rows for cell in row):
        return DecimalMark(marks.pop() if len(marks) == 1 else None)
    return DecimalMark("," if table.sheet.delimiter == ";" and not any("." in str(cell) for cell in cells) else None)


def plain_cell(cell: Text, written: DecimalMark) -> Text:
    """A cell's text with a decimal point and no thousands separators."""
    match = _NUMBER.fullmatch(cell)
    if not match:
        return cell
    (sign, digits, rest), mark = match.groups(), written.mark
    if _EITHER.fullmatch(digits) and (mark or ".") not in digits and not written.stated:
        message = f"{quoted(cell)} may hold a decimal mark or a thousands separator"
        raise error("ambiguous-number", message, "add `decimal: comma` or `decimal: point` beside `file`", cell)
    if mark and _GROUPED[mark].fullmatch(digits):
        digits = re.sub("[,'’]" if mark == "." else "[.'’]", "", digits)
    if digits.count(",") == 1 and "." not in digits:
        digits = digits.replace(",", ".")
    return text_at(sign + digits + rest, cell.source, cell.line, cell.column)


def split_cell(cell: Text, written: DecimalMark) -> tuple[float, Span]:
    """The number in a cell, and the text after it."""
    plain = plain_cell(cell, written)
    try:
        number, rest = leading_number(whole(plain))
    except BudgetError:
        raise not_a_number(cell) from None
    if abs(number) >= OVERLOAD:
        advice = "delete its line, and check that the other readings were within range"
        raise error("data-file", f"{quoted(cell)} is an instrument's code for an overload", advice, cell)
    return number, Span(cell, len(cell) - len(str(rest)), len(cell))


def not_a_number(cell: Text) -> BudgetError:
    advice = "correct the cell, or delete its line if it is not a reading"
    if cell == NEVER_CALCULATED:
        advice = "open the workbook in a spreadsheet program, recalculate all its cells, and save it"
        return error("data-file", "this cell contains a formula that was never calculated", advice, cell)
    return error("data-file", f"{quoted(cell)} is not a number", advice, cell)


def cell_quantity(cell: Text, written: DecimalMark, own: OwnUnits) -> Quantity:
    number, rest = split_cell(cell, written)
    unit = instrument_unit(str(rest), own)
    if str(rest) and unit is None:
        raise not_a_number(cell)
    return Quantity(number, unit, whole(cell))
