"""The words that mark a line of a table as something other than a reading."""

import re
from operator import itemgetter

from ucalc.datafiles.sheet import Cells, has_digit, text_in
from ucalc.datafiles.table import DataTable

_WORDS = (
    r"(?:mean|average|avg|median[ae]?|total|suma?|summ[ae]|somm[ae]|st(?:d|and\w*)?[. ]{0,2}(?:dev|abw|afw|err)\w*"
    r"|std|r?sd|min(?:imum|imo)?|max(?:imum)?|range|count|varian(?:ce|za?)|mittel(?:wert)?|durchschnitt|spannweite"
    r"|anzahl|moyenne|[ée]cart[- ]type|m[eé]dia|promedio|desv\w*|gemiddelde?|průměr|średnia|odch\w+|medel\w*|átlag"
    r"|keskiarvo|ortalama|среднее|сумма|平均值?|標準偏差|标准差|合計|평균|x̄|ø|nominal|target|limit|toleran(?:ce|z)|sollwert)"
)
# `Mean value` and `Max: 1.4` name a statistic, while `range changed` is a remark.
_STATISTIC = re.compile(
    rf"(?i){_WORDS}(?:[ .]+(?:values?|of \w+|readings?|dev\w*|\w))?\.? ?(?:[-+:=(\[0-9%].{{0,30}})?"
)
_SUM_OR_MEAN = re.compile(
    r"(?i)total|sum|somm|mean|average|avg|mittel|durchschnitt|moyenne|m[eé]dia|promedio|gemiddeld"
)
# Among cells that each follow a line break, those that may be a comment or a label.
_SUSPECT = re.compile(rf"(?i)\n((?:#|[^0-9\n]*(?=\n)|{_WORDS})[^\n]*)")


def names_a_statistic(cell: object) -> bool:
    return isinstance(cell, str) and not cell[:1].isdigit() and _STATISTIC.fullmatch(cell.strip()) is not None


def names_a_sum_or_mean(cell: str) -> bool:
    return names_a_statistic(cell) and _SUM_OR_MEAN.match(cell.strip()) is not None


def _is_key(text: str) -> bool:
    """Whether a text numbers a line, letters it, or gives its time."""
    return has_digit(text) or (len(text) == 1 and text.isascii() and text.isupper())


def _key_column(rows: list[Cells], column: int, group: int | None) -> int | None:
    first = next((index for index in range(column) if any(text_in(row, index) for row in rows)), None)
    if first is None or first == group or len(rows) < 3:
        return None
    numbered = [_is_key(text_in(row, first)) for row in rows]
    return first if all(numbered[:2]) or sum(numbered) >= len(numbered) * 2 / 3 else None


def _usual_row(rows: list[Cells]) -> Cells:
    """The first row that names no statistic, unless most do, as under a heading `Range`."""
    plain = [row for row in rows if not any(map(names_a_statistic, row))]
    return plain[0] if len(plain) > len(rows) / 2 else next(iter(rows), [])


class Labels:
    """Tells the label of a line. The `key` column is the first, where it numbers the lines or gives their time.

    `usual` is a line that can be taken for a reading.
    """

    def __init__(self, table: DataTable, column: int, group: int | None) -> None:
        rows = [row for row in table.sample() if text_in(row, column)]
        self.usual = _usual_row(rows)
        self.key = _key_column(rows, column, group)
        keys = [text_in(row, self.key or 0) for row in rows]
        self.returning = keys[0] if keys and keys[0] in keys[1:] else None
        self.has_bare_keys = re.fullmatch("[0-9]+|[A-Z]", text_in(self.usual, self.key or 0)) is not None
        self.repeats = table.repeats
        self.watched = sorted({0, self.key or 0, max(column - 1, 0)} - {column})

    def word(self, row: Cells) -> int | None:
        """The cell that names a statistic, unless the readings have such a word there too."""
        named = (index for index, cell in enumerate(row) if names_a_statistic(cell))
        return next((index for index in named if not names_a_statistic(text_in(self.usual, index))), None)

    def has_words_for_key(self, row: Cells) -> bool:
        if self.key is None or not any(map(str.isalpha, key := text_in(row, self.key))):
            return False
        # Among lines that are numbered or lettered, `U95` is a word too.
        return not _is_key(key) or (self.has_bare_keys and len(key) > 1 and key[0].isalpha())

    def recurs(self, row: Cells) -> bool:
        """Whether a line is labelled like the first, and that label comes back. So a series returns to its `Centre`."""
        return self.key is not None and text_in(row, self.key) == self.returning

    def lacks_key(self, row: Cells) -> bool:
        return self.key is not None and not text_in(row, self.key)

    def label(self, row: Cells) -> int | None:
        """The cell that has words where the readings have their number or time, or that names a statistic."""
        return self.key if self.has_words_for_key(row) else self.word(row)

    def is_surely_summary(self, row: Cells) -> bool:
        """Whether a statistic is named where the readings have no words. Among operators, `Max` is a name."""
        word = self.word(row)
        if word is None or word == self.key:
            return word is not None
        is_numbered = self.key is not None and _is_key(text_in(row, self.key))
        return not is_numbered and not re.match(r"[^\W\d]", text_in(self.usual, word))

    def are_plain(self, rows: list[Cells]) -> bool:
        """Whether rows of text hold no comment and no label."""
        for index in self.watched:
            cells = list(map(itemgetter(index), rows))
            if min(cells) >= "-" and max(cells) < ":":  # All begin like numbers, which is quick to ask.
                continue
            suspects = _SUSPECT.findall("\n".join(("", *cells, "")))
            for cell in set(cells if index == self.key and self.has_bare_keys else suspects):
                if (
                    cell.startswith("#")
                    or (index == self.key and not cell)
                    or self.label([""] * index + [cell]) is not None
                ):
                    return False
        return True
