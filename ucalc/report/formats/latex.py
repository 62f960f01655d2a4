"""A LaTeX document in ASCII, which any engine compiles with standard packages. Charts are left out."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache

from ucalc.diagnostics import Diagnostic
from ucalc.report.content.document import Block, Equations, Heading, Paragraph, Report, Table
from ucalc.report.formats.glyphs import characters, missing_glyphs
from ucalc.report.formats.plain_text import ascii_letter, clean, escape
from ucalc.report.formats.typeset import Notation, source_text, typeset
from ucalc.report.wording.numbers import Cell

_PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage[margin=18mm]{geometry}
\usepackage{amsmath,array,booktabs,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\setlength{\tabcolsep}{4pt}
\sloppy
\begin{document}
"""
_TEXT = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}", "`": r"\textasciigrave{}",
    '"': "''",
    "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}",
    "ı": r"\i{}", "§": r"\S{}", "©": r"\copyright{}", "“": "``", "‘": "`", "…": r"\dots{}", "¿": "?`", "¡": "!`",
    "£": r"\pounds{}", "„": ",{},", "«": r"\ensuremath{\ll}", "»": r"\ensuremath{\gg}",
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    "ß": r"\ss{}", "–": "--", "—": "---", **{sign: "\\" + sign for sign in "{}$&#_%"},
}  # fmt: skip
_MATH = {
    "±": r"\pm", "µ": r"\mu", "°": r"^\circ", "∞": r"\infty", "·": r"\cdot", "×": r"\times", "−": "-", "√": r"\surd",
    "→": r"\to", "≤": r"\le", "≥": r"\ge", "∆": r"\Delta", "⁻": "^-", "ϑ": r"\vartheta", "ϕ": r"\phi", "φ": r"\varphi",
    "ς": r"\varsigma", "≠": r"\neq", "≈": r"\approx", "⁺": "^+", "⌀": r"\oslash", "′": "^\\prime", "÷": r"\div",
    "ε": r"\varepsilon", "Ω": r"\Omega", "μ": r"\mu", **{sign: f"^{digit}" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{sign: f"_{digit}" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{letter: f"\\{ascii_letter(letter)}" for letter in "αβγδζηθικλνξπρστυχψωΓΔΘΛΞΠΣΥΦΨ"},
}  # fmt: skip
_ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0308": '"',
    "\u030a": "r",
    "\u030c": "v",
    "\u0327": "c",
    "\u0304": "=",
    "\u0306": "u",
    "\u0307": ".",
    "\u030b": "H",
    "\u0323": "d",
    "\u0326": "c",
}
_MATH_ACCENTS = {"\u0301": "acute", "\u0308": "ddot"}
_OGONEK = "\u0328"
_MOST_LINES_A_PAGE = 35
_OPENING_QUOTE = re.compile(r'(?<![^\s(])"(?=\S)')
_NUMBER = re.compile(r"(-?[0-9.]+)(?:e(-?[0-9]+))?")


@cache
def _character(character: str) -> str:
    if character in _MATH:
        return (
            rf"\ensuremath{{{{}}{_MATH[character]}{{}}}}"
            if _MATH[character][0] in "^_"
            else rf"\ensuremath{{{_MATH[character]}}}"
        )
    if character.isascii() or character in _TEXT:
        return _TEXT.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if marks == [_OGONEK]:  # The default font has none, so an opening quote is put under the letter.
        return rf"{{\ooalign{{{base}\crcr\hidewidth\lower1.55ex\hbox{{`}}}}}}"
    if marks and base in _MATH and base.isalpha() and marks[-1] in _MATH_ACCENTS:
        return rf"\ensuremath{{\{_MATH_ACCENTS[marks[-1]]}{{{_MATH[base]}}}}}"
    if len(marks) == 1 and (base.isascii() or base in _TEXT) and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{_character(base)}}}"
    parts = unicodedata.normalize("NFKD", character)
    if fraction := re.fullmatch("([0-9]+)⁄([0-9]+)", parts):
        return rf"\ensuremath{{\tfrac{{{fraction[1]}}}{{{fraction[2]}}}}}"
    spelt = ascii_letter(character)
    if spelt is not None and parts != character and not marks:
        return "".join(map(_character, parts))
    return "".join(map(_character, escape(character) if spelt is None else spelt))


def _escaped(text: str) -> str:
    return "".join(map(_character, _OPENING_QUOTE.sub("“", unicodedata.normalize("NFC", clean(text)))))


_NOTATION = Notation(
    italic=lambda name: rf"\textit{{{_escaped(name)}}}",
    upright=lambda text: rf"\textup{{{_escaped(text)}}}",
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


def _cell(cell: Cell, kind: str, style: str) -> str:
    number = _NUMBER.fullmatch(cell.text) if kind not in ("text", "prose") else None
    text = _escaped(cell.text)
    if number:
        text = f"${number[1]}" + (rf"\cdot 10^{{{number[2]}}}$" if number[2] else "$")
    text += rf"\,{_escaped(cell.unit)}" if cell.unit else ""
    if kind == "share":
        length = 0 if style else 10 * min(abs(cell.value or 0), 1)
        text += rf"~\makebox[10mm][l]{{\rule{{{length:.2f}mm}}{{1.4ex}}}}"
    command = {"total": r"\bfseries\boldmath ", "bad": r"\bfseries\boldmath ", "group": r"\itshape "}.get(style, "")
    return f"{{{command}{text}}}" if command else text


def _table(table: Table) -> str:
    prose = sum(column.kind == "prose" for column in table.columns)
    width = (0.76 if len(table.columns) - prose < 2 else 0.3) / (prose or 1)
    kinds = {"text": "l", "prose": rf">{{\raggedright\arraybackslash}}p{{{width:.2f}\linewidth}}"}
    headings = [
        _escaped(each.short or each.heading if len(table.columns) > 7 else each.heading) for each in table.columns
    ]
    layout = "".join(kinds.get(each.kind, "r") for each in table.columns)
    # A longtable breaks across pages, but needs a second run to align its heading.
    begin, under_heading, end = r"\begin{tabular}", r"\midrule", r"\end{tabular}"
    if len(table.lines) > _MOST_LINES_A_PAGE:
        begin, under_heading, end = r"\begin{longtable}[l]", r"\midrule\endhead", r"\end{longtable}"
    lines = [rf"{{\small{begin}{{{layout}}}", r"\toprule", " & ".join(headings) + r" \\", under_heading]
    for line in table.lines:
        cells = (_cell(cell, column.kind, line.style) for cell, column in zip(line.cells, table.columns, strict=True))
        if line.style == "total":
            lines.append(r"\midrule")
        lines.append(" & ".join(cells) + r" \\")
    return "\n".join([*lines, r"\bottomrule", end + "}"])


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        command = "section" if block.level == 1 else "subsection"
        return rf"\{command}*{{{_escaped(block.text)}}}" + f"\n{_escaped(block.aside)}".rstrip()
    if isinstance(block, Paragraph):
        command = {"statement": r"\large\bfseries\boldmath ", "remark": r"\small "}.get(block.style, "")
        return rf"{{{command}{_escaped(block.text)}\par}}"
    if isinstance(block, Equations):
        pieces = [(typeset(each, _NOTATION), each) for each in block.equations]
        return "\n\n".join(
            "$" + "\n".join(found) + "$" if found else "\n".join(_escaped(source_text(each)).split())
            for found, each in pieces
        )
    return _table(block) if isinstance(block, Table) else ""


def render(report: Report) -> str:
    return _PREAMBLE + "\n\n".join(filter(None, map(_block, report.blocks("full")))) + "\n\\end{document}\n"


def _is_missing(character: str) -> bool:
    """Whether a character is written as its code, or a letter as one without its marks."""
    written = _character(character)
    has_lost_marks = character.isalpha() and character not in _TEXT and written.isalpha()
    return has_lost_marks or written.startswith(_TEXT["\\"])


def glyph_warnings(blocks: Sequence[Block]) -> list[Diagnostic]:
    missing = list(filter(_is_missing, characters(blocks, in_charts=False)))
    advice = "write PDF or HTML, or put the letters back and compile with a font that has them"
    return missing_glyphs(missing, "LaTeX's standard fonts lack these characters, so others stand for them", advice)
