"""The tables of correlations under a budget, and the formula for each row's part of u² that reads them.

A row's part is u_i·Σ r_ij·u_j, with the sum taken first, as the evaluation takes it. Where the r of a fit or of
simultaneous readings are so near ±1 that no cell could hold their digits, the sum goes by the factor of their matrix.
"""

from typing import NamedTuple

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from ucalc.evaluation.results import BudgetEvaluation, Correlation, OutputResult, RowFactor
from ucalc.report.formats.xlsx.cells import SheetColumn, Worksheet

_MOST_PAIRS = 20_000
# Contributions that are so many times their combined u cost an r in a cell six of its digits.
_STRONG_CANCELLATION = 1000

# The table of pairs, with the lines of their two rows, and what each of them adds to the sum of the other.
_FIRST_NAME = SheetColumn("A", "Correlation of")
_SECOND_NAME = SheetColumn("B", "and")
_R = SheetColumn("C", "r")
_COVARIANCE = SheetColumn("D", "r·u_i·u_j")
_FIRST_LINE = SheetColumn("E", "Line")
_SECOND_LINE = SheetColumn("F", "Line")
_TO_FIRST = SheetColumn("G", "r·u_j")
_TO_SECOND = SheetColumn("H", "r·u_i")
_PAIR_COLUMNS = (_FIRST_NAME, _SECOND_NAME, _R, _COVARIANCE, _FIRST_LINE, _SECOND_LINE, _TO_FIRST, _TO_SECOND)

# The table of a factor. Its own columns follow these.
_NAME = SheetColumn("A", "Independent parts of")
_CONTRIBUTION = SheetColumn("B", "Contribution")
_FIRST_PART = 2
_IN_PLACE_OF_R = "These rows cancel, and their r has too few digits for that. The formulas use this table in its place."


class Contribution(NamedTuple):
    """Where a row's contribution stands in the sheet."""

    letter: str
    line: int
    value: float

    @property
    def cell(self) -> str:
        return f"{self.letter}{self.line}"


class _FactorTable(NamedTuple):
    """A line for each row, with its part in each of some independent errors. The line after them has their sums."""

    factor: RowFactor
    lines: range

    def parts(self, line: int) -> str:
        last = _FIRST_PART + self.factor.matrix.shape[1] - 1
        return f"{xl_col_to_name(_FIRST_PART)}{line}:{xl_col_to_name(last)}{line}"

    def sum_formula(self, name: str) -> str:
        return f"SUMPRODUCT({self.parts(self.lines[self.factor.names.index(name)])},{self.parts(self.lines.stop)})"

    def write(self, sheet: Worksheet, contributions: dict[str, Contribution]) -> None:
        heading, total = self.lines.start - 1, self.lines.stop
        sheet.put(_NAME.at(heading - 1), _IN_PLACE_OF_R)
        for column in (_NAME, _CONTRIBUTION):
            sheet.put(column.at(heading), column.heading, bold=True)
        sheet.put(_NAME.at(total), "Sum", bold=True)
        for line, name in zip(self.lines, self.factor.names, strict=True):
            sheet.put(_NAME.at(line), name)
            sheet.put(_CONTRIBUTION.at(line), contributions[name].value, contributions[name].cell)
        terms = np.array([contributions[name].value for name in self.factor.names])
        for number, parts in enumerate(self.factor.matrix.T):
            column = SheetColumn(xl_col_to_name(_FIRST_PART + number), f"Part {number + 1}")
            sheet.put(column.at(heading), column.heading, bold=True)
            for line, part in zip(self.lines, parts.tolist(), strict=True):
                sheet.put(column.at(line), part)
            formula = f"SUMPRODUCT({_CONTRIBUTION.over(self.lines)},{column.over(self.lines)})"
            sheet.put(column.at(total), float(terms @ parts), formula)


def _cancelling(factor: RowFactor, contributions: dict[str, Contribution]) -> RowFactor | None:
    """The factor for those of its rows that the sheet has, if they cancel strongly."""
    present = [position for position, name in enumerate(factor.names) if name in contributions]
    names, matrix = [factor.names[position] for position in present], factor.matrix[present]
    terms = np.array([contributions[name].value for name in names])
    if np.abs(terms).sum() <= _STRONG_CANCELLATION * np.linalg.norm(terms @ matrix):
        return None
    return RowFactor(names, matrix[:, matrix.any(axis=0)])


class CorrelationTables:
    """They start with a heading on `first_line`."""

    def __init__(
        self,
        result: OutputResult,
        evaluation: BudgetEvaluation,
        contributions: dict[str, Contribution],
        first_line: int,
    ) -> None:
        self.contributions = contributions
        correlated = [pair for pair in evaluation.input_correlations if pair.point == result.point and pair.r]
        pairs = [pair for pair in correlated if all(name in contributions for name in pair.between)]
        self.are_whole = len(pairs) <= _MOST_PAIRS
        self.pairs = pairs[:_MOST_PAIRS]
        self.paired = {name for pair in self.pairs for name in pair.between}
        self.pair_lines = range(first_line + 1, first_line + 1 + len(self.pairs))
        self.tables: list[_FactorTable] = []
        end = self.pair_lines.stop
        for whole in result.factors:
            if factor := _cancelling(whole, contributions):
                self.tables.append(_FactorTable(factor, range(end + 3, end + 3 + len(factor.names))))
                end = self.tables[-1].lines.stop + 1
        self.table_of = {name: table for table in self.tables for name in table.factor.names}

    def variance_formula(self, name: str) -> str:
        cell = self.contributions[name].cell
        terms = [self.table_of[name].sum_formula(name) if name in self.table_of else cell]
        if name in self.paired:
            for side, added in ((_FIRST_LINE, _TO_FIRST), (_SECOND_LINE, _TO_SECOND)):
                terms.append(f"SUMIF({side.over(self.pair_lines)},ROW({cell}),{added.over(self.pair_lines)})")
        return f"{cell}^2" if terms == [cell] else f"{cell}*({'+'.join(terms)})"

    def _write_pair(self, sheet: Worksheet, line: int, pair: Correlation, is_live: bool) -> None:
        (first, second), r, r_cell = pair.between, pair.r or 0.0, _R.at(line)
        sheet.put(_FIRST_NAME.at(line), first)
        sheet.put(_SECOND_NAME.at(line), second)
        sheet.put(r_cell, r)
        if is_live and first in self.table_of and self.table_of[first] is self.table_of.get(second):
            return
        one, other = self.contributions[first], self.contributions[second]
        computed = {
            _COVARIANCE: (r * one.value * other.value, f"{r_cell}*{one.cell}*{other.cell}"),
            _TO_FIRST: (r * other.value, f"{r_cell}*{other.cell}"),
            _TO_SECOND: (r * one.value, f"{r_cell}*{one.cell}"),
        }
        for column, (value, formula) in computed.items():
            sheet.put(column.at(line), value, formula if is_live else None)
        sheet.put(_FIRST_LINE.at(line), one.line, f"ROW({one.cell})")
        sheet.put(_SECOND_LINE.at(line), other.line, f"ROW({other.cell})")

    def write(self, sheet: Worksheet, is_live: bool) -> None:
        for column in _PAIR_COLUMNS if self.pairs else ():
            sheet.put(column.at(self.pair_lines.start - 1), column.heading, bold=True)
        for line, pair in zip(self.pair_lines, self.pairs, strict=True):
            self._write_pair(sheet, line, pair, is_live)
        for table in self.tables if is_live else ():
            table.write(sheet, self.contributions)
