"""Writing files: whole or not at all, and never over an input."""

import os
import re
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ucalc.diagnostics import error, quoted
from ucalc.signals import uninterrupted

_MOST_LINKS = 40
_ANY_WRITE = 0o222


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


def open_descriptor(path: Path) -> int | None:
    """The number of the stream that a path such as `/dev/stdout` stands for, which may lead to a file."""
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(path.parent)
        if re.fullmatch(rf"/dev/fd|/proc/{os.getpid()}(/task/[0-9]+)?/fd", folder) and re.fullmatch(
            "[0-9]{1,9}", path.name
        ):
            return int(path.name)
        try:
            path = Path(folder, path.readlink())
        except (OSError, ValueError):
            break
    return None


def is_plain_file(path: Path) -> bool:
    """Whether a path is a file or will become one, and is no stream, pipe or device."""
    return open_descriptor(path) is None and (os.path.isfile(path) or not os.path.exists(path))  # noqa: PTH110, PTH113


def _refuse_read_only(path: Path) -> None:
    """Renaming would replace the file whatever its rights, and an administrator may write anything."""
    if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & _ANY_WRITE):
        advice = "choose another name, or make the file writable if it is to be replaced"
        raise error("output", f"{quoted(path)} is read-only, and is not written over", advice)


def _replace(target: Path, content: bytes) -> None:
    with uninterrupted():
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


def save(path: Path, content: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves the old one as it was."""
    try:
        if (descriptor := open_descriptor(path)) is not None:
            with os.fdopen(descriptor, "wb", closefd=False) as stream:  # Opening it anew would erase a log.
                stream.write(content)
            return
        if path.exists() and not path.is_file():
            path.write_bytes(content)  # A pipe or a device has no old content, and must not be replaced.
            return
        _refuse_read_only(path)
        _replace(Path(os.path.realpath(path)), content)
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
        if not path.exists():
            save(path, content)
