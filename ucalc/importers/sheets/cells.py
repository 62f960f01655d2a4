"""The cells of a budget sheet, and their figures with the digits that are printed."""

import math
import re
from decimal import Decimal
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, error, quoted
from ucalc.importers.sheets.unit_names import is_unit
from ucalc.importers.sheets.words import means_nothing
from ucalc.tables.grid import Cells, Grid, StoredNumber, text_in
from ucalc.tables.numbers import POINT, DecimalMark, not_a_number, plain_cell
from ucalc.text import Place, Text, text_at, whole
from ucalc.units.numbers import leading_number

K_IN_TEXT = re.compile(r"\bk\s*=\s*([0-9]+(?:[.,][0-9]+)?)")

_LONGEST = 100
_PLUS_MINUS = re.compile(r"(?:±|\+/?[-−]|[≈~<≤])\s*")
_FIGURE = re.compile(r"[-+−–']?\s*[.,]?[0-9][0-9.,'’ ]*(?:[eE][-+−]?[0-9]+)?\s*(?:[^\s0-9:.,;+–-]\S*(?: \S+){0,3})?")
_SYMBOL = re.compile(r"2a|[123] ?(?:σ|sigma)")
_ROOT = re.compile(r"(?i)=?\s*(?:([0-9]+)\s*[*×·x]?\s*)?(?:√|sqrt|wurzel|root|racine)\s*\(?\s*([0-9]{1,6})\s*\)?")
_POWER = re.compile(r"=?\s*([0-9]{1,6})\s*\^\s*(?:0?[.,]5|\(1/2\)|½)")
_INFINITE = re.compile(r"(?i)[∞¥]|oo|inf\.?|infinite|infinity|unendlich|large")  # ¥ is ∞ in the font Symbol.
_UNIT_START = re.compile(r"[^\W\d]|[%‰°º˚℃℉'\"′″]|1?/|10[\^⁰¹²³⁴-⁹⁻]|$")
_NOTE = re.compile(r"[(→=;,]|\s[-+±]?[0-9]|^[eE] ?[-+−][0-9]")  # No unit of a laboratory's own is made of such text.
_UNEVEN = re.compile(
    r"\+\s*([0-9][0-9.,]*)\s*[/;]?\s*[-−–]\s*([0-9].*)|[-−–]\s*([0-9][0-9.,]*)\s*[/;]?\s*\+\s*([0-9].*)"
)


def column_letter(column: int) -> str:
    above, letter = divmod(column, 26)
    return (column_letter(above - 1) if above else "") + chr(ord("A") + letter)


def looks_like_figure(text: str) -> bool:
    bare = _PLUS_MINUS.sub("", text[:_LONGEST], count=1).removeprefix(">").strip()
    patterns = (_FIGURE, _ROOT, _POWER, _INFINITE, _UNEVEN)
    return any(pattern.fullmatch(bare) for pattern in patterns) and not _SYMBOL.fullmatch(bare)


def is_uncalculated(text: str) -> bool:
    """Whether a cell holds a spreadsheet's error, or a formula in place of its result."""
    return re.match(r"#[A-Z#]|=[A-Z(]|Err:", text) is not None and not looks_like_figure(text)


class SheetCell(NamedTuple):
    """Lines and columns count from 0."""

    sheet: Grid
    line: int
    row: Cells
    column: int

    @property
    def text(self) -> str:
        return " ".join(text_in(self.row, self.column).split())

    @property
    def is_stored_number(self) -> bool:
        """Whether a workbook holds it as a number, with all its digits and no zeros at the end."""
        return self.column < len(self.row) and isinstance(self.row[self.column], StoredNumber)

    @property
    def is_for_figure(self) -> bool:
        """Whether it holds a figure, or a formula that should have given one."""
        return looks_like_figure(self.text) or is_uncalculated(self.text)

    @property
    def address(self) -> str:
        return f"{column_letter(self.column)}{self.line + 1}"

    def located(self, text: str) -> Text:
        """Some text at the place of this cell."""
        cell = self.sheet.cell(self.line, self.column)
        return text_at(text, cell.source, cell.line, cell.column)

    def place(self) -> Place:
        return self.sheet.cell(self.line, self.column).place()


class Printed(NamedTuple):
    """A figure. `step` is one unit of its last digit, and `unit` the text after it."""

    number: float
    step: float
    unit: str
    cell: SheetCell

    @property
    def digits(self) -> int:
        return len(str(round(abs(self.number) / self.step))) if self.number and self.step else 0


def _step(text: str, number: float) -> float:
    """The last digit is that of the mantissa, however the power of ten is written."""
    mantissa = re.match(r"[^0-9.]*([0-9 ]*(?:\.[0-9 ]*)?)", text)
    digits = Decimal(mantissa[1].replace(" ", "") if mantissa and re.search("[0-9]", mantissa[1]) else "1")
    step = 10.0 ** int(digits.as_tuple().exponent)
    return step * abs(number) / float(digits) if float(digits) else step


def figure_in(cell: SheetCell, mark: DecimalMark, text: str | None = None) -> Printed:
    """The figure of a cell, or of a part of its text."""
    text = cell.text if text is None else text
    if sign := _PLUS_MINUS.match(text):
        text = text[sign.end() :]
    try:
        plain = plain_cell(cell.located(text), POINT if cell.is_stored_number else mark)
    except BudgetError:
        message = f"{quoted(text)} in cell {cell.address} may hold a decimal mark or a thousands separator"
        raise error("ambiguous-number", message, "add `--decimal comma` or `--decimal point`", cell) from None
    try:
        number, rest = leading_number(whole(plain))
    except BudgetError:
        raise no_figure(cell) from None
    unit = str(rest).strip()
    if len(text) > _LONGEST or not _UNIT_START.match(unit) or (_NOTE.search(unit) and not is_unit(unit)):
        raise no_figure(cell)
    return Printed(number, _step(plain, number), unit, cell)


def no_figure(cell: SheetCell) -> BudgetError:
    (fault,) = not_a_number(cell.located(cell.text), "correct the cell, or empty it").diagnostics
    return error("data-file", f"cell {cell.address}: {fault.message}", fault.help, cell)


def uneven_limits(cell: SheetCell, mark: DecimalMark) -> tuple[Printed, Printed] | None:
    """The two sizes in `+0.7/-0.8 dB`."""
    if not (match := _UNEVEN.fullmatch(cell.text[:_LONGEST])):
        return None
    first, second = (figure_in(cell, mark, each) for each in match.groups() if each)
    return first, second


class Divisor(NamedTuple):
    """`text` is for the budget. `step` is 0 for one that is exact. `factor` is its inverse, where that is written."""

    number: float
    text: str
    step: float = 0.0
    factor: str = ""


def root_divisor(square: int, times: int = 1) -> Divisor:
    return Divisor(times * math.sqrt(square), f"{times}√{square}" if times != 1 else f"√{square}")


_ROOT_NOISE = 1e-8  # A root that a spreadsheet has computed is exported with nine decimals.
_LARGEST_SQUARE = 1000


def divisor_in(cell: SheetCell, mark: DecimalMark) -> Divisor | None:
    text = re.sub(r"(?i)^k\s*=\s*", "", cell.text)
    if means_nothing(text):
        return None
    if match := _ROOT.fullmatch(text[:_LONGEST]):
        divisor = root_divisor(int(match[2]), int(match[1] or 1))
    elif match := _POWER.fullmatch(text):
        divisor = root_divisor(int(match[1]))
    else:
        figure = figure_in(cell, mark, text)
        if figure.unit:
            raise no_figure(cell)
        divisor = Divisor(figure.number, f"{figure.number:.15g}", 0.0 if figure.number.is_integer() else figure.step)
        square = round(min(abs(figure.number), _LARGEST_SQUARE) ** 2)
        if not figure.number.is_integer() and square and abs(figure.number - math.sqrt(square)) < _ROOT_NOISE:
            divisor = root_divisor(square)
    if divisor.number <= 0:
        message = f"the divisor {quoted(cell.text)} in cell {cell.address} is not above 0"
        raise error("invalid-value", message, "write `2` for k = 2, `√3` for a rectangle, or `1`", cell)
    return divisor


_MANY_DOF = 1e9  # Sheets write 1E+99 or 1E+200, since a formula cannot divide by ∞.


def dof_in(cell: SheetCell, mark: DecimalMark) -> Printed | None:
    """`>500` counts as infinite."""
    if means_nothing(cell.text):
        return None
    infinite = Printed(math.inf, 0.0, "", cell)
    if _INFINITE.fullmatch(cell.text) or re.fullmatch(
        r"(?i)[>≥]+=? ?[0-9]{2}[0-9., ]*|1(\.0*)?e\+?[0-9]{2,}", cell.text
    ):
        return infinite
    figure = figure_in(cell, mark)
    if figure.unit:
        raise no_figure(cell)
    return infinite if figure.number >= _MANY_DOF else figure
