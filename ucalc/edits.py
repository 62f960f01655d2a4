"""Changes to the text of a budget, which a message offers as lines to write."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ucalc.text import Source, Span, Text, text_at, whole

AS_WRITTEN = "[1]"
"""As a factor before a name, it says that its number converts no units."""


class Edit(NamedTuple):
    """`text` takes the place of the span `at`."""

    at: Span
    text: str


def around(at: Span | None, form: str) -> list[Edit]:
    """Put a span in place of the `{}` of a form such as `kelvin({})`. A span that is not known gives no edit."""
    return [Edit(at, form.replace("{}", str(at)))] if at else []


def as_factor(at: Span | None, form: str) -> list[Edit]:
    """The same for a product such as `2*pi*{}`, with the brackets that the span and its neighbours need."""
    if at is None:
        return []
    before, after = at.text[: at.start].rstrip(), at.text[at.end :].lstrip()
    is_sum = re.search(r"[\w)\]]\s*[-+−]", re.sub(r"\[[^\]]*\]|\([^()]*\)|(?<=[0-9])[eE][-+]", "x", str(at)))
    text = form.replace("{}", f"({at})" if is_sum else str(at))
    is_bound = before.endswith(("/", "÷", "^", "**")) or re.match(r"\^|\*\*|[⁻⁰¹²³⁴-⁹]", after)
    return [Edit(at, f"({text})" if is_bound else text)]


def times_one(at: Span | None) -> list[Edit]:
    return as_factor(at, f"{AS_WRITTEN}*{{}}")


def meant_as_written(number: Span | None) -> list[Edit]:
    """`[1000]` for a number, and `[1]*N` for the name of one."""
    return around(number, "[{}]") if re.match(r"[0-9.]", str(number)) else times_one(number)


def respelt(source: Source, word: str, spelling: str) -> list[Edit]:
    """Change a word wherever a file has it, outside its comments."""
    pattern = re.compile(rf"(?<![^\W\d]){re.escape(word)}(?!\w)")
    return [
        Edit(Span(text_at(line, source, number), *match.span()), spelling)
        for number, line in enumerate(source.lines)
        for match in pattern.finditer(line.partition(" #")[0])
        if not line.lstrip().startswith("#")
    ]


def entry_before(key: Text, entry: str) -> list[Edit]:
    """Add an entry such as `n: 1` to the mapping that a key belongs to."""
    opening = key.source.lines[key.line][: key.column]
    is_flow = opening.rstrip().endswith(("{", ","))
    return around(whole(key), f"{entry}, {{}}" if is_flow else f"{entry}\n{' ' * key.column}{{}}")


def with_its_unit(at: Span | Text, unit: object) -> list[Edit]:
    """A unit after a number, or as an entry beside the key of a list."""
    return around(at, f"{{}} {unit}") if isinstance(at, Span) else entry_before(at, f"unit: {unit}")


def _offsets(at: Span) -> tuple[int, int]:
    """Where a span starts and ends in the content of its file."""
    lines = at.text.source.lines
    first, last = (
        sum(len(line) + 1 for line in lines[: (place.line or 1) - 1]) + (place.column or 1) - 1
        for place in (at.text.part(at.start, at.start + 1), at.text.part(at.end - 1, at.end))
    )
    return first, last + 1


def edited(edits: Sequence[Edit], in_quotes: bool = False) -> str | None:
    """The content of the file after some edits, or None where they overlap or lie in several files.

    `in_quotes` also puts each plain scalar that they change in quotes, as YAML needs for a bracket within `{}`.
    """
    source = edits[0].at.text.source
    if any(edit.at.text.source is not source for edit in edits):
        return None
    changes = {(*_offsets(edit.at), edit.text) for edit in edits}
    for edit in edits if in_quotes else ():
        if not edit.at.text.style:
            start, end = _offsets(whole(edit.at.text))
            changes |= {(start, start, '"'), (end, end, '"')}

    content, position = "", 0
    for start, end, text in sorted(changes):
        if start < position:
            return None
        content, position = content + source.content[position:start] + text, end
    return content + source.content[position:]


def changed_lines(before: str, after: str) -> dict[int, str]:
    """The lines that edits have changed or added, by their new numbers."""
    old, new = before.split("\n"), after.split("\n")
    if len(old) == len(new):
        numbers = [index for index, line in enumerate(new) if line != old[index]]
    else:
        from difflib import SequenceMatcher

        spans = (range(*ends[2:]) for kind, *ends in SequenceMatcher(None, old, new).get_opcodes() if kind != "equal")
        numbers = [index for span in spans for index in span]
    return {index + 1: new[index].strip() for index in numbers}
