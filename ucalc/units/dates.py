"""Dates, which arithmetic would take for subtractions or quotients."""

import re
from contextlib import suppress
from datetime import date

from ucalc.diagnostics import error, quoted
from ucalc.text import Span

_YEAR, _SHORT = r"(?:19|20)[0-9]{2}", r"[0-3]?[0-9]"
_DATE = re.compile(
    rf"(?<![\w.])(?:{_YEAR}([-−–/]){_SHORT}\1{_SHORT}|{_SHORT}([-−–/]){_SHORT}\2{_YEAR})(?![0-9.,]?[0-9])|(?P<comment>#.*)"
)


def refuse_dates(span: Span) -> None:
    """2027-01-02 is not 2024. Where a file has two dates, the help has the days between them."""
    found = [Span(span.text, *match.span()) for match in _DATE.finditer(*span) if not match["comment"]]
    if not found:
        return
    example = ""
    with suppress(ValueError):
        in_file = _DATE.finditer(span.text.source.content)
        first, second = (date.fromisoformat(match[0]) for match in in_file if not match["comment"])
        example = f", which from {min(first, second)} to {max(first, second)} is `[{abs(first - second).days} d]`"
    advice = f"write the time that has passed, with its unit{example}; for arithmetic, put spaces around each sign"
    raise error("ambiguous-number", f"{quoted(found[0])} looks like a date, and a date is no number", advice, found[0])
