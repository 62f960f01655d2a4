"""What stands around the results of a budget in every report: its title and model, its messages and its source."""

from collections.abc import Sequence

from ucalc.diagnostics import Diagnostic
from ucalc.evaluation.provenance import Provenance
from ucalc.evaluation.results import BudgetEvaluation
from ucalc.references.catalogue import ReferenceFunction
from ucalc.report.content.document import Block, Column, Depth, Equations, Heading, Line, Paragraph, Table, text_cells
from ucalc.report.wording.models import OWN_UNCERTAINTY, gives_text, origin_text, reference_texts, solved_text
from ucalc.report.wording.summaries import changes_text, constants_text, diagnostic_text, provenance_text

_MOST_CONSTANTS = 20  # More are listed only in a full report.


def title_of(evaluation: BudgetEvaluation) -> str:
    return evaluation.provenance.title or evaluation.file


def _reference_blocks(functions: Sequence[ReferenceFunction], depth: Depth) -> list[Block]:
    if not functions or depth != "full":
        return [Paragraph(text, "remark") for text in reference_texts(functions)]
    columns = [Column("Function", "text"), Column("What it gives", "prose"), Column("Source", "prose")]
    table = Table(columns, [Line(text_cells(each.name, gives_text(each), origin_text(each))) for each in functions])
    return [Heading("Reference functions", 2), table, Paragraph(OWN_UNCERTAINTY, "remark")]


def _model_blocks(provenance: Provenance, depth: Depth) -> list[Block]:
    """Only a full report shows those of the chained files."""
    blocks: list[Block] = []
    for prefix, equations, implicit, starts in provenance.models:
        if prefix and depth != "full":
            continue
        if depth == "full" and (equations or implicit):
            blocks.append(Heading(f"Model of {prefix}" if prefix else "Model", 2))
        if implicit:
            blocks += [Equations(implicit), Paragraph(solved_text(len(implicit), starts), "remark")]
        if equations:
            blocks.append(Equations(equations))
    constants = [(name, value) for name, value in provenance.constants if depth == "full" or ":" not in name]
    if constants and (depth == "full" or len(constants) <= _MOST_CONSTANTS):
        blocks.append(Paragraph(constants_text(constants), "remark"))
    return blocks + _reference_blocks(provenance.references, depth)


def opening_blocks(evaluation: BudgetEvaluation, depth: Depth, aside: str) -> list[Block]:
    provenance = evaluation.provenance
    blocks: list[Block] = [Heading(title_of(evaluation), 1, aside)]
    if depth == "full":
        blocks += [Paragraph(text) for text in (provenance.description or "").split("\n\n") if text.strip()]
    if provenance.metadata and depth != "screen":
        lines = [Line(text_cells(*item)) for item in provenance.metadata]
        blocks.append(Table([Column("Item", "text"), Column("Entry", "prose")], lines))
    blocks += _model_blocks(provenance, depth)
    if provenance.changes:
        blocks.append(Paragraph(changes_text(provenance), "remark"))
    return blocks


def message_blocks(diagnostics: Sequence[Diagnostic], depth: Depth) -> list[Block]:
    """On a screen, messages go to standard error instead."""
    if depth == "screen" or not diagnostics:
        return []
    paragraphs = [Paragraph(diagnostic_text(each), "remark" if each.level == "note" else "bad") for each in diagnostics]
    return [Heading("Messages", 2), *paragraphs]


def closing_blocks(evaluation: BudgetEvaluation, depth: Depth) -> list[Block]:
    if depth != "full" or not evaluation.provenance.digest:
        return []
    return [Paragraph(provenance_text(evaluation.provenance), "remark")]
