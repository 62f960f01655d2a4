"""A LaTeX document in ASCII, which any engine compiles with standard packages. Charts are left out."""

from collections.abc import Iterator, Sequence

from ucalc.diagnostics import Diagnostic
from ucalc.report.content.document import Block, Contents, Equations, Facts, Heading, Paragraph, Report, Table
from ucalc.report.formats.glyphs import characters, missing_glyphs
from ucalc.report.formats.grids import LONGEST_UNWRAPPED, GridColumn, TableGrid, grid_of
from ucalc.report.formats.latex_letters import escaped, is_missing
from ucalc.report.formats.pages import KEPT_LINES, Chapter, Passage, chapters_of
from ucalc.report.formats.typeset import Notation, source_text, typeset
from ucalc.report.formats.typography import Piece, Typography

_PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage[hmargin=18mm,vmargin=24mm]{geometry}
\usepackage{amsmath,array,fancyhdr,graphicx,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\setlength{\tabcolsep}{3pt}
\setlength{\extrarowheight}{1.5pt}
\setcounter{secnumdepth}{0}
\setcounter{tocdepth}{1}
\pagestyle{fancy}
\renewcommand{\headrulewidth}{0pt}
\newcommand{\tablerule}{\noalign{\nobreak\vskip2pt\hrule\nobreak\vskip2pt}}
\newcommand{\heading}[2]{\begin{tabular}[b]{@{}#1@{}}#2\end{tabular}}
\newcommand{\fitted}[1]{\sbox0{#1}\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}
\newenvironment{onepage}{\par\smallskip\begin{minipage}{\linewidth}\setlength{\parskip}{6pt}}{\end{minipage}\par\smallskip}
\DeclareRobustCommand{\ogonek}[1]{{\ooalign{#1\crcr\hidewidth\lower1.55ex\hbox{`}}}}
\sloppy
\begin{document}
"""
_STYLES = {
    "": "{}", "italic": r"\textit{{{}}}", "subscript": r"\textsubscript{{{}}}", "code": r"\texttt{{{}}}",
    "index": r"\textsubscript{{\textit{{{}}}}}", "strong": r"\textbf{{{}}}",
}  # fmt: skip
_LOOKS = dict.fromkeys(("total", "doubtful", "bad"), r"\bfseries\boldmath ")
_PARAGRAPHS = {"statement": r"\large\bfseries\boldmath ", "remark": r"\small "}
# By the characters of a table that a line holds, the size in points. A table that keeps one page is scaled instead.
_SIZES = {100: 9, 110: 8, 118: 7, 134: 6, 150: 5}
_NOTATION = Notation(
    italic=lambda name: rf"\textit{{{escaped(name)}}}",
    upright=lambda text: rf"\textup{{{escaped(text)}}}",
    signs={
        "+": " + ",
        "-": " - ",
        "neg": "-",
        "*": r" \cdot ",
        "=": " = ",
        ",": ", ",
        "×": r" \times ",
        "<": " < ",
        "<=": r" \leq ",
        ">": " > ",
        ">=": r" \geq ",
        "star": "*",
    },
    subscript="{{{0}}}_{{{1}}}",
    fraction=r"\dfrac{{{0}}}{{{1}}}",
    power="{{{0}}}^{{{1}}}",
    root=r"\sqrt{{{0}}}",
    brackets=r"\left({0}\right)",
    bars=r"\left|{0}\right|",
    function="{0}{1}",
    quantity=r"{0}\,{1}",
    cases=r"\begin{{cases}} {0} & {3}\ {2} \\ {{}}{1} & {4} \end{{cases}}",
)


def _marked(pieces: Sequence[Piece], look: str = "") -> str:
    text = "".join(_STYLES[piece.style].format(escaped(piece.text)) for piece in pieces)
    return f"{{{_LOOKS[look]}{text}}}" if text and look in _LOOKS else text


def _layout(grid: TableGrid, characters_a_line: int) -> str:
    """A number takes two cells, which meet at its decimal point."""
    wrapped = sum(LONGEST_UNWRAPPED for column in grid.columns if column.wraps)
    spare = max(characters_a_line - grid.least_width + wrapped, wrapped) / characters_a_line
    kinds = []
    for column, share in zip(grid.columns, grid.wrapped_shares(), strict=True):
        if column.wraps:
            kinds.append(rf">{{\raggedright\arraybackslash}}p{{{spare * share:.2f}\linewidth}}")
        elif column.is_number:
            kinds.append(rf">{{\hspace{{{column.indent}em}}}}r@{{}}l")
        else:
            kinds.append("c" if column.kind == "range" else "l")
    return "".join(kinds)


def _heading(column: GridColumn) -> str:
    align, lines = (
        "c" if column.is_number or column.kind == "range" else "l",
        r"\\".join(rf"\strut {_marked(line)}" for line in column.heading),
    )
    return rf"\multicolumn{{{1 + column.is_number}}}{{{align}}}{{\heading{{{align}}}{{{lines}}}}}"


def _cells(grid: TableGrid, index: int) -> Iterator[str]:
    line = grid.lines[index]
    for position, column in enumerate(grid.columns):
        *parts, last = (_marked(part, line.style) for part in column.cells[index])
        if column.kind == "share" and not line.style:
            length = 8 * min(abs(line.cells[position].value or 0), 1)
            last += rf"~\rule{{{length:.2f}mm}}{{1.2ex}}"
        yield from parts
        yield rf"\quad {last}" if line.is_indented and not position else last


def _table(grid: TableGrid, is_whole: bool, closing: str = "") -> str:
    """A longtable breaks across pages, but needs a second run to align its heading. `closing` is its last line."""
    characters_a_line = (
        min(_SIZES) if is_whole else next((each for each in _SIZES if grid.least_width <= each), max(_SIZES))
    )
    size, layout, count = _SIZES[characters_a_line], _layout(grid, characters_a_line), len(grid.lines)
    begin, end = (
        (r"\fitted{\begin{tabular}", r"\end{tabular}}") if is_whole else (r"\begin{longtable}[l]", r"\end{longtable}")
    )
    lines = [
        rf"{{\fontsize{{{size}}}{{{size + 2}}}\selectfont{begin}{{{layout}}}",
        r"\tablerule " + " & ".join(map(_heading, grid.columns)) + r" \\*",
        r"\tablerule" if is_whole else r"\tablerule\endhead",
    ]
    for index, line in enumerate(grid.lines):
        rule = r"\tablerule " if line.style == "total" else ""
        is_kept = index < KEPT_LINES - 1 or index >= count - KEPT_LINES
        lines.append(rule + " & ".join(_cells(grid, index)) + (r" \\*" if is_kept else r" \\"))
    lines.append(r"\tablerule")
    if closing:
        box = rf"\parbox[t]{{\textwidth}}{{\normalsize\setlength{{\parskip}}{{6pt}}\strut\par {closing}}}"
        lines.append(rf"\multicolumn{{1}}{{@{{}}l}}{{\makebox[0pt][l]{{{box}}}}} \\")
    return "\n".join([*lines, end + "}"])


class _LatexWriter:
    def __init__(self, blocks: Sequence[Block]) -> None:
        self.typography = Typography(blocks)
        self.notation = _NOTATION._replace(symbol=self.typography.symbol)

    def text(self, text: str) -> str:
        return _marked(self.typography.pieces(text))

    def equations(self, block: Equations) -> str:
        pieces = [(typeset(each, self.notation), each) for each in block.equations]
        return "\n\n".join(
            "$" + "\n".join(found) + "$" if found else "\n".join(escaped(source_text(each)).split())
            for found, each in pieces
        )

    def block(self, block: Block, is_whole: bool) -> str:
        match block:
            case Heading():
                command = "section" if block.level == 1 else "subsection*"
                return rf"\{command}{{{self.text(block.text)}}}" + f"\n{escaped(block.aside)}".rstrip()
            case Paragraph():
                return rf"{{{_PARAGRAPHS.get(block.style, '')}{self.text(block.text)}\par}}"
            case Equations():
                return self.equations(block)
            case Table():
                return _table(grid_of(block, self.typography), is_whole)
            case Facts():
                items = (rf"\textbf{{{escaped(name)}:}} {self.text(entry)}\par" for name, entry in block.items)
                return "{\\small\\setlength{\\parskip}{0pt}\n" + "\n".join(items) + "}"
            case Contents():
                return self.block(block.heading, is_whole) + r"\makeatletter\@starttoc{toc}\makeatother"
        return ""

    def blocks(self, blocks: Sequence[Block], is_whole: bool) -> str:
        return "\n\n".join(filter(None, (self.block(block, is_whole) for block in blocks)))

    def passage(self, passage: Passage) -> str:
        if passage.is_whole:
            body = self.blocks(passage.blocks, True)
            return body and f"\\begin{{onepage}}\n{body}\n\\end{{onepage}}"
        table = passage.main[0] if passage.main else None
        if not isinstance(table, Table):
            return self.blocks(passage.blocks, False)
        drawn = _table(grid_of(table, self.typography), False, self.blocks(passage.after, True))
        return f"{self.blocks(passage.before, True)}\n{drawn}"

    def chapter(self, chapter: Chapter) -> str:
        left, right = map(escaped, chapter.running_head)
        head = rf"\clearpage\fancyhead[L]{{\footnotesize {left}}}\fancyhead[R]{{\footnotesize {right}}}"
        return "\n\n".join(filter(None, [head, *map(self.passage, chapter.passages)]))


def render(report: Report) -> str:
    blocks = report.blocks("full")
    chapters = map(_LatexWriter(blocks).chapter, chapters_of(blocks, report.title))
    return _PREAMBLE + "\n\n".join(chapters) + "\n\\end{document}\n"


def glyph_warnings(blocks: Sequence[Block]) -> list[Diagnostic]:
    missing = list(filter(is_missing, characters(blocks, in_charts=False)))
    advice = "write PDF or HTML, or put the letters back and compile with a font that has them"
    return missing_glyphs(missing, "LaTeX's standard fonts lack these characters, so others stand for them", advice)
