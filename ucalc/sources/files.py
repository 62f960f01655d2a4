"""Opening files. Every byte that ucalc reads comes through here."""

import os
import stat
from copy import copy
from functools import cached_property
from pathlib import Path
from typing import Any

from ucalc.diagnostics import BudgetError, error, quoted, suggestion
from ucalc.sources.root import FileRoot, real_path, root_of
from ucalc.text import Located, Place

MEGABYTE = 1_000_000
LARGEST_BUDGET = 20 * MEGABYTE
LARGEST_DATA = 500 * MEGABYTE


def too_large(name: object, limit: int, at: Located | None) -> BudgetError:
    advice = "keep readings in a data file, and limit a data file to the columns that are used"
    return error("limit", f"{quoted(name)} is larger than {limit // MEGABYTE} MB", advice, at)


class Files:
    """The files on disk. `opened` maps each one that was read to its content, for hashes and against overwriting.

    `asked` also has those that could not be read. Only files under the root of the file `named` are read, and those
    that the command names too. With no `named` file, the caller names them all.
    """

    def __init__(self, named: Path | None = None, root: Path | None = None) -> None:
        self._named, self._stated_root = named, root
        self._also_named: set[Path] = set()
        self.opened: dict[Path, bytes] = {}
        self.asked: list[Path] = []
        self.parsed: dict[object, Any] = {}  # What has been made of data files. Copies share it.

    def read(self, path: Path, limit: int, at: Located | None = None, code: str = "data-file") -> bytes:
        if path not in self.opened:
            self.asked.append(path)
            self._check_root(path, at or Place(str(path)), code)
            self.opened[path] = self.fetch(path, limit, at or Place(str(path)), code)
        return self.opened[path]

    def admit(self, path: Path) -> None:
        """For a further file that the command names, which has a root of its own."""
        self._also_named.add(path)

    def copied(self, contents: dict[Path, bytes] | None = None) -> "Files":
        """A copy that keeps its own account of what is read, and in which some files may have other `contents`."""
        twin = copy(self)
        twin.opened, twin.asked = self.opened | (contents or {}), []
        return twin

    @cached_property
    def _root(self) -> FileRoot | None:
        return root_of(self._named, self._stated_root) if self._named else None

    def _check_root(self, path: Path, at: Located, code: str) -> None:
        root = root_of(path, self._stated_root) if path in self._also_named else self._root
        if root:
            root.check(path, self.resolved(path), at, code)

    def resolved(self, path: Path) -> Path:
        return real_path(path)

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
            beside = [entry.name for entry in path.parent.glob("[!.]*")] if path.parent.is_dir() else []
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
