"""One self-contained HTML file: no script, and nothing fetched."""

import base64
from collections.abc import Sequence
from html import escape
from pathlib import Path

import jinja2
from markupsafe import Markup

from ucalc.diagnostics import Diagnostic
from ucalc.expression.parser import Equation
from ucalc.report.content.document import Block, Chart, Report, decimal_parts
from ucalc.report.formats import charts
from ucalc.report.formats.plain_text import clean
from ucalc.report.formats.typeset import Notation, source_text, typeset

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


def _mathml(equation: Equation) -> str:
    pieces = typeset(equation, _NOTATION)
    if pieces is None:
        return source_text(equation)
    return Markup("<wbr>".join(f'<math displaystyle="true">{piece}</math>' for piece in pieces))


def _data_uri(chart: Chart) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(charts.picture(chart)).decode()


def render(report: Report) -> str:
    environment = jinja2.Environment(
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=lambda value: clean(value) if isinstance(value, str) and not isinstance(value, Markup) else value,
    )
    template = environment.from_string(Path(__file__).with_name("report.html").read_text(encoding="utf-8"))
    blocks = [(type(block).__name__, block) for block in report.blocks("full")]
    return template.render(
        title=report.title, blocks=blocks, mathml=_mathml, data_uri=_data_uri, parts=decimal_parts, zip=zip
    )


def glyph_warnings(blocks: Sequence[Block]) -> list[Diagnostic]:
    """A browser finds its own fonts for the text."""
    return charts.glyph_warnings(blocks)
