"""The sheet of one result: its rows, and under `gum` the formulas that lead from them to U."""

import math
from typing import NamedTuple

from ucalc.evaluation.results import BudgetEvaluation, OutputResult
from ucalc.methods.basis import GumBasis
from ucalc.methods.figures import ResultRow
from ucalc.report.content.frame import title_of
from ucalc.report.content.records import description_of
from ucalc.report.formats.xlsx.cells import SheetColumn, Worksheet
from ucalc.report.formats.xlsx.correlations import Contribution, CorrelationTables
from ucalc.report.wording.names import at_point
from ucalc.report.wording.statement import statement
from ucalc.version import VERSION

# The table of rows. The last four columns before the description serve the formulas alone.
_QUANTITY = SheetColumn("A", "Quantity")
_ESTIMATE = SheetColumn("B", "Estimate")
_UNIT = SheetColumn("C", "Unit")
_UNCERTAINTY = SheetColumn("D", "Standard uncertainty")
_TYPE = SheetColumn("E", "Type")
_DISTRIBUTION = SheetColumn("F", "Distribution")
_DOF = SheetColumn("G", "dof")
_SENSITIVITY = SheetColumn("H", "Sensitivity")
_CONTRIBUTION = SheetColumn("I", "Contribution")
_SHARE = SheetColumn("J", "Share")
_VARIANCE = SheetColumn("K", "Part of u²")
_GROUP = SheetColumn("L", "Group")
_GROUP_VARIANCE = SheetColumn("M", "Group's u²")
_WELCH_TERM = SheetColumn("N", "Share²/dof")
_DESCRIPTION = SheetColumn("O", "Description")
_ROW_COLUMNS = (
    _QUANTITY,
    _ESTIMATE,
    _UNIT,
    _UNCERTAINTY,
    _TYPE,
    _DISTRIBUTION,
    _DOF,
    _SENSITIVITY,
    _CONTRIBUTION,
    _SHARE,
    _VARIANCE,
    _GROUP,
    _GROUP_VARIANCE,
    _WELCH_TERM,
    _DESCRIPTION,
)
_FORMULA_COLUMNS = (_VARIANCE, _GROUP, _GROUP_VARIANCE, _WELCH_TERM)
# From one column to another.
_WIDTHS = {
    (_QUANTITY, _QUANTITY): 26,
    (_ESTIMATE, _ESTIMATE): 16,
    (_UNCERTAINTY, _UNCERTAINTY): 21,
    (_DISTRIBUTION, _DISTRIBUTION): 13,
    (_SENSITIVITY, _WELCH_TERM): 13,
    (_DESCRIPTION, _DESCRIPTION): 50,
}

_TITLE_LINE, _SUBTITLE_LINE, _FIRST_ROW_LINE = 1, 2, 5


class _ResultLines(NamedTuple):
    """The lines beneath the rows."""

    estimate: int
    standard: int
    dof: int
    probability: int
    factor: int
    expanded: int
    stated: int


class BudgetSheet:
    def __init__(self, sheet: Worksheet, result: OutputResult, evaluation: BudgetEvaluation) -> None:
        self.sheet = sheet
        self.result = result
        self.figures = result.figures
        self.evaluation = evaluation
        self.row_lines = range(_FIRST_ROW_LINE, _FIRST_ROW_LINE + len(self.figures.rows))
        self.rows = dict(zip(self.row_lines, self.figures.rows, strict=True))
        first = self.row_lines.stop + 1
        self.lines = _ResultLines(*range(first, first + len(_ResultLines._fields)))
        self.statement_line = self.lines.stated + 2
        self.u_cell = f"${_ESTIMATE.letter}${self.lines.standard}"
        contributions = {
            row.name: Contribution(_CONTRIBUTION.letter, line, row.contribution or 0.0)
            for line, row in self.rows.items()
        }
        self.correlations = CorrelationTables(result, evaluation, contributions, self.statement_line + 3)
        self.is_live = self.figures.method == "gum" and bool(self.rows) and self.correlations.are_whole

    def live(self, formula: str | None) -> str | None:
        return formula if self.is_live else None

    def write_row(self, line: int, row: ResultRow) -> None:
        put = self.sheet.put
        stated = {
            _QUANTITY: row.name,
            _ESTIMATE: row.estimate,
            _UNIT: row.unit,
            _UNCERTAINTY: row.standard_uncertainty,
            _TYPE: row.type,
            _DISTRIBUTION: row.distribution,
            _DOF: row.dof,
            _SENSITIVITY: row.sensitivity,
            _DESCRIPTION: description_of(row),
        }
        for column, value in stated.items():
            put(column.at(line), value)
        contribution = f"{_UNCERTAINTY.at(line)}*N({_SENSITIVITY.at(line)})"
        put(_CONTRIBUTION.at(line), row.contribution, self.live(contribution))
        put(_SHARE.at(line), row.share, self.live(f'IF({self.u_cell}>0,{_VARIANCE.at(line)}/{self.u_cell}^2,"")'))
        if self.is_live:
            u = self.figures.standard_uncertainty or 0.0
            put(_VARIANCE.at(line), (row.share or 0) * u * u, self.correlations.variance_formula(row.name))

    def write_rows(self) -> None:
        for column in _ROW_COLUMNS:
            if self.is_live or column not in _FORMULA_COLUMNS:
                self.sheet.put(column.at(_FIRST_ROW_LINE - 1), column.heading, bold=True)
        for line, row in self.rows.items():
            self.write_row(line, row)
        if self.is_live:
            for number, lines in enumerate(self.grouped_lines(), 1):
                self.write_group(number, lines)

    def grouped_lines(self) -> list[list[int]]:
        """The lines of each group of correlated rows. Any other row is a group by itself."""
        members: dict[int | str, list[int]] = {}
        for line, row in self.rows.items():
            members.setdefault(self.result.groups.get(row.name, row.name), []).append(line)
        return list(members.values())

    def write_group(self, number: int, lines: list[int]) -> None:
        """Correlated rows count as one in the effective dof, with the least dof among those that contribute."""
        for line in lines:
            self.sheet.put(_GROUP.at(line), number)
        contributing = [line for line in lines if self.rows[line].contribution] or lines[:1]
        dof, line = min((self.rows[each].dof or math.inf, each) for each in contributing)
        variance = _VARIANCE.at(line)
        if len(lines) > 1:
            variance = f"SUMIF({_GROUP.over(self.row_lines)},{_GROUP.at(line)},{_VARIANCE.over(self.row_lines)})"
        share, u = sum(self.rows[each].share or 0 for each in lines), self.figures.standard_uncertainty or 0.0
        self.sheet.put(_GROUP_VARIANCE.at(line), share * u * u, variance)
        # u² is the sum of the groups, so that the noise of parts that cancel in a group cannot cost a whole dof.
        term = f"({_GROUP_VARIANCE.at(line)}/{self.u_cell}^2)^2/{_DOF.at(line)}"
        formula = f"IF(AND(ISNUMBER({_DOF.at(line)}),{self.u_cell}>0),{term},0)"
        self.sheet.put(_WELCH_TERM.at(line), share**2 / dof, formula)

    def factor_formula(self) -> str | None:
        """Student's factor at the cut dof, where k comes from it. TINV takes no dof below 1."""
        basis = self.figures.basis
        if not isinstance(basis, GumBasis) or basis.factor.rule != "t" or (self.figures.dof or 0) < 1:
            return None
        dof, chance = _ESTIMATE.at(self.lines.dof), _ESTIMATE.at(self.lines.probability)
        cut = f"IF({dof}<1,{dof},MIN(INT({dof}*(1+1E-9)),1E+9))"
        return f"IF(ISNUMBER({dof}),TINV(1-{chance},{cut}),NORMSINV((1+{chance})/2))"

    def write_figure(self, line: int, label: str, value: float | None, formula: str | None, unit: str = "") -> None:
        self.sheet.put(_QUANTITY.at(line), label, bold=True)
        self.sheet.put(_ESTIMATE.at(line), value, self.live(formula))
        self.sheet.put(_UNIT.at(line), unit)

    def write_result(self) -> None:
        figures, assessment, lines, unit = self.figures, self.result.assessment, self.lines, self.figures.unit.symbol
        root = f"SQRT(MAX(0,SUM({_GROUP_VARIANCE.over(self.row_lines)})))"
        welch_sum = f"SUM({_WELCH_TERM.over(self.row_lines)})"
        expanded = f"{_ESTIMATE.at(lines.factor)}*{self.u_cell}"
        at_least_cmc = f"MAX({_ESTIMATE.at(lines.expanded)},{assessment.cmc or 0!r})"
        self.write_figure(lines.estimate, f"Estimate of {figures.output}", figures.estimate, None, unit)
        self.write_figure(lines.standard, "Standard uncertainty u", figures.standard_uncertainty, root, unit)
        self.write_figure(lines.dof, "Effective dof", figures.dof, f'IF({welch_sum}>0,1/{welch_sum},"∞")')
        self.write_figure(lines.probability, "Coverage probability", figures.coverage_probability, None)
        self.write_figure(lines.factor, "Coverage factor k", figures.coverage_factor, self.factor_formula())
        self.write_figure(lines.expanded, "Expanded uncertainty U", figures.expanded_uncertainty, expanded, unit)
        self.write_figure(lines.stated, "Stated uncertainty", assessment.stated_uncertainty, at_least_cmc, unit)
        as_evaluated = f"As evaluated: {statement(self.result, self.evaluation.rounding)}"
        source = f"ucalc {VERSION}; SHA-256 of the inputs: {self.evaluation.provenance.digest}"
        self.sheet.put(_QUANTITY.at(self.statement_line), as_evaluated)
        self.sheet.put(_QUANTITY.at(self.statement_line + 1), source)

    def write(self) -> None:
        figures = self.figures
        name = at_point(figures.output, self.result.point)
        self.sheet.put(_QUANTITY.at(_TITLE_LINE), title_of(self.evaluation), bold=True)
        self.sheet.put(
            _QUANTITY.at(_SUBTITLE_LINE), f"{name}, by {figures.method}. Contributions are {figures.unit.phrase}."
        )
        self.write_rows()
        self.write_result()
        self.correlations.write(self.sheet, self.is_live)
        for (first, last), width in _WIDTHS.items():
            self.sheet.sheet.set_column(f"{first.letter}:{last.letter}", width)
