"""Any text in the ASCII of LaTeX, with the standard fonts."""

import re
import unicodedata
from functools import cache

from ucalc.report.formats.plain_text import ascii_letter, clean, escape

_TEXT = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}", "`": r"\textasciigrave{}",
    '"': "''",
    "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}",
    "ı": r"\i{}", "§": r"\S{}", "©": r"\copyright{}", "“": "``", "‘": "`", "…": r"\dots{}", "¿": "?`", "¡": "!`",
    "\u00a0": "~", "\u202f": r"\,", "£": r"\pounds{}", "„": ",{},", "«": r"\ensuremath{\ll}", "»": r"\ensuremath{\gg}",
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    "ß": r"\ss{}", "–": "--", "—": "---", **{sign: "\\" + sign for sign in "{}$&#_%"},
}  # fmt: skip
_MATH = {
    "±": r"\pm", "µ": r"\mu", "°": r"^\circ", "∞": r"\infty", "·": r"\cdot", "×": r"\times", "−": "-", "√": r"\surd",
    "→": r"\to", "≤": r"\le", "≥": r"\ge", "∆": r"\Delta", "ϑ": r"\vartheta", "ϕ": r"\phi", "φ": r"\varphi",
    "ς": r"\varsigma", "≠": r"\neq", "≈": r"\approx", "⌀": r"\oslash", "′": "^\\prime", "÷": r"\div",
    "ε": r"\varepsilon", "Ω": r"\Omega", "μ": r"\mu",
    **{sign: f"_{digit}" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{letter: f"\\{ascii_letter(letter)}" for letter in "αβγδζηθικλνξπρστυχψωΓΔΘΛΞΠΣΥΦΨ"},
}  # fmt: skip
_ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0308": '"',
    "\u030a": "r",
    "\u030c": "v",
    "\u0327": "c",
    "\u0304": "=",
    "\u0306": "u",
    "\u0307": ".",
    "\u030b": "H",
    "\u0323": "d",
    "\u0326": "c",
}
_MATH_ACCENTS = {"\u0301": "acute", "\u0308": "ddot"}
_OGONEK = "\u0328"
_OPENING_QUOTE = re.compile(r'(?<![^\s(])"(?=\S)')
_POWER = re.compile("([⁻⁺⁰¹²³⁴-⁹]+)")


@cache
def _character(character: str) -> str:
    if character in _MATH:
        return (
            rf"\ensuremath{{{{}}{_MATH[character]}{{}}}}"
            if _MATH[character][0] in "^_"
            else rf"\ensuremath{{{_MATH[character]}}}"
        )
    if character.isascii() or character in _TEXT:
        return _TEXT.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if marks == [_OGONEK]:  # The default font has none, so the preamble puts an opening quote under the letter.
        return rf"\ogonek{{{base}}}"
    if marks and base in _MATH and base.isalpha() and marks[-1] in _MATH_ACCENTS:
        return rf"\ensuremath{{\{_MATH_ACCENTS[marks[-1]]}{{{_MATH[base]}}}}}"
    if len(marks) == 1 and (base.isascii() or base in _TEXT) and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{_character(base)}}}"
    parts = unicodedata.normalize("NFKD", character)
    if fraction := re.fullmatch("([0-9]+)⁄([0-9]+)", parts):
        return rf"\ensuremath{{\tfrac{{{fraction[1]}}}{{{fraction[2]}}}}}"
    spelt = ascii_letter(character)
    if spelt is not None and parts != character and not marks:
        return "".join(map(_character, parts))
    return "".join(map(_character, escape(character) if spelt is None else spelt))


def _raised(power: str) -> str:
    return rf"\textsuperscript{{{''.join(map(_character, unicodedata.normalize('NFKC', power)))}}}"


def escaped(text: str) -> str:
    parts = _POWER.split(_OPENING_QUOTE.sub("“", unicodedata.normalize("NFC", clean(text))))
    return "".join(_raised(part) if index % 2 else "".join(map(_character, part)) for index, part in enumerate(parts))


def is_missing(character: str) -> bool:
    """Whether a character is written as its code, or a letter as one without its marks."""
    written = _character(character)
    has_lost_marks = character.isalpha() and character not in _TEXT and written.isalpha()
    return has_lost_marks or written.startswith(_TEXT["\\"])
