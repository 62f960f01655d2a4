"""A PDF, set by typst. Users' text reaches typst only inside string literals, so it is never markup."""

import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

import typst

from ucalc.diagnostics import Diagnostic
from ucalc.report.content.document import (
    Block,
    Column,
    Equations,
    Heading,
    Line,
    Paragraph,
    Report,
    Table,
    decimal_parts,
)
from ucalc.report.formats import charts
from ucalc.report.formats.glyphs import characters, missing_glyphs
from ucalc.report.formats.plain_text import clean
from ucalc.report.formats.typeset import Notation, source_text, typeset

_FONT = "Libertinus Serif"
_IN_OWN_FONTS = re.compile("[\u00a0-\u017fΑ-ΡΣ-Ωα-ω–—−∞√≤≥→⁰⁴-⁹⁻]")  # Typst brings these along.
_NO_LETTER = "\U0010fffd"
_PREAMBLE = """
#set document(title: TITLE, date: none)
#set page(paper: "a4", margin: (x: 18mm, y: 20mm))
#set page(footer: context align(right, text(8pt, counter(page).display("1 / 1", both: true))))
#set text(font: FONT, size: 10.5pt, number-width: "tabular", hyphenate: false)
#let ink = rgb("#24567f")
#show heading.where(level: 1): block.with(width: 100%, stroke: (bottom: 1pt + ink), inset: (bottom: 5pt), below: 10pt)
#show heading.where(level: 2): set text(11.5pt, ink)
#let aside(words) = h(1fr) + box(text(9pt, weight: "regular", fill: luma(90), words))
// A table that is too wide for the page is set smaller, so that nothing is cut.
#let fitted(body) = layout(room => {
  let width = measure(text(9.5pt, body)).width
  text(9.5pt * calc.min(1, room.width / width * 0.98), body)
})
"""
_WIDTHS = {
    "text": ["auto"],
    "prose": ["1fr"],
    "number": ["auto", "auto"],
    "ratio": ["auto", "auto"],
    "share": ["auto", "auto", "auto"],
}
_COLOURS = {
    "good": 'fill: rgb("#1e6b3c")',
    "bad": 'fill: rgb("#a32e14")',
    "total": 'weight: "bold"',
    "group": 'style: "italic"',
}


def _string(text: str) -> str:
    return '"' + clean(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _text(text: str, style: str = "") -> str:
    return f"text({_COLOURS[style]}, {_string(text)})" if style in _COLOURS else _string(text)


_NOTATION = Notation(
    italic=lambda name: f" italic(#{_string(name)}) ",
    upright=lambda text: f" upright(#{_string(text)}) ",
    signs={
        "+": " + ",
        "-": " - ",
        "neg": " - ",
        "*": " dot.op ",
        "=": " = ",
        ",": " comma ",
        "×": " times ",
        "<": " lt ",
        "<=": " lt.eq ",
        ">": " gt ",
        ">=": " gt.eq ",
        "star": " ast ",
    },
    subscript=" attach({0}, br: {1}) ",
    fraction=" display(frac({0}, {1})) ",
    power=" attach({0}, tr: {1}) ",
    root=" sqrt({0}) ",
    brackets=" lr(({0})) ",
    bars=" abs({0}) ",
    function="{0} #h(0pt, weak: true) {1}",
    quantity="{0} thin {1}",
    cases=" cases(display({0}) & display(quad {3} thin {2}), display({1}) & display(quad {4})) ",
)


def _bar(share: float, style: str) -> str:
    length = 0 if style else 4 * min(abs(share), 1)
    colour = "ink" if share >= 0 else 'rgb("#c0582b")'
    return f"box(width: 4em, box(width: {length:.2f}em, height: 0.6em, fill: {colour}))"


def _heading_cells(column: Column) -> list[str]:
    """A number takes two cells, which meet at its decimal point, and a share has a third for its bar."""
    words = column.heading.split(" ", 1) if column.is_number and len(column.heading) > 12 else [column.heading]
    heading = " + linebreak() + ".join(f"strong({_string(word)})" for word in words)
    span, align = (2, "center") if column.is_number else (1, "left")
    cell = f"table.cell(colspan: {span}, align: bottom + {align}, {heading})"
    return [cell, '""'] if column.kind == "share" else [cell]


def _cells(line: Line, table: Table) -> list[str]:
    cells = ["table.hline(stroke: 0.5pt)"] if line.style == "total" else []
    for cell, column in zip(line.cells, table.columns, strict=True):
        if not column.is_number:
            cells.append(_text(str(cell), line.style))
            continue
        whole, rest = (_text(part, line.style) for part in decimal_parts(cell))
        cells += [f"table.cell(align: right, inset: (right: 0pt), {whole})", f"table.cell(inset: (left: 0pt), {rest})"]
        if column.kind == "share":
            cells.append(_bar(cell.value or 0, line.style))
    return cells


def _table(table: Table) -> str:
    widths = [width for column in table.columns for width in _WIDTHS[column.kind]]
    headings = [cell for column in table.columns for cell in _heading_cells(column)]
    cells = ",\n".join(", ".join(_cells(line, table)) for line in table.lines)
    body = (
        f"table(columns: ({', '.join(widths)},), stroke: none, inset: (x: 0.45em, y: 0.32em), "
        'fill: (_, y) => if y > 0 and calc.even(y) { rgb("#f1f5f9") }, '
        f"table.header({', '.join(headings)}, table.hline(stroke: 0.5pt)),\n{cells}, table.hline(stroke: 0.5pt))"
    )
    return f"#text(9.5pt, {body})" if "1fr" in widths else f"#fitted({body})"


def _paragraph(paragraph: Paragraph) -> str:
    if paragraph.style == "statement":
        look = 'width: 100%, fill: rgb("#eaf1f7"), stroke: (left: 3pt + ink), inset: 8pt, sticky: true'
        return f"#block({look}, text(13pt, strong({_string(paragraph.text)})))"
    if paragraph.style == "remark":
        return f"#block(text(9pt, fill: luma(80), {_string(paragraph.text)}))"
    return f"#block({_text(paragraph.text, paragraph.style)})"


def _block(block: Block, folder: Path, number: int) -> str:
    if isinstance(block, Heading):
        start = "#pagebreak(weak: true)\n" if block.level == 1 else ""
        return f"{start}#heading(level: {block.level}, [#{_string(block.text)}#aside({_string(block.aside)})])"
    if isinstance(block, Paragraph):
        return _paragraph(block)
    if isinstance(block, Equations):
        found = [(typeset(each, _NOTATION), each) for each in block.equations]
        bodies = [f"${''.join(pieces).strip()}$" if pieces else _string(source_text(each)) for pieces, each in found]
        return "\n".join(
            f'#pad(left: 1.5em, text(top-edge: "bounds", bottom-edge: "bounds", {body}))' for body in bodies
        )
    if isinstance(block, Table):
        return _table(block)
    (folder / f"{number}.svg").write_bytes(charts.picture(block))
    return f'#image("{number}.svg", width: 88%)'


def render(report: Report) -> bytes:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        blocks = [_block(block, folder, number) for number, block in enumerate(report.blocks("full"))]
        source = folder / "report.typ"
        source.write_text(
            _PREAMBLE.replace("FONT", _string(_FONT)).replace("TITLE", _string(report.title)) + "\n\n".join(blocks),
            encoding="utf-8",
        )
        document = typst.compile(str(source), root=name)
    assert isinstance(document, bytes)
    return document


def _without_glyph(letters: list[str]) -> list[str]:
    """Typst does not tell which letters no font has. So each is set on a page, and held against one that none has."""
    pages = "\n#pagebreak()\n".join(f"#{_string(letter)}" for letter in (_NO_LETTER, *letters))
    with tempfile.TemporaryDirectory() as name:
        source = Path(name, "letters.typ")
        source.write_text(
            f'#set page(width: 3em, height: 3em, margin: 1em)\n#set text(font: "{_FONT}")\n{pages}', "utf-8"
        )
        drawn = typst.compile(str(source), root=name, format="svg")
    assert isinstance(drawn, list)
    box, *others = (set(re.findall(rb'<symbol id="(\w+)"', page)) for page in drawn)
    return [letter for letter, glyphs in zip(letters, others, strict=True) if glyphs & box]


def glyph_warnings(blocks: Sequence[Block]) -> list[Diagnostic]:
    letters = [each for each in characters(blocks, in_charts=False) if not _IN_OWN_FONTS.match(each)]
    advice = "install a font that has them, such as one of the Noto family, or write HTML"
    missing = _without_glyph(letters) if letters else []
    found = missing_glyphs(missing, "the PDF draws a box for these characters, which no font here has", advice)
    return found + charts.glyph_warnings(blocks)
