"""From bytes to text, in whichever encoding a file was saved."""

import codecs
import re
from collections.abc import Sequence

from ucalc.diagnostics import Diagnostic, error, note, quoted
from ucalc.sources.code_pages import Encoding, code_pages
from ucalc.text import Place, Source

_HEAD = 4096  # The bytes that tell text from other content, and one form of Unicode from another.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_LINE_ENDS = re.compile("\r+\n|[\r\x85\u2028\u2029]")
_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\xad\x1a]")


def _decodes(data: bytes, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for start in range(0, len(data), 1 << 22):
            decoder.decode(data[start : start + (1 << 22)])
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True


def _unicode_form(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that the zero bytes of UTF-16 or UTF-32 betray."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_HEAD]
    if head.count(0) <= len(head) // 4:
        return None
    bits = 32 if head.count(0) > len(head) * 0.6 else 16
    order = "be" if head[0] == 0 else "le"
    return f"utf-{bits}-{order}"


def detect_encoding(data: bytes, name: str, code: str, expected: Sequence[str] = ()) -> Encoding:
    """The encoding of a text file that should hold the `expected` words. Other files get an error of `code`."""
    if declared := _unicode_form(data):
        if _decodes(data, declared):
            return Encoding(declared)
    elif 0 not in data[:_HEAD]:
        if _decodes(data, "utf-8"):
            return Encoding("utf-8")
        return next(page for page in code_pages(data, expected) if _decodes(data, page.name))
    raise error(code, f"{quoted(name)} is not text, or is damaged", "save it again as UTF-8 text", Place(name))


def guess_note(file: str, encoding: str) -> Diagnostic:
    message = f"{quoted(file)} is not Unicode, and is read in the code page {encoding}, which is a guess"
    return note("guessed-encoding", message, "check its accented letters, or save it as UTF-8", Place(file))


def tidy(text: str) -> str:
    """Text with every kind of space made plain, and invisible characters removed."""
    return text.replace("\x1a", "") if text.isascii() else _INVISIBLE.sub("", _SPACES.sub(" ", text))


def decode(data: bytes, name: str, code: str = "syntax") -> Source:
    encoding = detect_encoding(data, name, code)
    text = data.decode(encoding.name)
    content = tidy(text if text.isascii() and "\r" not in text else _LINE_ENDS.sub("\n", text))
    return Source(name, content, encoding.name if encoding.is_guess else None)
