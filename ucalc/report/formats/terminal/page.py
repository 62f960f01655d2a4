"""The `table` format, for a terminal or a pipe."""

from ucalc.report.content.document import (
    Block,
    DensityChart,
    Equations,
    Facts,
    Heading,
    IntervalChart,
    Letterhead,
    Paragraph,
    PlaneChart,
    Report,
    Signature,
    Table,
)
from ucalc.report.formats.terminal.charts import density_lines, interval_lines, plane_lines
from ucalc.report.formats.terminal.screen import Screen, padded, text_width
from ucalc.report.formats.terminal.table import table_lines
from ucalc.report.formats.typeset import source_text

_MOST_EQUATION_LINES = 24


def _heading_lines(heading: Heading, screen: Screen) -> list[str]:
    *lines, last = screen.wrapped(heading.text) or [""]
    aside = screen.text(heading.aside)
    gap = min(screen.width, 80) - text_width(last) - text_width(aside)
    lines = [screen.styled(line, "heading") for line in (*lines, last)]
    if aside and gap >= 2:
        lines[-1] += " " * gap + aside
    elif aside:
        lines.append(aside)
    return lines


def _equation_lines(block: Equations, screen: Screen) -> list[str]:
    most, lines = _MOST_EQUATION_LINES, []
    for equation in block.equations[: most + 1]:
        lines += screen.wrapped(source_text(equation)[: most * 120], "", "    ")
    return lines if len(lines) <= most else [*lines[:3], "    (the model goes on in the file)"]


def block_lines(block: Block, screen: Screen) -> list[str]:
    if isinstance(block, Heading):
        return _heading_lines(block, screen)
    if isinstance(block, Paragraph):
        lines = [f" {screen.text(block.text)}"] if block.style == "statement" else screen.wrapped(block.text, " ")
        return [screen.styled(line, block.style) for line in lines]
    if isinstance(block, Equations):
        return _equation_lines(block, screen)
    if isinstance(block, Table):
        return table_lines(block, screen, split=not block.whole_lines)
    if isinstance(block, Facts):
        width = max(text_width(name) for name, _ in block.items) + 3
        entries = [
            ("" if index else name, line)
            for name, entry in block.items
            for index, line in enumerate(entry.splitlines())
        ]
        return [
            each
            for name, line in entries
            for each in screen.wrapped(line, padded(f" {screen.text(name)}", width), " " * width)
        ]
    if isinstance(block, Letterhead):
        return [each for line in (block.name, *block.lines) for each in screen.wrapped(line)]
    if isinstance(block, Signature):
        return screen.wrapped(block.text, " ")
    if isinstance(block, DensityChart):
        return density_lines(block, screen)
    if isinstance(block, IntervalChart):
        return interval_lines(block, screen)
    return plane_lines(block, screen) if isinstance(block, PlaneChart) else []


def _joins(previous: Block | None, block: Block) -> bool:
    """Whether a block follows the one before it with no empty line."""
    if isinstance(block, Paragraph) and isinstance(previous, Paragraph):
        return previous.style == "statement" or previous.style == block.style == "remark"
    if isinstance(block, Paragraph):
        return block.style == "remark" and isinstance(previous, Equations | Heading)
    return previous is None or (isinstance(block, Equations) and isinstance(previous, Heading))


def render_blocks(blocks: list[Block], screen: Screen) -> str:
    lines: list[str] = []
    previous = None
    for block in blocks:
        if drawn := block_lines(block, screen):
            lines += drawn if _joins(previous, block) else ["", *drawn]
            previous = block
    return "".join(f"{line}\n" for line in lines)


def render(report: Report, screen: Screen) -> str:
    return render_blocks(report.blocks("screen"), screen)
