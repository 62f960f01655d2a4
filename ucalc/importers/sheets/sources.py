"""What the line of a source of uncertainty states, as numbers and units."""

import math
import re
from typing import NamedTuple

from ucalc.diagnostics import BudgetError, error, quoted, try_each
from ucalc.importers.draft import number
from ucalc.importers.sheets import words
from ucalc.importers.sheets.cells import (
    K_IN_TEXT,
    Divisor,
    Printed,
    SheetCell,
    divisor_in,
    dof_in,
    figure_in,
    is_uncalculated,
    root_divisor,
    uneven_limits,
)
from ucalc.importers.sheets.layout import SIZE_ROLES
from ucalc.importers.sheets.lines import RowLine
from ucalc.importers.sheets.table import SheetTable
from ucalc.importers.sheets.unit_names import is_unit, unit_in_heading
from ucalc.model.inputs.divisors import SQUARES, shape_of

_FACTOR = re.compile(K_IN_TEXT.pattern + r"|\b([123]) ?(?:σ|s\b|sigma)")
_LEVEL = re.compile(r"\b(68|95|99)(?:[.,](27|3|45|5|7|73))? ?%")
_FACTORS_OF_LEVELS = {"68": "1", "95": "1.96", "95.45": "2", "95.5": "2", "99": "2.576", "99.7": "3", "99.73": "3"}
_FEWEST_DOF = 0.1
_EXACTLY_ONE = Divisor(1.0, "1")
_SAME_FIGURE = 0.05  # Which of two readings a column has is told by so rough a match.


class SheetSource(NamedTuple):
    """`size` is the figure that the row is made from, out of the column `role`. The other figures are for the audit.

    Each figure has its unit, from whichever cell gives it. `divisor` is None where the sheet does not tell it.
    """

    line: RowLine
    role: str
    size: Printed
    amount: str
    divisor: Divisor | None
    distribution: str | None
    type: str | None
    dof: float
    sensitivity: Printed | None
    value: Printed | None
    standard: Printed | None
    contribution: Printed | None

    @property
    def coefficient(self) -> float:
        return self.sensitivity.number if self.sensitivity else 1.0

    @property
    def kept_distribution(self) -> str | None:
        """The distribution, unless it needs figures that a sheet does not give."""
        is_plain = self.distribution in ("normal", *SQUARES) or (
            self.distribution == "two-point" and self.role != "value"
        )
        return self.distribution if is_plain else None

    @property
    def uncertainty(self) -> float:
        return abs(self.size.number) / (self.divisor or _EXACTLY_ONE).number


def _with_unit(line: RowLine, role: str, figure: Printed) -> Printed:
    layout = line.layout
    beside = layout.unit_beside(line.line, role)
    beside = "" if words.means_nothing(beside) and not is_unit(beside) else beside
    return figure._replace(unit=figure.unit or beside or unit_in_heading(layout.heading(role)))


def _figure(table: SheetTable, line: RowLine, role: str) -> Printed | None:
    cell = line.cell(role)
    return _with_unit(line, role, figure_in(cell, table.mark)) if cell else None


def _checked_figure(table: SheetTable, line: RowLine, role: str) -> Printed | None:
    """A figure that the row is not made from may be anything."""
    cell = line.cell(role)
    try:
        return _figure(table, line, role) if cell and not uneven_limits(cell, table.mark) else None
    except BudgetError as fault:
        if fault.diagnostics[0].code == "data-file":
            return None
        raise


def _size(table: SheetTable, line: RowLine, role: str, cell: SheetCell) -> tuple[Printed, str]:
    """Uneven limits are as wide as their mean (GUM 4.3.8)."""
    if limits := uneven_limits(cell, table.mark):
        first, second = limits
        mean = second._replace(number=(first.number + second.number) / 2)
        return _with_unit(line, role, mean), f"({number(first.number)} + {number(second.number)})/2"
    size = _with_unit(line, role, figure_in(cell, table.mark))
    return size, number(abs(size.number))


def _type(line: RowLine) -> str | None:
    texts = (words.plain(line.text(role)) for role in ("type", "distribution"))
    return next((match[1].upper() for text in texts if (match := re.match(r"(?:type? )?([ab])\b", text))), None)


def stated_k(text: str) -> Divisor | None:
    """The coverage factor that a text gives: `k = 2`, `2σ`, `95 %`."""
    if match := _FACTOR.search(text):
        factor = (match[1] or match[2]).replace(",", ".")
    elif match := _LEVEL.search(text):
        factor = _FACTORS_OF_LEVELS.get(f"{match[1]}.{match[2]}") or _FACTORS_OF_LEVELS[match[1]]
    return Divisor(float(factor), factor) if match and float(factor) else None


def _implied_divisor(line: RowLine, distribution: str | None, kind: str | None) -> Divisor | None:
    """That of a bounded distribution, or the k that is written beside a normal one."""
    if distribution in SQUARES:
        return root_divisor(SQUARES[distribution][0])
    texts = [line.text("distribution"), *filter(_FACTOR.search, (line.name, line.layout.heading("value")))]
    return next(filter(None, map(stated_k, texts)), _EXACTLY_ONE if kind == "A" else None)


def _written_divisor(table: SheetTable, line: RowLine) -> Divisor | None:
    """Sheets after ISO 14253-2 and VDA 5 multiply by a factor b in its place."""
    if cell := line.cell("divisor"):
        return divisor_in(cell, table.mark)
    b = divisor_in(cell, table.mark) if (cell := line.cell("factor")) else None
    return Divisor(1 / b.number, f"1/{b.text}", factor=b.text) if b else None


def _for_full_width(divisor: Divisor | None) -> Divisor | None:
    """Beside a column of full widths 2a, sheets after DKD-R 6-1 give the divisor of a."""
    squares = SQUARES.get(shape_of(divisor.number, divisor.text)) if divisor else None
    return root_divisor(squares[0], 2) if divisor and squares and round(divisor.number**2) == squares[0] else divisor


def _has_note(table: SheetTable, line: RowLine) -> bool:
    """Whether words stand in or beside a row's value or its divisor, as in `n=4; s=0.08`."""
    value = line.cell("value")
    if value is None or any(is_uncalculated(line.text(role)) for role in ("value", "divisor", "factor")):
        return False
    try:
        _size(table, line, "value", value)
        _written_divisor(table, line)
    except BudgetError as fault:
        return fault.diagnostics[0].code == "data-file"
    return False


def _source(table: SheetTable, line: RowLine) -> SheetSource:
    roles = [role for role in SIZE_ROLES if line.cell(role)]
    if _has_note(table, line):
        roles = [role for role in roles[1:] if line.has_figure(role)] or roles
    divisor = _written_divisor(table, line) if "value" in roles else None
    if divisor is None and line.has_figure("standard") and not is_uncalculated(line.text("standard")):
        roles = ["standard"]
    role, cell = roles[0], line.cell(roles[0])
    assert cell is not None
    size, amount = _size(table, line, role, cell)
    if role == "standard" and not size.unit and line.cell("value"):
        size = size._replace(unit=(_checked_figure(table, line, "value") or _with_unit(line, "value", size)).unit)
    distribution, kind = words.distribution_named(line.text("distribution")), _type(line)
    if role == "value":
        divisor = divisor or _implied_divisor(line, distribution, kind)
        divisor = _for_full_width(divisor) if words.is_full_width(line.layout.heading("value")) else divisor
        if distribution == "normal" and divisor and "√" in divisor.text and words.names_scatter(line.name):
            kind = kind or "A"
    dof_cell = line.cell("dof")
    dof = dof_in(dof_cell, table.mark) if dof_cell else None
    if dof and dof.number < _FEWEST_DOF:
        message = f"the dof {quoted(dof.cell.text)} in cell {dof.cell.address} is too small"
        raise error("invalid-value", message, "write n - 1 for n readings, or leave the cell empty for ∞", dof.cell)
    return SheetSource(
        line=line,
        role=role,
        size=size,
        amount=amount,
        divisor=divisor if role == "value" else _EXACTLY_ONE,
        distribution=distribution,
        type=kind,
        dof=dof.number if dof else math.inf,
        sensitivity=_figure(table, line, "sensitivity") if role != "contribution" else None,
        value=_checked_figure(table, line, "value") if role == "standard" else None,
        standard=_checked_figure(table, line, "standard") if role == "value" else None,
        contribution=_checked_figure(table, line, "contribution") if role != "contribution" else None,
    )


def _standard_is_contribution(table: SheetTable) -> bool:
    """Many sheets head c·u as `Standard uncertainty`. The figures tell, or else the order of the columns."""
    columns = table.layout.columns
    if "contribution" in columns or not {"standard", "value"} <= columns.keys():
        return False
    if "sensitivity" not in columns:
        return "divisor" in columns or "factor" in columns
    votes = 0
    for line in table.rows:
        value, standard, c = (_checked_figure(table, line, role) for role in ("value", "standard", "sensitivity"))
        distribution = words.distribution_named(line.text("distribution"))
        if _has_note(table, line):
            continue
        divisor = _written_divisor(table, line) or _implied_divisor(line, distribution, _type(line))
        if value and standard and c and divisor:
            u = abs(value.number) / divisor.number
            for vote, figure in ((1, u * abs(c.number)), (-1, u)):
                votes += vote * math.isclose(
                    abs(standard.number), figure, rel_tol=_SAME_FIGURE, abs_tol=standard.step / 2
                )
    return votes > 0 or (votes == 0 and columns["standard"] > columns["sensitivity"] and "divisor" in columns)


def read_sources(table: SheetTable) -> list[SheetSource]:
    """The faults of all rows are raised together."""
    if _standard_is_contribution(table):
        for places in (table.layout.columns, table.layout.units):
            if "standard" in places:
                places["contribution"] = places.pop("standard")
    return try_each(table.rows, lambda line: _source(table, line))
