"""Markdown that is fit for a pull request."""

import re

from ucalc.report.content.document import Block, Equations, Facts, Heading, Paragraph, Report, Table
from ucalc.report.formats.plain_text import clean
from ucalc.report.formats.terminal.page import block_lines
from ucalc.report.formats.terminal.screen import Screen, bar
from ucalc.report.formats.typeset import source_text
from ucalc.report.wording.numbers import Cell

_SPECIAL = re.compile(r"[\\`*\[\]|#~$]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")
_LIST_MARK = re.compile(r"^(\d*)([-+=]|(?<=\d)[.)])(?= |$|[-=])")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def _escaped(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", clean(text).strip()).translate(_ENTITIES)


def _fenced(lines: list[str]) -> str:
    body = "\n".join(lines)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", body))])
    return f"{fence}text\n{body}\n{fence}"


def _cell(cell: Cell, kind: str, style: str) -> str:
    text = _escaped(str(cell))
    if kind == "share" and cell.value and not style:
        text = f"{text} {bar(cell.value, 8)}".rstrip()
    mark = {"total": "**", "doubtful": "**", "bad": "**", "group": "*"}.get(style, "")
    return f"{mark}{text}{mark}" if text else ""


def _table(table: Table) -> str:
    rows = [
        [_escaped(column.heading) for column in table.columns],
        ["--:" if each.kind in ("number", "ratio") else ":--" for each in table.columns],
    ]
    rows += [
        [_cell(cell, column.kind, line.style) for cell, column in zip(line.cells, table.columns, strict=True)]
        for line in table.lines
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"{'#' * (block.level + 1)} {_escaped(block.text)}" + (
            f"\n\n{_escaped(block.aside)}" if block.aside else ""
        )
    if isinstance(block, Paragraph):
        text = _LIST_MARK.sub(r"\1\\\2", _escaped(block.text))
        return f"**{text}**" if block.style == "statement" else text
    if isinstance(block, Equations):
        return _fenced([clean(source_text(equation)) for equation in block.equations])
    if isinstance(block, Facts):
        return _table(block.as_table())
    return _table(block) if isinstance(block, Table) else _fenced(block_lines(block, Screen()))


def render(report: Report) -> str:
    return "\n\n".join(map(_block, report.blocks("summary"))) + "\n"
