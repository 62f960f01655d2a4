"""What stands around the results of a budget in every report: its title, source and model, and its messages."""

from collections.abc import Sequence

from ucalc.diagnostics import Allowed, Diagnostic
from ucalc.evaluation.provenance import Provenance
from ucalc.evaluation.results import BudgetEvaluation
from ucalc.references.catalogue import ReferenceFunction
from ucalc.report.content.document import (
    Block,
    Column,
    Depth,
    Equations,
    Facts,
    Heading,
    Line,
    Paragraph,
    Table,
    text_cells,
)
from ucalc.report.wording.messages import allowed_text, diagnostic_prose, diagnostic_text
from ucalc.report.wording.models import OWN_UNCERTAINTY, gives_text, origin_text, reference_texts, solved_text
from ucalc.report.wording.summaries import changes_text, constants_text
from ucalc.version import VERSION

_MOST_CONSTANTS = 20  # More are listed only in a full report.
_SHORT_HASH = 16  # Digits of the hash that every page bears.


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
    constants = [each for each in provenance.constants if ":" not in each.name]
    if depth != "full" and 0 < len(constants) <= _MOST_CONSTANTS:
        blocks.append(Paragraph(constants_text(constants), "remark"))
    return blocks + _reference_blocks(provenance.references, depth)


def source_facts(provenance: Provenance) -> list[tuple[str, str]]:
    if not provenance.digest:
        return []
    return [("Evaluated", f"by ucalc {VERSION}, from {provenance.file}"), ("SHA-256 of the inputs", provenance.digest)]


def title_heading(evaluation: BudgetEvaluation, aside: str = "", title: str | None = None) -> Heading:
    digest = evaluation.provenance.digest
    return Heading(title or title_of(evaluation), 1, aside, digest and f"SHA-256 {digest[:_SHORT_HASH]}")


def opening_blocks(evaluation: BudgetEvaluation, depth: Depth, aside: str) -> list[Block]:
    provenance = evaluation.provenance
    blocks: list[Block] = [title_heading(evaluation, aside)]
    if depth == "full":
        blocks += [Paragraph(text) for text in (provenance.description or "").split("\n\n") if text.strip()]
        blocks.append(Facts([*provenance.metadata, *source_facts(provenance)], "remark"))
    elif provenance.metadata and depth == "summary":
        blocks.append(Facts(provenance.metadata))
    blocks += _model_blocks(provenance, depth)
    if provenance.changes:
        blocks.append(Paragraph(changes_text(provenance), "remark"))
    return blocks


def _names(evaluations: Sequence[BudgetEvaluation]) -> set[str]:
    names = {constant.name for each in evaluations for constant in each.provenance.constants}
    for result in (result for each in evaluations for result in each.results):
        names.add(result.figures.output)
        names.update(line.row.input.name for line in result.figures.rows if line.row and line.row.input.unit)
    return names


def message_blocks(
    diagnostics: Sequence[Diagnostic], depth: Depth, evaluations: Sequence[BudgetEvaluation]
) -> list[Block]:
    """On a screen, messages go to standard error instead. What `allow` lets pass stays with the table too."""
    if depth == "screen" or not diagnostics:
        return [Paragraph(allowed_text(each)) for each in diagnostics if isinstance(each, Allowed)]
    names = _names(evaluations)
    texts = (diagnostic_prose(each, names) if depth == "full" else diagnostic_text(each) for each in diagnostics)
    return [Heading("Messages", 2), *map(Paragraph, texts)]
