"""Every text that a block holds."""

from collections.abc import Iterator

from ucalc.report.content.document import (
    Block,
    DensityChart,
    Equations,
    ErrorChart,
    Facts,
    Heading,
    IntervalChart,
    Letterhead,
    Paragraph,
    PlaneChart,
    Signature,
    Table,
)
from ucalc.report.formats.typeset import source_text


def texts_of(block: Block) -> Iterator[str]:
    match block:
        case Heading():
            yield from (block.text, block.aside, block.running)
        case Paragraph() | Signature():
            yield block.text
        case Equations():
            yield from map(source_text, block.equations)
        case Table():
            yield from (text for each in block.columns for text in (each.heading, each.title or "", each.symbol))
            yield from (text for line in block.lines for cell in line.cells for text in cell[:2] if text)
        case Facts():
            yield from (text for item in block.items for text in item)
        case Letterhead():
            yield from (block.name, *block.lines)
        case DensityChart():
            yield block.label
        case IntervalChart():
            yield from (block.label, *(name for name, *_ in block.items))
        case PlaneChart():
            yield from (block.x_label, block.y_label, *(each.name for each in block.series))
        case ErrorChart():
            yield from (block.x_label, block.y_label)
            yield from (each.label for each in block.points if not block.x_label)
