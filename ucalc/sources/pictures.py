"""A logo: the one outside file that a document takes in. It has to be a picture, and to need no further file."""

import io
import re
import warnings
from pathlib import Path
from typing import NamedTuple

from ucalc.diagnostics import error, quoted
from ucalc.sources.files import MEGABYTE, Files
from ucalc.text import Located

_LARGEST = 5 * MEGABYTE
_MOST_PIXELS = 25_000_000
_SIGNATURES = {b"\x89PNG\r\n\x1a\n": "png", b"\xff\xd8\xff": "jpeg"}
_SVG = "{http://www.w3.org/2000/svg}"
_OUTSIDE_URL = re.compile(r"""url\(\s*['"]?\s*(?![\s'"]|#|data:)|@import""")
_INSIDE_LINK = re.compile(r"\s*(#|data:image/(png|jpeg)[;,])")


class Picture(NamedTuple):
    data: bytes
    ending: str

    @property
    def media_type(self) -> str:
        return "image/svg+xml" if self.ending == "svg" else f"image/{self.ending}"


def _fault_of_pixels(data: bytes) -> str | None:
    try:
        from PIL import Image
    except ImportError:  # Then no document that shows it can be written either.
        return None
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(data)) as image:
            if image.width * image.height > _MOST_PIXELS:
                return "has too many pixels"
            image.load()
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        return "is damaged"
    return None


def _fault_of_drawing(data: bytes) -> str | None:
    from xml.etree import ElementTree  # Every run loads this module, and few have a logo.

    if b"<!ENTITY" in data or b"\0" in data:
        return "is not a plain PNG, JPEG or SVG"
    try:
        root = ElementTree.fromstring(data)
    except (ElementTree.ParseError, ValueError, LookupError):
        return "is not a PNG, JPEG or SVG"
    if root.tag != f"{_SVG}svg":
        return "is not a PNG, JPEG or SVG"
    for element in root.iter():
        links = [value for key, value in element.items() if key.endswith("href") and element.tag != f"{_SVG}a"]
        texts = [*element.attrib.values(), element.text or ""]
        if not all(map(_INSIDE_LINK.match, links)) or any(map(_OUTSIDE_URL.search, texts)):
            return "refers to another file"
        if element.tag == f"{_SVG}script":
            return "contains a script"
    return None


def read_picture(path: Path, files: Files, at: Located) -> Picture:
    """Its content tells its kind, whatever its name ends in."""
    data = files.read(path, _LARGEST, at)
    ending = next((ending for start, ending in _SIGNATURES.items() if data.startswith(start)), "svg")
    if fault := _fault_of_drawing(data) if ending == "svg" else _fault_of_pixels(data):
        raise error("data-file", f"the logo {quoted(path)} {fault}", "export it as a PNG, about 1000 pixels wide", at)
    return Picture(data, ending)
