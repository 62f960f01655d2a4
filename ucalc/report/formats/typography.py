"""Phrases as styled pieces of text, which each format has only to escape and to mark up."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from ucalc.report.content.document import Block, Equations
from ucalc.report.formats.plain_text import clean
from ucalc.report.formats.si import NO_BREAK, after_number, si_figures, si_formula, si_unit
from ucalc.report.formats.symbols import Symbol, lookalikes, symbol_of
from ucalc.report.formats.texts import texts_of
from ucalc.report.wording.phrases import Fragment, fragments_of

_OWN_INDEXED = ("X_i", "x_i", "u_i", "c_i", "ν_i")  # A running index is italic, and one that describes is upright.


class Piece(NamedTuple):
    text: str
    style: Literal["", "italic", "subscript", "index", "code", "strong"] = ""


def _names(blocks: Sequence[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Equations):
            yield from (str(name) for each in block.equations for side in each[:2] for name in side.names())
        yield from (
            fragment.text for text in texts_of(block) for fragment in fragments_of(text) if fragment.kind == "symbol"
        )


class Typography:
    """That of one document, in which no two names may look alike."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.as_typed = lookalikes({re.split("[.:]", name.rpartition(":")[2])[0] for name in set(_names(blocks))})

    def symbol(self, name: str) -> Symbol:
        return Symbol(name) if name in self.as_typed else symbol_of(name)

    def _symbol_pieces(self, text: str) -> list[Piece]:
        """`furnace:t_S` is a name in a chained budget, and `Z.re` a part of one."""
        file, colon, rest = text.rpartition(":")
        name, dot, part = rest.partition(".")
        base, subscript = self.symbol(name)
        lowered = Piece(subscript, "index" if name in _OWN_INDEXED else "subscript")
        return [Piece(file + colon), Piece(base, "italic"), lowered, Piece(dot + part)]

    def _fragment_pieces(self, fragment: Fragment) -> list[Piece]:
        text = clean(fragment.text)
        match fragment.kind:
            case "symbol":
                return self._symbol_pieces(text)
            case "figures":
                return [Piece(si_figures(text))]
            case "formula":
                return [Piece(si_formula(text))]
            case "unit":
                return [Piece(after_number(text))]
            case "axis":
                unit = si_unit(text[2:-1])
                return [Piece(f"{NO_BREAK}/{NO_BREAK}" + (f"({unit})" if set(unit) & set("/· ") else unit))]
            case "code" | "strong":
                return [Piece(text, fragment.kind)]
        return [Piece(text)]

    def pieces(self, text: object) -> list[Piece]:
        """Upright text that follows upright text is one piece."""
        found: list[Piece] = []
        for piece in (
            piece for fragment in fragments_of(text) for piece in self._fragment_pieces(fragment) if piece.text
        ):
            if found and found[-1].style == piece.style == "":
                found[-1] = Piece(found[-1].text + piece.text)
            else:
                found.append(piece)
        return found
