"""What `ucalc eval` and `ucalc check` print."""

from collections.abc import Callable, Sequence

from ucalc.diagnostics import Diagnostic
from ucalc.evaluation.results import BudgetEvaluation, Correlation
from ucalc.report.content.columns import columns_text
from ucalc.report.content.data import budget_data
from ucalc.report.content.document import (
    Block,
    Column,
    Contents,
    Depth,
    Heading,
    Line,
    Paragraph,
    Report,
    Table,
    text_cells,
)
from ucalc.report.content.errors import error_chart
from ucalc.report.content.frame import message_blocks, opening_blocks, title_of
from ucalc.report.content.inputs import input_blocks
from ucalc.report.content.records import result_records
from ucalc.report.content.result import described, result_blocks
from ucalc.report.content.risks import table_risk_blocks
from ucalc.report.content.summaries import batch_table, legend_text, results_table
from ucalc.report.content.systems import adjustment_blocks, comparison_blocks, fit_blocks
from ucalc.report.wording import numbers
from ucalc.report.wording.names import label, row_name
from ucalc.report.wording.phrases import phrase, symbol
from ucalc.report.wording.sources import points_remark
from ucalc.report.wording.stated import by_output, for_people
from ucalc.report.wording.summaries import table_meaning_text, tally_text

_MOST_OUTPUT_BUDGETS = 8
_MOST_POINT_BUDGETS = 50
_MOST_PAIRS = {"screen": 45, "summary": 45, "full": 500}


def _correlation_blocks(
    title: str, pairs: Sequence[Correlation], named: Callable[[str], str], depth: Depth
) -> list[Block]:
    known = [pair for pair in pairs if pair.r is not None]
    if not any(pair.r for pair in known):
        return []
    most = _MOST_PAIRS[depth]
    shown = known if len(known) <= most else sorted(known, key=lambda pair: -abs(pair.r or 0))[:most]
    columns = [Column("Point", "text"), Column("Between", "text"), Column("and", "text"), Column(symbol("r"))]
    lines = [
        Line([*text_cells(pair.point and label(pair.point), *map(named, pair.between)), numbers.fixed(pair.r, 3)])
        for pair in shown
    ]
    blocks: list[Block] = [Heading(title, 2), Table(columns, lines).trimmed()]
    if len(known) > most:
        blocks.append(Paragraph(f"These are the {most} largest of {len(known)}; the JSON contains all.", "remark"))
    return blocks


def _point_blocks(evaluation: BudgetEvaluation, depth: Depth) -> list[Block]:
    """A table for each output, with a line a point."""
    blocks: list[Block] = []
    for name, results in by_output(evaluation.results).items():
        title = phrase("Results for {}", symbol(name)) if depth == "full" else name
        blocks.append(Heading(described(title, results[0].figures.description), 2))
        blocks.append(results_table("point", results, evaluation.rounding))
        blocks.append(Paragraph(table_meaning_text(results, evaluation.rounding, "point")))
        if depth == "full":
            blocks += [Paragraph(text, "remark") for text in [legend_text(results)] if text]
            blocks += error_chart(results)
        blocks += table_risk_blocks(results, depth)
    if evaluation.point_sources and depth != "full":
        blocks.append(Paragraph(points_remark(dict(evaluation.point_sources)), "remark"))
    return blocks


def _output_blocks(evaluation: BudgetEvaluation, depth: Depth) -> list[Block]:
    """Many outputs, a line each."""
    results, rounding = evaluation.results, evaluation.rounding
    blocks: list[Block] = [results_table("output", results, rounding)]
    blocks.append(Paragraph(table_meaning_text(results, rounding, "output")))
    blocks += table_risk_blocks(results, depth)
    return [*blocks, Paragraph(columns_text(results[0], rounding))] if results[0].columns else blocks


def _row_names(evaluation: BudgetEvaluation) -> Callable[[str], str]:
    names = {line.name: line for result in evaluation.results[:_MOST_POINT_BUDGETS] for line in result.figures.rows}
    return lambda name: row_name(names[name]) if name in names else name


def budget_blocks(evaluation: BudgetEvaluation, depth: Depth, detail: bool) -> list[Block]:
    """Without `detail`, points and long lists of outputs get a line each and no budget table of their own."""
    messages = message_blocks(evaluation.diagnostics, depth, [evaluation])
    if not evaluation.results:
        return [] if depth == "screen" else [Heading(title_of(evaluation)), *messages]
    blocks = opening_blocks(evaluation, depth, f"method: {evaluation.method}")
    if depth == "full":
        blocks += input_blocks(evaluation)
    with_budgets = True
    if evaluation.has_points or len(evaluation.results) > _MOST_OUTPUT_BUDGETS:
        blocks += _point_blocks(evaluation, depth) if evaluation.has_points else _output_blocks(evaluation, depth)
        with_budgets = detail or (depth == "full" and len(evaluation.results) <= _MOST_POINT_BUDGETS)
    if with_budgets:
        blocks += [block for result in evaluation.results for block in result_blocks(result, evaluation, depth)]
    elif depth == "screen":
        blocks.append(Paragraph("--detail prints the budget behind each line.", "remark"))
    elif depth == "full":
        blocks.append(Paragraph("The budget behind each line is left out. The option --detail adds them.", "remark"))
    for fit in evaluation.fits:
        blocks += fit_blocks(
            fit, "summary" if detail and depth == "screen" else depth, evaluation.provenance.curves.get(fit.name)
        )
    for agreement in evaluation.adjustments:
        blocks += adjustment_blocks(agreement)
    for comparison in evaluation.comparisons:
        blocks += comparison_blocks(comparison, depth)
    if (with_budgets or not evaluation.has_points) and evaluation.input_correlations:
        blocks += _correlation_blocks(
            "Correlations of the inputs", evaluation.input_correlations, _row_names(evaluation), depth
        )
    if with_budgets or not evaluation.has_points:
        blocks += _correlation_blocks("Correlations of the outputs", evaluation.correlations, symbol, depth)
    return blocks + messages


def _messages(evaluations: Sequence[BudgetEvaluation]) -> list[Diagnostic]:
    return [message for each in evaluations for message in each.diagnostics]


def _report(evaluations: Sequence[BudgetEvaluation], blocks: Callable[[Depth], list[Block]]) -> Report:
    return Report(
        title=title_of(evaluations[0]) if len(evaluations) == 1 else "Uncertainty budgets",
        evaluations=evaluations,
        blocks=blocks,
        records=lambda: result_records(evaluations),
        data=lambda: {"budgets": [budget_data(each) for each in evaluations]},
        diagnostics=_messages(evaluations),
    )


def _summary_blocks(evaluations: Sequence[BudgetEvaluation]) -> list[Block]:
    return [batch_table(list(map(for_people, evaluations))), Paragraph(tally_text(evaluations))]


def evaluation_report(evaluations: Sequence[BudgetEvaluation], batch: bool = False, detail: bool = False) -> Report:
    def budgets(depth: Depth) -> list[Block]:
        return [block for each in evaluations for block in budget_blocks(for_people(each), depth, detail)]

    def with_summary(depth: Depth) -> list[Block]:
        """The summary is where a reader looks first: at the end of a screen, and at the top of a document."""
        summary = _summary_blocks(evaluations)
        if depth == "screen":
            return budgets(depth) + summary if detail else summary
        if depth == "summary":
            return [Heading("Summary"), *summary, *budgets(depth)]
        # A budget with no result would have a page for its one message.
        faults = message_blocks(_messages([each for each in evaluations if not each.results]), depth, ())
        others = (budget_blocks(for_people(each), depth, detail) for each in evaluations if each.results)
        front = [Heading("Summary"), Contents(Heading("Contents", 2)), Heading("Results", 2), *summary, *faults]
        return [*front, *(block for blocks in others for block in blocks)]

    return _report(evaluations, with_summary if batch else budgets)


def check_report(evaluations: Sequence[BudgetEvaluation]) -> Report:
    diagnostics = _messages(evaluations)
    return _report(
        evaluations, lambda depth: _summary_blocks(evaluations) + message_blocks(diagnostics, depth, evaluations)
    )
