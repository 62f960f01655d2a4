"""Units as instruments and loggers spell them: `mVDC`, `Volt DC`, `kOhms`, `Deg F`, `inches`.

A budget must spell its units exactly. These freedoms are for files that the user did not write.
"""

import re
import unicodedata
from functools import lru_cache

from ucalc.units.catalogue import PREFIXES, named_unit, other_cases, unit_names, usual_spellings, usual_symbol
from ucalc.units.parser import OwnUnits, find_common_unit
from ucalc.units.unit import Unit

_LONGEST = 40
_DEGREES = re.compile(
    r"(?i)(?:(?:Â?[°º˚]|(?-i:o(?=[CF]))|[*'^?ø\ufffd]|deg(?:rees?|r[eé]s?)?|grad(?:os|i)?|grd)[ ._]*([CFK])"
    r"|(?:(?:°|deg(?:rees?|r[eé]s?)?|grad)[ ._]*)?(cel|celsius|centigrade|far|fahr|fahrenheit|kelvin))"
)
_HUMIDITY = re.compile(r"(?i)(?:%|pct|percent)[ _]?(?:r\.? ?[hf]\.?|hr)|rh ?%")
# How a signal is coupled or weighted, or where a pressure has its zero, does not change the size of the unit.
_MODE = r"(?:[ad]c(?:\+[ad]c)?|t?rms|eff|p-?p|pk(?:-?pk)?|peak|abs|rel|[24]w|[=~⎓])"
_WITH_MODE = re.compile(rf"(?i)(?:[ad]c[ _]?)?(.+?)(?:[ _-]?(?:{_MODE}|\({_MODE}\)))*")
_PRESSURE = re.compile(r"(?i)(psi|m?bar|[hkM]?Pa) ?(?:[agd]|\([agd]\))")
_WORDS = {
    "amp": "A", "inches": "in", "feet": "ft", "sec": "s", "hrs": "h", "lbs": "lb", "pct": "%", "gramm": "g",
    "gramme": "g", "grm": "g", "ohm": "Ω", "mmhg": "mmHg", "inwc": "inH2O",
}  # fmt: skip
_SPELT_PREFIX = re.compile("|".join(name for _, name in PREFIXES.values() if name))
_PREFIX_LETTERS = {letter: letter for letter in "pnuµμmkMG"} | {"K": "k", "U": "u"}
_WORD = re.compile(r"[^\W\d_]+(?:2O)?")


def _spelt_out(word: str) -> str | None:
    """The symbol for a name in any letter case, singular or plural: `Millivolts`."""
    for name in (word.lower(), word.lower().removesuffix("s")):
        prefix = match[0] if (match := _SPELT_PREFIX.match(name)) and name != "micron" else ""
        stem = name.removeprefix(prefix)
        if stem in _WORDS:
            return usual_symbol(prefix + _WORDS[stem])
        if len(stem) >= (3 if prefix else 4) and stem in unit_names():
            return usual_symbol(name)
    return None


def _symbol(word: str) -> str | None:
    if named_unit(word) or word in ("v", "w"):
        return word if named_unit(word) else word.upper()
    if symbol := _spelt_out(word):
        return symbol
    stem = word[1:].lower() if word[1:] in ("Bar", "BAR") else None
    if word[0] in _PREFIX_LETTERS and (symbol := stem or _spelt_out(word[1:])):
        has_lost_case = word[0] == "M" and word.isupper()  # `MOHM` may be milli or mega.
        return None if has_lost_case else usual_symbol(_PREFIX_LETTERS[word[0]] + symbol)
    is_abbreviation = len(word) < 3 and not re.fullmatch("(?i)k.|hz|pa|db|ft|lb|oz|cm", word)  # `DC`, `NA`, `PV`
    others = [] if is_abbreviation else other_cases(word)
    return others[0] if len(others) == 1 and others[0] in usual_spellings() else None  # `Dev` is no `deV`.


def _respelt(text: str) -> Unit | None:
    symbols = {word: _symbol(word) for word in _WORD.findall(text)}
    if not symbols or None in symbols.values():
        return None
    return find_common_unit(_WORD.sub(lambda match: symbols[match[0]] or "", text))


def has_parted_prefix(text: str) -> bool:
    """`K Pa` is a kilopascal and no kelvin pascal. `m V` may be a millivolt or a product."""
    return re.fullmatch(r"[kKMmuµμ] (?:Pa|V|A|W|N|J|g|m|Hz|Ω|Ω|(?i:ohms?|bar))", text) is not None


@lru_cache(maxsize=1024)
def instrument_unit(written: str, own: OwnUnits = frozenset()) -> Unit | None:
    """The unit that an instrument means, under a symbol that a budget could use, or None."""
    text = " ".join(unicodedata.normalize("NFC", written).split()).replace("Âµ", "µ")
    text = re.sub("[\u3380-\u33df]", lambda square: unicodedata.normalize("NFKC", square[0]), text)  # `㎜`
    text = re.sub(r"^in (?!Hg|H2O|lbf?\b|ozf?\b)(?=\w)", "", text)  # `in mV`
    if not text or len(text) > _LONGEST:
        return None
    if text not in own and (degrees := _DEGREES.fullmatch(text)):
        scale = (degrees[1] or degrees[2])[0].upper()
        return find_common_unit("K" if scale == "K" else f"°{scale}")
    if has_parted_prefix(text):
        return None if text[0] in "mM" else _respelt(_PREFIX_LETTERS[text[0]] + text[2:])
    if unit := find_common_unit(text, own):
        return unit
    if _HUMIDITY.fullmatch(text):
        return find_common_unit("%RH")
    if unit := _respelt(re.sub(r"(?i) per ", "/", text)):
        return unit
    plain = _PRESSURE.fullmatch(text) or _WITH_MODE.fullmatch(text)
    return _respelt(plain[1]) if plain and plain[1] != text else None
