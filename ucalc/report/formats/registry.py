"""Every format, by name. A format's module is imported only when it is asked for."""

from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from ucalc.diagnostics import Diagnostic, error
from ucalc.report.content.document import Report
from ucalc.report.formats.terminal.screen import Screen


class Format(NamedTuple):
    module: str
    endings: tuple[str, ...]
    binary: bool = False
    has_fonts: bool = False


FORMATS = {
    "table": Format("terminal.page", (".txt",)),
    "json": Format("json_format", (".json",)),
    "csv": Format("csv_format", (".csv",)),
    "markdown": Format("markdown", (".md", ".markdown")),
    "latex": Format("latex", (".tex",), has_fonts=True),
    "html": Format("html", (".html", ".htm"), has_fonts=True),
    "pdf": Format("pdf", (".pdf",), binary=True, has_fonts=True),
    "xlsx": Format("xlsx.book", (".xlsx",), binary=True),
    "junit": Format("junit", (".xml",)),
    "dsi": Format("dsi", (".dsi",)),
}
_EXTRA = ("jinja2", "markupsafe", "matplotlib", "typst", "xlsxwriter")


def load(module: str, purpose: str) -> ModuleType:
    """A module of this package, or the error that says what to install for it."""
    try:
        return import_module(f"ucalc.report.formats.{module}")
    except ImportError as missing:
        library = (missing.name or "").partition(".")[0]
        if library not in _EXTRA:
            raise
        advice = 'install the extra `reports`: in ucalc\'s folder, run `pip install ".[reports]"`'
        raise error("missing-library", f"{purpose} needs the library {library}", advice) from None


def render(report: Report, name: str, screen: Screen) -> str | bytes:
    module = load(FORMATS[name].module, f"the format {name}")
    return module.render(report, screen) if name == "table" else module.render(report)


def glyph_warnings(report: Report, name: str) -> list[Diagnostic]:
    """A warning of the characters that a format cannot show."""
    if not FORMATS[name].has_fonts:
        return []
    return load(FORMATS[name].module, f"the format {name}").glyph_warnings(report.blocks("full"))
