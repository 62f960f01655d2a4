"""Sentences that know which of their parts are symbols, figures and units.

A Phrase is the plain text that a terminal or the JSON shows. A document sets its fragments as the SI Brochure has them.
Any other string is users' text to every format, and nothing in it is ever read as a symbol or as markup.
"""

from collections.abc import Iterable
from functools import lru_cache
from string import Formatter
from typing import Literal, NamedTuple

from ucalc.report.wording.numbers import Cell

Kind = Literal["text", "symbol", "figures", "formula", "unit", "axis", "code", "strong"]


class Fragment(NamedTuple):
    """Our own text with numbers in it is "figures". A "unit" opens with its space, and an "axis" is one in brackets."""

    text: str
    kind: Kind = "text"


class Phrase(str):
    __slots__ = ("fragments",)
    fragments: tuple[Fragment, ...]


def of_fragments(fragments: Iterable[Fragment]) -> Phrase:
    kept = tuple(fragment for fragment in fragments if fragment.text)
    made = Phrase("".join([fragment.text for fragment in kept]))
    made.fragments = kept
    return made


def fragments_of(part: object) -> tuple[Fragment, ...]:
    """A Cell is a figure with its unit."""
    if isinstance(part, Phrase):
        return part.fragments
    if isinstance(part, Cell):
        number = part.text.fragments if isinstance(part.text, Phrase) else (Fragment(part.text, "figures"),)
        return *number, Fragment(part.unit and f" {part.unit}", "unit")
    return (Fragment(str(part)),)


def symbol(name: str) -> Phrase:
    return of_fragments([Fragment(str(name), "symbol")])


def figure(text: object, unit: object = "") -> Phrase:
    return of_fragments(fragments_of(Cell(str(text), str(unit))))


def joined(separator: str, parts: Iterable[object]) -> Phrase:
    """The parts that are not empty."""
    fragments: list[Fragment] = []
    for part in filter(None, parts):
        fragments += [Fragment(separator), *fragments_of(part)] if fragments else fragments_of(part)
    return of_fragments(fragments)


@lru_cache(maxsize=1024)
def _pieces(template: str) -> list[tuple[list[Fragment], str | None]]:
    return [
        ([Fragment(part, "symbol" if index % 2 else "figures") for index, part in enumerate(words.split("$"))], field)
        for words, field, _, _ in Formatter().parse(template)
    ]


def phrase(template: str, *parts: object, **named: object) -> Phrase:
    """Like `str.format`, where `$k$` in the template is a symbol. A template is never made of users' text."""
    fragments: list[Fragment] = []
    remaining = iter(parts)
    for own, field in _pieces(template):
        fragments += own
        if field is not None:
            fragments += fragments_of(named[field] if field else next(remaining))
    return of_fragments(fragments)
