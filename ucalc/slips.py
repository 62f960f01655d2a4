"""Slips of typing, told from words that are merely alike.

A suggestion gets followed. `t1` is like `t2`, `V_S` like `V_X` and `width` like `half_width`, but each means something
else, so only what can hardly be another word counts as a slip.
"""

import re
from collections.abc import Iterable
from itertools import islice

_MOST_CANDIDATES, _MOST_SUGGESTED = 5000, 3
_PARTS = re.compile(r"[^\W\d_]+|\d+")
_SHORTEST = 4  # One letter turns a shorter word into another.
_SHORTEST_AT_END = 7  # And the last letter tells short names apart, as in `tempa` and `tempb`.


def _one_slip_at(typed: str, known: str) -> int | None:
    """The position at which one letter is added, lost, changed or swapped with the next, if that is all."""
    pairs = enumerate(zip(typed, known, strict=False))
    at = next((index for index, (one, other) in pairs if one != other), min(len(typed), len(known)))
    typed, known = typed[at:], known[at:]
    is_swapped = typed[:2] == known[1::-1] and typed[2:] == known[2:]
    return at if is_swapped or typed[1:] in (known, known[1:]) or typed == known[1:] else None


def _is_misspelt(typed: str, known: str) -> bool:
    longest = max(typed, known, key=len)
    at = _one_slip_at(typed.lower(), known.lower())
    if not at or len(longest) < _SHORTEST or not (typed + known).isalpha():
        return False
    if at < len(longest) - 1:
        return True
    is_plural = len(typed) != len(known) and longest.endswith("s")
    return is_plural or (len(longest) >= _SHORTEST_AT_END and longest[-1].islower())


def _is_slip(typed: list[str], known: list[str]) -> bool:
    if len(typed) != len(known):
        return False
    unlike = [(one, other) for one, other in zip(typed, known, strict=True) if one.casefold() != other.casefold()]
    return len(unlike) == 1 and _is_misspelt(*unlike[0])


def slips_for(word: str, known: Iterable[str]) -> list[str]:
    """The known words that differ only in case and separators, or else by one letter. `d` is no slip for `D`."""
    typed = _PARTS.findall(word)
    candidates = {str(name): _PARTS.findall(name) for name in islice(known, _MOST_CANDIDATES)}
    letters = "".join(typed).casefold()
    if len(letters) < 2:
        return []
    numbers = [part for part in typed if part.isdigit()]
    near = [
        name
        for name, parts in candidates.items()
        if "".join(parts).casefold() == letters and [part for part in parts if part.isdigit()] == numbers
    ]
    return (near or [name for name, parts in candidates.items() if _is_slip(typed, parts)])[:_MOST_SUGGESTED]
