"""What the text of one cell is: a number, a reading that failed, a comment, a date."""

import re
from contextlib import suppress
from datetime import date
from itertools import pairwise

from ucalc.units.instruments import instrument_unit

_LONGEST = 100
_NUMERIC = re.compile(
    r"""[-+−–'±]? \s* (?=[.,]?[0-9]) (?: [0-9]{1,3} (?:[ .,'’][0-9]{3})+ | [0-9]* ) (?: [.,] (?:[0-9]{3}[ ])* [0-9]* )?
    (?: [ ]?[eE][-+−]?[0-9]+ )? \s* (?P<after> [^\s0-9:.,;|/+-] [^;,|\t]* )?""",
    re.VERBOSE,
)
_CHANNEL = re.compile(r"[0-9]+ ?[(<\[](?![0-9])|[0-9]+\. [^\W\d]{2}")  # `101 (VDC)` and `1. Probe` are headings.
_FAILED = re.compile(r"(?i)ovld|ol|over(load|range|flow)|nan|n/?a|[-+]?inf|err(or)?|err:[0-9]+|#[a-z/0]+[!?]?")
_SPREADSHEET_ERROR = re.compile(r"#[A-ZÄÖÜ/0]+[!?]?|#{4,}")
_DIGIT = re.compile("[0-9]")
_DATE = re.compile(r"([0-9]{4}|[0-9]{1,2})([-./]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{1,2})(?![0-9])")
_WITH_MONTH = re.compile(
    r"(?:(?P<day>[0-9]{1,2})\.?[- ])?(?P<month>[^\W\d]{3,9})\.?(?(day)|[- ](?P<later_day>[0-9]{1,2}),?)"
    r"[- ](?P<year>[0-9]{4}|[0-9]{2})(?![0-9:])"
)
_MONTHS = ("jan", "feb", "mar mär mrz", "apr", "may mai", "jun", "jul", "aug", "sep", "oct okt", "nov", "dec dez")


def is_numeric(text: str) -> bool:
    """Whether a text is a number, alone or with one word or a unit after it. `10 V range` is none."""
    match = None if _CHANNEL.match(text) else _NUMERIC.fullmatch(text[:_LONGEST])
    after = match and match["after"]
    return match is not None and (not after or " " not in after or after[0] in "×x" or bool(instrument_unit(after)))


def is_failed_reading(text: str) -> bool:
    return _FAILED.fullmatch(text) is not None


def is_comment(first_cell: str) -> bool:
    """A spreadsheet's error, such as `#N/A`, opens no comment."""
    return first_cell.startswith("#") and not _SPREADSHEET_ERROR.fullmatch(first_cell)


def has_digit(text: str) -> bool:
    return _DIGIT.search(text) is not None


def is_counting(texts: list[str]) -> bool:
    """Whether texts are whole numbers, each one more than the last."""
    numbers = [int(text) for text in texts if re.fullmatch("[0-9]{1,18}", text)]
    return len(numbers) == len(texts) and all(after == before + 1 for before, after in pairwise(numbers))


def dates_in(text: str) -> dict[str, date]:
    """The days that a text can begin with, by the order of their parts. `03/01/2026` is one by "dmy" and by "mdy"."""
    if named := _WITH_MONTH.match(text):
        day, month, year = named["day"] or named["later_day"], named["month"].lower(), named["year"]
        number = next((number for number, names in enumerate(_MONTHS, 1) if month.startswith(tuple(names.split()))), 0)
        text = f"{year if len(year) == 4 else f'20{year}'}-{number}-{day}"
    match = _DATE.match(text)
    if not match:
        return {}
    orders = ("dmy",) if match[2] == "." else ("dmy", "mdy")
    found = {}
    for order in ("ymd",) if len(match[1]) == 4 else orders:
        parts = dict(zip(order, map(int, match.group(1, 3, 4)), strict=True))
        with suppress(ValueError):
            found[order] = date(parts["y"] + (2000 if parts["y"] < 100 else 0), parts["m"], parts["d"])
    return found
