"""Where a document may break between pages, in whichever format."""

from collections.abc import Sequence
from typing import NamedTuple

from ucalc.report.content.document import (
    Block,
    Chart,
    Contents,
    Equations,
    Facts,
    Heading,
    Letterhead,
    Paragraph,
    Signature,
    Table,
)
from ucalc.report.formats.grids import LONGEST_UNWRAPPED
from ucalc.report.formats.plain_text import shortened
from ucalc.report.formats.terminal.screen import text_width

LONGEST_RUNNING = 80  # Characters of the title at the head of a page.
KEPT_LINES = 3  # So many lines of a long table stay with its heading, and with what follows it.
# Heights count lines of text, of which a page has about 50. They are on the safe side: what is kept whole must fit.
_MOST_WHOLE, _MOST_CLOSING, _LEAST_ON_A_PAGE = 36, 30, 9
_MOST_UNBROKEN_LINES = 14  # A longer table rather breaks than leaves a large gap before it.
_CHART, _PAGE = 16, 50
_LINE = 85  # Characters.


class Passage(NamedTuple):
    """A table, a chart or the like, with the headings `before` it and the sentences `after` it.

    What `is_whole` stands on one page. Otherwise a table breaks only where some of its lines stay with either.
    """

    before: list[Block]
    main: list[Block]
    after: list[Block]
    is_whole: bool = False

    @property
    def blocks(self) -> list[Block]:
        return [*self.before, *self.main, *self.after]


class Chapter(NamedTuple):
    """What starts on a new page, and has a running head of its own."""

    heading: Heading
    passages: list[Passage]

    @property
    def running_head(self) -> tuple[str, str]:
        return shortened(self.heading.text, LONGEST_RUNNING), shortened(self.heading.running, LONGEST_RUNNING)


def _table_height(table: Table, lines: slice = slice(None)) -> int:
    widest = (max(text_width(cell.text) for cell in line.cells) for line in table.lines[lines])
    return sum(1 + width // LONGEST_UNWRAPPED for width in widest)


def _height(block: Block) -> int:
    match block:
        case Paragraph():
            return 2 + text_width(block.text) // _LINE
        case Heading():
            return 2 + 2 * len(block.text) // _LINE
        case Table():
            return 3 + _table_height(block)
        case Facts():
            return sum(
                1 + text.count("\n") + (2 * text_width(text) + 4 * len(name)) // _LINE for name, text in block.items
            )
        case Equations():
            return sum(2 + 2 * len(str(each.at)) // _LINE for each in block.equations)
        case Signature() | Letterhead():
            return 6
    return _CHART if isinstance(block, Chart) else _PAGE


def _total(blocks: Sequence[Block]) -> int:
    return sum(map(_height, blocks))


def keeps_ends(table: Table) -> bool:
    """Whether the first and the last lines of a table are low enough to be kept together."""
    ends = (slice(KEPT_LINES), slice(-KEPT_LINES, None))
    return all(_table_height(table, each) <= _PAGE - _MOST_CLOSING - _LEAST_ON_A_PAGE for each in ends)


def _passages(blocks: Sequence[Block]) -> list[Passage]:
    found = [Passage([], [], [])]
    for block in blocks:
        before, main, after, _ = found[-1]
        is_text = isinstance(block, Paragraph | Signature)
        if is_text and main and _total([*after, block]) <= _MOST_CLOSING:
            after.append(block)
            continue
        has_text = any(isinstance(each, Paragraph) for each in before)
        if main or (has_text and (isinstance(block, Heading) or _total([*before, block]) > _LEAST_ON_A_PAGE + _CHART)):
            found.append(Passage([], [], []))
        (found[-1].before if is_text or isinstance(block, Heading | Letterhead) else found[-1].main).append(block)
    return found


def _with_full_last_page(passages: list[Passage]) -> list[Passage]:
    """A few closing lines, or a chart, go with what is before them, so that they never have a page to themselves."""
    if len(passages) < 2:
        return passages
    *others, previous, last = passages
    is_lone_chart = len(last.blocks) == 1 and isinstance(last.blocks[0], Chart)
    is_slight = is_lone_chart or _total(last.blocks) < (_LEAST_ON_A_PAGE if last.main else _CHART)
    if not is_slight or _total([*previous.after, *last.blocks]) > _MOST_CLOSING:
        return passages
    return _with_full_last_page([*others, previous._replace(after=previous.after + last.blocks)])


def _settled(passage: Passage) -> Passage:
    is_long = any(isinstance(each, Table) and len(each.lines) > _MOST_UNBROKEN_LINES for each in passage.main)
    is_listing = any(isinstance(each, Contents) for each in passage.main)
    return passage._replace(is_whole=not is_long and not is_listing and _total(passage.blocks) <= _MOST_WHOLE)


def chapters_of(blocks: Sequence[Block], title: str) -> list[Chapter]:
    """A letterhead belongs to the heading beneath it. What has no heading stands under the `title`."""
    parts: list[list[Block]] = []
    for block in blocks:
        is_start = isinstance(block, Heading) and block.level == 1
        if not parts or (is_start and not all(isinstance(each, Letterhead) for each in parts[-1])):
            parts.append([])
        parts[-1].append(block)
    return [
        Chapter(
            next((each for each in part if isinstance(each, Heading) and each.level == 1), Heading(title)),
            list(map(_settled, _with_full_last_page(_passages(part)))),
        )
        for part in parts
    ]
