"""Opening files. Every byte that ucalc reads comes through here."""

import os
import stat
from pathlib import Path

from ucalc.diagnostics import BudgetError, error, quoted, suggestion
from ucalc.text import Located, Place

MEGABYTE = 1_000_000
LARGEST_BUDGET = 20 * MEGABYTE
LARGEST_DATA = 500 * MEGABYTE


def too_large(name: object, limit: int, at: Located | None) -> BudgetError:
    advice = "keep readings in a data file, and limit a data file to the columns that are used"
    return error("limit", f"{quoted(name)} is larger than {limit // MEGABYTE} MB", advice, at)


class Files:
    """The files on disk. `opened` maps each one that was read to its content, for hashes and against overwriting.

    `asked` also has those that could not be read.
    """

    def __init__(self) -> None:
        self.opened: dict[Path, bytes] = {}
        self.asked: list[Path] = []

    def read(self, path: Path, limit: int, at: Located | None = None, code: str = "data-file") -> bytes:
        if path not in self.opened:
            self.asked.append(path)
            self.opened[path] = self.fetch(path, limit, at or Place(str(path)), code)
        return self.opened[path]

    def fetch(self, path: Path, limit: int, at: Located, code: str) -> bytes:
        try:
            status = path.stat()
            if not stat.S_ISREG(status.st_mode):
                raise error(code, f"{quoted(path)} is not a regular file", "name a file; `-` is standard input", at)
            if status.st_size > limit:
                raise too_large(path, limit, at)
            return path.read_bytes()
        except FileNotFoundError:
            advice = "check the name; a path inside a file is relative to that file"
            beside = [entry.name for entry in path.parent.glob("*")] if path.parent.is_dir() else []
            raise error(code, f"{quoted(path)} does not exist", suggestion(path.name, beside, advice), at) from None
        except BudgetError:
            raise
        except (OSError, ValueError) as fault:
            reason = getattr(fault, "strerror", None) or fault
            raise error(code, f"{quoted(path)} cannot be read: {reason}", "check its name and rights", at) from None


def beside(budget: Path, name: str) -> Path:
    """A path as a budget names it. Backslashes part folders on every system."""
    joined = budget.parent / name.replace("\\", "/")
    return joined if ".." not in joined.parts or _through_link(joined) else Path(os.path.normpath(joined))


def _through_link(path: Path) -> bool:
    return any(os.path.islink(parent) for parent in path.parents)  # noqa: PTH114 (never raises, whatever the name)
