"""One self-contained HTML file: no script, and nothing fetched."""

import base64
import re
from collections.abc import Sequence
from functools import partial
from html import escape
from pathlib import Path

import jinja2
from markupsafe import Markup

from ucalc.diagnostics import Diagnostic
from ucalc.expression.parser import Equation
from ucalc.report.content.document import Block, Report
from ucalc.report.formats.grids import grid_of
from ucalc.report.formats.pages import KEPT_LINES, LONGEST_RUNNING, chapters_of
from ucalc.report.formats.pictures import chart_glyph_warnings, chart_svg
from ucalc.report.formats.plain_text import clean, shortened
from ucalc.report.formats.typeset import Notation, source_text, typeset
from ucalc.report.formats.typography import Piece, Typography

_INFIX = {"+": "+", "-": "−", "*": "⋅", "=": "=", ",": ",", "×": "×", "star": "∗"}
_INFIX |= {"<": "&lt;", "<=": "≤", ">": "&gt;", ">=": "≥"}
_CELL = '<mtd style="text-align: left">'
_NOTATION = Notation(
    italic=lambda name: f'<mi class="name" mathvariant="normal">{escape(name)}</mi>',
    upright=lambda text: f"<mtext>{escape(clean(text))}</mtext>",
    signs={sign: f'<mo form="infix">{shown}</mo>' for sign, shown in _INFIX.items()}
    | {"neg": '<mo form="prefix">−</mo>'},
    subscript="<msub>{0}{1}</msub>",
    fraction="<mfrac><mrow>{0}</mrow><mrow>{1}</mrow></mfrac>",
    power="<msup><mrow>{0}</mrow><mrow>{1}</mrow></msup>",
    root="<msqrt>{0}</msqrt>",
    brackets="<mrow><mo>(</mo>{0}<mo>)</mo></mrow>",
    bars="<mrow><mo>|</mo>{0}<mo>|</mo></mrow>",
    function="{0}{1}",
    quantity='{0}<mspace width="0.2em"></mspace>{1}',
    cases=(
        '<mrow><mo>{{</mo><mtable displaystyle="true">'
        f'<mtr>{_CELL}{{0}}</mtd>{_CELL}{{3}}<mspace width="0.4em"></mspace>{{2}}</mtd></mtr>'
        f"<mtr>{_CELL}{{1}}</mtd>{_CELL}{{4}}</mtd></mtr></mtable></mrow>"
    ),
)


_TAGS = {
    "": "{}", "italic": "<i>{}</i>", "subscript": "<sub>{}</sub>", "index": "<sub><i>{}</i></sub>",
    "code": "<code>{}</code>", "strong": "<b>{}</b>",
}  # fmt: skip


def _mathml(notation: Notation, equation: Equation) -> str:
    pieces = typeset(equation, notation)
    if pieces is None:
        return source_text(equation)
    return Markup("<wbr>".join(f'<math displaystyle="true">{piece}</math>' for piece in pieces))


def _marked(pieces: Sequence[Piece]) -> Markup:
    return Markup("".join(_TAGS[piece.style].format(escape(piece.text)) for piece in pieces))


def _css_string(text: str) -> Markup:
    """All but letters and digits are written as codes, so that no text can end the string or the style sheet."""
    coded = re.sub(r"[^A-Za-z0-9]", lambda sign: f"\\{ord(sign[0]):06x}", shortened(text, 2 * LONGEST_RUNNING))
    return Markup(f'"{coded}"')


def _data_uri(data: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"


def render(report: Report) -> str:
    environment = jinja2.Environment(
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=lambda value: clean(value) if isinstance(value, str) and not isinstance(value, Markup) else value,
    )
    template = environment.from_string(Path(__file__).with_name("report.html").read_text(encoding="utf-8"))
    blocks = report.blocks("full")
    typography = Typography(blocks)
    return template.render(
        report=report,
        chapters=chapters_of(blocks, report.title),
        kept_lines=KEPT_LINES,
        kind_of=lambda block: type(block).__name__,
        text=lambda text: _marked(typography.pieces(text)),
        marked=_marked,
        grid_of=lambda table: grid_of(table, typography),
        mathml=partial(_mathml, _NOTATION._replace(symbol=typography.symbol)),
        picture=lambda chart: chart_svg(chart, typography),
        data_uri=_data_uri,
        css_string=_css_string,
    )


def glyph_warnings(blocks: Sequence[Block]) -> list[Diagnostic]:
    """A browser finds its own fonts for the text."""
    return chart_glyph_warnings(blocks)
