"""The lines that a budget chooses by `where` and `lines`, as it states them."""

import sys
from typing import NamedTuple

from ucalc.text import Text

TO_THE_END = sys.maxsize
"""Where a range of `lines` stops that has no last line."""


class Condition(NamedTuple):
    """One entry of `where`: the lines that have one of the `cells` in a column, or under `not`, all the others."""

    column: Text
    cells: tuple[Text, ...]
    is_negated: bool = False


class Lines(NamedTuple):
    """The `lines` of a budget. The ranges count from 0."""

    ranges: tuple[range, ...]
    at: Text

    @property
    def first(self) -> int:
        return min(each.start for each in self.ranges)

    @property
    def is_closed(self) -> bool:
        return all(each.stop != TO_THE_END for each in self.ranges)
