"""The lists of units, `definitions.txt` and `trade_units.txt`, with exact factors.

A line is `name = size = symbol = alias …`, where `_` stands for no symbol. A size is a base dimension in square
brackets, or numbers and earlier units joined by `*` and `/`, each with an optional `** power`. That is a part of pint's
syntax, and a test holds our reading of both lists to pint's. Loading pint would take a sixth of a run.
"""

import re
from collections import Counter
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

_FACTOR = re.compile(r"([*/]) (\S+)(?: \*\* (\d+))?")


class UnitDefinition(NamedTuple):
    """The unit is `factor` times the product of the base dimensions, each to its power."""

    name: str
    symbol: str
    factor: Fraction
    powers: dict[str, int]


def _size(text: str, known: dict[str, UnitDefinition]) -> tuple[Fraction, dict[str, int]]:
    factor, powers = Fraction(1), Counter[str]()
    for operator, word, exponent in _FACTOR.findall(f"* {text}"):
        power = int(exponent or 1) * (1 if operator == "*" else -1)
        if word[0].isdigit():
            factor *= Fraction(word) ** power
        elif word[0] != "[":
            factor *= known[word].factor ** power
            powers.update({base: each * power for base, each in known[word].powers.items()})
        elif word != "[]":
            powers[word] += power
    return factor, {base: power for base, power in powers.items() if power}


def read_definitions(file_name: str, earlier: dict[str, UnitDefinition]) -> dict[str, UnitDefinition]:
    """The units of one list by each of their spellings. Their sizes may use the `earlier` units."""
    known = dict(earlier)
    for line in Path(__file__).with_name(file_name).read_text(encoding="utf-8").splitlines():
        if not line or line.startswith("#"):
            continue
        name, size, *others = line.split(" = ")
        symbol = others[0] if others and others[0] != "_" else name
        definition = UnitDefinition(name, symbol, *_size(size, known))
        known |= {spelling: definition for spelling in (name, *others) if spelling != "_"}
    return {spelling: each for spelling, each in known.items() if spelling not in earlier}
