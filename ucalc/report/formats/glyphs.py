"""The characters of a document that its fonts may lack."""

from collections.abc import Iterable

from ucalc.diagnostics import Diagnostic, listed, warning
from ucalc.report.content.document import Block, Chart
from ucalc.report.formats.plain_text import clean
from ucalc.report.formats.texts import texts_of


def characters(blocks: Iterable[Block], in_charts: bool) -> list[str]:
    """Those beyond ASCII in the charts, or else in the text, each once and in their order."""
    chosen = (block for block in blocks if isinstance(block, Chart) == in_charts)
    text = clean("".join(text for block in chosen for text in texts_of(block) if not text.isascii()))
    return [each for each in dict.fromkeys(text) if not each.isascii()]


def missing_glyphs(missing: list[str], fate: str, advice: str) -> list[Diagnostic]:
    return [warning("missing-glyph", f"{fate}: {listed(missing)}", advice)] if missing else []
