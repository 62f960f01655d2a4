"""Errors, warnings and notes as the prose of a document."""

import re
from collections.abc import Container

from ucalc.diagnostics import Diagnostic
from ucalc.report.wording.phrases import Fragment, Kind, Phrase, joined, of_fragments, phrase

_QUOTED_OR_POWER = re.compile(r"`([^`]*)`|(-?\b[0-9][0-9.]*e[-+][0-9]+\b)|(?<!\S)([uUk])(?=[ ,])")
_KINDS: tuple[Kind, ...] = ("text", "code", "figures", "symbol")  # Between its matches, and in each of its groups.


def _sentence(text: str, names: Container[str]) -> Phrase:
    """What a message quotes is a symbol where the budget has that name, and else something to type."""
    fragments = []
    text = text[0].upper() + text[1:] if re.match(r"[a-z]{2,}[ ,]|a ", text) else text
    for index, part in enumerate(_QUOTED_OR_POWER.split(text)):
        kind = _KINDS[index % len(_KINDS)]
        fragments.append(Fragment(part or "", "symbol" if kind == "code" and part in names else kind))
    return of_fragments(fragments if text.endswith("?") else [*fragments, Fragment(".")])


def diagnostic_prose(diagnostic: Diagnostic, names: Container[str]) -> str:
    level = of_fragments([Fragment(f"{diagnostic.level.capitalize()}.", "strong")])
    where = f"; {diagnostic.file}" if diagnostic.file else ""
    where += f", line {diagnostic.line}" if diagnostic.line else ""
    sentences = (_sentence(each, names) for each in (diagnostic.message, diagnostic.help) if each)
    return joined(" ", [level, *sentences, phrase("({}{})", diagnostic.code, where)])


def diagnostic_text(diagnostic: Diagnostic) -> str:
    """A message as a paragraph of plain text."""
    where = f" ({diagnostic.file}, line {diagnostic.line})" if diagnostic.line else ""
    text = f"{diagnostic.level.capitalize()} [{diagnostic.code}]{where}: {diagnostic.message}. Help: {diagnostic.help}"
    return text if text.endswith("?") else f"{text}."


def allowed_text(note: Diagnostic) -> str:
    """The place and both figures, without the lines to write."""
    return f"Line {note.line}, {note.message}." if note.line else f"Note: {note.message}."
