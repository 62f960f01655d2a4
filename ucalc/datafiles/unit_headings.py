"""Hints at a column's unit in its heading, on the lines under it, and among a logger's settings above it."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from ucalc.datafiles import headings
from ucalc.datafiles.sheet import Cells, cell_text, is_numeric, text_in
from ucalc.datafiles.table import DataTable
from ucalc.datafiles.unit_hints import IN_HEADING, UnitHint, Weight, as_degrees, hint_in, is_same, span_in
from ucalc.diagnostics import error, quoted
from ucalc.text import Text
from ucalc.units.catalogue import usual_spellings
from ucalc.units.instruments import instrument_unit
from ucalc.units.parser import OwnUnits, find_common_unit, parse_unit

_UNIT = r"units?|einheit(?:en)?|unités?|unidad(?:es?)?|unità|eenheid|enhet|jednotka|jednostka|uom"
UNIT_LABEL = re.compile(rf"(?i)(?:y_|measur\w+ |eng\w* |ma(?:ß|ss))?(?:{_UNIT})(?:[ _]label| of measure\w*)?")
NAMES_UNITS = re.compile(rf"(?:(?<![^\W_])|(?=Unit))(?i:{_UNIT})(?![^\W\d_])")
_NAMES_A_CHANNEL = re.compile(r"(?i)channel|chan|kanal|probe|sensor|phase|input|port|sample|position|run|series|set")
_ALSO_WORDS = ("in", "min", "cal", "St", "var", "cc")
_MOST_SETTINGS = 30


def _known(hints: list[UnitHint]) -> list[UnitHint]:
    return [hint for hint in hints if hint.unit]


def _has_lost_case(written: str) -> bool:
    """Whether text that is no unit would be one in another letter case."""
    return written[0] in "mM" and len(written) > 1 and headings.is_unit_in_some_case(written)


def _refuse_lost_case(cell: Text, name: str, written: str, asked: str | None, own: OwnUnits) -> None:
    """`mv` and `VOLTAGE (MV)` may be milli or mega, and a guess would be wrong by nine powers of ten."""
    is_capitals = cell.isupper() and re.match("[MP][A-ZΩ]", written) and (len(name) > 3 or name != (asked or name))
    if is_capitals and find_common_unit(written, own):
        message = f"in a heading of capitals, {quoted(written)} may have lost its lower-case prefix"
        advice = "write the heading in its usual letter case, as in `Voltage (mV)`"
        raise error("data-file", message, advice, span_in(cell, written))
    if not instrument_unit(written, own) and _has_lost_case(written):
        parse_unit(span_in(cell, written), own)


def _weight_of_word(words: list[str], index: int, table: DataTable) -> Weight:
    """A unit among the words of a heading may be a subscript, a channel's letter, or a word such as `second`."""
    word, before = words[index], words[index - 1] if index else ""
    if len(word) > 1 and word not in _ALSO_WORDS:
        if len(word) < 4 and word.isalpha() and find_common_unit(word) and word not in usual_spellings():
            return Weight.FAINT  # `dV` is a difference sooner than decivolts.
        return Weight.LIKELY if index == len(words) - 1 else Weight.POSSIBLE
    others = (headings.words(cell_text(cell))[-2:] for cell in table.heading)
    letters = {pair[1] for pair in others if len(pair) == 2 and pair[0] == before and len(pair[1]) == 1}
    has_twin = len(letters) > 1 and not letters <= set("CFK")  # `Current A` beside `Current B`
    is_quantity = len(before) > 3 and not has_twin
    return Weight.POSSIBLE if (is_quantity and len(word) == 1) or word == "%" else Weight.FAINT


def _among_words(cell: Text, table: DataTable, own: OwnUnits) -> Iterator[UnitHint]:
    """`U_mV`, `Temp Deg F`, `Volts`. What opens a heading is sooner the quantity's symbol than a doubtful unit."""
    words = headings.words(cell)
    for index, word in enumerate(words):
        weight = _weight_of_word(words, index, table)
        unit = instrument_unit(word, own)
        is_nominal = re.search(rf"(?:\bat|\bbei|@) ?[-+0-9.,]+ ?{re.escape(word)}", cell)  # `Error at 10 V`
        is_channel = index and len(word) == 1 and _NAMES_A_CHANNEL.fullmatch(words[index - 1])
        if unit is None and (headings.is_factor(word) or _has_lost_case(word)):
            yield UnitHint(None, weight, IN_HEADING, span_in(cell, word))
        elif unit is None or (not index and weight == Weight.FAINT) or is_nominal or is_channel:
            continue
        elif not headings.is_remark(word) or (word in ("in", "min") and index == len(words) - 1):
            yield UnitHint(unit, weight, IN_HEADING, span_in(cell, word))


def _in_brackets(cell: Text, text: str, own: OwnUnits) -> Iterator[UnitHint]:
    """What a pair of brackets holds, or else a unit among its parts, as in `(mV, DC coupled)`."""
    for inside in headings.bracketed(text):
        if found := hint_in(cell, inside, Weight.LIKELY, IN_HEADING, own):
            yield from found
            continue
        for part in re.split("[,;:=]", inside):
            yield from _known(hint_in(cell, part.strip(), Weight.LIKELY, IN_HEADING, own))


def _in_heading(table: DataTable, column: int, asked: str | None, own: OwnUnits) -> list[UnitHint]:
    cell = table.sheet.cell(table.line, table.heading, column)
    heading = headings.tidy_heading(cell)
    name, last = headings.split_heading(heading)
    if last:
        _refuse_lost_case(cell, name, last, asked, own)
        # Where the whole heading was asked for, its brackets need not hold a unit.
        may_be_label = (asked or "").casefold() == heading.casefold() and not find_common_unit(last, own)
        if found := _known(hint_in(cell, last, Weight.LIKELY if may_be_label else Weight.PLAIN, IN_HEADING, own)):
            return found + [
                each for each in _in_brackets(cell, name, own) if each.unit or headings.is_factor(str(each.at))
            ]
    found = list(_in_brackets(cell, heading, own))
    for text in headings.set_off(heading):
        found += [each for each in hint_in(cell, text, Weight.LIKELY, IN_HEADING, own) if each.unit or text == last]
    return found if _known(found) else [*found, *_among_words(cell, table, own)]


def _beneath(table: DataTable, column: int, own: OwnUnits) -> Iterator[UnitHint]:
    for line in range(table.line + 1, table.start):
        cell = table.sheet.cell(line, table.head[line], column)
        yield from hint_in(cell, headings.without_brackets(cell), Weight.PLAIN, "under the heading", own)


def _setting(table: DataTable, line: int, row: Cells, column: int, own: OwnUnits) -> list[UnitHint] | None:
    """`Unit: mV`, or LabVIEW's `Y_Unit_Label` with a unit above each column. None for a line with no such label."""
    label, _, value = headings.tidy_heading(text_in(row, 0)).replace("=", ":").partition(":")
    if not NAMES_UNITS.search(label) or label.lower().startswith("x_"):
        return None
    given = [index for index in range(1, len(row)) if text_in(row, index)]
    is_by_column = len(given) > 1 or label.lower().startswith("y_") or (given == [column] and len(row) > 2)
    if value.strip() or not given:
        cell, written = table.sheet.cell(line, row, 0), value.strip() or "".join(headings.bracketed(label)[:1])
    else:
        cell = written = table.sheet.cell(line, row, column if is_by_column else given[0])
    is_sure = UNIT_LABEL.fullmatch(label.strip()) and (is_by_column or len(table.heading) <= 2)
    weight = Weight.LIKELY if is_sure else Weight.POSSIBLE
    found = hint_in(cell, headings.without_brackets(written), weight, f"on line {line + 1}", own)
    return found if is_sure and (column or not is_by_column) else _known(found)


def _in_title(table: DataTable, line: int, row: Cells, own: OwnUnits) -> Iterator[UnitHint]:
    """`All values in mV` does not say which column it means."""
    for cell in (table.sheet.cell(line, row, index) for index in range(len(row)) if text_in(row, index)):
        for text in (*headings.bracketed(cell), *re.findall(r"\bin (\S+?)[.,;:)]?(?: |$)", cell)):
            yield from _known(hint_in(cell, text, Weight.FAINT, f"on line {line + 1}", own))


def _uncut(table: DataTable, row: Cells) -> Cells:
    """A line of text, whose spaces do not part cells as they do in the table."""
    return [" ".join(row)] if table.sheet.delimiter == " " else row


def _above(table: DataTable, column: int, own: OwnUnits) -> Iterator[UnitHint]:
    top = table.line if table.line >= 0 else table.start
    for line, row in enumerate(table.head[:top]):
        texts = [headings.without_brackets(text) for cell in row if (text := cell_text(cell))]
        whole_row = _uncut(table, row)
        if (setting := _setting(table, line, whole_row, column, own)) is not None:
            yield from setting
        elif line == top - 1 and all(instrument_unit(text, own) for text in texts):
            cell = table.sheet.cell(line, row, column)
            weight = Weight.POSSIBLE if len(cell) > 1 else Weight.FAINT
            yield from hint_in(cell, headings.without_brackets(cell), weight, f"on line {line + 1}", own)
        elif not any(map(is_numeric, texts)):
            yield from _in_title(table, line, whole_row, own)
        elif text_in(row, 0) == text_in(table.heading, column):  # A table of the channels' settings.
            yield from _in_cells(table, line, row, range(1, len(row)), own)


def _in_cells(table: DataTable, line: int, row: Cells, columns: Iterable[int], own: OwnUnits) -> Iterator[UnitHint]:
    for cell in (table.sheet.cell(line, row, index) for index in columns):
        yield from _known(hint_in(cell, headings.tidy_heading(cell), Weight.FAINT, f"on line {line + 1}", own))


def _at_the_side(table: DataTable, column: int, own: OwnUnits) -> Iterator[UnitHint]:
    """Oscilloscopes write settings such as `Vertical Units,V` beside the first readings."""
    for line, row in enumerate(table.head[table.start : table.start + _MOST_SETTINGS], table.start):
        labels = (index for index in range(column - 1) if NAMES_UNITS.search(text_in(row, index)))
        yield from _in_cells(table, line, row, (index + 1 for index in labels), own)


def hints_among(table: DataTable, column: int, remarks: dict[int, Cells], own: OwnUnits) -> Iterator[UnitHint]:
    """The hints in comments and other lines of text among the readings, or after them."""
    for line, row in remarks.items():
        whole_row = _uncut(table, row)
        yield from (
            hint._replace(weight=Weight.CONTRARY)
            for hint in _known(_setting(table, line, whole_row, column, own) or [])
        )
        yield from _in_title(table, line, whole_row, own)
        yield from _in_cells(table, line, row, [column], own)


def hints_around(table: DataTable, column: int, asked: str | None, own: OwnUnits) -> list[UnitHint]:
    """`asked` is the name by which the budget asked for the column."""
    found = [*_in_heading(table, column, asked, own), *_beneath(table, column, own)] if table.line >= 0 else []
    plain = [(hint.unit, hint.at) for hint in found if hint.unit and hint.weight == Weight.PLAIN]
    for (first, _), (other, at) in pairwise(plain):
        if not is_same(as_degrees(first, other), as_degrees(other, first)):
            raise error("data-file", f"this unit is not the {first} of the heading", "keep one of them", at)
    return [*found, *_above(table, column, own), *_at_the_side(table, column, own)]
