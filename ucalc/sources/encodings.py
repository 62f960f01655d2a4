"""From bytes to text."""

import re
from contextlib import suppress

from ucalc.diagnostics import error, quoted
from ucalc.text import Located, Place, Source

# Unicode, and the commonest code pages of Windows. With more, such as the Korean one, even `°C` comes out wrong.
_ENCODINGS = (
    "utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be", "cp1252", "cp1250", "cp1251",
    "cp1253", "cp1254", "cp1257", "cp932", "gb18030",
)  # fmt: skip
_LINE_ENDS = re.compile("[\x85\u2028\u2029]")
_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\xad\x1a]")


def encoding_of(data: bytes) -> str | None:
    """The encoding of a file, or None where it is no text. UTF-8 is spared chardet, which takes 0.1 s to load."""
    with suppress(UnicodeError):
        if "\0" not in data.decode().rstrip("\0"):
            return "utf-8"
    import chardet

    return chardet.detect(data, max_bytes=len(data), include_encodings=_ENCODINGS, compat_names=False)["encoding"]


def tidy(text: str) -> str:
    """Text with every kind of space made plain, and invisible characters removed."""
    return text.replace("\x1a", "") if text.isascii() else _INVISIBLE.sub("", _SPACES.sub(" ", text))


def text_of(data: bytes, encoding: str | None, name: str, code: str, at: Located | None = None) -> str:
    """The tidy text of a file, with `\\n` at the ends of its lines. Bytes that are no such text are an error `code`."""
    with suppress(UnicodeError):
        if encoding:
            text = data.decode(encoding)
            for end in ("\r\r\n", "\r\n", "\r") if "\r" in text else ():
                text = text.replace(end, "\n")
            return tidy(text)
    message = f"{quoted(name)} is not text{f' in {encoding}' if encoding else ''}, or is damaged"
    raise error(code, message, "save it again as UTF-8 text", at or Place(name))


def decode(data: bytes, name: str) -> Source:
    """A budget, a job or a saved result as text. YAML ends a line at three further characters."""
    text = text_of(data, encoding_of(data), name, "syntax")
    return Source(name, text if text.isascii() else _LINE_ENDS.sub("\n", text))
