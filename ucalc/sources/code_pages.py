"""Which code page a file that is not Unicode was saved in. Its bytes do not say, so the words in it must."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

_SAMPLE = 65_536  # The bytes from which a code page is guessed.
# The letters of each language beyond ASCII, with the page that Windows uses for it. The first that fits is taken.
_ALPHABETS = (
    ("cp1252", "äöüßé"), ("cp1252", "àâçéèêëîïôùûüœ"), ("cp1252", "áéíñóúü"), ("cp1252", "àèéìòù"),
    ("cp1252", "àáâãçéêíóôõú"), ("cp1252", "åäöæøé"), ("cp1252", "éèëïöü"),
    ("cp1250", "áčďéěíňóřšťúůýž"), ("cp1250", "ąćęłńóśźż"), ("cp1250", "áéíóöőúüű"), ("cp1250", "áäčďéíĺľňóôŕšťúýž"),
    ("cp1250", "čćđšž"), ("cp1250", "ăâîşţ"), ("cp1254", "âçğıİöşü"), ("cp1252", "àçèéíïòóúü"),
    ("cp1252", "áðéíóúýþæöø"), ("cp1252", "äõöüšž"), ("cp1257", "ąčęėįšųūž"), ("cp1257", "āčēģīķļņšūž"),
)  # fmt: skip
_OTHER_SCRIPTS = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950")
_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257", *_OTHER_SCRIPTS, "cp1258", "cp850", "cp852", "cp866", "mac_roman")
_UNITS = re.compile(r"(?<![^\W\d])(?:Å|Ø|ø|[a-zA-Zµ]{0,2}[¹²³]|[¼½¾£¥ª])(?![^\W\d])|[µº]")
# Western letters where no Western language puts them. They are `ě`, `č`, `ő` and the like in another page.
_MISPLACED = re.compile(r"(?i)[ìòù][a-z]|^è.|è[aiou]|(?<!õ)õ(?![eõ])")
_WORD = re.compile(r"(?:[^\W\d_]|[¹³¼¾£¥¯])+(?:¿[a-z]+)?")


class Encoding(NamedTuple):
    """`is_guess` says that another code page would make other words of the same bytes."""

    name: str
    is_guess: bool = False


def _decoded(data: bytes, page: str) -> str | None:
    try:
        return data.decode(page)
    except UnicodeError:
        return None


def _foreign_words(text: str) -> list[str]:
    """The words with a letter beyond ASCII. The signs of units say nothing about a language."""
    return [word for word in _WORD.findall(_UNITS.sub(" ", text)) if not word.isascii()]


def _latin_readings(sample: bytes) -> Iterator[tuple[str, str]]:
    """The pages in which the words of a sample have the letters of one language, each with those words."""
    for page, letters in _ALPHABETS:
        text = _decoded(sample, page)
        words = _foreign_words(text or "")
        used = {letter for word in words for letter in word if not letter.isascii()}
        is_latin = all(len(word) < 3 or re.search("[a-zA-Z]", word) for word in words)
        is_misplaced = page == "cp1252" and any(map(_MISPLACED.search, words))
        if text and is_latin and not is_misplaced and used <= {*letters, *letters.upper()}:
            yield page, " ".join(words)


def _by_statistics(sample: bytes) -> str:
    """Western text seldom has three bytes beyond ASCII in a row."""
    if re.search(rb"[\x80-\xff]{3}", sample) or _decoded(sample, "cp1252") is None:
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=list(_PAGES)).best():
            return best.encoding
    return "cp1252"


def _holds(sample: bytes, page: str, word: str) -> bool:
    return unicodedata.normalize("NFC", word).casefold() in (_decoded(sample, page) or "").casefold()


def code_pages(data: bytes, expected: Sequence[str]) -> Iterator[Encoding]:
    """The encodings that a file may be in, the likeliest first. It should hold the `expected` words."""
    lines = [line for line in data[:_SAMPLE].splitlines()[: -1 if len(data) > _SAMPLE else None] if not line.isascii()]
    sample = b"\n".join(lines) or data[:_SAMPLE]
    readings = dict(_latin_readings(sample))
    # Each of these spells `°C` in that code page, and nothing likely in the others.
    by_degrees = [page for sign, page in ((b"\xa1C", "mac_roman"), (b"\xf8C", "cp850")) if sign in sample]
    likely = [*by_degrees, *readings] or [_by_statistics(sample)]
    words = [word for word in expected if not word.isascii()]
    found = {page: sum(_holds(sample, page, word) for word in words) for page in (*likely, *_PAGES)}
    if any(found.values()):
        yield Encoding(max(found, key=found.__getitem__))
    # Signs alone, as in `°C`, leave no doubt, and nor do words that every fitting page spells alike.
    is_sure = (
        bool(by_degrees) or readings.get("cp1252") == "" or (likely[0] == "cp1252" and len(set(readings.values())) == 1)
    )
    yield Encoding(likely[0], is_guess=not is_sure)
    yield from (Encoding(page, is_guess=True) for page in (*likely[1:], "cp1252", "latin-1"))
