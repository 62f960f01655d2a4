"""Units as a budget sheet writes them, in cells and in headings."""

import re

from ucalc.importers.draft import free_name
from ucalc.units.instruments import has_parted_prefix, instrument_unit
from ucalc.units.parser import find_unit
from ucalc.units.unit import Unit

_OF_READING = re.compile(r"(?i)(%|ppm) ?(?:of )?(?:rdg\.?|reading|value|rel\.?|v\. ?m(?:w|\.)?|vom messwert)")
_IN_HEADING = re.compile(r"[(\[]([^()\[\]]*(?:\([^()]*\))?)[)\]]|(?:\bin|\s/|,|±)\s*([^\s(\[]\S*)$|\s([^\s(\[]\S*)$")
# In a heading these are the arguments of u, or what the column holds.
_SYMBOLS = re.compile(r"[xyaukcisA]|[xuac]_?i|d|[ABEFGMPRTUX]|A/B|2a|1")
_BEFORE_A_NAME = re.compile(r"(?i)(?:\b(?:of|for|at|von|für|bei)|[0-9])$")  # `Estimate of m`, `Value at 10 V`
_LONGEST_BARE = len("mmol/L")
_WORD = re.compile(r"[^\W\d][^\W\d⁰¹²³⁴-⁹]*")


def known_unit(text: str) -> Unit | None:
    text = text.strip()
    if match := _OF_READING.fullmatch(text):
        text = match[1].lower()
    if re.match(r"1 \S", text):
        return None
    if re.fullmatch(r"\[.*\]|\([^()]*\)", text):
        text = text[1:-1]
    if has_parted_prefix(text) and (unit := instrument_unit(text)):
        return unit
    return find_unit(f"1{text}" if text.startswith("/") else text) or instrument_unit(text)


def is_unit(text: str) -> bool:
    return bool(text) and known_unit(text) is not None


def unit_in_heading(heading: str) -> str:
    """`ui (kPa)`, `Beitrag in µm`, `u / mV` and `Value ± ppm` have one. `u(x)` and `ui(V)` have none."""
    found = ""
    for match in _IN_HEADING.finditer(heading[:200]):
        text = (match[1] or match[2] or match[3] or "").strip("± ").removeprefix("in ")
        is_argument = match[0].startswith("(") and re.search(r"\b[uU]_?[ic]?$", heading[: match.start()])
        is_symbol = _SYMBOLS.fullmatch(text) and (match[3] or text not in ("s", "A", "F", "T"))
        is_prose = match[3] and (len(text) > _LONGEST_BARE or _BEFORE_A_NAME.search(heading[: match.start()]))
        if not (is_argument or is_symbol or is_prose) and is_unit(text):
            found = text
    return found


class SheetUnits:
    """A word that is no unit becomes one of the laboratory's own, so that the sheet's arithmetic stays whole."""

    def __init__(self) -> None:
        self.own: list[str] = []

    def unit(self, text: str) -> Unit:
        text = text.removeprefix("1 ")
        if found := (None if text in self.own else known_unit(text)) or find_unit(text, frozenset(self.own)):
            return found
        words = [word for word in _WORD.findall(text) if not find_unit(word, frozenset(self.own))]
        if "%" in text or not find_unit(text, frozenset([*self.own, *words])):
            text = free_name(text.replace("%", "pct ")[:30], set())
            words = [text]
        self.own += [word for word in dict.fromkeys(words) if word not in self.own]
        found = find_unit(text, frozenset(self.own))
        assert found is not None
        return found
