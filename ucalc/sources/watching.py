"""Waiting until a file is saved.

Files are looked at by name, again and again. That works on network drives, which send no events, and sees through an
editor that saves by putting a new file in the place of the old one.
"""

import os
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ucalc.sources.folders import yaml_files

_PAUSE = 0.05  # Seconds between two looks.
_PAUSE_OVER_LOOK = 10  # A large folder is looked at less often, so that watching it takes a tenth of a core at most.
_LONGEST_SAVE = 1.0  # Seconds. A file that stays away for longer is gone, and one that keeps growing is a log.


class Stamp(NamedTuple):
    """What a save changes. A copy can keep the time of its content, but not that of its entry."""

    content_time: int
    entry_time: int
    size: int
    inode: int


Stamps = dict[Path, Stamp | None]
"""None for a file that does not exist."""


def _stamp(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return Stamp(status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino)


def _changed(before: Stamps, after: Stamps) -> list[Path]:
    return [path for path in before | after if before.get(path) != after.get(path)]


class Watcher:
    """Watches the `named` files, the YAML files beneath the named folders, and the files that the last run read.

    Its stamps are from before that run, so a save during the run is not missed.
    """

    def __init__(self, named: Sequence[Path]) -> None:
        self.named = named
        self.read: list[Path] = []
        self.pause = _PAUSE
        self.stamps = self._look()
        self.began = time.time_ns()

    def _look(self) -> Stamps:
        start = time.monotonic()
        named = (each for path in self.named for each in (yaml_files(path) if os.path.isdir(path) else [path]))  # noqa: PTH112 (never raises)
        stamps = {path: _stamp(path) for path in (*named, *self.read)}
        self.pause = max(_PAUSE, _PAUSE_OVER_LOOK * (time.monotonic() - start))
        return stamps

    def _next_look(self) -> Stamps:
        time.sleep(self.pause)
        return self._look()

    def _stamp_before_run(self, path: Path, now: Stamp | None) -> Stamp | None:
        """A file that the run read for the first time has no such stamp. Its own time tells if it was saved since."""
        if path in self.stamps:
            return self.stamps[path]
        return now if path in self.read and now and now.content_time < self.began else None

    def wait(self, read: Iterable[Path]) -> list[Path]:
        """The files that were saved, made or deleted, once the save is complete. `read` are those of the last run."""
        self.read = list(read)
        now = self._look()
        before = {path: self._stamp_before_run(path, stamp) for path, stamp in now.items()}
        while not _changed(before, now):
            now = self._next_look()
        deadline = time.monotonic() + _LONGEST_SAVE
        while time.monotonic() < deadline:
            last, now = now, self._next_look()
            is_whole = all((stamp := now.get(path)) and stamp.size for path in _changed(before, now))
            if now == last and is_whole:
                break
        self.stamps, self.began = now, time.time_ns()
        return _changed(before, now)
