"""The one message type: every error, warning and note has a code, a place and a fix."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from types import TracebackType
from typing import Any, Literal, NamedTuple, TypeVar

from ucalc.edits import Edit
from ucalc.slips import slips_for
from ucalc.text import Located, Place

T = TypeVar("T")
Level = Literal["error", "warning", "note"]

# The codes that `allow` takes. It silences their warnings and notes, and turns their refusals into notes.
WARNING_CODES = (
    "nonlinear", "temperature-scale", "unused-input", "identical-readings", "off-centre", "precision",
    "correlated-dof", "no-variance", "not-converged", "unpaired-readings", "not-in-control", "inconsistent",
    "coverage-rule", "same-quantity", "unit-convention", "data-file", "dropped-trials", "ambiguous-percent",
    "correlation", "fit-parameter", "outlier", "duplicate-key", "divisor", "out-of-range", "risk", "detection",
)  # fmt: skip
NOTE_CODES = ("dominant-row", "assumed-bound", "chance-correlation", "overfitted-weights", "scatter-only")

# A search for a near miss compares with every known name, so only the first faults of a file get one.
MOST_ERRORS = 50


@dataclass(frozen=True)
class Diagnostic:
    """An error, a warning or a note."""

    level: Level
    code: str
    message: str
    help: str
    place: Place | None = None

    @property
    def file(self) -> str | None:
        return self.place.file if self.place else None

    @property
    def line(self) -> int | None:
        return self.place.line if self.place else None

    @property
    def column(self) -> int | None:
        return self.place.column if self.place else None

    def __str__(self) -> str:
        where = ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)
        return f"{where}{': ' if where else ''}{self.level}[{self.code}]: {self.message} (help: {self.help})"


class Meaning(NamedTuple):
    """One way to read a refused place, such as "if it is a real ratio", and the edits that say so in the file."""

    condition: str
    edits: Sequence[Edit]


@dataclass(frozen=True)
class Refusal(Diagnostic):
    """An error about a figure that can be computed, but is wrong or has two meanings. `allow` lifts it.

    It travels among the warnings, so that the figure as written is still found. `evaluation/refusals.py` then tries
    each meaning, and puts its line and its figure in place of the general help.
    """

    meanings: Sequence[Meaning] = field(default=(), compare=False)
    # Whether it stands only where all points of a budget raise it.
    needs_all_points: bool = False


@dataclass(frozen=True)
class Allowed(Diagnostic):
    """The note that `allow` makes of a refusal. Every report lists it."""


class BudgetError(ValueError):
    """A budget cannot be read or evaluated. `diagnostics` says why."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


def error(code: str, message: str, help: str, at: Located | None = None) -> BudgetError:
    return BudgetError([Diagnostic("error", code, message, help, None if at is None else at.place())])


def refusal(
    code: str, message: str, help: str, at: Located | None, *meanings: Meaning, needs_all_points: bool = False
) -> Diagnostic:
    place = None if at is None else at.place()
    return Refusal("error", code, message, help, place, meanings=meanings, needs_all_points=needs_all_points)


def warning(code: str, message: str, help: str, at: Located | None = None) -> Diagnostic:
    return Diagnostic("warning", code, message, help, None if at is None else at.place())


def note(code: str, message: str, help: str, at: Located | None = None) -> Diagnostic:
    return Diagnostic("note", code, message, help, None if at is None else at.place())


class Faults:
    """Gathers independent errors. Each `with faults:` block may fail by itself; `check` raises them together."""

    def __init__(self, found: Iterable[Diagnostic] = ()) -> None:
        self.found = list(found)

    def add(self, fault: BudgetError) -> None:
        self.found.extend(fault.diagnostics)
        if len(self.found) >= MOST_ERRORS:
            self.check()

    def check(self) -> None:
        if self.found:
            raise BudgetError(list(dict.fromkeys(self.found))[:MOST_ERRORS])

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, raised: BaseException | None, trace: TracebackType | None) -> bool:
        if isinstance(raised, BudgetError):
            self.add(raised)
            return True
        return False


def try_each(items: Iterable[Any], work: Callable[[Any], T]) -> list[T]:
    """Do the work on every item, and raise the faults of all of them together."""
    faults = Faults()
    results = []
    for item in items:
        with faults:
            results.append(work(item))
    faults.check()
    return results


def plural(noun: str, count: float) -> str:
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    """`1 reading`, `5 readings`."""
    return f"{count} {plural(noun, count)}"


def quoted(text: object, most: int = 60) -> str:
    """User text in backticks, on one line and of bounded length."""
    line = " ".join(str(text).split())
    return f"`{line if len(line) <= most else line[: most - 3] + '...'}`"


def listed(names: Iterable[object], last: str = "and", most: int = 8) -> str:
    """Names as a phrase: `a`, `b` and `c`."""
    items = [quoted(name) for name in names]
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def suggestion(word: str, known: Iterable[str], otherwise: str) -> str:
    """The help for an unknown word: the known ones that it is a slip for, or else the general advice."""
    near = slips_for(word, known)
    return f"did you mean {listed(near, 'or')}?" if near else otherwise
