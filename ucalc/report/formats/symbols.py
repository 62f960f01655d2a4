"""A name as a symbol: `rho_w` is ρ with the subscript w."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ucalc.expression.tokens import name_key

# `xi` is left out, since it stands for x_i more often than for ξ. Capitals that look Latin are left out too.
_SMALL = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu pi rho sigma tau phi chi psi omega"
_CAPITAL = "Gamma Delta Theta Lambda Pi Sigma Phi Psi Omega"
_GREEK = {
    name: unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")
    for case, names in (("SMALL", _SMALL), ("CAPITAL", _CAPITAL))
    for name in names.split()
}
_DIFFERENCE = re.compile(r"([Dd]elta)([A-Z])")
_NUMBERED = re.compile(rf"([δΔ]?[^\W\d_]|{'|'.join(_GREEK)})([0-9]+)")


class Symbol(NamedTuple):
    base: str
    subscript: str = ""


def _spelt(word: str) -> str:
    if difference := _DIFFERENCE.fullmatch(word):
        return _GREEK[difference[1]] + difference[2]
    return _GREEK.get(word, word)


def symbol_of(name: str) -> Symbol:
    """The digits after a single letter are a subscript too, and several subscripts are parted by commas.

    `delta_m` is the difference δm.
    """
    base, *subscripts = name.split("_")
    if not base or not all(subscripts):
        return Symbol(name)
    if base in ("delta", "Delta") and subscripts and len(_spelt(subscripts[0])) == 1 and subscripts[0].isalpha():
        base = _GREEK[base] + _spelt(subscripts.pop(0))
    elif numbered := _NUMBERED.fullmatch(base):
        base, subscripts = numbered[1], [numbered[2], *subscripts]
    return Symbol(_spelt(base), ",".join(map(_spelt, subscripts)))


def lookalikes(names: Iterable[str]) -> frozenset[str]:
    """The names that would look like another, as `R0` and `R_0` do. They have to be shown as they were typed."""
    symbols = {name: symbol_of(unicodedata.normalize("NFKC", name)) for name in names}
    counts = Counter(each for each, _ in {(each, name_key(name)) for name, each in symbols.items()})
    return frozenset(name for name, each in symbols.items() if counts[each] > 1)
