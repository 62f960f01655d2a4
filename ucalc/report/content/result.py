"""One result in a report: its budget table, its statement and its charts."""

from ucalc.evaluation.results import BudgetEvaluation, OutputResult
from ucalc.methods.basis import GumBasis
from ucalc.methods.figures import Figures
from ucalc.report.content.budget_table import budget_table, listed_rows
from ucalc.report.content.columns import columns_text
from ucalc.report.content.document import (
    Block,
    DensityChart,
    Depth,
    Heading,
    Paragraph,
    decision_style,
    labelled,
)
from ucalc.report.content.risks import risk_blocks
from ucalc.report.wording.basis import method_remarks
from ucalc.report.wording.decisions import validation_text
from ucalc.report.wording.detection import detection_text
from ucalc.report.wording.names import at_point
from ucalc.report.wording.origins import (
    fractions_remark,
    needs_remark,
    origin_remark,
)
from ucalc.report.wording.phrases import joined, phrase, symbol
from ucalc.report.wording.stated import cmc_governs, stated
from ucalc.report.wording.statement import decision_text, error_text, expansion_text, meaning_text, result_line
from ucalc.units.unit import convert


def described(name: str, description: str | None) -> str:
    return phrase("{}: {}", name, description) if description else name


def _remarks(figures: Figures, depth: Depth) -> list[Block]:
    """A full report has said under its inputs which rows are by occasion or from a file."""
    remarks = method_remarks(figures)
    if depth != "full":
        rows = [line.row for line in listed_rows(figures) if line.row and needs_remark(line.row)]
        remarks = list(dict.fromkeys([*map(origin_remark, rows), *remarks]))
    return [Paragraph(remark, "remark") for remark in remarks]


def _density_chart(figures: Figures) -> list[Block]:
    if not figures.density or not figures.interval:
        return []
    axis = figures.unit.for_people
    low, high, *edges = (convert(each, figures.unit, axis) for each in (*figures.interval, *figures.density.edges))
    return [DensityChart(labelled(symbol(figures.output), axis), figures.density._replace(edges=edges), (low, high))]


def _statement_blocks(result: OutputResult, evaluation: BudgetEvaluation, depth: Depth) -> list[Block]:
    """Under a table of points, a document says once what U is."""
    rounding = evaluation.rounding
    blocks: list[Block] = [Paragraph(result_line(result, rounding), "statement")]
    is_said = depth == "full" and evaluation.has_points and isinstance(result.figures.basis, GumBasis)
    if not is_said or cmc_governs(result):
        blocks.append(Paragraph(meaning_text(result, rounding)))
    if result.columns and not evaluation.has_points:
        blocks.append(Paragraph(columns_text(result, rounding)))
    if result.detection:
        blocks.append(Paragraph(detection_text(result.detection, result.figures.unit)))
    if conformity := result.assessment.conformity:
        text = joined(" ", [decision_text(result), error_text(result, rounding)])
        blocks.append(Paragraph(text, decision_style(conformity.decision) if result.has_value else ""))
    blocks += risk_blocks(result, depth, evaluation.has_points)
    if validation := result.assessment.validation:
        blocks.append(Paragraph(validation_text(validation, result.figures), "good" if validation.validated else "bad"))
    return blocks


def result_blocks(result: OutputResult, evaluation: BudgetEvaluation, depth: Depth) -> list[Block]:
    """A document keeps the statement right under its table. A screen ends with it."""
    figures, shown = result.figures, stated(result, evaluation.rounding)
    blocks: list[Block] = []
    if depth == "full" or len(evaluation.results) > 1:
        name = at_point(phrase("Budget of {}", symbol(figures.output)), result.point)
        blocks.append(Heading(described(name, figures.description), 2))
    is_correlated = any(pair.r for pair in evaluation.input_correlations)
    blocks.append(budget_table(result, shown, is_correlated, in_full=depth == "full"))
    remarks = _remarks(figures, depth)
    if result.fractions:
        remarks.insert(0, Paragraph(fractions_remark(result.fractions), "remark"))
    statement = _statement_blocks(result, evaluation, depth)
    if depth != "full":
        return blocks + remarks + _density_chart(figures) + statement
    if text := expansion_text(result):
        blocks.append(Paragraph(text, "remark"))
    return blocks + statement + remarks + _density_chart(figures)
