"""The numbers in cells, whose decimal mark has to be found from the evidence."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ucalc.diagnostics import BudgetError, error, quoted
from ucalc.statistics.arrays import Array, Indices
from ucalc.tables.grid import Cells, Grid, StoredNumber
from ucalc.tables.sheets import NEVER_CALCULATED, SCALED
from ucalc.text import Span, Text, loose_text, text_at, whole
from ucalc.units.numbers import leading_number, typed_digits

OVERLOAD = 9e37
"""Instruments that follow SCPI send 9.9E37 for an overload, and 9.91E37 for "not a number"."""

_NUMBER = re.compile(r"'?([-+−–]?)\s*([0-9][0-9.,'’]*)(?: (?=[eE][-+−][0-9]))?(.*)", re.DOTALL)
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = {
    ".": re.compile(r"[1-9][0-9]{0,2}(?:[,'’][0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[1-9][0-9]{0,2}(?:[.'’][0-9]{3})+(?:,[0-9]*)?"),
}
# Each line of a text: a number in its simplest form and a word after it, or else two empty groups.
_SIMPLE = re.compile(
    r"(?m)^(?:([-+]?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,2})?) ?((?:[^\W\deEx]|[%°])[^0-9\n.,?]*)?$|.*)"
)
_WHAT_IS_WRONG = {
    NEVER_CALCULATED: (
        "this cell contains a formula that was never calculated",
        "open the workbook in a spreadsheet program, recalculate all its cells, and save it",
    ),
    SCALED: (
        "this cell shows its number in thousands or millions, and names no unit for that",
        'put the unit into its format, as in `0.00," kV"`, or give it a format that does not scale',
    ),
}


class DecimalMark(NamedTuple):
    """`mark` is the decimal mark, if known. Only a `stated` one makes a thousand of a cell such as `1.234`."""

    mark: str | None
    stated: bool = False


POINT = DecimalMark(".")


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell shows beyond doubt."""
    marks = set()
    for cell in cells:
        match = None if isinstance(cell, StoredNumber) else _NUMBER.fullmatch(cell.lstrip("±+/- "))
        digits = match[2] if match and not re.match(r"\s*[0-9]*[:/-]", match[3]) else ""
        last = max(digits.rfind("."), digits.rfind(","))
        if last >= 0 and digits.count(digits[last]) == 1 and last < len(digits) - 1:
            doubtful = _EITHER.fullmatch(digits) and not (match and re.match(r"[eE][-+]?[0-9]", match[3]))
            marks |= set() if doubtful else {digits[last]}
    return marks


def decimal_mark(stated: str | None, shown: set[str]) -> DecimalMark:
    """As stated by "point" or "comma", or else the only one that is shown."""
    if stated:
        return DecimalMark("," if stated == "comma" else ".", True)
    return DecimalMark(next(iter(shown)) if len(shown) == 1 else None)


def _unclear_mark(cell: Text) -> BudgetError:
    message = f"{quoted(cell)} may hold a decimal mark or a thousands separator"
    return error("ambiguous-number", message, "add `decimal: comma` or `decimal: point` beside `file`", cell)


def check_thousands(grid: Grid, lines: Indices, column: int) -> None:
    """For a table that shows no decimal mark beyond doubt. After `998`, `1.002` is hardly one and a bit."""
    lines = lines[~grid.are_stored(lines, column)]
    digits = [match[2] if (match := _NUMBER.fullmatch(text)) else "" for text in grid.texts(lines, column)]
    if any(len(each) == 3 and each.isdigit() for each in digits):
        for line in [line for line, each in zip(lines, digits, strict=True) if _EITHER.fullmatch(each)][:1]:
            raise _unclear_mark(grid.cell(line, column))


def plain_cell(cell: Text, written: DecimalMark) -> Text:
    """A cell's text with a decimal point and no thousands separators."""
    match = _NUMBER.fullmatch(cell)
    if not match:
        return cell
    (sign, digits, rest), mark = match.groups(), written.mark
    if _EITHER.fullmatch(digits) and (mark or ".") not in digits and not written.stated:
        raise _unclear_mark(cell)
    if mark and _GROUPED[mark].fullmatch(digits):
        digits = re.sub("[,'’]" if mark == "." else "[.'’]", "", digits)
    if digits.count(",") == 1 and "." not in digits:
        digits = digits.replace(",", ".")
    return text_at(sign + digits + rest, cell.source, cell.line, cell.column)


def not_a_number(cell: Text, advice: str) -> BudgetError:
    message, advice = _WHAT_IS_WRONG.get(cell, (f"{quoted(cell)} is not a number", advice))
    return error("data-file", message, advice, cell)


def split_cell(cell: Text, written: DecimalMark, advice: str = "correct the cell") -> tuple[float, Span]:
    """The number in a cell, and the text after it."""
    plain = plain_cell(cell, written)
    try:
        number, rest = leading_number(whole(plain))
    except BudgetError:
        raise not_a_number(cell, advice) from None
    if abs(number) >= OVERLOAD:
        message = f"{quoted(cell)} is an instrument's code for an overload"
        raise error("data-file", message, f"check that the other readings were within range; {advice}", cell)
    return number, Span(cell, len(cell) - len(str(rest)), len(cell))


def decimals_of(text: str, number: float) -> int:
    """How many decimals a number is written with: 3 for `1,200` and for `1.200E+00`."""
    ungrouped = re.sub("['’]|[.,](?=[0-9]{3}[.,])", "", text)
    typed = None if isinstance(text, StoredNumber) else typed_digits(ungrouped)
    mantissa, _, power = (typed[0] if typed else f"{number:.13g}").partition("e")
    return max(len(mantissa.partition(".")[2]) - int(power or 0), 0)


class Numbers(NamedTuple):
    """The cells of a column. A value is NaN where its cell holds no number.

    `suffixes` are the different texts after the numbers, the first of them empty, and `codes` gives that of each cell.
    """

    values: Array
    suffixes: list[str]
    codes: Indices


def _read_cells(cells: Cells, mark: DecimalMark) -> tuple[Array, Cells]:
    """The numbers of some cells, and the texts after them if they have any. Only unusual cells are read one by one."""
    text = "\n".join(cells)
    if mark.mark == ",":
        text = text.replace(".", "?").replace(",", ".")  # A cell with a point is then read by itself.
    if text.isascii() and "_" not in text:
        with suppress(ValueError):
            return np.array(text.split("\n") if mark.mark == "," else cells, dtype=np.float64), []
    digits, suffixes = map(list, zip(*_SIMPLE.findall(text), strict=True))
    values = np.array([each or "nan" for each in digits], dtype=np.float64)
    for index in np.flatnonzero(np.isnan(values)).tolist():
        with suppress(BudgetError):
            values[index], rest = split_cell(loose_text(cells[index], ""), mark)
            suffixes[index] = str(rest).strip()
    return values, suffixes


def read_numbers(grid: Grid, lines: Indices, column: int, mark: DecimalMark) -> Numbers:
    values, codes, suffixes = np.full(len(lines), math.nan), np.zeros(len(lines), np.intp), {"": 0}
    is_stored, is_filled = grid.are_stored(lines, column), ~grid.are_empty(lines, column)
    for is_chosen, written in ((is_stored, POINT), (is_filled & ~is_stored, mark)):
        positions = np.flatnonzero(is_chosen)
        for cells in grid.chunks(lines[positions], column):
            here, positions = positions[: len(cells)], positions[len(cells) :]
            values[here], texts = _read_cells(cells, written)
            if texts:
                codes[here] = [suffixes.setdefault(text, len(suffixes)) for text in texts]
    values[~(np.abs(values) < OVERLOAD)] = math.nan
    return Numbers(values, list(suffixes), codes)
