"""A PDF, set by typst. Users' text reaches typst only inside string literals, so it is never markup."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import typst

from ucalc.diagnostics import Diagnostic
from ucalc.report.content.document import (
    Block,
    Contents,
    Equations,
    Facts,
    Heading,
    Letterhead,
    Paragraph,
    Report,
    Signature,
    Table,
)
from ucalc.report.formats.glyphs import characters, missing_glyphs
from ucalc.report.formats.grids import EM_A_CHARACTER, LONGEST_UNWRAPPED, GridColumn, TableGrid, grid_of
from ucalc.report.formats.pages import KEPT_LINES, LONGEST_RUNNING, Chapter, Passage, chapters_of, keeps_ends
from ucalc.report.formats.pictures import chart_glyph_warnings, chart_svg
from ucalc.report.formats.plain_text import clean, shortened
from ucalc.report.formats.typeset import Notation, source_text, typeset
from ucalc.report.formats.typography import Piece, Typography

_FONT = "Libertinus Serif"
_IN_OWN_FONTS = re.compile("[\u00a0-\u017fΑ-ΡΣ-Ωα-ω–—−∞√≤≥→⁰⁴-⁹⁻]")  # Typst brings these along.
_NO_LETTER = "\U0010fffd"
_LONGEST_WORD, _LONGEST_IN_CELL = 30, 20  # A longer word may break anywhere beyond that.
_STYLES = {
    "": "{}",
    "italic": "it({})",
    "subscript": "sub({})",
    "index": "sub(it({}))",
    "code": "code({})",
    "strong": "bold({})",
}
_LOOKS = {
    "good": 'fill: rgb("#1e6b3c")',
    "doubtful": 'fill: rgb("#8a5a00")',
    "bad": 'fill: rgb("#a32e14")',
    "total": 'weight: "bold"',
    "group": "fill: grey",
}


def _string(text: str) -> str:
    return '"' + clean(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _breakable(text: str, longest: int) -> str:
    if len(text) <= longest:
        return _string(text)
    parts = re.split(rf"(?<=[^\s/]{{{longest}}})(?=\S)", text)
    return _string(text) if len(parts) == 1 else "{" + "; box(); ".join(map(_string, parts)) + "}"


def _content(pieces: Sequence[Piece], look: str = "", longest: int = _LONGEST_WORD) -> str:
    parts = [_STYLES[piece.style].format(_breakable(piece.text, longest)) for piece in pieces] or ['""']
    content = parts[0] if len(parts) == 1 else f"{{{'; '.join(parts)}}}"
    return f"text({_LOOKS[look]}, {content})" if look in _LOOKS else content


_NOTATION = Notation(
    italic=lambda name: f" #name({_string(name)}) ",
    upright=lambda text: f" #upright({_string(text)}) ",
    signs={
        "+": " + ",
        "-": " - ",
        "neg": ' class("unary", -) ',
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
    power=" attach({0}, tr: #h(0.08em) {1}) ",
    root=" sqrt({0}) ",
    brackets=" lr(({0})) ",
    bars=" abs({0}) ",
    function="{0} #h(0pt, weak: true) {1}",
    quantity="{0} thin {1}",
    cases=" cases(display({0}) & display(quad {3} thin {2}), display({1}) & display(quad {4})) ",
)


def _widths(column: GridColumn, wrapped: str) -> list[str]:
    """A number takes two cells, which meet at its decimal point, and a share has a third for its bar."""
    if column.wraps:
        return [wrapped]
    return ["auto" for _ in range(1 + column.is_number + (column.kind == "share"))]


def _heading_cells(column: GridColumn) -> list[str]:
    lines = "; linebreak(); ".join(_content(line or [Piece("\u00a0")]) for line in column.heading)
    align = "center" if column.is_number or column.kind == "range" else "left"
    cell = f"table.cell(colspan: {1 + column.is_number}, align: bottom + {align}, {{{lines}}})"
    return [cell, '""'] if column.kind == "share" else [cell]


def _cells(grid: TableGrid, index: int) -> Iterator[str]:
    line = grid.lines[index]
    for position, column in enumerate(grid.columns):
        first, *second = (
            _content(part, line.style, _LONGEST_IN_CELL if column.wraps else _LONGEST_WORD)
            for part in column.cells[index]
        )
        if column.is_number:
            yield from (f"whole({column.indent}em, {first})", f"rest({second[0]})")
        elif column.kind == "range":
            yield f"table.cell(align: center, {first})"
        else:
            yield f"pad(left: 1em, {first})" if line.is_indented and not position else first
        if column.kind == "share":
            yield f"bar({0 if line.style else line.cells[position].value or 0:.3f})"


def _last_column(count: int, is_kept: bool, has_closing: bool) -> list[str | None]:
    """Its cell on each line, which has none where one from above spans it."""
    if not is_kept:
        return ['""' for _ in range(count)]
    if count < 2 * KEPT_LINES:
        return [f"kept({count + has_closing})", *(None for _ in range(count - 1))]
    spanned = [None for _ in range(KEPT_LINES - 1)]
    middle = ['""' for _ in range(count - 2 * KEPT_LINES)]
    return [f"kept({KEPT_LINES})", *spanned, *middle, f"kept({KEPT_LINES + has_closing})", *spanned]


def _table(grid: TableGrid, is_kept: bool, closing: str | None) -> str:
    """What is `closing` stands in a last line of the table, and so is never parted from it."""
    least = [width for column in grid.columns for width in _widths(column, f"{LONGEST_UNWRAPPED * EM_A_CHARACTER}em")]
    shares = zip(grid.columns, grid.wrapped_shares(), strict=True)
    widths = [width for column, share in shares for width in _widths(column, f"{share:.3f}fr")]
    widths.append("0pt" if any(column.wraps for column in grid.columns) else "1fr")
    rule = f"rule({len(least)})"
    headings = [cell for column in grid.columns for cell in _heading_cells(column)]
    lines = [f"table.header({rule}, {', '.join(headings)}, [], {rule})"]
    for index, last in enumerate(_last_column(len(grid.lines), is_kept, closing is not None)):
        above = [rule] if grid.lines[index].style == "total" else []
        lines.append(", ".join([*above, *_cells(grid, index), *filter(None, [last])]))
    cells = ",\n".join([*lines, rule])
    return f"fitted(({', '.join(least)},), ({', '.join(widths)},), {len(grid.lines)}, {closing or 'none'}, {cells})"


class _TypstWriter:
    """Gives typst's code for each block. `folder` gets the pictures, and is all that typst can read."""

    def __init__(self, blocks: Sequence[Block], folder: Path) -> None:
        self.typography = Typography(blocks)
        self.notation = _NOTATION._replace(symbol=self.typography.symbol)
        self.folder = folder
        self.pictures = 0

    def text(self, text: str, look: str = "") -> str:
        return _content(self.typography.pieces(text), look)

    def lines(self, lines: Sequence[str]) -> str:
        return "{" + "; linebreak(); ".join(map(self.text, lines or [""])) + "}"

    def picture(self, data: bytes, ending: str) -> str:
        self.pictures += 1
        (self.folder / f"{self.pictures}.{ending}").write_bytes(data)
        return f'"{self.pictures}.{ending}"'

    def equations(self, block: Equations) -> str:
        found = [(typeset(each, self.notation), each) for each in block.equations]
        bodies = [f"${''.join(pieces).strip()}$" if pieces else self.text(source_text(each)) for pieces, each in found]
        return "\n".join(f"equation({body})" for body in bodies)

    def facts(self, block: Facts) -> str:
        cells = (
            f"text(fill: grey, {_content([Piece(name)], longest=_LONGEST_IN_CELL)}), {self.lines(entry.splitlines())}"
            for name, entry in block.items
        )
        return f"block(text({9 if block.style == 'remark' else 10.5}pt, facts({', '.join(cells)})))"

    def block(self, block: Block) -> str:
        match block:
            case Heading():
                function = "title-line" if block.level == 1 else "subheading"
                return f"{function}({self.text(block.text)}, {self.text(block.aside)})"
            case Paragraph(style="statement" | "remark"):
                return f"{block.style}({self.text(block.text)})"
            case Paragraph():
                return f"block({self.text(block.text, block.style)})"
            case Equations():
                return self.equations(block)
            case Table():
                return _table(grid_of(block, self.typography), keeps_ends(block), None)
            case Facts():
                return self.facts(block)
            case Contents():
                entries = "context outline(title: none, target: heading.where(level: 1).after(here()))"
                return f"{self.block(block.heading)}\n{entries}"
            case Letterhead():
                logo = self.picture(block.logo.data, block.logo.ending) if block.logo else "none"
                return f"letterhead({self.text(block.name)}, {self.lines(block.lines)}, {logo})"
            case Signature():
                return f"signature({self.text(block.text)})"
        return f"image({self.picture(chart_svg(block, self.typography), 'svg')}, width: 88%)"

    def blocks(self, blocks: Sequence[Block]) -> str:
        return "{\n" + "\n".join(map(self.block, blocks)) + "\n}"

    def passage(self, passage: Passage) -> str:
        if passage.is_whole:
            gap = "1.6em" if isinstance(passage.blocks[0], Heading) else "1em"
            return f"block(width: 100%, breakable: false, above: {gap}, {self.blocks(passage.blocks)})"
        table = passage.main[0] if passage.main else None
        if not isinstance(table, Table) or not passage.after or not keeps_ends(table):
            return self.blocks(passage.blocks)
        before = self.blocks(passage.before)
        return f"{{{before}\n{_table(grid_of(table, self.typography), True, self.blocks(passage.after))}}}"

    def chapter(self, chapter: Chapter) -> str:
        left, right = map(_string, chapter.running_head)
        passages = "\n".join(map(self.passage, chapter.passages))
        return f"#{{\nset page(header: running({left}, {right}))\npagebreak(weak: true)\n{passages}\n}}\n"


def render(report: Report) -> bytes:
    blocks = report.blocks("full")
    with tempfile.TemporaryDirectory() as name:
        writer = _TypstWriter(blocks, Path(name))
        values = {"title": report.title, "footer": shortened(report.footer, 2 * LONGEST_RUNNING), "font": _FONT}
        code = "".join(f"#let {key} = {_string(value)}\n" for key, value in values.items())
        code += Path(__file__).with_name("report.typ").read_text(encoding="utf-8")
        code += "".join(map(writer.chapter, chapters_of(blocks, report.title)))
        source = Path(name, "report.typ")
        source.write_text(code, encoding="utf-8")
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


def text_glyph_warnings(blocks: Sequence[Block]) -> list[Diagnostic]:
    letters = [each for each in characters(blocks, in_charts=False) if not _IN_OWN_FONTS.match(each)]
    advice = "install a font that has them, such as one of the Noto family, or write HTML"
    missing = _without_glyph(letters) if letters else []
    return missing_glyphs(missing, "the PDF draws a box for these characters, which no font here has", advice)


def glyph_warnings(blocks: Sequence[Block]) -> list[Diagnostic]:
    return text_glyph_warnings(blocks) + chart_glyph_warnings(blocks)
