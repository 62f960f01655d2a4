"""The budget table of EA-4/02, with the coefficient of contribution."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from itertools import groupby
from typing import Any

from ucalc.diagnostics import plural
from ucalc.evaluation.results import BudgetEvaluation, OutputResult, Subtotal
from ucalc.methods.basis import MonteCarloBasis
from ucalc.methods.figures import Figures, ResultRow
from ucalc.model.measurement import BudgetRow
from ucalc.model.origins import FromFit, FromReadings
from ucalc.report.content.document import Column, Line, Style, Table
from ucalc.report.wording import numbers
from ucalc.report.wording.basis import stated_parts
from ucalc.report.wording.divisions import division
from ucalc.report.wording.names import component_name, row_name
from ucalc.report.wording.numbers import EMPTY, Cell
from ucalc.report.wording.origins import is_by_occasion
from ucalc.report.wording.phrases import phrase, symbol
from ucalc.report.wording.rounding import round_like, round_uncertainty
from ucalc.report.wording.stated import Stated, contribution_unit, paper_estimate, uncertainty_unit
from ucalc.units.unit import ONE, Unit, convert
from ucalc.units.written import per

SORTS: dict[str, Callable[[ResultRow], Any] | None] = {
    "file": None,
    "share": lambda line: (-abs(line.share or 0), -abs(line.contribution or 0)),
    "contribution": lambda line: -abs(line.contribution or 0),
    "name": lambda line: line.name.casefold(),
}
_EXTRAS = {
    "bound": Column("Bound"),
    "widening": Column("Widened by", short="Widened"),
    "bias_correction": Column("Bias correction", short="Bias"),
    "f_u": Column(symbol("f_u")),
}
_WIDENINGS = ("widening", "bias_correction")  # They are in u already, so a document has them before it.
_ESTIMATE = 1  # The position of its column. A table of rows has no use for it, since the statement gives the result.
_LEAST_INTERACTIONS = 0.005  # A smaller share may be only the noise of the trials in u.


def with_sorted_rows(evaluation: BudgetEvaluation, order: str) -> BudgetEvaluation:
    key = SORTS[order]
    if key is None:
        return evaluation
    results = [
        result._replace(figures=result.figures._replace(rows=tuple(sorted(result.figures.rows, key=key))))
        for result in evaluation.results
    ]
    return evaluation._replace(results=tuple(results))


def listed_rows(figures: Figures) -> list[ResultRow]:
    return [line for line in figures.rows if line.reached]


def interactions(figures: Figures) -> float:
    """The share that Monte Carlo leaves to interactions, or 0 where it is not worth a line."""
    share = figures.basis.interactions if isinstance(figures.basis, MonteCarloBasis) else None
    return share if share and abs(share) >= _LEAST_INTERACTIONS else 0.0


def _bracketed(unit: str) -> str:
    return f"({unit})" if any(sign in unit for sign in "/·* ") else unit


def _is_one_kind(output: Unit, own: Unit) -> bool:
    return own.dimension == output.dimension and bool(output.dimension or own.tags == output.tags)


@lru_cache(maxsize=256)
def _sensitivity_unit(output: Unit, own: Unit) -> tuple[float, str]:
    """The factor to the unit that a sensitivity in `output` per `own` is shown in, and its symbol.

    Between units of one kind it is a pure number, so that it stays true whichever prefixes the columns take.
    """
    if _is_one_kind(output, own):
        return convert(1.0, output, own), ""
    if own.symbol.startswith(("1/", "/")) and own.symbol.count("/") == 1:
        return 1.0, "·".join(filter(None, (output.symbol, own.symbol.partition("/")[2])))
    if own.symbol:
        return 1.0, f"{_bracketed(output.symbol) or 1}/{_bracketed(own.symbol)}"
    return 1.0, output.symbol


def _extra(key: str, value: float | None, unit: Unit, shown: Unit) -> Cell:
    """A bound is an amount, and the others are factors, of which 1 is left out."""
    if key == "bound":
        return numbers.amount(value, unit, shown)
    return EMPTY if value == 1 else numbers.number(value)


def _scatter(row: BudgetRow, shown: Unit) -> list[Cell]:
    """The s and n of u = s/√n, so that a reader sees by how much the scatter of one reading was divided."""
    if row.scatter is None:
        return [EMPTY, EMPTY]
    count = Cell(str(row.scatter.n), plural("occasion", row.scatter.n) if is_by_occasion(row) else "", row.scatter.n)
    if isinstance(row.origin, FromReadings) and row.origin.effective is not None:
        count = Cell(f"{row.origin.effective:.1f}", f"of {row.scatter.n}", row.origin.effective)
    return [numbers.amount(row.scatter.sd, row.unit, shown), count]


def _division(line: ResultRow, row: BudgetRow, shown: Unit) -> list[Cell]:
    """The amount, its divisor, and the factor by which a method or a Birge ratio has widened their quotient."""
    found = division(row)
    if found is None:
        return [EMPTY, EMPTY, EMPTY]
    factor = line.standard_uncertainty / found.quotient if found.quotient and line.standard_uncertainty else 1.0
    return [
        numbers.amount(found.amount, row.unit, shown),
        found.divisor,
        EMPTY if math.isclose(factor, 1) else numbers.number(factor),
    ]


def _uncertainty_of(line: ResultRow, row: BudgetRow, in_full: bool) -> tuple[float | None, Unit]:
    """A document has it in the unit that was stated, where more than a prefix differs: 1 arcsec beside degrees."""
    amount = getattr(row.origin, "amount", None) if in_full else None
    stated = amount.formula.expression.nodes[-1].quantity if amount and not amount.parts else None
    unit = stated and stated.unit
    if unit and _is_one_kind(unit, row.unit) and numbers.places_between(unit, row.unit) is None:
        return line.standard_uncertainty and convert(line.standard_uncertainty, row.unit, unit), unit
    return line.standard_uncertainty, row.unit


class _BudgetLines:
    """Makes the lines of one table. A column that stays empty is trimmed afterwards.

    A table `in_full` shows how each u was worked out, and has its components indented.
    """

    def __init__(self, result: OutputResult, rows: list[ResultRow], correlated: bool, in_full: bool) -> None:
        self.result = result
        self.unit = result.figures.unit
        self.correlated = correlated
        self.in_full = in_full
        self.shown = contribution_unit(result)
        amounts = {line.name: _uncertainty_of(line, line.row, in_full) for line in rows if line.row}
        self.row_units = dict(zip(amounts, numbers.column_units(list(amounts.values())), strict=True))
        self.has_dof = any(line.dof is not None and line.dof < math.inf for line in rows)
        keys = list(next((line.extras for line in rows if line.extras), ()))
        self.widening = _EXTRAS[next((key for key in keys if key in _WIDENINGS), "widening")]
        self.extras = [key for key in keys if not (in_full and key in _WIDENINGS)]

    def statement_columns(self) -> list[Column]:
        """Those between the estimate and the dof."""
        u = Column("Standard uncertainty", short="u(x)", narrow="Standard uncert.", symbol=phrase("$u$($x_i$)"))
        distribution = Column("Distribution", "text", short="Distr.", title="Type, distribution")
        if self.in_full:
            return [Column("Stated amount"), distribution, Column("Divisor", "range"), self.widening, u]
        return [u, distribution, Column("s", aside=True), Column("n", aside=True)]

    def statement_cells(self, line: ResultRow, row: BudgetRow) -> list[Cell]:
        shown = self.row_units[line.name]
        u = numbers.amount(line.standard_uncertainty, row.unit, shown)
        distribution = Cell(f"{line.type} {line.distribution}")
        if self.in_full:
            amount, divisor, widening = _division(line, row, shown)
            return [amount, distribution, divisor, widening, u]
        return [u, distribution, *_scatter(row, shown)]

    def columns(self) -> list[Column]:
        return [
            Column("Quantity", "text", symbol=symbol("X_i")),
            Column("Estimate", symbol=symbol("x_i")),
            *self.statement_columns(),
            Column("dof", symbol=symbol("ν_i")),
            *(_EXTRAS.get(key, Column(key)) for key in self.extras),
            Column("Sensitivity", "ratio", short="c", narrow="Sensi- tivity", symbol=symbol("c_i")),
            Column("Contribution", short="c·u(x)", narrow="Contri- bution", symbol=phrase("$u_i$($y$)")),
            Column("Relative", short="Rel."),
            Column("r(y,x)", short="r", title="", symbol=phrase("$r$($y$, $x_i$)")),
            Column("Share", "share"),
        ]

    def relative(self, size: float | None) -> Cell:
        wanted, part = self.result.relative, self.result.part(size)
        if wanted is None or part is None:
            return EMPTY
        return numbers.amount(convert(part, ONE, wanted.unit), wanted.unit, wanted.unit)

    def sensitivity(self, sensitivity: float | None, row: BudgetRow) -> Cell:
        """In a document it leads from the very unit of u to that of the contribution, unless only prefixes differ."""
        if sensitivity is None:
            return EMPTY
        output, own = uncertainty_unit(self.result), row.unit
        if self.in_full:
            output, own = self.shown, self.row_units[row.name]
        factor, unit = _sensitivity_unit(output, own)
        if self.in_full and not unit and numbers.places_between(output, own) is None:
            factor, unit = 1.0, per(output, own)
        factor = convert(convert(factor, self.unit, output), own, row.unit)
        return Cell(numbers.significant(sensitivity * factor, 4, zeros=False), unit if sensitivity else "", sensitivity)

    def of_sum(
        self,
        name: str,
        style: Style = "",
        *,
        estimate: Cell = EMPTY,
        size: float | None = None,
        share: float | None = None,
        dof: float | None = None,
    ) -> Line:
        """A line that is no row: an input with components, an added term, a subtotal or the result."""
        cells = [
            Cell(name),
            estimate,
            *(EMPTY for _ in self.statement_columns()),
            numbers.dof(dof) if self.has_dof else EMPTY,
            *(EMPTY for _ in self.extras),
            EMPTY,
            numbers.amount(size, self.unit, self.shown),
            self.relative(size),
            EMPTY,
            numbers.percentage(share),
        ]
        return Line(cells, style)

    def of_row(self, line: ResultRow, row: BudgetRow, is_under_input: bool) -> Line:
        estimate = EMPTY
        if (row.name == row.input.name and row.input.unit) or line.estimate:
            computed = row.scatter is not None or isinstance(row.origin, FromFit)
            u, written = row.standard_uncertainty, row.input.written
            estimate = numbers.estimate(line.estimate, row.unit, u, computed=computed, written=written)
        extras = [_extra(key, (line.extras or {}).get(key), row.unit, self.row_units[line.name]) for key in self.extras]
        component = component_name(row) if self.in_full and is_under_input else ""
        cells = [
            Cell(component or (row_name(row) if self.in_full else line.name)),
            estimate,
            *self.statement_cells(line, row),
            numbers.dof(line.dof) if self.has_dof else EMPTY,
            *extras,
            self.sensitivity(line.sensitivity, row),
            numbers.amount(line.contribution, self.unit, self.shown),
            self.relative(line.contribution),
            numbers.fixed(line.correlation, 2) if self.correlated else EMPTY,
            numbers.percentage(line.share),
        ]
        return Line(cells, is_indented=bool(component))

    def of_file(self, rows: list[tuple[ResultRow, BudgetRow]]) -> list[Line]:
        """An input that has no row of its own gets a line for its estimate, above its components."""
        with_estimate = {row.name for _, row in rows}
        lines = []
        for owner, members in groupby(rows, lambda pair: pair[1].input):
            group = list(members)
            is_under_input = owner.name not in with_estimate
            if is_under_input:
                with_estimate.add(owner.name)
                largest = max(
                    (line.standard_uncertainty or 0 for line, row in group if row.unit is owner.unit), default=0
                )
                estimate = numbers.estimate(
                    owner.estimate, owner.unit or ONE, largest, computed=False, written=owner.written
                )
                lines.append(self.of_sum(symbol(owner.name), estimate=estimate))
            for line, row in group:
                lines.append(self.of_row(line, row, is_under_input))
                is_under_input = is_under_input or row.name == owner.name
        return lines

    def of_subtotal(self, name: str, subtotal: Subtotal) -> Line:
        return self.of_sum(f"{name}, subtotal", "group", size=subtotal.size, share=subtotal.share)

    def of_result(self, result: OutputResult, shown: Stated) -> Line:
        figures = result.figures
        size = figures.expanded_uncertainty if figures.standard_uncertainty is None else figures.standard_uncertainty
        value = shown.estimate
        if size:
            exact, place = (convert(each, figures.unit, shown.unit) for each in (paper_estimate(result), size))
            value = round_like(exact, round_uncertainty(place))
        estimate = Cell(numbers.decimal_text(value), shown.unit.symbol, figures.estimate) if shown.has_value else EMPTY
        return self.of_sum(symbol(figures.output), "total", estimate=estimate, size=size, dof=figures.dof)


def _body(make: _BudgetLines, rows: list[ResultRow], subtotals: Mapping[str, Subtotal]) -> list[Line]:
    """The top file's rows come first. Then each chained file and the method's added terms, in the order of the rows."""
    added = [make.of_sum(line.name, size=line.contribution, share=line.share) for line in rows if line.row is None]
    by_file: dict[str | None, list[tuple[ResultRow, BudgetRow]]] = {"": []}
    for line in rows:
        if line.row is None:
            by_file.setdefault(None, [])
        else:
            by_file.setdefault(line.row.input.file, []).append((line, line.row))
    lines = []
    for file, own in by_file.items():
        lines += added if file is None else make.of_file(own)
        if file in subtotals:
            lines.append(make.of_subtotal(str(file), subtotals[str(file)]))
    return lines


def budget_table(result: OutputResult, shown: Stated, correlated: bool, in_full: bool = False) -> Table:
    figures, rows = result.figures, listed_rows(result.figures)
    make = _BudgetLines(result, rows, correlated, in_full)
    lines = _body(make, rows, result.subtotals)
    if share := interactions(figures):
        lines.append(make.of_sum("interactions", share=share))
    lines += [make.of_subtotal(name, subtotal) for name, subtotal in result.categories.items()]
    lines += [make.of_sum(label, "group", size=size) for label, size in stated_parts(figures).items()]
    has_estimates = any(line.cells[_ESTIMATE] is not EMPTY for line in lines)
    lines.append(make.of_result(result, shown._replace(has_value=shown.has_value and (has_estimates or not lines))))
    return Table(make.columns(), lines).trimmed()
