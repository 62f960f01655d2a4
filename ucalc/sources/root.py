"""The folder under which a budget may read files.

A budget may come from anyone, as in a pull request, and what it reads shows in reports and messages.
"""

import os
from pathlib import Path
from typing import NamedTuple

from ucalc.diagnostics import error, quoted
from ucalc.text import Located

ROOT_VARIABLE = "UCALC_ROOT"


def real_path(path: Path) -> Path:
    """The absolute path with every link resolved. The file need not exist."""
    return Path(os.path.realpath(str(path).replace("\0", "")))


def _implied_folder(folder: Path) -> Path:
    """The git work tree. Outside git it is the parent of the folder, or the working folder if that lies above.

    It is never `/`, which holds the whole machine.
    """
    for above in (folder, *folder.parents):
        if os.path.lexists(above / ".git"):
            return above
    candidates = (real_path(Path()), folder.parent)
    return next((each for each in candidates if each in folder.parents and each != Path("/")), folder)


class FileRoot(NamedTuple):
    """`named` is the file that the command names, with the links of its folders resolved."""

    folder: Path
    named: Path

    def _is_hidden(self, real: Path) -> bool:
        """Whether a file is hidden, or lies in a hidden folder that is not on the way to the named file."""
        below = [each for each in (real, *real.parents) if self.folder in each.parents]
        return any(each.name.startswith(".") and not self.named.is_relative_to(each) for each in below)

    def check(self, path: Path, real: Path, at: Located, code: str) -> None:
        """Refuse a file, whose links lead to `real`. The message is the same whether it exists or not."""
        if real == self.named:
            return
        if not real.is_relative_to(self.folder):
            advice = (
                f"copy the file into the budget's folder; or, for a budget that you trust, name a folder that holds "
                f"both by `--root` or {ROOT_VARIABLE}"
            )
            raise error(code, f"{quoted(path)} lies outside the folder that the budget may read", advice, at)
        if self._is_hidden(real):
            advice = "if it is data, copy it to a name and a folder that do not start with a dot"
            raise error(code, f"{quoted(path)} is hidden, or in a hidden folder, and is never read", advice, at)


def root_of(named: Path, stated: Path | None = None) -> FileRoot:
    """The root of a file that a command names. `stated` is the folder of `--root`."""
    folder = real_path(named.parent)
    chosen = stated or os.environ.get(ROOT_VARIABLE)
    if chosen and not os.path.isdir(chosen):  # noqa: PTH112 (never raises, whatever the name)
        origin = "`--root`" if stated else ROOT_VARIABLE
        raise error("data-file", f"{origin} names {quoted(chosen)}, which is not a folder", "check its name")
    return FileRoot(real_path(Path(chosen)) if chosen else _implied_folder(folder), folder / named.name)
