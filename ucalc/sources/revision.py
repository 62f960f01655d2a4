"""Files as they were at a git revision."""

import os
from pathlib import Path
from typing import NamedTuple

from ucalc.diagnostics import error, quoted
from ucalc.sources.files import Files, too_large
from ucalc.sources.git import GitRefusal, Repository
from ucalc.text import Located, Text

_LINK = "120000"
_MOST_LINKS = 40


class _Entry(NamedTuple):
    """A file or a submodule: its mode, the name of its content, and the repository that has it."""

    mode: str
    name: str
    repository: Repository


class Revision:
    """One commit of the repository that holds a path. `blobs` has its files by their absolute paths."""

    def __init__(self, path: Path, name: Text) -> None:
        self.name, self.repository = name, Repository(path, name)
        self.blobs: dict[Path, _Entry] = {}
        self.submodules: dict[Path, _Entry] = {}
        try:
            commit = self.repository.run("rev-parse", "--verify", "--end-of-options", f"{name}^{{commit}}")
            self._list(self.repository, commit.decode().strip())
        except GitRefusal as refusal:
            advice = "name a commit, a branch or a tag; in an automated build, fetch it first"
            raise refusal.as_error("invalid-value", f"git knows no revision {quoted(name)}", advice, name) from None

    def _list(self, repository: Repository, commit: str) -> None:
        for line in filter(None, os.fsdecode(repository.run("ls-tree", "-r", "-z", "--full-tree", commit)).split("\0")):
            facts, _, file = line.partition("\t")
            mode, kind, name = facts.split()
            (self.blobs if kind == "blob" else self.submodules)[repository.top / file] = _Entry(mode, name, repository)

    def _enter(self, folder: Path) -> None:
        """A submodule is listed only once a path leads into it, since it may not have been fetched."""
        if folder in self.submodules:
            try:
                self._list(Repository(folder, self.name), self.submodules[folder].name)
            except GitRefusal as refusal:
                message = f"git cannot give the submodule {quoted(folder.name)} as it was at {quoted(self.name)}"
                raise refusal.as_error("data-file", message, "fetch its whole history", self.name) from None
            del self.submodules[folder]

    def _content(self, path: Path, *arguments: str) -> bytes:
        try:
            return self.blobs[path].repository.run("cat-file", *arguments, self.blobs[path].name)
        except GitRefusal as refusal:
            message = f"git cannot give {quoted(path.name)} as it was at {quoted(self.name)}"
            raise refusal.as_error("data-file", message, "fetch it, and check git's filters", self.name) from None

    def _link(self, path: Path) -> str | None:
        """Where a symbolic link led: inside the repository at the revision, and outside it today."""
        if not path.is_relative_to(self.repository.top):
            return os.readlink(path) if os.path.islink(path) else None  # noqa: PTH114, PTH115 (never raises)
        is_link = path in self.blobs and self.blobs[path].mode == _LINK
        return os.fsdecode(self._content(path, "blob")) if is_link else None

    def resolved(self, path: Path) -> Path:
        """The absolute path with no link in it."""
        parts, found, links = list(path.absolute().parts), Path(), 0
        while parts and links < _MOST_LINKS:
            part = parts.pop(0)
            found = found.parent if part == ".." else found / part
            self._enter(found)
            if (target := self._link(found)) is not None:
                parts[:0], found, links = Path(target).parts, found.parent, links + 1
        return found

    def has(self, path: Path) -> bool:
        blob = self.blobs.get(self.resolved(path))
        return blob is not None and blob.mode != _LINK

    def files_under(self, folder: Path) -> list[Path]:
        real = self.resolved(folder)
        return [folder / path.relative_to(real) for path in self.blobs if path.is_relative_to(real)]

    def read(self, path: Path, limit: int, at: Located, code: str) -> bytes:
        """A file as a checkout would write it, through filters such as that of Git LFS."""
        if not self.has(path):
            message = f"{quoted(path)} is not in the repository at {quoted(self.name)}"
            raise error(code, message, "choose a revision at which it was committed", at)
        real = self.resolved(path)
        if int(self._content(real, "-s")) <= limit:
            data = self._content(
                real, "--filters", f"--path={real.relative_to(self.blobs[real].repository.top).as_posix()}"
            )
            if len(data) <= limit:
                return data
        raise too_large(path, limit, at)


class RevisionFiles(Files):
    """Reads every file, data and chained budgets too, from one revision."""

    def __init__(self, revision: Revision, named: Path | None = None, root: Path | None = None) -> None:
        super().__init__(named, root)
        self.revision = revision

    def resolved(self, path: Path) -> Path:
        return self.revision.resolved(path)

    def fetch(self, path: Path, limit: int, at: Located, code: str) -> bytes:
        return self.revision.read(path, limit, at, code)
