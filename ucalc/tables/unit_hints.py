"""Hints at the unit of a column: in its heading, under it, and in the text around the table.

A hint is sure, and is then used, or it is not, and is then refused where it would change the numbers.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ucalc.tables import headings
from ucalc.tables.cells import is_numeric
from ucalc.tables.grid import HEAD, Cells, text_in
from ucalc.tables.table import DataTable
from ucalc.text import Span, Text, whole
from ucalc.units.catalogue import usual_spellings
from ucalc.units.instruments import has_parted_prefix, instrument_unit
from ucalc.units.levels import ACOUSTIC, LEVEL_IN_TEXT, SOUND_PRESSURE, are_unlike, level_in_text, reference_of
from ucalc.units.parser import OwnUnits, find_common_unit, find_unit
from ucalc.units.unit import ONE, Unit

IN_HEADING = "in the heading"
_NO_UNIT = ("", "-", "–", "1")
_ALSO_WORDS = ("in", "min", "cal", "St", "var", "cc")
_NAMES_A_CHANNEL = re.compile(r"(?i)channel|chan|kanal|probe|sensor|phase|input|port|sample|position|run|series|set")
_CONDITION = re.compile(r"(?:\bat|\bbei|@) ?[-+0-9.,]+ ?[^\s()\[\],/]*")  # `Error at 10 V`
_MEGA = 10**6
_MOST_SETTINGS = 30  # An oscilloscope writes its settings beside so many readings.


class UnitHint(NamedTuple):
    """`unit` is None for text that looks like a unit and is not understood. `where` is a phrase for the reader."""

    unit: Unit | None
    is_sure: bool
    where: str
    at: Span


def as_degrees(unit: Unit, wanted: Unit) -> Unit:
    """Loggers write `C` and `F` for degrees, where a budget means coulombs and farads."""
    return (find_common_unit(f"°{unit}") or unit) if unit.symbol in ("C", "F") and wanted.scale else unit


def suits(unit: Unit | None, wanted: Unit) -> bool:
    """A quantity with no unit is suited by none: 85 % would become 0.85."""
    return unit is not None and unit.dimension == wanted.dimension and wanted is not ONE


def is_same(one: Unit, other: Unit) -> bool:
    is_alike = (one.dimension, one.factor, one.scale) == (other.dimension, other.factor, other.scale)
    return is_alike and not are_unlike(one, other)


def _span_in(cell: Text, text: str) -> Span:
    start = cell.rfind(text)
    return Span(cell, start, start + len(text)) if start >= 0 else whole(cell)


class HintReader:
    """Reads hints for a quantity in the unit `wanted`, which is ONE where the budget gives it none."""

    def __init__(self, table: DataTable, column: int, wanted: Unit, own: OwnUnits) -> None:
        self.table, self.grid, self.column, self.wanted, self.own = table, table.grid, column, wanted, own
        # Only a unit in its own place gives one to a quantity that has none, whose model may expect a bare number.
        self.has_unit = wanted is not ONE

    def unit(self, text: str) -> Unit | None:
        """A rare unit, such as `µM`, counts where it suits. `MV` is not understood where it may be milli."""
        if re.fullmatch(LEVEL_IN_TEXT, text):
            # A level with a weighting is a sound pressure level too.
            level = level_in_text(text)
            references = {reference_of(level), reference_of(self.wanted)}
            return self.wanted if SOUND_PRESSURE in references and references <= set(ACOUSTIC) else level
        unit = instrument_unit(text, self.own)
        if unit is None:
            # `10^3 V` may say that the numbers are in thousands, or that they have been multiplied by a thousand.
            rare = None if has_parted_prefix(text) else find_unit(text)
            return (
                rare if rare and suits(rare, self.wanted) and (is_same(rare, self.wanted) or "10" not in text) else None
            )
        may_be_milli = text in ("MV", "MA") and suits(unit, self.wanted) and unit.factor >= _MEGA * self.wanted.factor
        return None if may_be_milli else as_degrees(unit, self.wanted)

    def unit_hint(self, cell: Text, text: str, where: str, is_sure: bool) -> UnitHint:
        """The hint in a part of a cell. A level never gives a quantity its unit, for `10^(L/10)` needs a number."""
        unit = self.unit(text)
        is_sure = is_sure and unit is not None and (self.has_unit or not re.fullmatch(LEVEL_IN_TEXT, text))
        return UnitHint(unit, is_sure, where, _span_in(cell, text))

    def hint(self, cell: Text, text: str, where: str, is_sure: bool) -> list[UnitHint]:
        """The same where the text is a unit or looks like one, and else none."""
        unit = self.unit(text)
        is_meant = suits(unit, self.wanted) or (is_sure and not self.has_unit and find_common_unit(text))
        if text in _NO_UNIT or ((headings.is_remark(text) or text == "in") and not is_meant):
            return []  # For a length, `(min)` is a minimum.
        if (
            not unit
            and len(text) == 1
            and text.isascii()
            and text not in "kMmuµ"
            and not suits(find_unit(text.swapcase()), self.wanted)
        ):
            return []  # It letters a channel.
        return [self.unit_hint(cell, text, where, is_sure)] if unit or headings.looks_like_unit(text) else []

    def known(self, cell: Text, texts: Iterable[str], where: str, is_sure: bool) -> list[UnitHint]:
        return [hint for text in texts for hint in self.hint(cell, text.strip(), where, is_sure) if hint.unit]

    def _is_sure_as_word(self, words: list[str], index: int, unit: Unit) -> bool:
        """A unit among the words of a heading may be a subscript, a channel's letter, or a word such as `second`."""
        word, before = words[index], words[index - 1] if index else ""
        if len(word) > 1 and word not in _ALSO_WORDS:
            if len(word) < 4 and word.isalpha() and find_common_unit(word) and word not in usual_spellings():
                return False  # `dV` is a difference sooner than decivolts.
            return suits(unit, self.wanted) or (self.has_unit and index == len(words) - 1 and "/" not in word)
        others = (headings.words(cell)[-2:] for cell in self.table.heading)
        letters = {pair[1] for pair in others if len(pair) == 2 and pair[0] == before and len(pair[1]) == 1}
        has_twin = len(letters) > 1 and not letters <= set("CFK")  # `Current A` beside `Current B`
        return suits(unit, self.wanted) and ((len(before) > 3 and not has_twin and len(word) == 1) or word == "%")

    def _among_words(self, cell: Text, heading: str) -> Iterator[UnitHint]:
        """`U_mV`, `Temp Deg F`, `Volts`, `Flow L/min`."""
        words = headings.words(heading)
        for index, word in enumerate(words):
            unit, is_last = self.unit(word) if instrument_unit(word, self.own) else None, index == len(words) - 1
            is_channel = index and len(word) == 1 and _NAMES_A_CHANNEL.fullmatch(words[index - 1])
            is_remark = headings.is_remark(word) and not (word in ("in", "min") and is_last)
            if unit is None and index and self._may_be_unit(word, is_last):
                yield from self.hint(cell, word, IN_HEADING, self.has_unit)
            elif unit and not (is_channel or is_remark):
                is_sure = self._is_sure_as_word(words, index, unit)
                yield from [UnitHint(unit, is_sure, IN_HEADING, _span_in(cell, word))] if index or is_sure else []

    def _may_be_unit(self, word: str, is_last: bool) -> bool:
        """`x1000`, `mv`, `smL/min`, `sccm`, or a short word that a wrong code page may have spoilt."""
        has_lost_case = word[0] in "mM" and len(word) > 1 and headings.is_unit_in_some_case(word)
        is_rate = "/" in word and instrument_unit(word.rpartition("/")[2]) is not None
        is_rare = len(word) > 2 and suits(find_unit(word), self.wanted)
        is_spoilt = self.grid.code_page is not None and len(word) == 2 and not word.isascii()
        return headings.is_factor(word) or has_lost_case or (is_last and (is_rate or is_rare or is_spoilt))

    def _in_brackets(self, cell: Text, text: str) -> Iterator[UnitHint]:
        """What a pair of brackets holds, or else a unit among its parts, as in `(mV, DC coupled)`."""
        for inside in headings.bracketed(text):
            yield from self.hint(cell, inside, IN_HEADING, self.has_unit) or self.known(
                cell, re.split("[,;:=]", inside), IN_HEADING, self.has_unit
            )

    def _in_heading(self, cell: Text) -> list[UnitHint]:
        heading = _CONDITION.sub(" ", headings.tidy_heading(cell)).strip()
        name, last = headings.split_heading(heading)
        if level := re.search(LEVEL_IN_TEXT, heading):
            return self.hint(cell, level[0], IN_HEADING, True)
        if last and heading.isupper() and len(name) > 3 and re.match("[MP][A-ZΩ]", last) and find_common_unit(last):
            return [UnitHint(None, False, IN_HEADING, _span_in(cell, last))]  # Its prefix may have lost its case.
        if last and (found := self.known(cell, [last], IN_HEADING, True)):
            # `Speed m/s` ends in a unit, where `Mass m/g` has a symbol over its unit.
            rate = self.known(cell, re.findall(r"(?<=[ _,])[^\s/_,]+/\S+$", heading), IN_HEADING, True)
            if rate and (suits(rate[0].unit, self.wanted) or (not self.has_unit and last in ("s", "min", "h"))):
                return rate
            factors = (each for each in self._in_brackets(cell, name) if each.unit or headings.is_factor(str(each.at)))
            return [*found, *(each._replace(is_sure=suits(each.unit, self.wanted)) for each in factors)]
        found = list(self._in_brackets(cell, heading))
        for text in headings.set_off(heading):
            found += [
                each
                for each in self.hint(cell, text, IN_HEADING, self.has_unit)
                if each.unit or text == last or (len(text) < 4 and not text.isascii())
            ]
        return found if any(each.unit for each in found) else [*found, *self._among_words(cell, heading)]

    def in_heading_and_beneath(self) -> list[UnitHint]:
        heading, start = self.table.layout
        if heading is None:
            return []
        found = self._in_heading(self.grid.cell(heading, self.column))
        for line in range(heading + 1, start):
            cell = self.grid.cell(line, self.column)
            found += self.hint(cell, headings.without_brackets(cell), "under the heading", True)
            # A merged cell has its text in its first column.
            before = [column for column, text in enumerate(self.grid.row(line)[: self.column]) if text]
            for left in [self.grid.cell(line, column) for column in before[-1:] if not cell]:
                found += self.known(left, [headings.without_brackets(left)], "to the left", False)
        return found

    def _setting(self, line: int, row: Cells) -> list[UnitHint] | None:
        """`Unit: mV`, or LabVIEW's `Y_Unit_Label` with a unit above each column. None for a line with no such label."""
        label, _, value = headings.tidy_heading(row[0]).replace("=", ":").partition(":")
        if not headings.NAMES_UNITS.search(label):
            return None
        given = [column for column in range(1, len(row)) if row[column]]
        is_by_column = len(given) > 1 or label.lower().startswith("y_")
        if value.strip() or not given:
            cell, text = self.grid.cell(line, 0), value.strip() or "".join(headings.bracketed(label)[:1])
        else:
            cell = text = self.grid.cell(line, self.column if is_by_column else given[0])
        text = headings.without_brackets(text)
        if label.lower().startswith("x_") or (is_by_column and not self.column):
            return []
        if headings.UNIT_LABEL.fullmatch(label.strip()) and (is_by_column or len(self.table.heading) <= 2):
            return self.hint(cell, text, f"on line {line + 1}", self.has_unit)
        return self.known(cell, [text], f"on line {line + 1}", suits(self.unit(text), self.wanted))

    def _in_text(self, line: int) -> Iterator[UnitHint]:
        """`All values in mV` and `Scale,mV` do not say which column they mean."""
        row = self.grid.row(line)
        row = [" ".join(row)] if self.grid.delimiter == " " else row
        if (setting := self._setting(line, row)) is not None:
            yield from setting
            return
        texts = {
            column: headings.without_brackets(headings.tidy_heading(text)) for column, text in enumerate(row) if text
        }
        is_line_of_units = line + 1 == self.table.layout.heading and all(map(self.unit, texts.values()))
        is_title = not any(map(is_numeric, texts.values()))
        for column, text in texts.items():
            parts = [part for part in (text, text.rpartition(":")[2].strip()) if len(part) > 1 or part == "V"]
            if is_title:
                parts += headings.in_sentence(text)
            parts = [part for part in dict.fromkeys(parts) if instrument_unit(part, self.own)]
            if parts and (column == self.column or not is_line_of_units):
                is_sure = is_line_of_units and suits(self.unit(text), self.wanted)
                yield from self.known(self.grid.cell(line, column), parts, f"on line {line + 1}", is_sure)

    def on_lines(self, lines: Iterable[int]) -> Iterator[UnitHint]:
        return (hint for line in lines for hint in self._in_text(line))

    def around(self) -> Iterator[UnitHint]:
        """Those above the table, and at its side, as `Vertical Units,V`."""
        yield from self.on_lines(self.table.above[0])
        earlier = self.table.above[1] or 0  # The text above earlier readings may hold for these too.
        lines = self.grid.lines_of_words(earlier)[:HEAD]
        yield from (hint._replace(is_sure=False) for hint in self.on_lines(lines.tolist()))
        for line, row in zip(self.table.lines[:_MOST_SETTINGS].tolist(), self.table.sample, strict=False):
            for column in range(self.column - 1):
                if headings.NAMES_UNITS.search(text_in(row, column)):
                    cell = self.grid.cell(line, column + 1)
                    yield from self.known(cell, [cell], f"on line {line + 1}", False)
