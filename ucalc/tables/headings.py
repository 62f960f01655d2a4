"""The heading of one column: the names that it answers to, and the parts of it that may be a unit."""

import re
from collections.abc import Callable

from ucalc.expression.tokens import name_key
from ucalc.tables.grid import Cells
from ucalc.units.catalogue import usual_spellings
from ucalc.units.instruments import has_parted_prefix, instrument_unit
from ucalc.units.levels import LEVEL_IN_TEXT

_LONGEST = 200
_HEADING = re.compile(r"(.*?\S)\s*(?:\((.*)\)|\[(.*)\])|(.*?\S)\s*/\s*(.*)|(.*\S) in (\S+)|(.*?\S) ?([°º] ?[CF]|%|%RH)")
_WITH_LEVEL = re.compile(rf"(.*?)(?: in |[ /_,]*)({LEVEL_IN_TEXT})")
_UNIT = r"units?|einheit(?:en)?|unités?|unidad(?:es?)?|unità|eenheid|enhet|jednotka|jednostka|uom"
UNIT_LABEL = re.compile(rf"(?i)(?:y_|measur\w+ |eng\w* |ma(?:ß|ss))?(?:{_UNIT})(?:[ _]label| of measure\w*)?")
NAMES_UNITS = re.compile(rf"(?:(?<![^\W_])|(?=Unit))(?i:{_UNIT})(?![^\W\d_])")
_WIDE_BRACKETS = str.maketrans("（）［］【】", "()[][]")
_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]|\{([^{}]*)\}|<([^<>]*)>")
_AFTER_A_MARK = re.compile(r"(?:[,:;/]|\sin\s|\s-\s)\s*([^,:;]+)")
# `Deg F` and `% RH` are one word, and `TempF` is two.
_WORDS = re.compile(
    r"(?i:(?:deg(?:rees?)?|grad|°)[ _](?:[CFK]|celsius|fahrenheit)|% RH)(?![^\W_])|[Tt]emp(?:erature)?(?=[CFK]\b)"
    r"|[A-Za-z]+?(?=(?:Deg[CF]|m[VA]|[hk]Pa)\b)(?<=[a-z]{3})|[A-Z](?=m[VA]\b)|[a-z]+(?=Milli|Micro|Kilo)"
    r"|[°º%*]?[^-\s_,.:;°º%*]+|%"
)
# What loggers put where a unit could stand, and what names a channel.
_REMARK = re.compile(
    r"(?i)avg|average|mean|median|m(ax|in)(imum)?|smp|sample|tot(al)?|std|sd|sum|inst|last|raw|cal(c|culated|ibrated)?"
    r"|corr(ected)?|meas(ured)?|ref(erence)?|dut|uut|set(point)?|nom(inal)?|act(ual)?|ist|soll|probe|sensor|channel"
    r"|left|right|top|bottom|front|rear|in(let|put|side|t|ternal)|out(let|put|side)?|ext(ernal)?|amb(ient)?|air|bath"
    r"|room|up|down|rising|falling|before|after|old|new|hi(gh)?|lo(w)?|net|gross|tare|[ad]c|t?rms|peak|abs|rel|value"
    r"|reading|result|data|test|units?|none|n/a|s/n|ts|rn|utc|local|c?cw|[bxyz]|i+"
)
_UNIT_LIKE = re.compile(r"(?:[^\W\d_]|[^\0-\x7f]|[°º%‰*/·^.'\"]|(?<=[\^a-z])-?[23])+")
_FACTOR = re.compile(
    r"(?i)(?:[x×*] ?10*|10 ?(?:\^|\*\*|[⁻⁺⁰¹²³⁴-⁹]|-[0-9])|(?:[x×*] ?)?1e[-+]?[0-9]|0[.,]0*1 |1/10+ ).*"
)


def tidy_heading(cell: str) -> str:
    return " ".join(cell.lstrip("#").translate(_WIDE_BRACKETS).split())


def split_heading(heading: str) -> tuple[str, str | None]:
    """The name and the unit of a heading: `V (mV)`, `V [mV]`, `V/mV`. `<V/mV>` is an average."""
    heading = re.sub(r"^<([^<>]*/[^<>]*)>$", r"\1", tidy_heading(heading))
    match = (_WITH_LEVEL.fullmatch(heading) or _HEADING.fullmatch(heading)) if len(heading) < _LONGEST else None
    found = [part for part in match.groups() if part is not None] if match else []
    return (found[0] or heading, found[1]) if found else (heading, None)


def names_in(row: Cells) -> list[str]:
    """The headings of a row without their units."""
    return [split_heading(text)[0] for text in row if text]


def folded(text: str) -> str:
    """The form in which a name is compared with headings, whatever their letter case and spaces."""
    return name_key(tidy_heading(text)).casefold()


def _matching(candidates: list[list[str]], name: str, matches: Callable[[str, str], bool]) -> list[int]:
    """The exact spelling wins over another letter case."""
    for fold in (name_key, folded):
        wanted = fold(tidy_heading(name) or name)
        for texts in candidates:
            if found := [column for column, text in enumerate(texts) if matches(fold(text), wanted)]:
                return found
    return []


def columns_named(row: Cells, name: str) -> list[int]:
    """The columns whose heading is a name, with its unit or without."""
    headings = [tidy_heading(cell) for cell in row]
    return _matching([headings, [split_heading(heading)[0] for heading in headings]], name, str.__eq__)


def _columns_beginning(row: Cells, name: str) -> list[int]:
    """The columns for which a name is short: `Temp` for `Temp, °F (S/N: 1)` or `Temp_F`, but not for `Temp_ref`."""

    def begins(heading: str, wanted: str) -> bool:
        return bool(wanted) and re.match(rf"{re.escape(wanted)}(?![^\W_]|[.,][0-9])", heading) is not None

    headings = [tidy_heading(cell) for cell in row]
    rests = {column: headings[column][len(name) :] for column in _matching([headings], name, begins)}
    return [column for column, rest in rests.items() if not rest.startswith("_") or instrument_unit(rest[1:])]


def columns_meant(row: Cells, name: str) -> list[int]:
    """The columns of a name, or else those for which it is short."""
    return columns_named(row, name) or _columns_beginning(row, name)


def bracketed(heading: str) -> list[str]:
    """What stands in each pair of brackets."""
    return ["".join(parts).strip() for parts in _BRACKETS.findall(heading[:_LONGEST])]


def set_off(heading: str) -> list[str]:
    """What follows a comma, a colon, a stroke or `in`, outside all brackets."""
    return [part.strip() for part in _AFTER_A_MARK.findall(_BRACKETS.sub(",", heading[:_LONGEST])) if part.strip()]


def in_sentence(title: str) -> list[str]:
    """What may be a unit in a title such as `All values in mV`."""
    return [*bracketed(title), split_heading(title)[1] or "", *re.findall(r"\bin (\S+?)[.,;:)]?(?: |$)", title)]


def words(heading: str) -> list[str]:
    """The words outside all brackets."""
    return _WORDS.findall(_BRACKETS.sub(" ", heading[:_LONGEST]))


def without_brackets(text: str) -> str:
    return text[1:-1].strip() if len(text) > 1 and text[0] + text[-1] in ("()", "[]") else text


def is_remark(text: str) -> bool:
    """Whether text in a unit's place says something else: `Avg`, `DUT`."""
    return _REMARK.fullmatch(text) is not None


def is_factor(text: str) -> bool:
    return _FACTOR.fullmatch(text) is not None


def is_unit_in_some_case(text: str) -> bool:
    return text.casefold() in map(str.casefold, usual_spellings())


def looks_like_unit(text: str) -> bool:
    """Whether text in a unit's place may be one that is not known, or may scale the numbers: `fur`, `x1000`."""
    first, *others = text.split() or [""]
    if is_remark(text) or len(text) > 30:
        return False
    has_unit = len(others) == 1 and not is_remark(first) and len(first) > 1 and first in usual_spellings()
    is_parted = has_parted_prefix(text)
    return bool(is_factor(text) or is_parted or (len(text) <= 12 and _UNIT_LIKE.fullmatch(text)) or has_unit)
