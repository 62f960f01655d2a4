"""A git repository, through the `git` command."""

import os
import subprocess
from pathlib import Path

from ucalc.diagnostics import BudgetError, error, quoted
from ucalc.text import Located

# Git sets these for its hooks. They are meant for the hook's own folder, and mislead git in any other.
_OF_A_HOOK = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PREFIX", "GIT_COMMON_DIR")


class GitRefusal(Exception):
    """Git's own message."""

    def as_error(self, code: str, message: str, advice: str, at: Located) -> BudgetError:
        said = " ".join(str(self).split())
        return error(code, message, f"{advice}. Git says: {said}" if said else advice, at)


class Repository:
    """The repository that holds a path. `at` is where a message points."""

    def __init__(self, path: Path, at: Located) -> None:
        self.at = at
        self.environment = {key: value for key, value in os.environ.items() if key not in _OF_A_HOOK}
        self.top = next(each for each in (path.absolute(), *path.absolute().parents) if os.path.isdir(each))  # noqa: PTH112
        try:
            self.top = self._path("--show-toplevel")
        except GitRefusal as refusal:
            if "GIT_DIR" not in os.environ:
                message = f"{quoted(path)} is not in a git repository that can be read"
                raise refusal.as_error("data-file", message, "compare two files", at) from None
            self._follow_environment()

    def _follow_environment(self) -> None:
        """A repository that lies apart from its files is known only by `GIT_DIR`."""
        self.environment, self.top = dict(os.environ), Path.cwd()
        try:
            folder, self.top = self._path("--absolute-git-dir"), self._path("--show-toplevel")
        except GitRefusal as refusal:
            raise refusal.as_error("data-file", "`GIT_DIR` names no repository", "unset it", self.at) from None
        self.environment |= {"GIT_DIR": str(folder), "GIT_WORK_TREE": str(self.top)}

    def _path(self, flag: str) -> Path:
        return Path(os.path.realpath(os.fsdecode(self.run("rev-parse", flag).rstrip(b"\r\n"))))

    def run(self, *arguments: str) -> bytes:
        command = ["git", "-C", str(self.top), *arguments]
        try:
            done = subprocess.run(command, capture_output=True, env=self.environment, check=False)
        except (OSError, ValueError) as fault:
            advice = "install git, or compare two files"
            raise error("data-file", f"git cannot be run: {fault}", advice, self.at) from None
        if done.returncode:
            raise GitRefusal(done.stderr.decode(errors="replace"))
        return done.stdout
