"""The characters of a document that its fonts may lack."""

from collections.abc import Iterable, Iterator

from ucalc.diagnostics import Diagnostic, listed, warning
from ucalc.report.content.document import (
    Block,
    DensityChart,
    Equations,
    Heading,
    IntervalChart,
    Paragraph,
    PlaneChart,
    ShareChart,
    Table,
)
from ucalc.report.formats.plain_text import clean
from ucalc.report.formats.typeset import source_text


def _texts(block: Block) -> Iterator[str]:
    match block:
        case Heading():
            yield from (block.text, block.aside)
        case Paragraph():
            yield block.text
        case Equations():
            yield from map(source_text, block.equations)
        case Table():
            yield from (column.heading for column in block.columns)
            yield from (str(cell) for line in block.lines for cell in line.cells)
        case ShareChart():
            yield from (name for name, _ in block.shares)
        case DensityChart():
            yield block.label
        case IntervalChart():
            yield from (block.label, *(name for name, *_ in block.items))
        case PlaneChart():
            yield from (block.x_label, block.y_label, *(each.name for each in block.series))


def characters(blocks: Iterable[Block], in_charts: bool) -> list[str]:
    """Those beyond ASCII in the charts, or else in the text, each once and in their order."""
    chosen = (block for block in blocks if isinstance(block, Heading | Paragraph | Equations | Table) != in_charts)
    text = clean("".join(text for block in chosen for text in _texts(block) if not text.isascii()))
    return [each for each in dict.fromkeys(text) if not each.isascii()]


def missing_glyphs(missing: list[str], fate: str, advice: str) -> list[Diagnostic]:
    return [warning("missing-glyph", f"{fate}: {listed(missing)}", advice)] if missing else []
