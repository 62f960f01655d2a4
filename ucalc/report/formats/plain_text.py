"""Users' text made safe to show: no control characters, and ASCII where a terminal has nothing else."""

import re
import unicodedata
from functools import cache

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_SUPERSCRIPTS = re.compile("[⁺⁻⁰¹²³⁴-⁹]+")
_FRACTION_AFTER_DIGIT = re.compile("(?<=[0-9])(?=[¼-¾⅐-⅞↉])")
_STROKE = "\u0338"  # What makes ≠ of =.
_SIGNS = "µμΩ"  # Letters that ucalc writes in units.
_ASCII = {
    "±": "+/-", "µ": "u", "μ": "u", "Ω": "ohm", "°": "deg", "∞": "inf", "·": "*", "×": "x", "−": "-", "–": "-",
    "—": "-", "√": "sqrt", "→": "->", "≤": "<=", "≥": ">=", "‰": "permille", "─": "-", "│": "|", "├": "|", "┤": "|",
    "┬": "+", "└": "+", "┊": ":", "●": "o", "░": ".", "▒": ":", "’": "'", "‘": "'", "“": '"', "”": '"', "∆": "Delta",
    "⁄": "/", "∕": "/", "≈": "~", "„": '"', "«": '"', "»": '"', "•": "*", "€": "EUR", "©": "(C)", "®": "(R)",
    "′": "'", "ð": "d", "Ð": "D", "þ": "th", "Þ": "Th", "ẞ": "SS", "‐": "-", "÷": "/", "§": "Sec.", "£": "GBP",
    "⌀": "dia.", "ß": "ss", **dict.fromkeys("█▉▊▋▌▄▅▆▇", "#"), **dict.fromkeys("▍▎▏", ""), **dict.fromkeys("▁▂▃", "_"),
}  # fmt: skip


def _visible(match: re.Match[str]) -> str:
    character = match[0]
    return " " if character in "\n\t\r" else escape(character)


def clean(text: str) -> str:
    """Text on one line, with control characters spelt out."""
    return text if text.isprintable() else _CONTROLS.sub(_visible, text)


def shortened(text: str, most: int) -> str:
    """On one line, and without its middle where it is too long."""
    text = clean(text)
    return text if len(text) <= most else f"{text[: most // 2 - 2]}…{text[-most // 2 :]}"


@cache
def ascii_letter(character: str) -> str | None:
    """A character in ASCII, or None for one that has no spelling there, as in Cyrillic or Chinese."""
    if character.isascii() or character in _ASCII:
        return _ASCII.get(character, character)
    name = unicodedata.name(character, "")
    if (parts := unicodedata.normalize("NFKD", character)) != character:
        spelt = [ascii_letter(part) for part in parts]
        text = "".join(filter(None, spelt))
        return None if None in spelt else "!" * parts.count(_STROKE) + text
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)", name):
        letters = greek[2].lower().replace("lamda", "lambda")
        return letters.capitalize() if greek[1] == "CAPITAL" else letters
    if latin := re.fullmatch(r"LATIN (SMALL|CAPITAL) (?:LETTER|LIGATURE) (?:DOTLESS )?(\w\w?)(?: WITH .*)?", name):
        return latin[2] if latin[1] == "CAPITAL" else latin[2].lower()
    return "" if name.startswith("COMBINING") else None


def escape(character: str) -> str:
    return character.encode("unicode_escape").decode()


def _narrow(character: str, encoding: str) -> str:
    for letter in (character, unicodedata.normalize("NFD", character)[0]):
        if letter.isalpha() and letter not in _SIGNS and letter.encode(encoding, "ignore"):
            return letter
    spelt = ascii_letter(character)
    return escape(character) if spelt is None else spelt


def narrowed(text: str, encoding: str) -> str:
    """Text for an encoding that lacks some signs. Those are all spelt in ASCII; the letters that it has are kept."""
    if text.isascii():
        return text
    text = _SUPERSCRIPTS.sub(lambda match: "^" + unicodedata.normalize("NFKC", match[0]), text)
    text = _FRACTION_AFTER_DIGIT.sub(" ", text)
    return "".join(character if character.isascii() else _narrow(character, encoding) for character in text)
