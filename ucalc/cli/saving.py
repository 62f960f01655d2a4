"""Writing files: whole or not at all, and never over an input."""

import os
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ucalc.diagnostics import error, quoted


def refuse_inputs(path: Path, inputs: Iterable[Path]) -> None:
    for each in inputs:
        with suppress(OSError):
            if path.samefile(each):
                raise error(
                    "output", f"{quoted(path)} is one of the inputs, and is not written over", "choose another name"
                )


def _mode(path: Path) -> int:
    if path.exists():
        return path.stat().st_mode & 0o7777
    mask = os.umask(0)
    os.umask(mask)
    return 0o666 & ~mask


def save(path: Path, content: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves the old one as it was."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(content)  # A pipe or a device has no old content, and must not be replaced.
            return
        target = Path(os.path.realpath(path))
        handle, name = tempfile.mkstemp(prefix=".ucalc-", dir=target.parent)
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            Path(name).chmod(_mode(target))
            Path(name).replace(target)
        finally:
            Path(name).unlink(missing_ok=True)
    except OSError as fault:
        advice = "check that the folder exists and has room, and that no other program holds the file open"
        raise error("output", f"{quoted(path)} cannot be written: {fault.strerror}", advice) from None


def save_new(files: dict[Path, bytes]) -> None:
    """Write files that do not exist yet. If one does, with other content, none is written."""
    for path, content in files.items():
        with suppress(OSError):
            if path.exists() and (not path.is_file() or path.read_bytes() != content):
                raise error(
                    "output", f"{quoted(path)} exists already, and is not written over", "choose another name or folder"
                )
    for path, content in files.items():
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
        save(path, content)
