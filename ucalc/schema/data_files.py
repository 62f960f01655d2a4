"""The keys that name a table in a data file, and its columns and lines."""

import re
from typing import Annotated

from pydantic import Field, WithJsonSchema

from ucalc.diagnostics import error, quoted
from ucalc.schema import fields as f
from ucalc.schema.reading import ReadBy
from ucalc.schema.section import Section
from ucalc.sources.tree import Tree, YamlMapping, YamlSequence
from ucalc.tables.choices import TO_THE_END, Condition, Lines
from ucalc.text import Span, Text

_RANGE = re.compile(r"([1-9][0-9]{0,8})(?: *(\.\.) *([1-9][0-9]{0,8})?)?")


def _one_or_more(node: Tree) -> tuple[Text, ...]:
    return tuple(map(f.prose, node)) if isinstance(node, YamlSequence) and node else (f.prose(node),)


def _range(text: Text) -> range:
    match = _RANGE.fullmatch(text.strip())
    if not match or (match[3] and int(match[3]) < int(match[1])):
        advice = (
            "write the first and the last, as in `3..12`; `3..` runs to the end, and `[3..5, 7..12]` leaves one out"
        )
        raise error("invalid-value", f"{quoted(text)} is no range of lines", advice, text)
    return range(int(match[1]) - 1, int(match[3] or (TO_THE_END if match[2] else match[1])))


def read_lines(node: Tree) -> Lines:
    texts = _one_or_more(node)
    if len(texts) == 2 and all(text.isdigit() for text in texts):
        advice = (
            f"write `{texts[0]}..{texts[1]}` for all from one to the other, or `[{texts[0]}, {texts[1]}..{texts[1]}]`"
        )
        raise error("invalid-value", "these may be two lines, or the first and the last", advice, node)
    return Lines(tuple(map(_range, texts)), texts[0])


def read_encoding(node: Tree) -> Text:
    name = f.scalar(node)
    try:
        "".encode(name)
    except (LookupError, ValueError):
        advice = "write one such as `utf-8`, `cp1252` (Western), `cp1250` (Central European), `cp850` or `mac-roman`"
        raise error("invalid-value", f"{quoted(name)} is not a known encoding", advice, name) from None
    return name


def parse_replacement(text: Text) -> tuple[Text | None, Text]:
    """`old.csv=new.csv`, or `new.csv`."""
    old, is_pair, new = text.partition("=")
    if not old or (is_pair and not new):
        raise error("syntax", f"{quoted(text)} lacks the name of a file", "write `new.csv`, or `old.csv=new.csv`", text)
    return (Span(text, 0, len(old)).cut(), Span(text, len(old) + 1, len(text)).cut()) if is_pair else (None, text)


def _condition(column: Text, node: Tree) -> Condition:
    is_negated = False
    if isinstance(node, YamlMapping) and list(node) == ["not"]:
        node, is_negated = node[node.key("not")], True
    cells = _one_or_more(node)
    if not cells[0] and not cells[0].style:
        advice = 'write its cell, as in `Level: 1`, or `""` for an empty cell'
        raise error("invalid-value", f"`where` says nothing of the column {quoted(column)}", advice, column)
    return Condition(column, cells, is_negated)


def _where(node: Tree) -> tuple[Condition, ...]:
    return tuple(_condition(f.prose(column), cells) for column, cells in f.mapping(node).items())


_CELLS = {"anyOf": [f.ANY_TEXT, f.array(f.ANY_TEXT)]}
_EXCEPT = {"type": "object", "properties": {"not": _CELLS}, "required": ["not"], "additionalProperties": False}
_Where = Annotated[
    tuple[Condition, ...],
    ReadBy(_where),
    WithJsonSchema({"type": "object", "additionalProperties": {"anyOf": [_CELLS, _EXCEPT]}}),
]
_Lines = Annotated[Lines, ReadBy(read_lines), WithJsonSchema({"anyOf": [f.SCALAR, f.array(f.SCALAR)]})]
_Headings = Annotated[
    tuple[Text, ...],
    ReadBy(_one_or_more),
    WithJsonSchema({"anyOf": [f.ANY_TEXT, {"type": "array", "items": f.ANY_TEXT, "minItems": 1}]}),
]
_COLUMN = "The column's heading, or its position from the left. Not needed where there is one column."


class DataFileSpec(Section):
    file: f.Prose = Field(description="A CSV, TSV, text, xlsx or ods file, relative to the budget.")
    sheet: f.Prose | None = Field(None, description="The sheet of a workbook.")
    where: _Where = Field(
        (),
        description="Only the lines with these cells, as `{Level: 1, Lot: [A, B]}`, or without them, as "
        "`{t: {not: -999}}`.",
    )
    lines: _Lines | None = Field(
        None, description="Only these lines of the file, counted from 1: `3..12`, `3..` or `[3..5, 7..12]`."
    )
    decimal: Annotated[str, f.choice("point", "comma")] | None = Field(
        None, description="The decimal mark, for a file in which it is ambiguous: `point` or `comma`."
    )
    file_unit: f.UnitName | None = Field(
        None, description="The unit of the numbers, for a file that leaves it in doubt."
    )
    encoding: Annotated[Text, ReadBy(read_encoding), WithJsonSchema(f.STRING)] | None = Field(
        None, description="Such as `cp1250`, for a text file whose letters come out wrong without it."
    )


class PointsFileSpec(DataFileSpec):
    label: f.Prose | None = Field(None, description="The heading of the column that names the points, if not `label`.")
    columns: Annotated[dict[f.Prose, _Headings], f.SECTION] = Field(
        default_factory=dict,
        description="A heading for each name, as `t_S: Reference`, or a list of them for repeated readings. Other "
        "columns are then ignored.",
    )


class ColumnSpec(DataFileSpec):
    column: f.Prose | None = Field(None, description=_COLUMN)
    group: f.Prose | None = Field(None, description="A column that names the occasion of each reading.")


class SeriesFileSpec(DataFileSpec):
    column: f.Prose | None = Field(None, description=_COLUMN)
    unit: f.UnitName | None = Field(None, description="The unit, where the file has none.")
