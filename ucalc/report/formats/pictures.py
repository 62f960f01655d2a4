"""The charts of a document. matplotlib takes longer to load than a PDF takes to set, so only a chart calls for it."""

from collections.abc import Sequence

from ucalc.diagnostics import Diagnostic
from ucalc.report.content.document import Block, Chart
from ucalc.report.formats.glyphs import characters
from ucalc.report.formats.registry import load
from ucalc.report.formats.typography import Typography


def chart_svg(chart: Chart, typography: Typography) -> bytes:
    return load("charts", "a chart").picture(chart, "svg", typography)


def chart_glyph_warnings(blocks: Sequence[Block]) -> list[Diagnostic]:
    return load("charts", "a chart").glyph_warnings(blocks) if characters(blocks, in_charts=True) else []
