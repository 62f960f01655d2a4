"""What a terminal can show."""

import textwrap
from typing import NamedTuple

from ucalc.report.formats.plain_text import clean, narrowed

_STYLES = {
    "total": "bold", "statement": "bold", "heading": "bold", "group": "italic", "remark": "dim", "good": "green",
    "doubtful": "yellow", "bad": "red", "error": "bold red", "warning": "bold yellow", "note": "bold cyan",
    "margin": "blue",
}  # fmt: skip
_UNBREAKABLE = "\0"  # Stands for a space while lines are broken. Cleaned text holds none.
_EIGHTHS = " ▏▎▍▌▋▊▉"


def text_width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def padded(text: str, width: int) -> str:
    return text + " " * (width - text_width(text))


def bar(share: float, width: int) -> str:
    """A share as a bar. A negative one is drawn in a lighter shade."""
    eighths = round(min(abs(share), 1) * width * 8)
    return "▒" * round(eighths / 8) if share < 0 else ("█" * (eighths // 8) + _EIGHTHS[eighths % 8]).rstrip()


class Screen(NamedTuple):
    """`narrow_encoding` is the terminal's, where that lacks signs which the tables need."""

    width: int = 80
    narrow_encoding: str | None = None
    colour: bool = False

    def text(self, text: str) -> str:
        return narrowed(clean(text), self.narrow_encoding) if self.narrow_encoding else clean(text)

    def styled(self, text: str, style: str) -> str:
        if not self.colour or not style:
            return text
        from rich.style import Style

        return Style.parse(_STYLES[style]).render(text)

    def wrapped(self, text: str, first: str = "", rest: str | None = None) -> list[str]:
        """Lines that fit. A number stays with its `%`, and with the `=` or `±` before it."""
        words = self.text(text)
        for joint in (" %", " = ", " ± "):
            words = words.replace(joint, joint.replace(" ", _UNBREAKABLE))
        width = min(self.width, 100)
        lines = textwrap.wrap(
            words,
            width,
            initial_indent=first,
            subsequent_indent=first if rest is None else rest,
            break_long_words=False,
            break_on_hyphens=False,
        )
        return [line.replace(_UNBREAKABLE, " ") for line in lines]
