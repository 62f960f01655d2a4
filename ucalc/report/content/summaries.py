"""Tables with one line a result: the points or the outputs of a budget, and the summary of a batch."""

from collections.abc import Sequence
from typing import Literal

from ucalc.evaluation.results import BudgetEvaluation, OutputResult, Rounding
from ucalc.methods.basis import BoundsBasis
from ucalc.methods.figures import Figures
from ucalc.report.content.columns import column_cells
from ucalc.report.content.document import Column, Line, Style, Table, decision_style
from ucalc.report.wording import numbers
from ucalc.report.wording.decisions import ALL_DIGITS, limits_cell, rounded_acceptance, verdict
from ucalc.report.wording.detection import NOT_DETECTED, limit_cell, threshold_cell
from ucalc.report.wording.names import at_point, label
from ucalc.report.wording.numbers import EMPTY, Cell
from ucalc.report.wording.phrases import figure, joined, phrase, symbol
from ucalc.report.wording.risks import risk_cell
from ucalc.report.wording.stated import cmc_governs, error_cell, relative_cell, stated, uncertainty_cell
from ucalc.report.wording.statement import result_line
from ucalc.report.wording.summaries import status_text

_LONGEST_TITLE = 40  # A longer description does not fit above a column.
_FIGURE_COLUMNS = [
    Column("U", title="Expanded uncertainty", symbol=symbol("U")),
    Column("Relative U", short="U rel.", title="Relative", symbol=symbol("U")),
    Column("Interval", "text"),
    Column("k", title="Coverage factor", symbol=symbol("k")),
]
_PART_COLUMNS = [Column("Random"), Column("Systematic")]
_DETECTION_COLUMNS = [
    Column("Decision threshold", short="Threshold", narrow="Decision threshold"),
    Column("Detection limit", short="Limit", narrow="Detection limit"),
]
_CONFORMITY_COLUMNS = [
    Column(phrase("|Error| + $U$"), short="|E|+U", narrow="|Error| +U"),
    Column("Tolerance", "range", short="Tol."),
    Column("Acceptance", "range", short="Accept."),
    Column("TUR"),
    Column("Conformance", short="p", title="Probability of conformance"),
    Column("Decision", "text"),
    Column("False accept", narrow="False accept"),
    Column("False reject", narrow="False reject"),
]
_FOR_THE_LABORATORY = ("TUR", "Conformance", "False accept", "False reject")


def _figure_cells(result: OutputResult, rounding: Rounding) -> list[Cell]:
    figures, shown = result.figures, stated(result, rounding)
    ends = [figure(numbers.decimal_text(end)) for end in shown.interval or ()]
    return [
        Cell(numbers.decimal_text(shown.estimate), shown.unit.symbol, figures.estimate) if shown.has_value else EMPTY,
        uncertainty_cell(shown),
        relative_cell(result, rounding),
        Cell(phrase("[{}, {}]", *ends), shown.unit.symbol) if ends else EMPTY,
        numbers.fixed(figures.coverage_factor, 2),
    ]


def _part_cells(figures: Figures) -> list[Cell]:
    """They stand in for U, where a method has none."""
    if figures.interval is None and isinstance(figures.basis, BoundsBasis):
        return [numbers.amount(each, figures.unit) for each in (figures.basis.random, figures.basis.systematic)]
    return [EMPTY for _ in _PART_COLUMNS]


def _detection_cells(result: OutputResult) -> list[Cell]:
    if result.detection is None:
        return [EMPTY for _ in _DETECTION_COLUMNS]
    return [cell(result.detection, result.figures.unit) for cell in (threshold_cell, limit_cell)]


def _conformity_cells(result: OutputResult, rounding: Rounding) -> list[Cell]:
    conformity = result.assessment.conformity
    if conformity is None:
        return [EMPTY for _ in _CONFORMITY_COLUMNS]
    acceptance = rounded_acceptance(conformity, result.figures.unit)
    return [
        error_cell(result, rounding),
        limits_cell(conformity.tolerance.limits, result.figures.unit),
        limits_cell(acceptance, result.figures.unit, ALL_DIGITS) if acceptance else EMPTY,
        numbers.number(conformity.tur),
        numbers.chance(conformity.probability) if result.has_value else EMPTY,
        Cell(conformity.decision) if result.has_value else EMPTY,
        *map(risk_cell, conformity.risks or (None, None)),
    ]


def _remark(result: OutputResult) -> Cell:
    remarks = [NOT_DETECTED] if result.is_undetected else []
    if cmc_governs(result):
        remarks.append("CMC")
    if validation := result.assessment.validation:
        remarks.append(verdict(validation))
    return Cell(", ".join(remarks))


def _title(description: str | None) -> str | None:
    return description if description and len(description) <= _LONGEST_TITLE else None


def legend_text(results: Sequence[OutputResult], with_output: bool = False) -> str:
    """The descriptions of the columns that are too long for their headings."""
    figures, described = results[0].figures, [(each.name, each.description) for each in results[0].columns]
    described += [(figures.output, figures.description)] if with_output else []
    long = [(name, text.strip(" .\n")) for name, text in described if text and not _title(text)]
    return joined(" ", (phrase("{}: {}.", symbol(name), text) for name, text in long))


def results_table(
    line_is: Literal["point", "output"], results: Sequence[OutputResult], rounding: Rounding, for_customer: bool = False
) -> Table:
    """The points of one output have the budget's `columns` before their results."""
    first, shown = results[0].figures, results[0].columns if line_is == "point" else ()
    estimate = Column("Estimate")
    if line_is == "point":
        estimate = Column(
            "Estimate",
            short=first.output if len(first.output) < 8 else None,
            title=_title(first.description) or "Estimate",
            symbol=symbol(first.output),
        )
    columns = [
        Column(line_is.capitalize(), "text"),
        *(Column(each.name, title=_title(each.description) or "", symbol=symbol(each.name)) for each in shown),
        estimate,
        *_FIGURE_COLUMNS,
        *_PART_COLUMNS,
        *_DETECTION_COLUMNS,
        *_CONFORMITY_COLUMNS,
        Column("Remark", "text"),
    ]
    lines = []
    for result, *own in zip(
        results, *(column_cells(index, results, rounding) for index in range(len(shown))), strict=True
    ):
        conformity = result.assessment.conformity
        cells = [
            Cell(label(result.point or "") if line_is == "point" else symbol(result.figures.output)),
            *own,
            *_figure_cells(result, rounding),
            *_part_cells(result.figures),
            *_detection_cells(result),
            *_conformity_cells(result, rounding),
            _remark(result),
        ]
        lines.append(
            Line(
                cells,
                decision_style(conformity.decision)
                if conformity and conformity.decision != "pass" and result.has_value
                else "",
            )
        )
    left_out = [each for each in _CONFORMITY_COLUMNS if for_customer and each.heading in _FOR_THE_LABORATORY]
    return Table(columns, lines).trimmed(left_out)


def _batch_lines(evaluation: BudgetEvaluation, with_method: bool) -> list[Line]:
    style: Style = "" if evaluation.status == "ok" else "bad"
    if not evaluation.results:
        return [Line([Cell(evaluation.file), EMPTY, EMPTY, EMPTY, Cell(status_text(evaluation))], style)]
    lines = []
    for result in evaluation.results:
        figures = result.figures
        cells = [
            Cell(evaluation.file),
            Cell(at_point(result_line(result, evaluation.rounding), result.point)),
            numbers.fixed(figures.coverage_factor, 2),
            Cell(figures.method) if with_method else EMPTY,
            Cell(status_text(evaluation, result.assessment.conformity if result.has_value else None)),
        ]
        lines.append(Line(cells, style))
    return lines


def batch_table(evaluations: Sequence[BudgetEvaluation]) -> Table:
    columns = [
        Column("File", "text"),
        Column("Result", "text"),
        Column("k"),
        Column("Method", "text"),
        Column("Status", "text"),
    ]
    with_method = any(each.method != "gum" for each in evaluations if each.results)
    lines = [line for evaluation in evaluations for line in _batch_lines(evaluation, with_method)]
    return Table(columns, lines, whole_lines=True).trimmed()
